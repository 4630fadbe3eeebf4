// Noisy channels. Each comes as a distribution, as an ideal step that publishes one draw from it,
// and as a protocol in which the agent A, who sees x, tosses the coins herself.

// Randomised response: the truth with probability p, and otherwise its opposite.
def response(x, p) = x (+ p) not x;

proc IdealRespond(x, p) { reveal response(x, p) }

proc Respond(agent A, x, p) refines IdealRespond(x, p) {
  vis{A} lie: bool := false (+ p) true;
  reveal x xor lie
}

// A def cannot assert, so it looks x up among its values: one outside them is an index out of range.
def among(values, x) = values[x];

// Randomised response among k values: the truth is r times as likely as any one other, so ε is ln(r).
def kary_draw(x, k, r) = {y for y in 0..k-1 where (r if y = x else 1)};
def kary_response(x, k, r) = kary_draw(among([y for y in 0..k-1], x), k, r);

proc IdealKaryRespond(x, k, r) {
  assert "the value must be in 0..k-1": 0 <= x and x < k;
  reveal kary_draw(x, k, r)
}

// A adds a shift that is most likely 0.
proc KaryRespond(agent A, x, k, r) refines IdealKaryRespond(x, k, r) {
  assert "the value must be in 0..k-1": 0 <= x and x < k;
  vis{A} shift: 0..k-1 := kary_draw(0, k, r);
  reveal (x + shift) mod k
}

// The truncated geometric mechanism on 0..n-1: y has weight r**abs(x - y), for 0 < r < 1, and the
// two ends also take the tails beyond them.
def geometric_draw(x, n, r) =
  {y for y in 0..n-1 where r**abs(x - y) / (1 - r if y = 0 or y = n - 1 else 1)};
def geometric(x, n, r) = geometric_draw(among([y for y in 0..n-1], x), n, r);

proc require_geometric(x, n, r) {
  assert "the ratio must be above 0 and below 1": 0 < r and r < 1;
  assert "the value must be in 0..n-1": 0 <= x and x < n
}

proc IdealGeometric(x, n, r) { require_geometric(x, n, r); reveal geometric_draw(x, n, r) }

// A draws two-sided geometric noise that is cut off where it no longer matters, and clamps the sum.
proc Geometric(agent A, x, n, r) refines IdealGeometric(x, n, r) {
  require_geometric(x, n, r);
  vis{A} noise: 1-n..n-1 := {d for d in 1-n..n-1 where r**abs(d) / (1 - r if abs(d) = n - 1 else 1)};
  reveal max(0, min(n - 1, x + noise))
}

// The Laplace mechanism on all the integers. If one person moves x by at most d, ε is d * ln(1/r).
def with_laplace(x, r) = {x + z for z in laplace(r)};

proc IdealLaplace(x, r) { reveal with_laplace(x, r) }

proc Laplace(agent A, x, r) {
  vis{A} noise: int := laplace(r);
  reveal x + noise
}

// The Gaussian mechanism on all the integers. It has no ε without a δ; its Rényi divergence of order a
// is a * d * d * ln(1/r).
def with_gaussian(x, r) = {x + z for z in gaussian(r)};

proc IdealGaussian(x, r) { reveal with_gaussian(x, r) }

proc Gaussian(agent A, x, r) {
  vis{A} noise: int := gaussian(r);
  reveal x + noise
}

// The sparse vector technique: tells of each answer in turn whether it seems to reach the threshold,
// and stops once `most` have. If one person moves each answer by at most 1, ε is at most
// 4 * most * ln(1/r), however many answers there are.
proc SparseVector(answers, threshold, most, r) {
  hid shift: int := laplace(r**(2 * most));
  vis found: 0..most := 0;
  for i in 0..len(answers)-1 do
    if found < most then
      hid noise: int := laplace(r);
      found := found + (answers[i] + noise >= threshold + shift)
    fi
  od
}

// Report-noisy-max: tells only which noisy count is the highest, the first if there is a tie. If one
// person moves each count by at most 1, ε is at most 2 * ln(1/r).
proc NoisyMax(counts, r) {
  hid best: int := with_laplace(counts[0], r);
  hid at: 0..len(counts)-1 := 0;
  for i in 0..len(counts)-1 do
    if i > 0 then
      hid noisy: int := with_laplace(counts[i], r);
      at, best := (i if noisy > best else at), max(best, noisy)
    fi
  od;
  reveal at
}

// The exponential mechanism: a position, with weight r**-score. If one person moves each score by at
// most 1, ε is at most 2 * ln(1/r).
def exponential(scores, r) = {i for i in 0..len(scores)-1 where r**(-scores[i])};

proc IdealExponential(scores, r) {
  assert "the ratio must be above 0 and below 1": 0 < r and r < 1;
  reveal exponential(scores, r)
}

proc Exponential(agent A, scores, r) refines IdealExponential(scores, r) {
  assert "the ratio must be above 0 and below 1": 0 < r and r < 1;
  vis{A} chosen: 0..len(scores)-1 := exponential(scores, r);
  reveal chosen
}

// Random rounding to one of the two nearest multiples of n, so that the mean is x.
def rnd(x, n) = (x div n + 1) * n (+ x mod n / n) x div n * n;

proc IdealRound(x, n) { reveal rnd(x, n) }

proc Round(agent A, x, n) refines IdealRound(x, n) {
  vis{A} dither: 0..n-1;
  reveal (x + dither) div n * n
}

// A channel from a table: row x gives the probability of each output, and must sum to 1. A row that
// is shorter than the longest gives the other outputs probability 0.
def channel_padded(table, width) =
  table if all(len(table[row]) = width for row in 0..len(table)-1) else
  [[table[row][y] if y < len(table[row]) else 0 for y in 0..width-1] for row in 0..len(table)-1];

def channel_row(table, x) =
  {y for y in 0..len(table[0])-1 where table[x][y]} if sum(table[x]) = 1 else {0 @ sum(table[x])};

def channel(table, x) =
  channel_row(channel_padded(table, max(len(table[row]) for row in 0..len(table)-1)), x);

proc require_row(table, x) {
  for row in 0..len(table)-1 do
    assert "each row of a channel must add up to 1, as 'normalise(T)' makes it":
      sum(table[row]) != 1 implies x = row implies sum(table[row]) = 1
  od
}

proc IdealChannel(table, x) { require_row(table, x); reveal channel(table, x) }

proc Channel(agent A, table, x) refines IdealChannel(table, x) {
  require_row(table, x);
  vis{A} output: 0..max(len(table[row]) for row in 0..len(table)-1) - 1 := channel(table, x);
  reveal output
}

// Rejection sampling: a uniform value below n, from draws of `bits` bits. Everyone sees how many draws
// it takes, which says nothing of the result.
proc IdealSample(var out, n) { out :in uniform(0..n-1) }

proc Sample(agent A, bits, var out, n) refines IdealSample(out, n) {
  assert "the bits must be enough for n values": 0 < n and n <= 2**bits;
  vis{A} drawn: 0..2**bits-1;
  while drawn >= n do drawn :in uniform(0..2**bits-1) od;
  out := drawn
}

// Statistical masking: x, which is below 2**bits, plus a mask with `spare` more bits, over the integers.
// It is within 2**-spare of showing nothing, and so has no exact contract.
proc StatisticalMask(agent A, bits, spare, x) {
  assert "the value must be below 2**bits": 0 <= x and x < 2**bits;
  vis{A} mask: 0..2**(bits+spare)-1;
  reveal x + mask
}
