// Table recomputation: first order (Chari et al.), and Coron's (2014) on N shares.
import std.masking;
const K = 8;
const N = 2;
const M = 0x11b if K = 8 else 0x13 if K = 4 else 0xb;
type W = 0..2**K-1;
const S = [gfinverse(v, M) for v in 0..2**K-1];
hid x, y, a[N], c[N]: W;

proc First {
  hid s[2]: W := 0;
  Mask(s, x);
  hid out: W;
  hid T[u in 0..2**K-1]: W := S[u xor s[1]] xor out;
  hid v: W := T[s[0]];
  << y := v xor out >>
}

proc Lin(var t) {
  for j in 1..N-1 do
    hid r: W;
    t[0] := t[0] xor r;
    t[j] := t[j] xor r
  od
}

proc Coron(var c, a) {
  hid T[u in 0..2**K-1][j in 0..N-1]: W := S[u] if j = 0 else 0;
  for i in 0..N-2 do
    T := [[T[u xor a[i]][j] for j in 0..N-1] for u in 0..2**K-1];
    for u in 0..2**K-1 do Lin(T[u]) od
  od;
  c := [T[a[N - 1]][j] for j in 0..N-1];
  Lin(c)
}

assert "first": { y := S[x] } [= First for probes(1);
check "coron.sni": sni(Coron(c, a)) for probes(N - 1);
