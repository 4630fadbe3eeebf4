import std.mpc;
agent A, B;
vis{A} x, uA, vA, outA: bool;
vis{B} y, uB, vB, outB: bool;

assert IdealAnd(x, y) = And(A, B, x, y) for coalitions(2), outsider;
assert IdealOr(x, y) = Or(A, B, x, y) for coalitions(2), outsider;
assert IdealXor(x, y) = Xor(A, B, x, y) for coalitions(2), outsider;
assert local { And(A, B, x, y); Or(A, B, x, y); Xor(A, B, x, y) };

assert { reveal vA if y else uA } = TwoPartyGate(A, B, uA, vA, y) for coalitions(2), outsider;
assert local TwoPartyGate(A, B, uA, vA, y);
assert "both bits sent": not { reveal vA if y else uA }
  [= { vis{B} both[k in 0..1]: bool := vA if k else uA; reveal both[y] } for B;

assert "A tells B": not IdealAnd(x, y) [= { vis{B} got: bool := x; reveal got and y } for B;
assert "a short cut": not IdealOr(x, y) [= { if not x then reveal y fi } for B;
assert "a biased pad": not IdealXor(x, y) [= { vis{A, B} pad: bool := true (+ 1/3) false; reveal x xor pad; reveal y xor pad };

assert IdealSharedAnd(outA, outB, uA, uB, vA, vB) = SharedAnd(A, B, outA, outB, uA, uB, vA, vB) for coalitions(2), outsider;
assert IdealSharedOr(outA, outB, uA, uB, vA, vB) = SharedOr(A, B, outA, outB, uA, uB, vA, vB) for coalitions(2), outsider;
assert IdealSharedXor(outA, outB, uA, uB, vA, vB) = SharedXor(A, B, outA, outB, uA, uB, vA, vB) for coalitions(2), outsider;
assert "in place": IdealSharedAnd(uA, uB, uA, uB, vA, vB) = SharedAnd(A, B, uA, uB, uA, uB, vA, vB);
assert local {
  SharedAnd(A, B, outA, outB, uA, uB, vA, vB);
  SharedOr(A, B, outA, outB, uA, uB, vA, vB);
  SharedXor(A, B, outA, outB, uA, uB, vA, vB)
};

// Each makes the right shares, and then lets B see too much.
proc Peek(value) { vis{B} seen: bool := value }
assert "a mask in the clear": not IdealSharedAnd(outA, outB, uA, uB, vA, vB)
  [= { SharedAnd(A, B, outA, outB, uA, uB, vA, vB); Peek(outA) } for B;
assert "a share in the clear": not IdealSharedOr(outA, outB, uA, uB, vA, vB)
  [= { SharedOr(A, B, outA, outB, uA, uB, vA, vB); Peek(uA) } for B;
assert "a skipped pad": not IdealSharedXor(outA, outB, uA, uB, vA, vB) [= { outA := uA xor vA; outB := uB xor vB };
