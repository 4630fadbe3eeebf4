// From a shared number to its bits, with a mask that is dealt in both forms.
const K = 32;
const R = 2**K;
agent P[2];
vis{P[i]} x[i in 0..1]: 0..R-1;
hid bits[K]: bool;

proc Ideal { bits := [sum(x) mod R div 2**i mod 2 for i in 0..K-1] }
proc Decompose(ripples) {
  hid r[K]: bool;
  vis{P[i]} shares[i in 0..1]: 0..R-1;
  sum(shares) := sum(2**i * r[i] for i in 0..K-1);
  vis m[i in 0..1]: 0..R-1 := (x[i] - shares[i]) mod R;
  vis c: 0..R-1 := sum(m) mod R;
  hid carry: bool := false;
  for i in 0..K-1 do
    def bit() = c div 2**i mod 2;
    bits[i] := bit() xor r[i] xor carry;
    carry := (bit() and r[i]) xor (ripples and carry and (bit() xor r[i]))
  od
}

assert Ideal [= Decompose(true);
assert "a carry is dropped": not Ideal [= Decompose(false) for outsider;
