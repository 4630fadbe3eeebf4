// A party who cheats. Her errors are her inputs: the claims are about every initial state, so they
// cover every error that she can add to her messages.
const Q = 2**61 - 1;
type Residue = 0..Q-1;
agent A, B;
vis{A} uA, vA, outA: Residue;
vis{B} uB, vB, outB: Residue;
vis{B} error: Residue;

// Beaver's multiplication, in which B adds `error` to her part of the first opened value.
proc Multiply {
  vis{A} aA, bA, cA: Residue;
  vis{B} aB, bB: Residue;
  vis{B} cB: Residue := 0;
  trusted { cB := ((aA + aB) * (bA + bB) - cA) mod Q };
  vis dA: Residue := (uA - aA) mod Q;
  vis eA: Residue := (vA - bA) mod Q;
  vis dB: Residue := (uB - aB + error) mod Q;
  vis eB: Residue := (vB - bB) mod Q;
  outA := (cA + (dA + dB) * bA + (eA + eB) * aA + (dA + dB) * (eA + eB)) mod Q;
  outB := (cB + (dA + dB) * bB + (eA + eB) * aB) mod Q
}

proc Ideal(shift) { (outA + outB) := (uA + uB + shift) * (vA + vB) }

assert local Multiply;
assert "an honest B gets the product": Ideal(0) [= Multiply assuming error = 0;
assert "a cheat does not": not Ideal(0) ~ Multiply;
assert "all that she can do is change her own input": Ideal(error) [= Multiply for B;
