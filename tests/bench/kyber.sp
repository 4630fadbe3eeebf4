// Masked software for lattice schemes, on N shares: conversions modulo Q, compression to one bit, and
// a test for zero. BUG=1: the adder leaves out a refresh. BUG=2: compression has two bits too few.
import std.masking;
const N = 2;
const Q = 3329;
const BUG = 0;
const K = min(k for k in 1..64 where 2**k > 2 * Q);
type W = 0..2**K-1;
type Z = 0..Q-1;
hid x, a[N]: Z;
hid y, c[N]: W;
hid m[N]: bool;

proc SecAnd(K, var c, a, b) {
  type W = 0..2**K-1;
  hid t[i in 0..N-1]: W := bitand(a[i], b[i]);
  for i in 0..N-1 do for j in i+1..N-1 do
    hid r: W;
    t[i] := t[i] xor r;
    t[j] := t[j] xor ((r xor bitand(a[i], b[j])) xor bitand(a[j], b[i]))
  od od;
  c := t
}

// The adder of Kogge and Stone.
proc SecAdd(K, var z, x, y) {
  type W = 0..2**K-1;
  const L = min(l for l in 1..8 where 2**l >= K - 1);
  hid p[i in 0..N-1]: W := x[i] xor y[i];
  hid g[N], u[N]: W := 0;
  SecAnd(K, g, x, y);
  for l in 0..L-1 do
    u := [g[i] * 2**(2**l) mod 2**K for i in 0..N-1];
    SecAnd(K, u, u, p);
    g := [g[i] xor u[i] for i in 0..N-1];
    if l < L - 1 then
      u := [p[i] * 2**(2**l) mod 2**K for i in 0..N-1];
      if BUG != 1 then Refresh(W, u, u) fi;
      SecAnd(K, p, p, u)
    fi
  od;
  z := [x[i] xor y[i] xor (2 * g[i] mod 2**K) for i in 0..N-1]
}

// The top bit of x + y - Q chooses between that and x + y.
proc SecAddQ(var z, x, y) {
  hid s[N], d[N], c[N], m[N]: W := 0;
  SecAdd(K, s, x, y);
  hid minus[i in 0..N-1]: W := 2**K - Q if i = 0 else 0;
  SecAdd(K, d, s, minus);
  c := [(d[i] div 2**(K - 1)) * (2**K - 1) for i in 0..N-1];
  Refresh(W, m, c);
  SecAnd(K, s, s, m);
  Refresh(W, m, c);
  m[0] := m[0] xor (2**K - 1);
  SecAnd(K, d, d, m);
  z := [s[i] xor d[i] for i in 0..N-1]
}

// From additive shares to xor shares: modulo Q, and modulo 2**K.
proc A2BQ(var z, a) {
  hid s[i in 0..N-1]: W := a[0] if i = 0 else 0;
  Refresh(W, s, s);
  for j in 1..N-1 do
    hid u[i in 0..N-1]: W := a[j] if i = 0 else 0;
    Refresh(W, u, u);
    SecAddQ(s, s, u)
  od;
  z := s
}

proc A2B(K, var z, a) {
  type W = 0..2**K-1;
  hid s[i in 0..N-1]: W := a[0] if i = 0 else 0;
  Refresh(W, s, s);
  for j in 1..N-1 do
    hid u[i in 0..N-1]: W := a[j] if i = 0 else 0;
    Refresh(W, u, u);
    SecAdd(K, s, s, u)
  od;
  z := s
}

proc ToXor {
  hid s[N]: Z := 0;
  hid t[N]: W := 0;
  << sum(s) := x >>;
  A2BQ(t, s);
  Unmask(y, t)
}

proc ToAdd {
  hid s[N]: Z := 0;
  hid t[N]: 0..2**(K-1)-1 := 0;
  Mask(t, x);
  XorToAdd(K - 1, Q, s, t);
  << y := sum(s) mod Q >>
}

check "a2bq.ni": ni(A2BQ(c, a)) for probes(N - 1);
check "b2aq.sni": sni(XorToAdd(K - 1, Q, a, c)) for probes(N - 1);
assert "a2bq.value": { y := x } ~ ToXor;
assert "b2aq.value": { y := x } ~ ToAdd;

// Compression to one bit by modulus switching (Coron, Gerard, Montoya and Zeitoun).
const SPARE = min(l for l in 1..64 where 2**l > Q * N) - 2 * (BUG = 2);
const L = SPARE + 1;

proc Compress(var m, s) {
  def switched(i) = (s[i] * 2**(L + 1) + Q) div (2 * Q) + (2**(SPARE - 1) if i = 0 else 0);
  hid z[i in 0..N-1]: 0..2**L-1 := switched(i) mod 2**L;
  hid t[N]: 0..2**L-1 := 0;
  A2B(L, t, z);
  m := [t[i] div 2**SPARE for i in 0..N-1]
}

proc Compressed {
  hid s[N]: Z := 0;
  hid t[N]: bool := 0;
  << sum(s) := x >>;
  Compress(t, s);
  Unmask(y, t)
}

check "compress.ni": ni(Compress(m, a)) for probes(N - 1);
assert "compress.value": { y := (4 * x + Q) div (2 * Q) mod 2 } ~ Compressed;

// A test by masks that multiply: only whether x = 0 may come out.
proc IsZero {
  hid s[N]: Z := 0;
  << sum(s) := x >>;
  for j in 0..N-1 do
    hid u: 1..Q-1;
    s := [s[i] * u mod Q for i in 0..N-1];
    AddRefresh(Q, s, s)
  od;
  reveal sum(s) mod Q = 0
}

assert "zeromult": { reveal x = 0 } [= IsZero for probes(N - 1);
