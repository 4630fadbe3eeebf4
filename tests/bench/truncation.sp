// SecureML's truncation: each party drops D bits of her own share of an L-bit number, modulo 2**K.
// That rounds at random, and goes wrong only if the shares wrap.
const K = 64;
const L = 32;
const D = 13;
const R = 2**K;
agent P[2];
hid x: -2**L+1..2**L-1;
hid y: 0..R-1;
hid near: bool;

proc Truncate(var result) {
  vis{P[0]} a: 0..R-1;
  vis{P[1]} b: 0..R-1 := (x - a) mod R;
  result := (a div 2**D + R - (R - b) div 2**D) mod R
}
proc Round { hid s: 0..2**D-1; y := (x + s) div 2**D mod R }
proc Odds { y := (x div 2**D + 1) mod R (+ (x mod 2**D) / 2**D) x div 2**D mod R }
proc Compare { hid t: 0..R-1 := 0; Truncate(t); near := (t - x div 2**D) mod R <= 1 }

assert "off by at most one": { near := true } [= Compare within 2**(L + 1 - K);
assert "the bound is nearly tight": not { near := true } [= Compare within 2**(L - 1 - K);
assert "it rounds at random": Round [= Truncate(y) within 2**(L + 1 - K) for outsider;
assert "with these odds": Odds [= Truncate(y) within 2**(L + 1 - K) for outsider;
assert "a share tells which way": not Round [= Truncate(y) within 1/8 for P[0];
