import std.masking;
const N = 3;
const M = GF2;
type Element = 0..2**field_bits(M)-1;
hid a[N], b[N], c[N]: Element;
hid x, y, z: Element;

assert { z := x } = { hid s[N]: Element := 0; Mask(s, x); Unmask(z, s) };
assert skip [= { hid s[N]: Element := 0; Mask(s, x); hid copy[N]: Element := s } for probes(N - 1);
assert "all the shares": not skip [= { hid s[N]: Element := 0; Mask(s, x); hid copy[N]: Element := s }
  for probes(N);

assert IdealRefresh(c, a) = Refresh(Element, c, a);
check sni(Refresh(Element, c, a)) for probes(N - 1), glitches(N - 1);

proc CheapRefresh {
  c := a;
  for i in 1..N-1 do hid r: Element; c[0] := c[0] xor r; c[i] := c[i] xor r od
}
assert IdealRefresh(c, a) = CheapRefresh;
check "every mask on one share": not sni(CheapRefresh) for probes(2);

proc Masked(proc Gadget) {
  hid u[N], v[N]: Element := 0;
  Mask(u, x);
  Mask(v, y);
  Gadget(M, u, u, v);
  Unmask(z, u)
}
proc Plain { z := field_product(x, y, M) }

assert IdealProduct(M, c, a, b) = Isw(M, c, a, b) = Dom(M, c, a, b) = Pini(M, c, a, b);
assert Plain [= Masked(Isw) for probes(N - 1);
assert Plain [= Masked(Dom) for glitches(N - 1);
assert Plain [= Masked(Pini) for probes(N - 1);

check sni(Isw(M, c, a, b)) for probes(N - 1);
check not pini(Isw(M, c, a, b)) for probes(1);
check "no register between the cross products": not ni(Isw(M, c, a, b)) for glitches(1);
check "squaring without a refresh": not ni(Isw(M, c, a, a)) for probes(1);

check ni(Dom(M, c, a, b)) for glitches(N - 1);
check sni(Dom(M, c, a, b)) for probes(N - 1);
check not pini(Dom(M, c, a, b)) for probes(1);

check pini(Pini(M, c, a, b)) for probes(N - 1);
check "under glitches, only on bits": pini(Pini(M, c, a, b)) = (M = GF2) for glitches(N - 1);

proc LateMask {
  for i in 0..N-1 do c[i] := field_product(a[i], b[i], M) od;
  for i in 0..N-1 do for j in i+1..N-1 do
    hid r: Element;
    c[i] := c[i] xor r;
    c[j] := c[j] xor (field_product(a[i], b[j], M) xor field_product(a[j], b[i], M) xor r)
  od od
}
assert IdealProduct(M, c, a, b) = LateMask;
check "the cross products meet unmasked": not ni(LateMask) for probes(1);
