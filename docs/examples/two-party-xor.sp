// A step of the Three Judges derivation that holds where it is used, and not on its own.
agent A, B, C;
vis{A} a, aB, aC: bool;
vis{B} b[2]: bool;
vis{C} c[2]: bool;

// A is to get fresh shares of the bit that her vote selects.
proc Shares { (aB xor aC) := b[a] xor c[a] }

// B and C mask their halves with a common coin.
proc Masked { vis{B, C} h: bool; aB := b[a] xor h; aC := c[a] xor h }

assert "A cannot tell the difference": Shares = Masked for A, outsider;

// B knows the coin. If her two bits are equal she knows aB, which Shares would have kept from her.
assert "on its own, B knows a share": not Shares [= Masked for B;

// In the protocol the shares are only combined and thrown away, so knowing one is of no use.
proc Announce { reveal aB xor aC; aB, aC := false, false }

assert "where it is used, it holds": { Shares; Announce } = { Masked; Announce };
