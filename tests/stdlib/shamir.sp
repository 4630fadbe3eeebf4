import std.sharing;
const PRIME = 5;
const T = 2;
agent D, P[4];
vis{D} secret: 0..PRIME-1;
vis{P[i]} share[i in 0..3]: 0..PRIME-1;

proc Deal { ShamirDeal(D, PRIME, T, share, secret) }

assert IdealShamirDeal(D, PRIME, T, share, secret) = Deal for coalitions(3), outsider;
assert local Deal;
check prob(Deal, shamir_secret(PRIME, T, share) = secret) = 1 for outsider;
check "any two learn nothing": bayes(Deal, secret) = 1/PRIME
  for coalitions(2, P);
check "any three learn all": bayes(Deal, secret) = 1 for {P[0], P[1], P[2]}, {P[0], P[2], P[3]};
assert "too low a degree": not IdealShamirDeal(D, PRIME, T, share, secret)
  [= ShamirDeal(D, PRIME, T - 1, share, secret) for {P[0], P[1]};

assert IdealShamirOpen(PRIME, T, share) = ShamirOpen(P, PRIME, T, share) for coalitions(2), outsider;
assert local ShamirOpen(P, PRIME, T, share);
assert "a skipped mask": not IdealShamirOpen(PRIME, T, share) [= { for i in 0..T do reveal share[i] od } for P[3];
