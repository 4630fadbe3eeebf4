// One directive for each shape of result that the second release added.
import std.noise;
const Q = 2**61 - 1;
agent A;
vis{A} answer[2]: bool;
hid y: 0..Q-1;
hid k: 0..3;
proc Change { hid i: 0..1; answer[i] := not answer[i] }
proc Pad(v) refines skip { hid r: 0..Q-1; reveal (v + r) mod Q }

print epsilon(Respond(A, answer[0], 3/4));
print delta(IdealRespond(answer[0], 3/4), Change, 2) for outsider;
check epsilon({ reveal answer[0] }, Change) <= ln(2) for outsider;
print capacity({ reveal k div 2 }) for outsider;
print rounds({ hid r: 0..3; while r = 3 do r :in uniform(0..3) od }) for outsider;
print distance(skip, { reveal k (+) 0 }) for outsider;
assert skip [= { reveal k (+) 0 } within 1/2 for outsider;
assert skip [= { reveal k } within 1/2 for outsider;
assert skip = { Pad(y); Pad(k) } for outsider;
check all(prob(skip, k = o) < 1/(o + 1) for o in 0..3) for outsider;
show { reveal k < 1 }, k mod 2 for outsider;
