import std.circuit;
// Two numbers of two bits, their sum, and a constant: every kind of gate.
const C = [[14], [2, 2], [3, 1], [
  [1, 0, 2, 4], [0, 1, 3, 5], [1, 1, 3, 6], [1, 4, 5, 7], [0, 0, 2, 8], [2, 8, 0, 9],
  [2, 9, 0, 10], [0, 4, 5, 11], [0, 6, 7, 12], [4, 1, 0, 13]]];
agent P[3];
vis{P[0]} x[2]: bool;
vis{P[1]} y[2]: bool;
hid out[4]: bool;
def number(bits) = sum(2**i * bits[i] for i in 0..len(bits)-1);

check prob(Evaluate(C, out, [x, y]), number(out[0..2]) = number(x) + number(y) and out[3]) = 1 for outsider;
assert IdealCircuit(C, [x, y]) = { reveal number(x) + number(y) };
assert IdealCircuit(C, [x, y]) [= Gmw(P, C, [x, y]) for coalitions(2), outsider;
assert IdealCircuit(C, [x, y]) [= Gmw(P[0..1], C, [x, y]) for P[0], P[1], outsider;
assert local Gmw(P, C, [x, y]);
assert "a carry in the clear": not IdealCircuit(C, [x, y]) [= { Gmw(P, C, [x, y]); reveal x[0] and y[0] } for P[2];

vis{P[i]} a[i in 0..2], b[i in 0..2], c[i in 0..2]: bool;
assert IdealGmwAnd(c, a, b) [= GmwAnd(P, c, a, b) for coalitions(2), outsider;
assert "no masks": not IdealGmwAnd(c, a, b) [= { for i in 0..2 do c[i] := a[i] and xor(b) od };
