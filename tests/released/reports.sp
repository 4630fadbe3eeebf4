// One directive for each shape of result.
const N = 1;
agent A, B;
vis{A} a: bool;
hid h: 0..2;
hid colour: {red, blue};
proc Unused { skip }

assert "a pair": skip [= { reveal a } for B;
assert "an effect": skip ~ { h := N } for outsider;
assert "a game": { reveal h = 0 (+ 2/3) true } [= { reveal h = 0 (+ 3/4) false } for B;
assert "alone": { h := 0 } [= { reveal h; h := 0 } for B;
assert "a simulator": { reveal a } [= { reveal a (+ 3/4) not a } for B;
assert { reveal h } [= { reveal h = 0 } by bayes for B;
assert not { reveal a } = skip;
assert local { reveal a };
assert skip [= { while a do skip od } for A;
check shannon({ reveal h = 0 }, h) < guessing(skip, h) for {A, B};
show { colour :in {red @ 1/3, blue @ 2/3} } for A assuming h = 0 and a;
print shannon(skip, h) for B;
