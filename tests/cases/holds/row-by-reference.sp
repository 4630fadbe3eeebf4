// An array is passed by reference, however it is written.
hid m[2][2]: bool;
hid i, x: bool;
proc P(row) { m[0][0] := true; x := row[0] }
assert { P(m[i]) } = { P(m[i][0..1]) };
assert { P(m[0]) } = { P(m[0][0..1]) };

// What picks the row is fixed at the call, and is evaluated only where its guard lets it be.
def row(k) = m[k];
def same(r) = r;
def pick(rows, k) = rows[k][0..1];
proc Moves(r) { i := not i; m[0][0] := true; x := r[0] }
proc Passes(r) { Moves(r[0..0]) }
proc Rows(rows) { Moves(rows[0]) }
proc Expected { hid was: bool := i; i := not i; m[0][0] := true; x := m[was][0] }
assert Expected = Moves(m[i][0..1]) = Passes(m[i]) = Rows([m[i], m[1]]) = Moves(pick([m[0], m[1]], i))
  = Moves(m[1] if i else m[0]) = Moves(m[1 div i] if i else m[0]) = Moves(row(i + 0)) = Moves(same(m[i][0..1]));

// An element, and a list of elements, are values.
proc One(v) { m[0][0] := true; x := v }
assert { x := m[i][0]; m[0][0] := true } = One(m[i][0..1][0]) = P([m[i][0]]) = P([m[i][0..1][0]]);
