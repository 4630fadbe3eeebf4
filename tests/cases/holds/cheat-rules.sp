// What a cheat gets to pick, rule by rule.
agent A, B, C;
hid h, g[2][2], row[2]: bool;
vis p: bool;
vis{A} a: bool;
vis{B} y, z, mine[2]: bool;
vis{C} c: bool;
vis{A, B} both: bool;

check "each statement asks again": prob({ trusted { a := y }; trusted { c := y } }, a != c) = 1 for cheating(B);
check "a block asks once": prob({ trusted { a := y; c := y } }, a != c) = 0 for cheating(B);
check "so do brackets, and a declaration":
  prob(<< a := y; c := y >>, a != c) + prob({ hid t[2]: bool := y xor h; a := t[0] xor t[1] }, a) = 0 for cheating(B);
check "a block asks before it shows": prob({ trusted { reveal h; a := y } }, a = h) = 1/2 for cheating(B);
check "what a block has assigned is not asked for":
  prob({ trusted { y := false; a := y } }, a) = 0 for cheating(B);
check "unless a path leaves it alone":
  prob({ trusted { if h then y := false fi; a := y } }, a) = 1/2 for cheating(B);
assert "being asked tells her nothing": { a := (y if h else false) } = { hid t: bool := y; a := t and h } for cheating(B);
check bayes({ << if h then a := y fi >> }, h) = 1/2 for cheating(B);
check "a write that may not happen can be seen": bayes({ << if h then y := true fi >> }, h) = 1 for cheating(B);
check bayes({ trusted { mine[h] := true } }, h) = 1 for cheating(B);
assert "her variables are no part of the final state": { y := false } = { y := true } for cheating(B);
assert "but assigning them shows her the value": not skip [= { y := h } for cheating(B);

proc Twice(x) { a := x; c := x }
proc Erasing(x) << a := x; c := y; y := false >>
proc Contracted(x) refines { trusted { a := x; c := y }; y := false } { trusted { a := x; c := y } }
check "a parameter reads what its argument read": prob(Twice(y), a != c) = 1 for cheating(B);
check "even if the proc assigns it": prob(Erasing(y), a != c) + prob(Contracted(y), a != c) = 0 for cheating(B);

check "she decides her guards": prob({ a := false; if y and not y then a := true fi }, a) = 1 for cheating(B);
check "after those before them": prob({ a := h; if h then skip elif y then a := true fi }, a) = 1 for cheating(B);
check "she picks the shares that she deals": prob({ (both xor y) := z }, both) = 1 for cheating(B);
check "and what she tosses": prob({ both := uniform(bool) by B }, both) = 1 for cheating(B);
check prob({ both := uniform(bool) by A }, both) = 1/2 for cheating(B);
check "no one tosses a declaration": prob({ vis{A, B} k: bool; a := k }, a) = 1/2 for cheating(B);
check "she sees it before she speaks": prob({ vis k: bool; vis t: bool := y; p := t xor k }, p) = 1 for cheating(B);
check "what its watchers can work out is honest": prob({ a := both }, a != both) = 0 for cheating(B);
check "her own assertions are not checked": prob({ assert y; a := false }, a) = 0 for cheating(B);

check "one index serves a whole row":
  prob({ g := [[0, 0], [0, 0]]; g[y] := [z, z] }, g[0][0] and g[1][1]) = 0 for cheating(B);
check "her indices may meet": prob({ row[y], row[1 - y] := z, not z }, row[0]) = 1 for cheating(B);
check "the trusted party must be told an index":
  prob({ row := [0, 0]; row[both] := y by B }, row[1 - both]) = 1 for cheating(B);

assert "a public variable that one side leaves alone": { a := y; p := p } = { a := y } for cheating(B);
check distance({ a := y; p := false }, { a := y }) = 1 for cheating(B);
assert "an assumption tells her, and the simulator": skip [= { hid t: bool := z; reveal h } for cheating(B) assuming y = h;
assert "but does not bind her": not { a := false } [= { a := y } for cheating(B) assuming not y;
check "a prior tells her too": prob({ a := z }, a = h) = 1 for cheating(B) given { y := h };
check "a loop with a bound": bayes({ vis n: 0..2 := 0; while n < 2 do reveal row[y]; n := n + 1 od }, row) = 1 for cheating(B);
assert "a watcher beside a cheat": { trusted { a := y } } = { a := y } for A, C, cheating(B);

// Outside `trusted` the two give her the same picks; inside it, one gives her none.
proc Picked refines { a := y } { vis{B} t: bool := false; a := t }
assert { a := y } = Picked for cheating(B);
assert not { trusted { Picked } } [= { trusted { a := y } } for cheating(B);
