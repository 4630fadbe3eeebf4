// Catrina and de Hoogh's comparison with zero, in a field, with the comparison of bits left ideal.
const K = 64;
const KAPPA = 40;
const Q = 2**127 - 1;
const M = K - 1;
hid a: -2**M..2**M-1;
hid s: 0..Q-1;

proc Ideal { s := a < 0 }
proc Ltz(spare, slip) {
  hid b[M]: bool;
  hid high: 0..2**(spare+1)-1;
  def low() = sum(2**i * b[i] for i in 0..M-1);
  vis c: 0..Q-1 := (2**M + a + 2**M * high + low()) mod Q;
  hid borrow: bool := c mod 2**M < low() + slip;
  hid rest: 0..Q-1 := (c mod 2**M - low() + 2**M * borrow) mod Q;
  s := -(a - rest) * inverse(2**M, Q) mod Q
}

assert Ideal [= Ltz(KAPPA, 0) within 2**-KAPPA;
assert "no spare bits": not Ideal [= Ltz(0, 0) within 1/4;
assert "off by one": not Ideal [= Ltz(KAPPA, 1) within 1/2;
