// The mask has only 20 spare bits, so the sum wraps too often.
hid x, z: 0..2**32-1;
proc Copy { z := x }
proc Unmask {
  hid r: 0..2**52-1;
  vis c: 0..2**52-1 := (x + r) mod 2**52;
  z := max(c - r, 0)
}
assert Copy [= Unmask within 2**-40;
