// Building blocks against parties who cheat. P is an array of agents, and P[i] sees element i of a
// row. A failed check makes the public flag `ok` false, and then no proc that has `ok` opens more.

import std.sharing;

// In a specification: any cheat may abort here.
proc IdealAbort(agent P, var ok) {
  vis{P[i]} willing[i in 0..len(P)-1]: bool := true;
  trusted { ok := ok and all(willing) }
}

// An ideal commitment is a `hid` variable. It binds and hides perfectly, and always opens.
proc Commit(agent A, var box, value) { box := value by A }
proc Decommit(var out, box) { trusted { out := box } }

// Everyone says a value, and no one hears another's first.
proc IdealAnnounce(var said, value) { trusted { said := value } }

proc Announce(agent P, type T, var said, value) {
  assert "there must be one value for each agent": len(P) = len(value) and len(P) = len(said);
  hid box[len(P)]: T := min(T);
  for i in 0..len(P)-1 do Commit(P[i], box[i], value[i]) od;
  Decommit(said, box)
}

// A public value below q, which is uniform as long as one agent is honest.
proc IdealCoin(q, var coin) { trusted { coin :in uniform(0..q-1) } }

proc CommonCoin(agent P, q, var coin) {
  vis{P[i]} mine[i in 0..len(P)-1]: 0..q-1;
  vis said[len(P)]: 0..q-1 := 0;
  Announce(P, 0..q-1, said, mine);
  coin := sum(said) mod q
}

// Authenticated shares modulo a prime q, as in SPDZ. A value v is two rows: additive shares of v,
// and of key * v. Only the dealer has `key`, a `hid` variable; `keys` are its shares.
proc require_field(q) { assert "a MAC needs a prime modulus": isprime(q) }

proc DealKey(q, var key, var keys) {
  require_field(q);
  trusted { key :in uniform(0..q-1); sum(keys) := key }
}

proc AuthDeal(var v, key, value) { trusted { sum(v[0]) := value; sum(v[1]) := key * value } }

// Adds a public number.
proc AuthShift(q, var v, keys, number) {
  v[0][0] := (v[0][0] + number) mod q;
  for i in 0..len(keys)-1 do v[1][i] := (v[1][i] + keys[i] * number) mod q od
}

// D shares her value, under a mask from the dealer.
proc AuthInput(agent D, q, var v, key, keys, value) {
  hid mask: 0..q-1;
  vis{D} hers: 0..q-1 := 0;
  trusted { hers := mask };
  AuthDeal(v, key, mask);
  vis shift: 0..q-1 := (value - hers) mod q by D;
  AuthShift(q, v, keys, shift)
}

// Opens each of the values, unchecked.
proc AuthShow(agent P, q, var opened, values) {
  assert "there must be one agent for each share": len(P) = len(values[0][0]);
  vis said[k in 0..len(values)-1][i in 0..len(P)-1]: 0..q-1 := values[k][0][i] by P[i];
  for k in 0..len(values)-1 do opened[k] := sum(said[k]) mod q od
}

// One check for any number of openings. A wrong one passes with probability 2/q at most.
proc AuthCheck(agent P, q, var ok, keys, opened, values) {
  require_field(q);
  assert "there must be one opening for each value": len(opened) = len(values);
  if ok then
    vis challenge[len(values)]: 0..q-1;
    vis{P[i]} part[i in 0..len(P)-1]: 0..q-1 :=
      sum(challenge[k] * (values[k][1][i] - keys[i] * opened[k]) for k in 0..len(values)-1) mod q;
    vis said[len(P)]: 0..q-1 := 0;
    Announce(P, 0..q-1, said, part);
    ok := sum(said) mod q = 0
  fi
}

proc AuthOpen(agent P, q, var ok, var opened, keys, values) {
  if ok then
    AuthShow(P, q, opened, values);
    AuthCheck(P, q, ok, keys, opened, values)
  fi
}

