// Catrina and Saxena's truncation rounds with the right odds, but what is opened says which way.
const K = 32;
const M = 16;
hid a: 0..2**K-1;
hid d: 0..2**(K-M);
proc Round { hid s: 0..2**M-1; d := (a + s) div 2**M }
proc TruncPr {
  hid low: 0..2**M-1;
  hid high: 0..2**(K+40-M)-1;
  vis c: 0..2**(K+41) := a + 2**M * high + low;
  d := (a - (c mod 2**M - low)) div 2**M
}
assert "the result is right": Round [= << TruncPr >> within 0;
assert Round [= TruncPr within 2**-40;
