// Computing on secrets. In a two-party protocol A has the inputs named x and B those named y; a
// value that is shared is the xor, or the sum, of one part that A has and one that B has.
import std.ot;
import std.sharing;

// A gate on secrets: everyone learns the result and nothing else.
proc IdealAnd(x, y) { reveal x and y }
proc IdealOr(x, y) { reveal x or y }
proc IdealXor(x, y) { reveal x xor y }

// B obtains A's answer for her own input, under A's mask; then both publish.
proc TwoPartyGate(agent A, agent B, if_false, if_true, y)
  refines { reveal if_true if y else if_false }
{
  vis{A} mask: bool;
  vis{B} masked: bool := false;
  Transfer(A, B, bool, masked, if_false xor mask, if_true xor mask, y);
  reveal mask;
  reveal masked
}

proc And(agent A, agent B, x, y) refines IdealAnd(x, y) {
  TwoPartyGate(A, B, false, x, y)
}
proc Or(agent A, agent B, x, y) refines IdealOr(x, y) {
  TwoPartyGate(A, B, x, true, y)
}
proc Xor(agent A, agent B, x, y) refines IdealXor(x, y) {
  vis{A, B} pad: bool;
  reveal x xor pad;
  reveal y xor pad
}

// A gate on shares: from u = uA xor uB and v = vA xor vB to fresh shares of the result.
proc IdealSharedAnd(var outA, var outB, uA, uB, vA, vB) {
  (outA xor outB) := (uA xor uB) and (vA xor vB)
}
proc IdealSharedOr(var outA, var outB, uA, uB, vA, vB) {
  (outA xor outB) := (uA xor uB) or (vA xor vB)
}
proc IdealSharedXor(var outA, var outB, uA, uB, vA, vB) {
  (outA xor outB) := uA xor uB xor vA xor vB
}

// A lists B's new share for each of the four pairs that B may hold.
proc SharedAnd(agent A, agent B, var outA, var outB, uA, uB, vA, vB)
  refines IdealSharedAnd(outA, outB, uA, uB, vA, vB)
{
  vis{A} mask: bool;
  vis{A} row[k in 0..3]: bool := mask xor ((uA xor (k div 2)) and (vA xor (k mod 2)));
  Transfer4(A, B, bool, outB, row[0], row[1], row[2], row[3], 2 * uB + vB);
  outA := mask
}

proc SharedOr(agent A, agent B, var outA, var outB, uA, uB, vA, vB)
  refines IdealSharedOr(outA, outB, uA, uB, vA, vB)
{
  SharedAnd(A, B, outA, outB, not uA, uB, not vA, vB);
  outA := not outA
}

proc SharedXor(agent A, agent B, var outA, var outB, uA, uB, vA, vB)
  refines IdealSharedXor(outA, outB, uA, uB, vA, vB)
{
  vis{A, B} pad: bool;
  outA := uA xor vA xor pad;
  outB := uB xor vB xor pad
}

// Multiplication of additive shares modulo q.
proc IdealMultiply(q, var outA, var outB, uA, uB, vA, vB) {
  << outA :in uniform(0..q-1); outB := ((uA + uB) * (vA + vB) - outA) mod q >>
}

// Beaver's method. A trusted dealer shares a random triple with c = a * b, which masks u and v.
proc Multiply(agent A, agent B, q, var outA, var outB, uA, uB, vA, vB)
  refines IdealMultiply(q, outA, outB, uA, uB, vA, vB)
{
  type Residue = 0..q-1;
  vis{A} aA, bA, cA: Residue;
  vis{B} aB, bB: Residue;
  vis{B} cB: Residue := 0;
  trusted { cB := ((aA + aB) * (bA + bB) - cA) mod q };
  vis dA: Residue := (uA - aA) mod q;
  vis dB: Residue := (uB - aB) mod q;
  vis eA: Residue := (vA - bA) mod q;
  vis eB: Residue := (vB - bB) mod q;
  outA := (cA + (dA + dB) * bA + (eA + eB) * aA + (dA + dB) * (eA + eB)) mod q;
  outB := (cB + (dA + dB) * bB + (eA + eB) * aB) mod q
}

// The sum modulo q of one input from each agent. Every pair of agents has a mask of its own, so no
// coalition learns more than the sum and its own inputs.
proc IdealSum(q, input) { reveal sum_of(input, q) }

proc Sum(agent P, q, input) refines IdealSum(q, input) {
  assert "there must be one agent for each input": len(P) = len(input);
  vis{P[i]} total[i in 0..len(P)-1]: 0..q-1 := input[i] mod q;
  for i in 0..len(P)-1 do
    for j in i+1..len(P)-1 do
      vis{P[i], P[j]} mask: 0..q-1;
      total[i] := (total[i] + mask) mod q;
      total[j] := (total[j] - mask) mod q
    od;
    reveal total[i]
  od
}

// Three-party multiplication modulo q on replicated shares (Araki and others). P[i] holds parts i and
// i + 1 of each value, so part i is seen by P[i] and P[i - 1]. The result is freshly shared.
proc IdealReplicatedMultiply(q, var z, x, y) { sum(z) := sum(x) * sum(y) }

