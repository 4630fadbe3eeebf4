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

// Shares that are wider than the word, and a modulus that is no power of two.
hid wide[2]: 0..7;
hid residues[2]: 0..4;
assert { sum(residues) := xor(wide) mod 4 } = XorToAdd(2, 5, residues, wide);
assert IdealXorToAdd(residues, wide) = XorToAdd(2, 5, residues, wide) assuming xor(wide) < 4;
assert not IdealXorToAdd(residues, wide) ~ XorToAdd(2, 5, residues, wide);
check sni(XorToAdd(2, 5, residues, wide)) for probes(1);

assert IdealAddToXor(BITS, c, a) = AddToXor(BITS, c, a);
check pini(AddToXor(BITS, c, a)) for probes(N - 1);

// Both are right, and both pass through the value itself.
proc OpenToAdd { hid x: 0..Q-1 := xor(a); << sum(c) := x >> }
proc OpenToXor { hid x: 0..Q-1 := sum(a) mod Q; Mask(c, x) }
assert IdealXorToAdd(c, a) = OpenToAdd;
assert IdealAddToXor(BITS, c, a) = OpenToXor;
check not ni(OpenToAdd) for probes(1);
check not ni(OpenToXor) for probes(1);
