import std.noise;
agent A, B;
vis{A} answer: bool;
vis{A} count: 0..4;
const TABLE = [[1/2, 1/2, 0], [0, 1/4, 3/4]];

assert IdealRespond(answer, 3/4) = Respond(A, answer, 3/4);
assert IdealRespond(answer, 3/4) [< IdealRespond(answer, 2/3) for B, outsider;
check bayes(Respond(A, answer, 3/4), answer) = 3/4 for B;
assert "asked twice": not IdealRespond(answer, 3/4) [= { Respond(A, answer, 3/4); Respond(A, answer, 3/4) } for B;

assert IdealGeometric(count, 5, 1/2) = Geometric(A, count, 5, 1/2);
assert IdealGeometric(count, 5, 1/3) [< IdealGeometric(count, 5, 1/2) for B;
assert "too little noise": not IdealGeometric(count, 5, 1/2) [= Geometric(A, count, 5, 1/3) for B;

assert IdealRound(count, 3) = Round(A, count, 3);
check "the mean is kept": expect({ hid r: 0..6 := rnd(count, 3); answer := true (+ r/6) false }, answer) = 2/6 for B;
assert "a public dither": not IdealRound(count, 3) [= { vis dither: 0..2; reveal (count + dither) div 3 * 3 } for B;

assert IdealChannel(TABLE, answer) = Channel(A, TABLE, answer);
check bayes(Channel(A, TABLE, answer), answer) = 7/8 for B;
assert "a sharper table": not IdealChannel(TABLE, answer) [= Channel(A, [[1, 0, 0], [0, 1/4, 3/4]], answer) for B;

assert local {
  Respond(A, answer, 3/4); Geometric(A, count, 5, 1/2); Round(A, count, 3); Channel(A, TABLE, answer)
};

assert IdealKaryRespond(count, 5, 3) = KaryRespond(A, count, 5, 3);
check epsilon(KaryRespond(A, count, 5, 3)) = ln(3) for B;
assert "too truthful": not IdealKaryRespond(count, 5, 3) [= KaryRespond(A, count, 5, 4) for B;

assert IdealSample(count, 5) = Sample(A, 3, count, 5);
check rounds(Sample(A, 3, count, 5)) = 3/5 for B;
assert "a remainder is biased": not IdealSample(count, 5) ~ { vis{A} drawn: 0..7; count := drawn mod 5 };

vis{A} word: 0..2**32-1;
assert IdealSample(word, 2**32 - 5) = Sample(A, 33, word, 2**32 - 5);
assert skip [= StatisticalMask(A, 32, 40, word) within 2**-40 for B;
assert "not perfect": not skip [= StatisticalMask(A, 32, 40, word) for B;
assert "too few spare bits": not skip [= StatisticalMask(A, 32, 30, word) within 2**-40 for B;
assert local { KaryRespond(A, count, 5, 3); Sample(A, 3, count, 5); StatisticalMask(A, 32, 40, word) };
assert "rows may differ in length": IdealChannel([[1], [0, 1/4, 3/4]], answer) = Channel(A, [[1, 0], [0, 1/4, 3/4]], answer)
  = { reveal 0 if not answer else 1 } for B;

// A variable may pick the channel. Which one it picks stays hidden, whatever its unused rows hold.
const PICKED = [[[1, 0], [0, 1], [1, 1]], [[1/2, 1/2], [1/2, 1/2], [1, 0]]];
hid pick, entry: bool;
check bayes({ reveal channel(PICKED[pick], entry) }, entry) = 3/4 for outsider;
check bayes(IdealChannel(PICKED[pick], entry), pick) = 1/2 for outsider;
