// Pads and secret sharing. P is an array of agents, and P[i] sees share[i]. Sending a value to an
// agent is assigning it to a variable that she sees.

import std.types;

// The one-time pad, over a public channel. T is bool or 0..2**k-1.
proc IdealSend(var out, message) { out := message }

proc PadSend(agent S, agent R, type T, var out, message) refines IdealSend(out, message) {
  require_words(T);
  vis{S, R} pad: T;
  vis cipher: T := message xor pad;
  out := cipher xor pad
}

// Xor shares. The dealer D knows the shares that she hands out, so the specification shows her
// them as well; to anyone else it is one atomic draw.
def xor_of(share) = xor(share);

proc IdealXorDeal(agent D, type T, var share, secret) {
  <<
    for i in 1..len(share)-1 do share[i] :in uniform(T) od;
    share[0] := secret xor xor(share[1..len(share)-1])
  >>;
  vis{D} dealt[i in 0..len(share)-1]: T := share[i]
}

proc XorDeal(agent D, type T, var share, secret) refines IdealXorDeal(D, T, share, secret) {
  require_words(T);
  vis{D} mask[len(share) - 1]: T;
  for i in 1..len(share)-1 do share[i] := mask[i - 1] od;
  share[0] := secret xor xor(mask)
}

// Fresh shares of the same secret. Each agent passes a mask to the next one on a ring.
proc IdealXorReshare(type T, var share) {
  <<
    hid secret: T := xor_of(share);
    for i in 1..len(share)-1 do share[i] :in uniform(T) od;
    share[0] := secret xor xor(share[1..len(share)-1])
  >>
}

proc XorReshare(agent P, type T, var share) refines IdealXorReshare(T, share) {
  require_words(T);
  assert "there must be one agent for each share": len(P) = len(share);
  vis{P[i], P[(i + 1) mod len(P)]} mask[i in 0..len(P)-1]: T;
  for i in 0..len(P)-1 do share[i] := share[i] xor mask[i] xor mask[(i - 1) mod len(P)] od
}

// Opening publishes the secret and nothing about the shares, because they are masked first.
proc IdealXorOpen(share) { reveal xor_of(share) }

proc XorOpen(agent P, type T, share) refines IdealXorOpen(share) {
  assert "there must be one agent for each share": len(P) = len(share);
  vis{P[i]} fresh[i in 0..len(P)-1]: T := share;
  XorReshare(P, T, fresh);
  for i in 0..len(P)-1 do reveal fresh[i] od
}

// Additive shares modulo q, each of type 0..q-1.
def sum_of(share, q) = sum(share) mod q;

proc IdealAddDeal(agent D, q, var share, secret) {
  <<
    for i in 1..len(share)-1 do share[i] :in uniform(0..q-1) od;
    share[0] := (secret - sum(share[1..len(share)-1])) mod q
  >>;
  vis{D} dealt[i in 0..len(share)-1]: 0..q-1 := share[i]
}

proc AddDeal(agent D, q, var share, secret) refines IdealAddDeal(D, q, share, secret) {
  vis{D} mask[len(share) - 1]: 0..q-1;
  for i in 1..len(share)-1 do share[i] := mask[i - 1] od;
  share[0] := (secret - sum_of(mask, q)) mod q
}

proc IdealAddReshare(q, var share) {
  <<
    hid secret: 0..q-1 := sum_of(share, q);
    for i in 1..len(share)-1 do share[i] :in uniform(0..q-1) od;
    share[0] := (secret - sum(share[1..len(share)-1])) mod q
  >>
}

proc AddReshare(agent P, q, var share) refines IdealAddReshare(q, share) {
  assert "there must be one agent for each share": len(P) = len(share);
  vis{P[i], P[(i + 1) mod len(P)]} mask[i in 0..len(P)-1]: 0..q-1;
  for i in 0..len(P)-1 do share[i] := (share[i] + mask[i] - mask[(i - 1) mod len(P)]) mod q od
}

proc IdealAddOpen(q, share) { reveal sum_of(share, q) }

proc AddOpen(agent P, q, share) refines IdealAddOpen(q, share) {
  assert "there must be one agent for each share": len(P) = len(share);
  vis{P[i]} fresh[i in 0..len(P)-1]: 0..q-1 := share[i];
  AddReshare(P, q, fresh);
  for i in 0..len(P)-1 do reveal fresh[i] od
}

// Shamir's scheme over the prime p > len(share): share[i] is a random polynomial of degree t at
// i + 1, and the secret is its value at 0. Any t shares are independent of the secret.
// The value at x of the polynomial through `points`, which are its values at 0, 1, 2...
// Repeated differences give it in integers, with no need for inverses.
def shamir_choose(n, k) = product(n - j for j in 0..k-1) / product(j + 1 for j in 0..k-1);
def shamir_difference(points, k) =
  sum((-1)**(k - j) * shamir_choose(k, j) * points[j] for j in 0..k);
def shamir_at(p, t, points, x) =
  sum(shamir_choose(x, k) * shamir_difference(points, k) for k in 0..t) mod p;

// The secret behind the first t + 1 shares.
def shamir_secret(p, t, share) = shamir_at(p, t, share, -1);

proc require_shamir(p, t, share) {
  assert "Shamir's scheme needs a prime modulus": isprime(p);
  assert "Shamir's scheme needs p > len(share), or a share is the secret": p > len(share);
  assert "the degree must be from 0 to p - 1": 0 <= t and t < p
}

proc IdealShamirDeal(agent D, p, t, var share, secret) {
  require_shamir(p, t, share);
  <<
    hid points[t + 1]: 0..p-1;
    points[0] := secret;
    for i in 0..len(share)-1 do share[i] := shamir_at(p, t, points, i + 1) od
  >>;
  vis{D} dealt[i in 0..len(share)-1]: 0..p-1 := share[i]
}

proc ShamirDeal(agent D, p, t, var share, secret)
  refines IdealShamirDeal(D, p, t, share, secret)
{
  require_shamir(p, t, share);
  vis{D} coefficient[t]: 0..p-1;
  for i in 0..len(share)-1 do
    share[i] := (secret + sum(coefficient[k - 1] * (i + 1)**k for k in 1..t)) mod p
  od
}

// The first t + 1 agents open the secret, each adding her term of the interpolation under masks.
proc IdealShamirOpen(p, t, share) { require_shamir(p, t, share); reveal shamir_secret(p, t, share) }

proc ShamirOpen(agent P, p, t, share) refines IdealShamirOpen(p, t, share) {
  require_shamir(p, t, share);
  assert "opening takes t + 1 shares": t < len(share);
  vis{P[i], P[(i + 1) mod (t + 1)]} mask[i in 0..t]: 0..p-1;
  for i in 0..t do
    reveal ((-1)**i * shamir_choose(t + 1, i + 1) * share[i] + mask[i] - mask[(i - 1) mod (t + 1)]) mod p
  od
}
