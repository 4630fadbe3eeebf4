// Hiding who did something. P is an array of agents.
import std.sharing;

// Dining cryptographers: whether an odd number paid. P[i] sees paid[i].
proc IdealDining(paid) { reveal xor_of(paid) }

proc Dining(agent P, paid) refines IdealDining(paid) {
  assert "there must be one agent for each bit": len(P) = len(paid);
  vis{P[i], P[(i + 1) mod len(P)]} coin[i in 0..len(P)-1]: bool;
  for i in 0..len(P)-1 do reveal paid[i] xor coin[i] xor coin[(i - 1) mod len(P)] od
}

// A shuffle: `out` becomes the items in a uniformly random order. The mixer M sees what goes in
// and what comes out; to anyone else it is one atomic step.
proc IdealShuffle(agent M, type T, var out, items) {
  const N = len(items);
  vis{M} received[i in 0..N-1]: T := items[i];
  <<
    hid order[N]: 0..N-1 := 0;
    for i in 0..N-1 do
      order[i] :in {k for k in 0..N-1 where all(order[j] != k for j in 0..i-1)};
      out[i] := received[order[i]]
    od
  >>;
  vis{M} sent[i in 0..N-1]: T := out[i]
}

// Each agent sends her item to M, who does a Fisher-Yates shuffle.
proc Shuffle(agent M, type T, var out, items) refines IdealShuffle(M, T, out, items) {
  assert "there must be one place for each item": len(out) >= len(items);
  vis{M} held[i in 0..len(items)-1]: T := items[i];
  for i in 1..len(items)-1 do
    vis{M} other: 0..i;
    vis{M} spare: T := held[other];
    held[other] := held[i];
    held[i] := spare
  od;
  for i in 0..len(items)-1 do out[i] := held[i] od
}

// Crowds. Exactly one of the agents starts a message, and P[i] sees started[i]. Whoever holds it passes it
// to a random member; the first hop always happens, and each later one with probability `forward`,
// up to `hops` in all. Then the holder delivers it to the server S, who sees who that is.
// To anyone outside the crowd, that is a uniformly random member.
proc IdealCrowds(agent P, var deliverer) { deliverer :in uniform(0..len(P)-1) }

proc Crowds(agent P, agent S, forward, hops, var deliverer, started)
  refines IdealCrowds(P, deliverer)
{
  assert "exactly one agent must start the message; state that with 'assuming'":
    sum(started) = 1 and any(started[0..len(P)-1]);
  const NOWHERE = len(P);
  vis{P[i]} holds[i in 0..len(P)-1]: bool := started[i];
  vis{P[i]} delivers[i in 0..len(P)-1]: bool := false;
  for hop in 1..hops do
    vis{P[i]} next[i in 0..len(P)-1]: 0..NOWHERE :=
      (uniform(0..len(P)-1) (+ 1 if hop = 1 else forward) NOWHERE) if holds[i] else NOWHERE;
    for i in 0..len(P)-1 do
      delivers[i] := delivers[i] or (holds[i] and next[i] = NOWHERE)
    od;
    for j in 0..len(P)-1 do
      vis{P[j]} from[i in 0..len(P)-1]: bool := next[i] = j;
      holds[j] := any(from[i] for i in 0..len(P)-1)
    od
  od;
  vis{S} heard[i in 0..len(P)-1]: bool := holds[i] or delivers[i];
  deliverer := sum(i * heard[i] for i in 0..len(P)-1)
}

// Crowds with no bound on the path. The members from `honest` on are corrupt: the first of them to get
// the message notes who passed it on. `detected` is that member, or `honest` if none of them gets it.
proc IdealEndlessCrowds(honest, members, forward, var detected, sender) {
  assert "the sender must be honest": 0 <= sender and sender < honest;
  assert "the honest must be among the members": honest <= members;
  const reach = members - forward * honest;
  const other = forward * (members - honest) / (members * reach);
  detected :in {y for y in 0..honest where honest * (1 - forward) / reach if y = honest else
                other + (y = sender) * (members - honest) / members}
}

// The path is walked unseen, since the corrupt members learn only who was last before them.
proc EndlessCrowds(honest, members, forward, var detected, sender)
  refines IdealEndlessCrowds(honest, members, forward, detected, sender)
{
  assert "some members must be honest, and some corrupt": 0 < honest and honest < members;
  assert "the sender must be honest": 0 <= sender and sender < honest;
  trusted { <<
    hid at: 0..honest-1 := sender;
    hid going: bool := true;
    detected := honest;
    while going do
      hid next: 0..members-1;
      if next >= honest then detected, going := at, false
      else at := next; going := true (+ forward) false fi
    od
  >> }
}
