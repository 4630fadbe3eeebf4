import std.mpc;
const BITS = 32;
type Word = 0..2**BITS-1;
agent A, B;
vis{A} uA: Word;
vis{B} uB: Word;
vis{A} outA: bool;
vis{B} outB: bool;

assert IdealIsNegative(BITS, outA, outB, uA, uB) = IsNegative(A, B, BITS, outA, outB, uA, uB) for coalitions(2), outsider;
assert local IsNegative(A, B, BITS, outA, outB, uA, uB);
assert "the top bits of the shares alone":
  not IdealIsNegative(BITS, outA, outB, uA, uB) ~ { (outA xor outB) := (uA div 2**(BITS - 1)) xor (uB div 2**(BITS - 1)) };
