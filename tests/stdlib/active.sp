// Each block of std.active at a real size, beside a variant that a cheat breaks.
import std.active;
const Q = 2**127 - 1;
type F = 0..Q-1;
agent P[3];
vis ok: bool;

vis{P[i]} bid[i in 0..2]: F;
vis heard[3], coin: F;

proc Aloud(var said, value) { for i in 0..2 do said[i] := value[i] od }
proc CoinAloud {
  vis{P[i]} mine[i in 0..2]: F;
  vis said[3]: F := 0;
  Aloud(said, mine);
  coin := sum(said) mod Q
}

assert IdealAnnounce(heard, bid) [= Announce(P, F, heard, bid) for cheating(coalitions(2));
assert "the last to speak copies a bid": not IdealAnnounce(heard, bid) [= Aloud(heard, bid) for cheating(P[2]);
assert IdealCoin(Q, coin) [= CommonCoin(P, Q, coin) for cheating(coalitions(2));
assert "the last to speak picks the coin": not IdealCoin(Q, coin) [= CoinAloud within 1/2 for cheating(P[2]);

hid secret[4]: F;
vis out[4]: F;

proc IdealOpening {
  for k in 0..3 do reveal secret[k] od;
  ok := true;
  IdealAbort(P, ok);
  trusted { for k in 0..3 do out[k] := secret[k] if ok else 0 od }
}
// It checks the first `checked` openings.
proc Opening(checked) {
  hid key: F := 0;
  vis{P[i]} keys[i in 0..2], v[4][2][i in 0..2]: F := 0;
  vis opened[4]: F := 0;
  DealKey(Q, key, keys);
  for k in 0..3 do AuthDeal(v[k], key, secret[k]) od;
  ok := true;
  AuthShow(P, Q, opened, v);
  AuthCheck(P, Q, ok, keys, opened[0..checked-1], v[0..checked-1]);
  for k in 0..3 do out[k] := opened[k] if ok else 0 od
}

assert IdealOpening [= Opening(4) within 2/Q for cheating(coalitions(2));
assert "one opening is left out": not IdealOpening [= Opening(3) within 1/2 for cheating(P[1]);

// The product of two bids, and a secret.
proc IdealProduct {
  hid input[i in 0..1]: F := bid[i];
  trusted { reveal input[0] * input[1] * secret[0] mod Q };
  ok := true;
  IdealAbort(P, ok);
  trusted { out[0] := input[0] * input[1] * secret[0] mod Q if ok else 0 }
}
proc Product(reuses) {
  hid key: F := 0;
  vis{P[i]} keys[i in 0..2], v[5][2][i in 0..2], triple[2][3][2][i in 0..2]: F := 0;
  vis result[1]: F := 0;
  DealKey(Q, key, keys);
  for k in 0..1 do DealTriple(Q, triple[k], key) od;
  for j in 0..1 do AuthInput(P[j], Q, v[j], key, keys, bid[j]) od;
  AuthDeal(v[2], key, secret[0]);
  ok := true;
  AuthMultiply(P, Q, ok, v[3], keys, triple[0], v[0], v[1]);
  AuthMultiply(P, Q, ok, v[4], keys, triple[0 if reuses else 1], v[3], v[2]);
  AuthOpen(P, Q, ok, result, keys, [v[4]]);
  out[0] := result[0] if ok else 0
}

assert IdealProduct [= Product(false) within 6/Q for cheating(coalitions(2));
assert "a triple is used twice": not IdealProduct [= Product(true) within 1/4 for cheating(P[2]);

// The dealer lets P[0] add to the product of each triple.
hid is_wrong: bool;

proc Spoil(var triple, key, error) {
  hid u, v: F;
  AuthDeal(triple[0], key, u);
  AuthDeal(triple[1], key, v);
  AuthDeal(triple[2], key, u * v + error)
}
// As Sacrifice, with the challenge 1.
proc Compare(keys, triple, spare) {
  vis{P[i]} masked[k in 0..1][h in 0..1][i in 0..2]: F := (triple[k][h][i] - spare[k][h][i]) mod Q;
  vis opened[2], gap[1]: F := 0;
  AuthOpen(P, Q, ok, opened, keys, masked);
  vis{P[i]} rest[1][h in 0..1][i in 0..2]: F :=
    (triple[2][h][i] - spare[2][h][i] - opened[1] * spare[0][h][i] - opened[0] * spare[1][h][i]) mod Q;
  AuthShift(Q, rest[0], keys, -opened[0] * opened[1]);
  AuthOpen(P, Q, ok, gap, keys, rest);
  ok := ok and gap[0] = 0
}
proc Tested(has_challenge) {
  hid key: F := 0;
  vis{P[i]} keys[i in 0..2], triple[2][3][2][i in 0..2]: F := 0;
  hid error[2]: F := 0 by P[0];
  DealKey(Q, key, keys);
  for k in 0..1 do Spoil(triple[k], key, error[k]) od;
  trusted { is_wrong := error[0] != 0 };
  ok := true;
  if has_challenge then Sacrifice(P, Q, ok, keys, triple[0], triple[1])
  else Compare(keys, triple[0], triple[1])
  fi
}

check prob(Tested(true), ok and is_wrong) <= 5/Q for cheating(P[0], {P[0], P[1]});
check "she spoils both triples alike": prob(Tested(false), ok and is_wrong) = 1 for cheating(P[0]);
assert "honest triples pass": { ok := true; is_wrong := false } [= Tested(true) for P[0], outsider;

proc IdealSecretProduct {
  trusted { reveal secret[0] * secret[1] mod Q; ok := true };
  IdealAbort(P, ok);
  trusted { out[0] := secret[0] * secret[1] mod Q if ok else 0 }
}
proc TestedThenUsed {
  hid key: F := 0;
  vis{P[i]} keys[i in 0..2], v[3][2][i in 0..2], triple[2][3][2][i in 0..2]: F := 0;
  vis result[1]: F := 0;
  DealKey(Q, key, keys);
  for k in 0..1 do DealTriple(Q, triple[k], key); AuthDeal(v[k], key, secret[k]) od;
  ok := true;
  Sacrifice(P, Q, ok, keys, triple[0], triple[1]);
  AuthMultiply(P, Q, ok, v[2], keys, triple[0], v[0], v[1]);
  AuthOpen(P, Q, ok, result, keys, [v[2]]);
  out[0] := result[0] if ok else 0
}

assert "the triple stays secret": IdealSecretProduct [= TestedThenUsed within 9/Q for cheating(P[1], {P[0], P[2]});

agent R[5];

proc IdealRobust {
  reveal secret[0];
  ok := true;
  IdealAbort(R, ok);
  trusted { out[0] := secret[0] if ok else 0 }
}
proc Robust {
  vis{R[i]} share[i in 0..4]: F := 0;
  hid points[3]: F;
  trusted { points[0] := secret[0]; for i in 0..4 do share[i] := shamir_at(Q, 2, points, i + 1) od };
  ok := true;
  RobustOpen(R, Q, 2, ok, out[0], share)
}

assert IdealRobust [= Robust for cheating({R[0], R[1]}, {R[1], R[4]}, R);
assert "one cheat too many": not IdealRobust [= Robust within 1/2 for cheating({R[0], R[2], R[4]});

agent S, E, T;
vis{S} message[8]: F;
vis{T} got[8]: F;
vis{T} is_genuine: bool;

// The key is used for a second message, which E sees.
proc Reused {
  vis{S, T} key, pad: F;
  vis{E} tags[k in 0..1]: F := one_time_tag(Q, key, pad, [(message[0] + k) mod Q]) by S;
  vis{E} carried: F := message[0];
  vis{T} arrived: F := carried;
  vis{T} claimed: F := tags[0];
  is_genuine := claimed = one_time_tag(Q, key, pad, [arrived]);
  got[0] := arrived if is_genuine else 0
}

assert IdealMacSend(E, Q, is_genuine, got, message) [= MacSend(S, E, T, Q, is_genuine, got, message)
  within 8/Q for cheating(E);
assert "the pad is used twice":
  not IdealMacSend(E, Q, is_genuine, got[0..0], message[0..0]) [= Reused within 1/2 for cheating(E);

assert local Announce(P, F, heard, bid);
assert local CommonCoin(P, Q, coin);
assert local Product(false);
assert local Tested(true);
assert local Robust;
assert local MacSend(S, E, T, Q, is_genuine, got, message);
