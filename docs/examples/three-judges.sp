// The Three Judges. A, B and C each vote yes or no. They want to publish the majority verdict, and
// no judge may learn more of another's vote than that verdict and her own vote imply.
// The file goes from this specification, one small step at a time, to a protocol they can run.
import std.ot;

agent A, B, C;
vis{A} a: bool;
vis{B} b: bool;
vis{C} c: bool;

proc Spec { reveal a + b + c >= 2 }

// First attempt. If A votes yes, one more yes is enough; if not, it takes two. The verdict is
// right, but everyone sees which branch runs, and so sees A's vote.
proc Branching { if a then reveal b or c else reveal b and c fi }

assert "branching gets the verdict right": Spec ~ Branching;
assert "branching shows A's vote to B": not Spec [= Branching for B;

// Second attempt. A is given both answers and picks one in private. Now she knows too much: after
// voting yes and hearing yes, she can tell whether the others were unanimous.
proc Speculative {
  vis{A} both: bool := b and c;
  vis{A} either: bool := b or c;
  reveal either if a else both
}

assert "speculation hides A's vote": Spec = Speculative for B, C, outsider;
assert "speculation shows A too much": not Spec [= Speculative for A;

// The way out is to hold both answers as xor shares: B has one half of each, C has the other, and a
// half on its own is a fair coin. Making shares that nobody uses changes nothing.
proc ShareBoth {
  vis{B} bs[2]: bool;
  vis{C} cs[2]: bool;
  (bs[0] xor cs[0]) := b and c;
  (bs[1] xor cs[1]) := b or c;
  reveal a + b + c >= 2
}

// The verdict is the shared answer that A's vote selects.
proc Select {
  vis{B} bs[2]: bool;
  vis{C} cs[2]: bool;
  (bs[0] xor cs[0]) := b and c;
  (bs[1] xor cs[1]) := b or c;
  reveal bs[a] xor cs[a]
}

// Somebody has to announce it. A receives it as two fresh shares.
proc HandOver {
  vis{A} aB, aC: bool;
  vis{B} bs[2]: bool;
  vis{C} cs[2]: bool;
  (bs[0] xor cs[0]) := b and c;
  (bs[1] xor cs[1]) := b or c;
  (aB xor aC) := bs[a] xor cs[a];
  reveal aB xor aC
}

// B and C make those shares by masking their halves with one common coin. This step is valid only
// here, where aB and aC are locals: two-party-xor.sp shows why.
proc Masked {
  vis{A} aB, aC: bool;
  vis{B} bs[2]: bool;
  vis{C} cs[2]: bool;
  (bs[0] xor cs[0]) := b and c;
  (bs[1] xor cs[1]) := b or c;
  vis{B, C} h: bool;
  aB := bs[a] xor h;
  aC := cs[a] xor h;
  reveal aB xor aC
}

// The halves were random already, so the mask can go.
proc Unmasked {
  vis{A} aB, aC: bool;
  vis{B} bs[2]: bool;
  vis{C} cs[2]: bool;
  (bs[0] xor cs[0]) := b and c;
  (bs[1] xor cs[1]) := b or c;
  aB := bs[a];
  aC := cs[a];
  reveal aB xor aC
}

// Each remaining line has one agent pick one of another's two bits: an oblivious transfer.
proc FourTransfers {
  vis{A} aB, aC: bool;
  vis{B} b0, b1: bool;
  vis{C} c0, c1: bool;
  IdealTransfer(c0, b0, b xor b0, c);
  IdealTransfer(c1, b xor b1, not b1, c);
  IdealTransfer(aB, b0, b1, a);
  IdealTransfer(aC, c0, c1, a);
  reveal aB xor aC
}

// Last, each ideal transfer becomes Rivest's protocol.
proc Protocol {
  vis{A} aB, aC: bool;
  vis{B} b0, b1: bool;
  vis{C} c0, c1: bool;
  Transfer(B, C, bool, c0, b0, b xor b0, c);
  Transfer(B, C, bool, c1, b xor b1, not b1, c);
  Transfer(B, A, bool, aB, b0, b1, a);
  Transfer(C, A, bool, aC, c0, c1, a);
  reveal aB xor aC
}

assert Spec = ShareBoth = Select = HandOver = Masked = Unmasked = FourTransfers = Protocol;
assert "two judges who collude learn no more": Spec = Protocol for coalitions(2);
assert "the judges can run it": local Protocol;
