// Refinement that needs a fraction to be split, and the two contexts that refute its converse.
vis v: 0..4;
hid h: -2..3;

def rnd(x, n) = {x div n * n @ 1 - x mod n / n, x div n * n + n @ x mod n / n};
proc P(n) { h := 1 (+) 2 (+) 3; v :in rnd(h, n); v := h mod 2 }

proc C1 {
  if v = 1 then h :in {1 @ 0.4, 2 @ 0.3, 3 @ 0.3} if h = 1 else {-2 @ 0.2, -1 @ 0.2, 2 @ 0.3, 3 @ 0.3}
  else h := 0 fi
}
proc C2 {
  if v = 1 then h :in {1 @ 1/2, 2 @ 1/4, 3 @ 1/4} if h = 1 else {2, 3}
  else h := 1 fi
}

check bayes(P(2)) = 5/6 and bayes(P(4)) = 5/6;
assert P(2) [< P(4);
assert P(4) [= P(2) by bayes;
assert not P(4) [= P(2);
check bayes({ P(4); C1 }) = 8/15 and bayes({ P(2); C1 }) = 0.55;
check bayes({ P(4); C2 }) = 1/3 + 13/48 and bayes({ P(2); C2 }) = 1/3 + 7/24;
assert { P(2); C1 } [= { P(4); C1 };
