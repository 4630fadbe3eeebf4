// The step of the paper's derivation that drops the mask holds where it is used, but not on its own: B knows the mask, so B knows aB.
agent A, B, C;
vis{A} a, aB, aC: bool;
vis{B} b[2]: bool;
vis{C} c[2]: bool;

proc Shares { (aB xor aC) := b[a] xor c[a] }
proc Masked { vis{B, C} h: bool; aB := b[a] xor h; aC := c[a] xor h }
proc Announce { reveal aB xor aC; aB, aC := false, false }

assert Shares = Masked for A, outsider;
assert not Shares [= Masked for B;
assert { Shares; Announce } = { Masked; Announce };
