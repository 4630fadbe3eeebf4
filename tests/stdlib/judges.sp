import std.mpc;
agent A, B, C;
vis{A} a: bool;
vis{B} b: bool;
vis{C} c: bool;

assert IdealMajority(a, b, c) = Majority(A, B, C, a, b, c) for coalitions(2), outsider;
assert local Majority(A, B, C, a, b, c);
assert "branching on a vote": not IdealMajority(a, b, c) [= { if a then Or(B, C, b, c) else And(B, C, b, c) fi } for B;
