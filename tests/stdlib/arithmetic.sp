import std.mpc;
const Q = 2**64;
agent A, B;
vis{A} uA, vA, outA: 0..Q-1;
vis{B} uB, vB, outB: 0..Q-1;

assert IdealMultiply(Q, outA, outB, uA, uB, vA, vB) = Multiply(A, B, Q, outA, outB, uA, uB, vA, vB)
  for coalitions(2), outsider;
assert local Multiply(A, B, Q, outA, outB, uA, uB, vA, vB);

// With a = b the triple masks u and v alike, and their difference shows.
proc SquareTriple {
  vis{A} aA, cA: 0..Q-1;
  vis{B} aB: 0..Q-1;
  vis{B} cB: 0..Q-1 := ((aA + aB)**2 - cA) mod Q;
  vis d: 0..Q-1 := (uA + uB - aA - aB) mod Q;
  vis e: 0..Q-1 := (vA + vB - aA - aB) mod Q;
  outA := (cA + (d + e) * aA + d * e) mod Q;
  outB := (cB + (d + e) * aB) mod Q
}
assert IdealMultiply(Q, outA, outB, uA, uB, vA, vB) ~ SquareTriple;
assert "a reused mask": not IdealMultiply(Q, outA, outB, uA, uB, vA, vB) [= SquareTriple for outsider;

agent P[4];
vis{P[i]} input[i in 0..3]: 0..Q-1;

assert IdealSum(Q, input) = Sum(P, Q, input) for P, {P[0], P[1]}, {P[0], P[2]}, {P[0], P[1], P[3]}, outsider;
assert local Sum(P, Q, input);
assert "masks only on a ring": not IdealSum(Q, input) [= AddOpen(P, Q, input) for {P[0], P[2]};
