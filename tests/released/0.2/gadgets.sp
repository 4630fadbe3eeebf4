// Probes, and the conditions on gadgets.
import std.masking;
const N = 3;
hid a[N], b[N], c[N], w[2], v[2]: 0..3;
hid rows[2][4], out[2][4]: bool;
hid x, z: bool;
vis p[2]: bool;

proc Masked { hid s[2]: bool := false; Mask(s, x); s[0] := not s[0]; Unmask(z, s) }

check sni(Isw(7, c, a, b)) and pini(Pini(7, c, a, b)) for probes(N - 1);
check ni(Dom(7, c, a, b)) for glitches(N - 1), probes(0);
check sni(XorToAdd(2, 4, v, w)) for probes(1);
check ni({ out := rows }) for probes(1);
check ni({ v := p }) for probes(1);
check not ni(Isw(7, c, a, a)) for probes(1);
assert { z := not x } [= Masked for probes(1);
assert not { z := not x } [= { hid s: bool := x; z := not s } for probes(1);
