// Perfect recall, implicit flow and atomicity.
vis v: 0..2;
hid h: 0..2;
hid q: {1/4, 1/2};

assert not { v := h; v := 0 } = { v := 0 };
assert { v := h; v := 0 } = { reveal h; v := 0 };
assert << v := h; v := 0 >> = { v := 0 };
assert << reveal h >> = skip;
assert { reveal v } = skip;
assert { reveal h } = |[ vis t: 0..2; t := h ]|;
assert { reveal h } [< { reveal h mod 2 } [< skip;
assert |[ hid t: 0..2; t := h ]| = skip;

assert { { h := 0 } (+) { h := 1 } } [< { h := 0 (+) 1 };
assert << { h := 0 } (+) { h := 1 } >> = { h := 0 (+) 1 };
assert { if h = 0 then skip else skip fi } = { reveal h = 0 };
assert { if h = 0 then skip elif h = 1 then skip fi } = { reveal h };
assert { if v = 0 then h := 1 else h := 1 fi } = { h := 1 };
assert { v := 0 (+ 1/3) 1 } = { { v := 0 } (+ 1/3) { v := 1 } };

check bayes(skip, q) = 1/2 and bayes({ skip (+ q) skip }, q) = 5/8;
assert { skip (+ q) skip } = { reveal true (+ q) false };
check bayes({ v := h mod 2 }, h) = 2/3;

// Equal at the uniform prior only.
assert { h := 2 - h } = skip given skip;
assert not { h := 2 - h } ~ skip;
assert { h := 2 - h } = skip assuming h = 1;

// An atomic block does not undo what was seen before it.
assert { reveal h = 0; << skip >> } = { reveal h = 0 };
assert { v, h := h, v } = << hid t: 0..2 := v; v := h; h := t >>;
assert { v := 0; while v < h do v := v + 1 od } = { v := h };
