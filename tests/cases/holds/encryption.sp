// The Encryption Lemma and the algebra of reveal.
hid a, b, c: bool;

assert skip = |[ vis v: bool; hid h: bool; (v xor h) := a and b ]|;
assert skip = |[ vis v: bool; hid h: bool; h := true (+) false; v := a xor h ]|;
assert skip = |[ hid h: bool; reveal a xor h ]|;
assert not skip [= |[ vis v: bool; hid h: bool; h := true (+ 1/3) false; v := a xor h ]|;
assert not skip [= |[ hid h: bool := true (+ 1/2 + 1 / 10**30) false; reveal a xor h ]|;
assert { reveal a (+) not a } = skip;
assert "a pad used twice": { reveal a xor b } = |[ hid h: bool; reveal a xor h; reveal b xor h ]|;
assert { reveal a xor b; reveal b xor c } = { reveal b xor c; reveal c xor a };
assert { reveal a, b } = { reveal a; reveal a xor b };
assert { reveal a ∇ b } ⊑ ⟪ reveal ¬a ∧ b ⟫;
