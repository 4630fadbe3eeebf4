// Masked gadgets on any number of shares. A value is the xor of an array of words, or where it says so
// their sum modulo q. A product is taken in the field of the polynomial m: GF2 for bits, 0x11b for AES.
// Each gadget builds its result in registers of its own, so the output may be one of the inputs.

import std.types;

const GF2 = 0b11;

def field_bits(m) = max(k for k in 0..256 where 2**k <= m);
def field_product(x, y, m) = (x and y) if m = GF2 else gfmul(x, y, m);

proc require_shares(c, a) { assert "each array must have as many shares": len(c) = len(a) }

// Masking and unmasking happen outside the device, so neither they nor their arguments have wires.
proc Mask(var share, value) << xor(share) := value >>
proc Unmask(var value, share) << value := xor(share) >>

// A mask for each pair of shares.
proc IdealRefresh(var c, a) { xor(c) := xor(a) }

proc Refresh(type T, var c, a) refines IdealRefresh(c, a) {
  require_words(T);
  require_shares(c, a);
  hid fresh[len(a)]: T := a;
  for i in 0..len(a)-1 do for j in i+1..len(a)-1 do
    hid r: T;
    fresh[i] := fresh[i] xor r;
    fresh[j] := fresh[j] xor r
  od od;
  c := fresh
}

proc IdealAddRefresh(var c, a) { sum(c) := sum(a) }

proc AddRefresh(q, var c, a) refines IdealAddRefresh(c, a) {
  require_shares(c, a);
  hid fresh[len(a)]: 0..q-1 := a;
  for i in 0..len(a)-1 do for j in i+1..len(a)-1 do
    hid r: 0..q-1;
    fresh[i] := (fresh[i] + r) mod q;
    fresh[j] := (fresh[j] - r) mod q
  od od;
  c := fresh
}

proc IdealProduct(m, var c, a, b) { xor(c) := field_product(xor(a), xor(b), m) }

// Ishai, Sahai and Wagner. The mask goes in before the two cross products meet.
proc Isw(m, var c, a, b) refines IdealProduct(m, c, a, b) {
  require_shares(c, a);
  require_shares(c, b);
  type Element = 0..2**field_bits(m)-1;
  def cross(i, j) = field_product(a[i], b[j], m);
  hid total[i in 0..len(a)-1]: Element := cross(i, i);
  for i in 0..len(a)-1 do for j in i+1..len(a)-1 do
    hid r: Element;
    total[i] := total[i] xor r;
    total[j] := total[j] xor (r xor cross(i, j) xor cross(j, i))
  od od;
  c := total
}

// Domain-oriented masking: each masked cross product stops in a register before it is added up.
proc Dom(m, var c, a, b) refines IdealProduct(m, c, a, b) {
  require_shares(c, a);
  require_shares(c, b);
  type Element = 0..2**field_bits(m)-1;
  def cross(i, j) = field_product(a[i], b[j], m);
  hid term[len(a)][len(a)]: Element := 0;
  for i in 0..len(a)-1 do
    term[i][i] := cross(i, i);
    for j in i+1..len(a)-1 do
      hid r: Element;
      term[i][j] := cross(i, j) xor r;
      term[j][i] := cross(j, i) xor r
    od
  od;
  for i in 0..len(a)-1 do c[i] := xor(term[i]) od
}

// Cassiers and Standaert. Share j of b is masked before it meets share i of a, and the mask is then
// taken out of the product: a[i] * (b[j] + r) + (a[i] + 1) * r is a[i] * b[j] + r.
proc Pini(m, var c, a, b) refines IdealProduct(m, c, a, b) {
  require_shares(c, a);
  require_shares(c, b);
  const N = len(a);
  type Element = 0..2**field_bits(m)-1;
  hid term[N][N], excess[N][N]: Element := 0;
  for i in 0..N-1 do
    term[i][i] := field_product(a[i], b[i], m);
    for j in i+1..N-1 do
      hid r: Element;
      for side in 0..1 do
        const own = j if side else i;
        const other = i + j - own;
        hid masked: Element := b[other] xor r;
        term[own][other] := field_product(a[own], masked, m);
        excess[own][other] := field_product(a[own] xor 1, r, m)
      od
    od
  od;
  for i in 0..N-1 do c[i] := xor((term[i][j] xor excess[i][j]) for j in 0..N-1) od
}

// From xor shares of a word to shares that add up to it modulo q.
proc IdealXorToAdd(var c, a) { sum(c) := xor(a) }

// It takes any shares, and converts the low `bits` bits of their word; higher ones are ignored. One
// bit at a time: if the shares add up to s, then to take in one more xor share x they must add up to
// s * (1 - 2x) + x.
proc XorToAdd(bits, q, var c, a) refines IdealXorToAdd(c, [xor(a) mod 2**bits]) {
  require_shares(c, a);
  const N = len(a);
  hid total[N]: 0..q-1 := 0;
  for k in 0..bits-1 do
    hid part[N]: 0..q-1 := 0;
    for j in 0..N-1 do
      hid x: bool := a[j] div 2**k mod 2;
      for i in 0..N-1 do part[i] := (part[i] * (1 - 2 * x) + (x if i = 0 else 0)) mod q od;
      AddRefresh(q, part, part)
    od;
    for i in 0..N-1 do total[i] := (total[i] + 2**k * part[i]) mod q od
  od;
  c := total
}

// The other way, modulo 2**bits. An additive share is an xor sharing of itself, with zeros in the
// other places; a masked ripple-carry adder takes them in one by one.
proc IdealAddToXor(bits, var c, a) { xor(c) := sum(a) mod 2**bits }

proc AddToXor(bits, var c, a) refines IdealAddToXor(bits, c, a) {
  require_shares(c, a);
  const N = len(a);
  def bit(j, k, i) = a[j] div 2**k mod 2 if i = j else 0;
  hid total[k in 0..bits-1][i in 0..N-1]: bool := bit(0, k, i);
  for j in 1..N-1 do
    hid carry[N]: bool := false;
    for k in 0..bits-1 do
      hid differ[i in 0..N-1]: bool := total[k][i] xor bit(j, k, i);
      hid change[i in 0..N-1]: bool := total[k][i] xor carry[i];
      if k < bits - 1 then Pini(GF2, change, differ, change) fi;
      for i in 0..N-1 do
        total[k][i], carry[i] := differ[i] xor carry[i], total[k][i] xor change[i]
      od
    od
  od;
  hid word[i in 0..N-1]: 0..2**bits-1 := sum(2**k * total[k][i] for k in 0..bits-1);
  Refresh(0..2**bits-1, c, word)
}
