// Dining cryptographers. Did one of them pay the bill? They find out without learning who.
// Try a larger table: spc -D N=200 dining.sp
const N = 4;
agent P[N];
vis{P[i]} paid[i in 0..N-1]: bool;

proc Spec { reveal xor(paid) }

// Each pair of neighbours shares a coin. Everyone announces the xor of her two coins, flipped if she
// paid. Every coin is counted twice, so the announcements add up to the answer.
proc Ring(heads) {
  vis{P[i], P[(i + 1) mod N]} coin[i in 0..N-1]: bool := true (+ heads) false;
  for i in 0..N-1 do reveal paid[i] xor coin[i] xor coin[(i - 1) mod N] od
}

assert "only the answer is learnt": Spec = Ring(1/2) for P[0], outsider;
assert "they can run it": local Ring(1/2);
assert "a biased coin leaks": not Spec [= Ring(49/100) for outsider;
assert "two neighbours expose the one between them": not Spec [= Ring(1/2) for {P[0], P[2]};
