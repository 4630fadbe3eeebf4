// Prio's proof that M shared values are bits, from an honest client: it passes, and shows neither server anything.
const Q = 2**61 - 1;
const M = 8;
type F = 0..Q-1;
agent S[2];
hid x[M]: bool;
vis ok: bool;

// The polynomial with the values p at 0, 1, 2..., at another point.
def lagrange(n, j, at) = product((at - k) * inverse((j - k) mod Q, Q) for k in 0..n where k != j) mod Q;
def value(p, at) = sum(lagrange(len(p) - 1, j, at) * p[j] for j in 0..len(p)-1) mod Q;

proc Share(var row, values) { for j in 0..len(values)-1 do (row[0][j] + row[1][j]) := values[j] od }

proc Snip {
  hid u[M + 1], v[M + 1], a, b: F;
  for j in 1..M do u[j], v[j] := x[j - 1], (x[j - 1] - 1) mod Q od;
  vis{S[i]} f[i in 0..1][M + 1], g[i in 0..1][M + 1], h[i in 0..1][2 * M + 1], triple[i in 0..1][3]: F := 0;
  Share(f, u);
  Share(g, v);
  Share(h, [value(u, j) * value(v, j) mod Q for j in 0..2*M]);
  Share(triple, [a, b, a * b mod Q]);
  vis r: F;
  vis d[i in 0..1]: F := (value(f[i], r) - triple[i][0]) mod Q;
  vis e[i in 0..1]: F := (r * value(g[i], r) - triple[i][1]) mod Q;
  vis test[i in 0..1]: F :=
    (i * sum(d) * sum(e) + sum(d) * triple[i][1] + sum(e) * triple[i][0] + triple[i][2] - r * value(h[i], r)) mod Q;
  vis gates[i in 0..1]: F := sum(j * h[i][j] for j in 1..M) mod Q;
  ok := sum(test) mod Q = 0 and sum(gates) mod Q = 0
}

assert { ok := true } [= Snip for S;