// Each agent adds up the cross terms that she can, under her part of a sharing of zero.
proc ReplicatedMultiply(agent P, q, var z, x, y) refines IdealReplicatedMultiply(q, z, x, y) {
  assert "replicated shares are among three agents": len(P) = 3 and len(z) = 3;
  vis{P[i], P[(i + 2) mod 3]} key[i in 0..2]: 0..q-1;
  def next(i) = (i + 1) mod 3;
  vis{P[i]} part[i in 0..2]: 0..q-1 :=
    (x[i] * y[i] + x[i] * y[next(i)] + x[next(i)] * y[i] + key[i] - key[next(i)]) mod q;
  for i in 0..2 do z[i] := part[i] od
}

// BGW on Shamir shares of degree t, among at least 2t + 1 agents; P[i] holds share i. The specification
// takes the products of the shares, and deals afresh the value that they have at 0.
def bgw_weight(n, i) = (-1)**i * shamir_choose(n, i + 1);

proc IdealBgwMultiply(p, t, var z, x, y) {
  require_shamir(p, t, z);
  assert "BGW needs at least 2t + 1 shares": len(z) >= 2 * t + 1;
  <<
    hid product: 0..p-1 := sum(bgw_weight(len(z), i) * x[i] * y[i] for i in 0..len(z)-1) mod p;
    hid c[t]: 0..p-1;
    z := [(product + sum(c[k - 1] * (i + 1)**k for k in 1..t)) mod p for i in 0..len(z)-1]
  >>
}

// Each agent deals her own product, and interpolates what she is dealt.
proc BgwMultiply(agent P, p, t, var z, x, y) refines IdealBgwMultiply(p, t, z, x, y) {
  const N = len(P);
  assert "BGW needs at least 2t + 1 agents": N >= 2 * t + 1;
  vis{P[i]} own[i in 0..N-1]: 0..p-1 := x[i] * y[i] mod p;
  vis{P[i]} part[j in 0..N-1][i in 0..N-1]: 0..p-1 := 0;
  for j in 0..N-1 do ShamirDeal(P[j], p, t, part[j], own[j]) od;
  for i in 0..N-1 do z[i] := sum(bgw_weight(N, j) * part[j][i] for j in 0..N-1) mod p od
}

// The Three Judges: the majority of three secret votes.
proc IdealMajority(a, b, c) { reveal a + b + c >= 2 }

// B and C share both `b and c` and `b or c`, and A fetches the shares of the one that her vote selects.
proc Majority(agent A, agent B, agent C, a, b, c) refines IdealMajority(a, b, c) {
  vis{B} bothB, eitherB: bool;
  vis{C} bothC, eitherC: bool := false;
  vis{A} fromB, fromC: bool := false;
  Transfer(B, C, bool, bothC, bothB, b xor bothB, c);
  Transfer(B, C, bool, eitherC, b xor eitherB, not eitherB, c);
  Transfer(B, A, bool, fromB, bothB, eitherB, a);
  Transfer(C, A, bool, fromC, bothC, eitherC, a);
  reveal fromB xor fromC
}

// Whether x < y, for arrays of bits with the lowest first.
proc IdealLess(x, y) {
  reveal sum(x[i] * 2**i for i in 0..len(x)-1) < sum(y[i] * 2**i for i in 0..len(y)-1)
}

// The answer so far is shared. A higher bit in which the numbers differ overrules it.
proc Less(agent A, agent B, x, y) refines IdealLess(x, y) {
  assert "the numbers must have as many bits": len(x) = len(y);
  vis{A} lessA: bool := false;
  vis{B} lessB: bool := false;
  for i in 0..len(x)-1 do
    vis{A} mask: bool;
    vis{A} row[k in 0..3]: bool := mask xor (k div 2 if x[i] != k div 2 else lessA xor (k mod 2));
    Transfer4(A, B, bool, lessB, row[0], row[1], row[2], row[3], 2 * y[i] + lessB);
    lessA := mask
  od;
  reveal lessA;
  reveal lessB
}

// Any function of a shared value, as a table of constants. Its length is a power of two, and its
// items are of the type T, which is bool or 0..2**k-1.
proc IdealLookUp(var outA, var outB, table, uA, uB) { (outA xor outB) := table[uA xor uB] }

// A one-time truth table (Ishai and others). A trusted dealer shares the table, shifted by a shared
// mask; the index is opened under that mask.
proc LookUp(agent A, agent B, type T, var outA, var outB, table, uA, uB)
  refines IdealLookUp(outA, outB, table, uA, uB)
{
  const N = len(table);
  require_words(T);
  assert "the table's length must be a power of two": bitand(N, N - 1) = 0;
  vis{A} shiftA: 0..N-1;
  vis{B} shiftB: 0..N-1;
  vis{A} rowA[N]: T;
  vis{B} rowB[N]: T := 0;
  trusted { rowB := [table[i xor shiftA xor shiftB] xor rowA[i] for i in 0..N-1] };
  vis placeA: 0..N-1 := uA xor shiftA;
  vis placeB: 0..N-1 := uB xor shiftB;
  outA := rowA[placeA xor placeB];
  outB := rowB[placeA xor placeB]
}

