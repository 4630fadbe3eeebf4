// A masked adder on words, whose masks must cancel before it can be compared with +.
import std.masking;
const K = 24;
type W = 0..2**K-1;
hid x, y, z: W;

proc And(var c, a, b) {
  hid r: W;
  c := [bitand(a[0], b[0]) xor r,
        bitand(a[1], b[1]) xor (r xor bitand(a[0], b[1]) xor bitand(a[1], b[0]))]
}

// Kogge and Stone's adder follows a carry over 2**levels places.
proc Add(levels, refreshes, var total, a, b) {
  hid p[i in 0..1]: W := a[i] xor b[i];
  hid g[2], u[2]: W := 0;
  And(g, a, b);
  for l in 0..levels-1 do
    u := [g[i] * 2**(2**l) mod 2**K for i in 0..1];
    And(u, u, p);
    g := [g[i] xor u[i] for i in 0..1];
    u := [p[i] * 2**(2**l) mod 2**K for i in 0..1];
    if refreshes then Refresh(W, u, u) fi;
    And(p, p, u)
  od;
  total := [a[i] xor b[i] xor (2 * g[i] mod 2**K) for i in 0..1]
}

proc Sum(levels, refreshes, var result) {
  hid a[2], b[2]: W := 0;
  Mask(a, x);
  Mask(b, y);
  Add(levels, refreshes, a, a, b);
  Unmask(result, a)
}

// Only the top bit is put together.
proc Negative(levels, refreshes) {
  hid a[2], b[2]: W := 0;
  Mask(a, x);
  Mask(b, y);
  Add(levels, refreshes, a, a, b);
  hid sign[i in 0..1]: bool := a[i] div 2**(K - 1);
  reveal xor(sign)
}

proc Spec { z := (x + y) mod 2**K }
proc Sign { reveal (x + y) mod 2**K >= 2**(K - 1) }

assert Spec [= Sum(5, true, z) for probes(1);
assert "a long carry is lost": not Spec ~ Sum(4, true, z);
assert "a refresh is needed": not Spec [= Sum(5, false, z) for probes(1);

assert Sign [= Negative(5, true) for probes(1);
assert not Sign [= Negative(4, true);
assert not Sign [= Negative(5, false) for probes(1);

// Intervals cannot tell that the result fits.
hid small: 0..2**(K-1);
assert { small := x + y } ~ Sum(5, true, small) assuming x < 2**(K - 2) and y < 2**(K - 2);
