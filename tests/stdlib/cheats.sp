// The library is built against parties who only watch. These are the ways in which a cheat breaks it.
import std.circuit;
import std.mpc;

agent A, B, C;
vis{A} x, uA, vA, outA, m[2], xs[2]: bool;
vis{B} y, uB, vB, outB, ys[2]: bool;
vis{C} z: bool;

assert "a transfer lets each side change only her own input":
  IdealTransfer(outB, m[0], m[1], y) [= Transfer(A, B, bool, outB, m[0], m[1], y) for cheating(A, B);
assert "A lists another gate":
  not IdealSharedAnd(outA, outB, uA, uB, vA, vB) [= SharedAnd(A, B, outA, outB, uA, uB, vA, vB)
  for cheating(A);
assert "B sees her share of the product before she gives her inputs":
  not IdealMultiply(2, outA, outB, uA, uB, vA, vB) [= Multiply(A, B, 2, outA, outB, uA, uB, vA, vB)
  for cheating(B);
assert "B makes the verdict A's vote": not IdealMajority(x, y, z) [= Majority(A, B, C, x, y, z) for cheating(B);
assert "A asks another question": not IdealLess(xs, ys) [= Less(A, B, xs, ys) for cheating(A);

agent P[3];
vis{P[0]} mine[1]: bool;
vis{P[1]} hers[2]: bool;
// mine[0] and hers[0] and hers[1]
const ALL_THREE = [[5], [1, 2], [1], [[1, 0, 1, 3], [1, 3, 2, 4]]];

assert IdealCircuit(ALL_THREE, [mine, hers]) [= Gmw(P[0..1], ALL_THREE, [mine, hers]) for P[0];
assert "she flips her share of an inner wire, and the output gives away an input":
  not IdealCircuit(ALL_THREE, [mine, hers]) [= Gmw(P[0..1], ALL_THREE, [mine, hers]) for cheating(P[0]);

vis{P[i]} bit[i in 0..2]: bool;
vis{P[i]} r[i in 0..2], s[i in 0..2], t[i in 0..2]: 0..4;
vis{P[i], P[(i + 2) mod 3]} a[i in 0..2], b[i in 0..2], c[i in 0..2]: bool;

assert "a dealer picks the shares":
  not IdealXorDeal(P[0], bool, bit, mine[0]) [= XorDeal(P[0], bool, bit, mine[0]) for cheating(P[0]);
assert not IdealShamirDeal(P[0], 5, 1, s, t[0]) [= ShamirDeal(P[0], 5, 1, s, t[0]) for cheating(P[0]);
assert "the last to deal has seen her share":
  not IdealBgwMultiply(5, 1, r, s, t) [= BgwMultiply(P, 5, 1, r, s, t) for cheating(P[2]);
assert "she adds to the product":
  not IdealReplicatedMultiply(2, c, a, b) [= ReplicatedMultiply(P, 2, c, a, b) for cheating(P[0]);

assert "a result that is only revealed can fail only by a leak":
  IdealSum(2, bit) [= Sum(P, 2, bit) for cheating(P[2]);