// Fresh xor shares of whether a number that is shared bit by bit, the lowest first, is above a
// public one with as many bits.
proc IdealExceeds(var outA, var outB, uA, uB, bound) {
  (outA xor outB) := sum(2**i * (uA[i] xor uB[i]) for i in 0..len(uA)-1) > bound mod 2**len(uA)
}

// The answer so far becomes the majority of itself, the next bit, and the opposite of the bound's.
proc Exceeds(agent A, agent B, var outA, var outB, uA, uB, bound)
  refines IdealExceeds(outA, outB, uA, uB, bound)
{
  assert "the shares must have as many bits": len(uA) = len(uB);
  vis{A} aboveA: bool := false;
  vis{B} aboveB: bool := false;
  for i in 0..len(uA)-1 do
    vis clear: bool := 1 xor (bound div 2**i mod 2);
    SharedAnd(A, B, aboveA, aboveB, uA[i] xor clear, uB[i], aboveA xor clear, aboveB);
    aboveA := aboveA xor clear
  od;
  SharedXor(A, B, outA, outB, aboveA, aboveB, false, false)
}

// Fresh xor shares of the sign of uA + uB, as a word of so many bits in two's complement. To compare
// two numbers below 2**(bits - 1), give it the shares of their difference.
proc IdealIsNegative(bits, var outA, var outB, uA, uB) {
  (outA xor outB) := (uA + uB) mod 2**bits >= 2**(bits - 1)
}

// A trusted dealer shares a mask both as a number and bit by bit (Escudero and others). The masked
// value is opened, and of taking the mask off again only the top bit and its borrow are needed.
proc IsNegative(agent A, agent B, bits, var outA, var outB, uA, uB)
  refines IdealIsNegative(bits, outA, outB, uA, uB)
{
  type Word = 0..2**bits-1;
  vis{A} bitA[bits]: bool;
  vis{B} bitB[bits]: bool := false;
  vis{A} maskA: Word;
  vis{B} maskB: Word := 0;
  trusted {
    hid bit[bits]: bool;
    bitB := [bit[i] xor bitA[i] for i in 0..bits-1];
    maskB := (sum(2**i * bit[i] for i in 0..bits-1) - maskA) mod 2**bits
  };
  vis maskedA: Word := (uA + maskA) mod 2**bits;
  vis maskedB: Word := (uB + maskB) mod 2**bits;
  vis opened: Word := (maskedA + maskedB) mod 2**bits;
  vis{A} borrowA: bool := false;
  vis{B} borrowB: bool := false;
  const TOP = bits - 1;
  Exceeds(A, B, borrowA, borrowB, bitA[0..TOP-1], bitB[0..TOP-1], opened mod 2**TOP);
  outA := (opened div 2**TOP) xor bitA[TOP] xor borrowA;
  outB := bitB[TOP] xor borrowB
}

// Fresh additive shares of the same items, in a uniformly random order. P[k] has row k of x and z.
proc IdealSharedShuffle(q, var z, x) {
  const N = len(x[0]);
  <<
    hid item[N]: 0..q-1 := permutation([(x[0][i] + x[1][i] + x[2][i]) mod q for i in 0..N-1]);
    hid mask[2][N]: 0..q-1;
    z := [mask[0], mask[1], [(item[i] - mask[0][i] - mask[1][i]) mod q for i in 0..N-1]]
  >>
}

// Among three agents (Laur, Willemson and Zhang). Each in turn hands her share to the other two, who
// permute theirs alike and share the result afresh. So each misses one of the three permutations.
proc SharedShuffle(agent P, q, var z, x) refines IdealSharedShuffle(q, z, x) {
  assert "the shuffle is among three agents": len(P) = 3 and len(x) = 3;
  const N = len(x[0]);
  type Residue = 0..q-1;
  vis{P[k]} held[k in 0..2][i in 0..N-1]: Residue := x[k][i] mod q;
  for out in 0..2 do
    const left = (out + 1) mod 3;
    const right = (out + 2) mod 3;
    vis{P[out], P[left]} part[N], leftMask[N]: Residue;
    vis{P[out], P[right]} rightMask[N]: Residue;
    vis{P[left], P[right]} order[N]: 0..N-1 := permutation(0..N-1);
    vis{P[left], P[right]} pad[N]: Residue;
    vis{P[right]} rest[i in 0..N-1]: Residue := (held[out][i] - part[i]) mod q;
    held[left] :=
      [(held[left][order[i]] + part[order[i]] + pad[i] - leftMask[i]) mod q for i in 0..N-1];
    held[right] :=
      [(held[right][order[i]] + rest[order[i]] - pad[i] - rightMask[i]) mod q for i in 0..N-1];
    held[out] := [(leftMask[i] + rightMask[i]) mod q for i in 0..N-1]
  od;
  for k in 0..2 do z[k] := held[k] od
}
