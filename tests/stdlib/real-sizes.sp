// The other files measure shares at sizes where states can be listed. These are the sizes in use.
import std.sharing;
const Q = 2**64;
const PRIME = 2**61 - 1;
type Word = 0..Q-1;
agent D, P[5];
vis{D} secret: Word;
vis{P[i]} share[i in 0..4]: Word;

assert IdealXorDeal(D, Word, share, secret) = XorDeal(D, Word, share, secret) for coalitions(4), outsider;
assert IdealXorReshare(Word, share) = XorReshare(P, Word, share) for P, {P[0..1]}, outsider;
assert IdealXorOpen(share) = XorOpen(P, Word, share) for P, {P[0..1]}, outsider;
assert IdealAddDeal(D, Q, share, secret) = AddDeal(D, Q, share, secret) for coalitions(4), outsider;
assert IdealAddReshare(Q, share) = AddReshare(P, Q, share) for P, {P[0..1]}, outsider;
assert IdealAddOpen(Q, share) = AddOpen(P, Q, share) for P, {P[0..1]}, outsider;
assert "two who surround a third": not IdealAddOpen(Q, share) [= AddOpen(P, Q, share) for {P[0], P[2]};

vis{D} value: 0..PRIME-1;
vis{P[i]} point[i in 0..4]: 0..PRIME-1;

assert IdealShamirDeal(D, PRIME, 2, point, value) = ShamirDeal(D, PRIME, 2, point, value)
  for coalitions(3), outsider;
assert IdealShamirOpen(PRIME, 2, point) = ShamirOpen(P, PRIME, 2, point) for coalitions(2), outsider;
assert "too low a degree": not IdealShamirDeal(D, PRIME, 2, point, value) [= ShamirDeal(D, PRIME, 1, point, value);
