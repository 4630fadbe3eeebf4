import std.anonymity;
const N = 4;
agent P[N];
vis{P[i]} paid[i in 0..N-1]: bool;

assert IdealDining(paid) = Dining(P, paid) for P, {P[0], P[1]}, outsider;
assert local Dining(P, paid);
assert "two who surround a third": not IdealDining(paid) [= Dining(P, paid) for {P[0], P[2]};

agent M;
vis{P[i]} item[i in 0..2]: 0..2;
vis out[3]: 0..2;

assert IdealShuffle(M, 0..2, out, item) = Shuffle(M, 0..2, out, item)
  for P, M, {P[0], P[1]}, {P[0], M}, outsider;
assert local Shuffle(M, 0..2, out, item);
check "who sent what stays hidden": bayes(Shuffle(M, 0..2, out, item), item) = 1/6
  assuming item[0] != item[1] and item[1] != item[2] and item[0] != item[2] for outsider;

proc Rotate {
  vis{M} turn: 0..2;
  for i in 0..2 do out[i] := item[(i + turn) mod 3] od
}
assert "only a rotation": not IdealShuffle(M, 0..2, out, item) [= Rotate for outsider;

agent Server;
vis{P[i]} started[i in 0..N-1]: bool;
vis{Server} deliverer: 0..N-1;
def one_starts(flags) = sum(flags[i] for i in 0..N-1) = 1;
proc Route(hops) { Crowds(P, Server, 2/3, hops, deliverer, started) }

assert IdealCrowds(P, deliverer) = Route(3) for Server, outsider assuming one_starts(started);
assert local Route(3) assuming one_starts(started);
assert "a corrupt member": not IdealCrowds(P, deliverer) [= Route(3) for P[0] assuming one_starts(started);
assert "no first hop": not IdealCrowds(P, deliverer) [= Route(0) for Server assuming one_starts(started);
check "she gains, but cannot be sure": 1/3 < bayes(Route(3), started) and bayes(Route(3), started) < 1 for P[0]
  assuming one_starts(started) and not started[0];

// Four honest members of five. Probable innocence: the member who is caught is the sender at most half the time.
hid sender: 0..3;
vis detected: 0..4;
proc Walk(forward) { EndlessCrowds(4, 5, forward, detected, sender) }

assert IdealEndlessCrowds(4, 5, 5/6, detected, sender) = Walk(5/6) for outsider;
check prob(Walk(5/6), detected = sender) = prob(Walk(5/6), detected < 4) / 2 for outsider;
assert "a shorter path": not IdealEndlessCrowds(4, 5, 5/6, detected, sender) [= Walk(1/2) for outsider;
