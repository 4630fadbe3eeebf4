// Protocols on K-bit words that are right except with small probability, at their exact bounds.
const K = 64;
const N = K + 40;
const T = 4;
hid x, y, z: 0..2**K-1;
hid same: bool;

proc Wrap { hid r: 0..2**N-1; vis c: 0..2**N-1 := (x + r) mod 2**N; z := max(c - r, 0) }
assert "a mask that can wrap": { z := x } [= Wrap within 2**-40;
assert not { z := x } [= Wrap within 2**-41;
assert "at a uniform input": not { z := x } [= Wrap within 2**-42 given skip;
assert "on small inputs": { z := x } [= Wrap within 2**-(N - 8) assuming x < 2**8;

proc Hash {
  vis key[T]: 0..2**K-1;
  same := all(xor(bitand(key[t], x xor y) div 2**i mod 2 for i in 0..K-1) = 0 for t in 0..T-1)
}
assert "equality by hashing": { same := x = y } [= Hash within 2**-T;
assert not { same := x = y } [= Hash within 2**-(T + 1);

proc Masks { hid r[3]: 0..2**N-1; reveal x + sum(r) }
assert "a mask from each party": skip [= Masks within 2**-40;
