// The claim about this contract has more variables than the file has globals, and is tried on its circuit.
const N = 100;
type W = 0..255;
hid x: W;

proc Times(var c, a, b, var t) refines { xor(c) := a * b mod 256; t := [not t[i] for i in 0..N-1] } {
  xor(c) := sum(bitand(a, 2**i) * b for i in 0..7) mod 256;
  t := [not t[i] for i in 0..N-1]
}

assert { x := 0 } = { hid a, b, c[2]: W := 0; hid t[N]: bool := 0; Times(c, a, b, t); x := xor(c) };
