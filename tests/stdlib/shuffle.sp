import std.mpc;
const N = 20;
const Q = 2**64;
agent P[3];
vis{P[k]} x[k in 0..2][N], z[k in 0..2][N]: 0..Q-1;

assert IdealSharedShuffle(Q, z, x) = SharedShuffle(P, Q, z, x) for P, outsider;
assert local SharedShuffle(P, Q, z, x);
assert "two agents know the whole order": not IdealSharedShuffle(Q, z, x) [= SharedShuffle(P, Q, z, x) for {P[0], P[1]};
hid h[3][N]: 0..Q-1;
assert "in place, with the rows in another order":
  IdealSharedShuffle(Q, h, [h[1], h[2], h[0]]) ~ SharedShuffle(P, Q, h, [h[1], h[2], h[0]]) for outsider;
