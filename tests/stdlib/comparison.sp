import std.mpc;
const N = 3;
agent A, B;
vis{A} x[N]: bool;
vis{B} y[N]: bool;

assert IdealLess(x, y) = Less(A, B, x, y) for coalitions(2), outsider;
assert local Less(A, B, x, y);
assert "a low bit in the clear": not IdealLess(x, y) [= { And(A, B, not x[0], y[0]); Less(A, B, x, y) } for B;
