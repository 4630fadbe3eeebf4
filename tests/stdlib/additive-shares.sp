import std.sharing;
const Q = 3;
agent D, P[4];
vis{D} secret: 0..Q-1;
vis{P[i]} share[i in 0..3]: 0..Q-1;

assert IdealAddDeal(D, Q, share, secret) = AddDeal(D, Q, share, secret) for coalitions(4), outsider;
assert local AddDeal(D, Q, share, secret);
check prob(AddDeal(D, Q, share, secret), sum_of(share, Q) = secret) = 1 for outsider;
check "all but one learn nothing": bayes(AddDeal(D, Q, share, secret), secret) = 1/Q
  for {P[0], P[1], P[2]}, {P[1], P[2], P[3]};

proc OneMask {
  vis{D} mask: 0..Q-1;
  for i in 1..3 do share[i] := mask od;
  share[0] := (secret - 3 * mask) mod Q
}
assert "a reused mask": not IdealAddDeal(D, Q, share, secret) [= OneMask for P[0];

assert IdealAddReshare(Q, share) = AddReshare(P, Q, share) for coalitions(1), {P[0], P[1]}, outsider;
assert local AddReshare(P, Q, share);
check "the secret stays": prob(AddReshare(P, Q, share), sum_of(share, Q) = secret) = 1
  given AddDeal(D, Q, share, secret) for outsider;

proc PublicReshare {
  vis mask[4]: 0..Q-1;
  for i in 0..3 do share[i] := (share[i] + mask[i] - mask[(i - 1) mod 4]) mod Q od
}
assert "public masks": not IdealAddReshare(Q, share) [= PublicReshare for outsider;

assert IdealAddOpen(Q, share) = AddOpen(P, Q, share) for coalitions(1), {P[0], P[1]}, outsider;
assert local AddOpen(P, Q, share);
assert "two who surround a third": not IdealAddOpen(Q, share) [= AddOpen(P, Q, share) for {P[0], P[2]};
