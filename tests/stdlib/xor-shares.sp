import std.sharing;
type Word = 0..3;
agent D, P[4];
vis{D} secret: Word;
vis{P[i]} share[i in 0..3]: Word;

assert IdealXorDeal(D, Word, share, secret) = XorDeal(D, Word, share, secret) for coalitions(4), outsider;
assert local XorDeal(D, Word, share, secret);
check prob(XorDeal(D, Word, share, secret), xor_of(share) = secret) = 1 for outsider;
check "all but one learn nothing": bayes(XorDeal(D, Word, share, secret), secret) = 1/4
  for {P[0], P[1], P[2]}, {P[1], P[2], P[3]};

proc BiasedDeal {
  vis{D} mask[3]: Word := {0, 0, 1, 2, 3};
  for i in 1..3 do share[i] := mask[i - 1] od;
  share[0] := secret xor xor_of(mask)
}
assert "a biased mask": not IdealXorDeal(D, Word, share, secret) [= BiasedDeal for P[0];

assert IdealXorReshare(Word, share) = XorReshare(P, Word, share) for coalitions(1), {P[0], P[1]}, outsider;
assert "two who surround a third": not IdealXorReshare(Word, share) [= XorReshare(P, Word, share) for {P[0], P[2]};
assert local XorReshare(P, Word, share);
check "the secret stays": prob(XorReshare(P, Word, share), xor_of(share) = secret) = 1
  given XorDeal(D, Word, share, secret) for outsider;

proc PublicReshare {
  vis mask[4]: Word;
  for i in 0..3 do share[i] := share[i] xor mask[i] xor mask[(i - 1) mod 4] od
}
assert "public masks": not IdealXorReshare(Word, share) [= PublicReshare for outsider;

assert IdealXorOpen(share) = XorOpen(P, Word, share) for coalitions(1), {P[0], P[1]}, outsider;
assert local XorOpen(P, Word, share);
assert "two who surround a third": not IdealXorOpen(share) [= XorOpen(P, Word, share) for {P[0], P[2]};
assert "a skipped mask": not IdealXorOpen(share) [= { for i in 0..3 do reveal share[i] od } for outsider;
