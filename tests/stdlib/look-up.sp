import std.mpc;
type Byte = 0..255;
const BOX = [gfinverse(v, 0x11b) for v in Byte];
agent A, B;
vis{A} uA, outA: Byte;
vis{B} uB, outB: Byte;

assert IdealLookUp(outA, outB, BOX, uA, uB) = LookUp(A, B, Byte, outA, outB, BOX, uA, uB) for coalitions(2), outsider;
assert local LookUp(A, B, Byte, outA, outB, BOX, uA, uB);
assert "a share of the index in the clear":
  not IdealLookUp(outA, outB, BOX, uA, uB) [= { reveal uA; LookUp(A, B, Byte, outA, outB, BOX, uA, uB) } for B;