// A triple is three values, of which the last is the product of the others.
proc DealTriple(q, var triple, key) {
  hid u, v: 0..q-1;
  AuthDeal(triple[0], key, u);
  AuthDeal(triple[1], key, v);
  AuthDeal(triple[2], key, u * v)
}

// Beaver's multiplication. It uses up the triple, and checks its two openings.
proc AuthMultiply(agent P, q, var ok, var z, keys, triple, x, y) {
  vis{P[i]} masked[k in 0..1][h in 0..1][i in 0..len(P)-1]: 0..q-1 :=
    ((x[h][i] if k = 0 else y[h][i]) - triple[k][h][i]) mod q;
  vis opened[2]: 0..q-1 := 0;
  AuthOpen(P, q, ok, opened, keys, masked);
  for h in 0..1 do
    for i in 0..len(P)-1 do
      z[h][i] := (triple[2][h][i] + opened[0] * triple[1][h][i] + opened[1] * triple[0][h][i]) mod q
    od
  od;
  AuthShift(q, z, keys, opened[0] * opened[1])
}

// Tests a triple by giving up a spare one. A wrong product passes with probability 5/q at most.
proc Sacrifice(agent P, q, var ok, keys, triple, spare) {
  vis challenge: 0..q-1;
  vis{P[i]} masked[k in 0..1][h in 0..1][i in 0..len(P)-1]: 0..q-1 :=
    ((challenge if k = 0 else 1) * triple[k][h][i] - spare[k][h][i]) mod q;
  vis opened[2], gap[1]: 0..q-1 := 0;
  AuthOpen(P, q, ok, opened, keys, masked);
  vis{P[i]} rest[1][h in 0..1][i in 0..len(P)-1]: 0..q-1 :=
    (challenge * triple[2][h][i] - spare[2][h][i] - opened[1] * spare[0][h][i] -
     opened[0] * spare[1][h][i]) mod q;
  AuthShift(q, rest[0], keys, -opened[0] * opened[1]);
  AuthOpen(P, q, ok, gap, keys, rest);
  ok := ok and gap[0] = 0
}

// Opens Shamir shares of degree t, which must all lie on one polynomial. With t + 1 honest agents,
// the others can only stop the run.
proc RobustOpen(agent P, p, t, var ok, var out, share) {
  require_shamir(p, t, share);
  assert "robust opening takes 2t + 1 shares": len(share) > 2 * t;
  assert "there must be one agent for each share": len(P) = len(share);
  if ok then
    vis said[i in 0..len(share)-1]: 0..p-1 := share[i] by P[i];
    ok := all(said[i] = shamir_at(p, t, said, i) for i in t+1..len(share)-1);
    out := shamir_secret(p, t, said) if ok else 0
  fi
}

// A one-time MAC on blocks modulo a prime q. A forgery passes with probability len(message)/q.
def one_time_tag(q, key, pad, message) =
  (pad + sum(message[k] * key**(k + 1) for k in 0..len(message)-1)) mod q;

// The message passes through E's hands. R gets it as it was, or zeros, and `genuine` says which.
proc IdealMacSend(agent E, q, var genuine, var got, message) {
  vis{E} copy[k in 0..len(message)-1]: 0..q-1 := message[k];
  vis{E} willing: bool := true;
  trusted {
    genuine := willing;
    for k in 0..len(got)-1 do got[k] := message[k] if genuine else 0 od
  }
}

proc MacSend(agent S, agent E, agent R, q, var genuine, var got, message) {
  require_field(q);
  assert "there must be room for each block": len(got) = len(message);
  vis{S, R} key, pad: 0..q-1;
  vis{E} carried[k in 0..len(message)-1]: 0..q-1 := message[k];
  vis{E} tag: 0..q-1 := one_time_tag(q, key, pad, message);
  vis{R} arrived[k in 0..len(message)-1]: 0..q-1 := carried[k];
  vis{R} claimed: 0..q-1 := tag;
  genuine := claimed = one_time_tag(q, key, pad, arrived);
  for k in 0..len(got)-1 do got[k] := arrived[k] if genuine else 0 od
}
