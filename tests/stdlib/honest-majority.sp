import std.mpc;
const Q = 2**64;
const PRIME = 2**61 - 1;
agent P[3];
vis{P[i], P[(i + 2) mod 3]} x[i in 0..2], y[i in 0..2], z[i in 0..2]: 0..Q-1;

assert IdealReplicatedMultiply(Q, z, x, y) = ReplicatedMultiply(P, Q, z, x, y);
assert local ReplicatedMultiply(P, Q, z, x, y);

proc PublicKeys {
  vis key[3]: 0..Q-1;
  z := [(x[i] * y[i] + x[i] * y[(i + 1) mod 3] + x[(i + 1) mod 3] * y[i] + key[i] - key[(i + 1) mod 3]) mod Q
        for i in 0..2]
}
assert IdealReplicatedMultiply(Q, z, x, y) ~ PublicKeys;
assert "public keys": not IdealReplicatedMultiply(Q, z, x, y) [= PublicKeys for P[0];

const T = 2;
agent R[2 * T + 1];
vis{R[i]} u[i in 0..2*T], v[i in 0..2*T], w[i in 0..2*T]: 0..PRIME-1;

assert IdealBgwMultiply(PRIME, T, w, u, v) [= BgwMultiply(R, PRIME, T, w, u, v) for coalitions(T, R), outsider;
assert local BgwMultiply(R, PRIME, T, w, u, v);
assert "one too many": not IdealBgwMultiply(PRIME, T, w, u, v) [= BgwMultiply(R, PRIME, T, w, u, v) for {R[0..T]};
