import std.masking;
const N = 3;
const BITS = 2;
const Q = 2**BITS;
hid a[N], c[N]: 0..Q-1;

assert IdealAddRefresh(c, a) = AddRefresh(Q, c, a);
check sni(AddRefresh(Q, c, a)) for probes(N - 1);
check "no masks": not sni({ c := a }) for probes(1);

assert IdealXorToAdd(c, a) = XorToAdd(BITS, Q, c, a);
check sni(XorToAdd(BITS, Q, c, a)) for probes(N - 1);

assert IdealAddToXor(BITS, c, a) = AddToXor(BITS, c, a);
check pini(AddToXor(BITS, c, a)) for probes(N - 1);

// Both are right, and both pass through the value itself.
proc OpenToAdd { hid x: 0..Q-1 := xor(a); << sum(c) := x >> }
proc OpenToXor { hid x: 0..Q-1 := sum(a) mod Q; Mask(c, x) }
assert IdealXorToAdd(c, a) = OpenToAdd;
assert IdealAddToXor(BITS, c, a) = OpenToXor;
check not ni(OpenToAdd) for probes(1);
check not ni(OpenToXor) for probes(1);
