// The Three Judges: the two failed attempts, the derivation, and the protocol in elementary terms.
agent A, B, C;
vis{A} a: bool;
vis{B} b: bool;
vis{C} c: bool;

proc Spec { reveal a + b + c >= 2 }

proc Branching { if a then reveal b or c else reveal b and c fi }
assert Spec = Branching for A;
assert not Spec [= Branching for B;
assert not Spec [= Branching for C;
assert not Spec [= Branching for outsider;

proc Speculative {
  vis{A} both, either: bool;
  both := b and c;
  either := b or c;
  reveal either if a else both
}
assert Spec = Speculative for B, C, outsider;
assert not Spec [= Speculative for A;

proc Shared {
  vis{A} aB, aC: bool; vis{B} bs[2]: bool; vis{C} cs[2]: bool;
  (bs[0] xor cs[0]) := b and c;
  (bs[1] xor cs[1]) := b or c;
  aB := bs[a];
  aC := cs[a];
  reveal aB xor aC
}

proc IdealTransfer(var out, m0, m1, choice) { out := m1 if choice else m0 }

proc Transfer(agent S, agent R, var out, m0, m1, choice) {
  vis{S} pad[2]: bool;
  vis{R} c', m': bool;
  trusted { m' := pad[c'] };
  vis x: bool := choice xor c';
  vis y[2]: bool := false;
  y[0] := m0 xor pad[x];
  y[1] := m1 xor pad[not x];
  out := y[choice] xor m'
}

proc WithIdeal {
  vis{A} aB, aC: bool := false; vis{B} b0, b1: bool; vis{C} c0, c1: bool := false;
  IdealTransfer(c0, b0, b xor b0, c);
  IdealTransfer(c1, b xor b1, not b1, c);
  IdealTransfer(aB, b0, b1, a);
  IdealTransfer(aC, c0, c1, a);
  reveal aB xor aC
}

proc Elementary {
  vis{A} aB, aC: bool := false; vis{B} b0, b1: bool; vis{C} c0, c1: bool := false;
  Transfer(B, C, c0, b0, b xor b0, c);
  Transfer(B, C, c1, b xor b1, not b1, c);
  Transfer(B, A, aB, b0, b1, a);
  Transfer(C, A, aC, c0, c1, a);
  reveal aB xor aC
}

assert Spec = Shared = WithIdeal = Elementary;
assert local Elementary;
assert not local WithIdeal;

// Two judges who pool what they see.
assert Spec = Elementary for coalitions(2);
