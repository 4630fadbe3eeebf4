// Noisy channels. Each comes as a distribution, as an ideal step that publishes one draw from it,
// and as a protocol in which the agent A, who sees x, tosses the coins herself.

// Randomised response: the truth with probability p, and otherwise its opposite.
def response(x, p) = x (+ p) not x;

proc IdealRespond(x, p) { reveal response(x, p) }

proc Respond(agent A, x, p) {
  vis{A} lie: bool := false (+ p) true;
  reveal x xor lie
}

// The truncated geometric mechanism on 0..n-1: y has weight r**abs(x - y), for 0 < r < 1, and the
// two ends also take the tails beyond them.
def geometric(x, n, r) =
  {y for y in 0..n-1 where r**abs(x - y) / (1 - r if y = 0 or y = n - 1 else 1)};

proc IdealGeometric(x, n, r) { reveal geometric(x, n, r) }

// A draws two-sided geometric noise that is cut off where it no longer matters, and clamps the sum.
proc Geometric(agent A, x, n, r) {
  vis{A} noise: 1-n..n-1 := {d for d in 1-n..n-1 where r**abs(d) / (1 - r if abs(d) = n - 1 else 1)};
  reveal max(0, min(n - 1, x + noise))
}

// Random rounding to one of the two nearest multiples of n, so that the mean is x.
def rnd(x, n) = (x div n + 1) * n (+ x mod n / n) x div n * n;

proc IdealRound(x, n) { reveal rnd(x, n) }

proc Round(agent A, x, n) {
  vis{A} dither: 0..n-1;
  reveal (x + dither) div n * n
}

// A channel from a table: row x gives the probability of each output, and must sum to 1.
def channel(table, x) =
  {y for y in 0..len(table[0])-1 where table[x][y]}
    if sum(table[x][y] for y in 0..len(table[0])-1) = 1
    else {0 @ sum(table[x][y] for y in 0..len(table[0])-1)};

proc IdealChannel(table, x) { reveal channel(table, x) }

proc Channel(agent A, table, x) {
  vis{A} output: 0..len(table[0])-1 := channel(table, x);
  reveal output
}
