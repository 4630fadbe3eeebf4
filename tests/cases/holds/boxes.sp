// Three boxes of two balls; one ball is drawn, seen and put back.
type Ball = {white, black, none};
vis v: Ball;
hid h: 0..2;

proc S { h := 0 (+) 1 (+) 2; v :in {white @ h/2, black @ 1 - h/2}; v := none }
proc I1 { h := 0 (+) 1 (+) 2; v := none }
proc I2 { h := 0 (+) 1 (+) 2; v :in {white @ h div 2, black @ 1 - h div 2}; v := none }
proc Halve { h := h div 2 }
proc Cap { h := 1 if h = 2 else h }

// The hyper-distributions, written out as programs.
assert S = { v := none; { h :in {1 @ 1/3, 2 @ 2/3} } (+) { h :in {0 @ 2/3, 1 @ 1/3} } };
assert I2 = { v := none; { h := 2 } (+ 1/3) { h :in {0, 1} } };
assert { h :in {k for k in 0..2 where k/2} } = { h :in {1 @ 1/3, 2 @ 2/3} };

check bayes(S) = 2/3 and bayes(I1) = 1/3 and bayes(I2) = 2/3;
assert S [< I1;
assert I1 refines S;
assert not I1 [= S;

// Each elementary order is broken by a context; refinement is not fooled.
assert S ~ I2;
assert not S [= I2;
assert not I2 [= S;

assert S [= I2 by bayes;
check bayes({ S; Halve }) = 5/6 and bayes({ I2; Halve }) = 1;
assert not { S; Halve } [= { I2; Halve } by bayes;

check shannon(I2) = 2/3 and shannon({ I2; Cap }) = 2/3;
check shannon(S) > 0.918 and shannon(S) < 0.919;
check shannon(S) = 2 * shannon({ S; Cap });
assert I2 [= S by shannon;
assert not { I2; Cap } [= { S; Cap } by shannon;

check guessing(S) = 4/3 and guessing(I2) = 4/3;
check guessing({ S; Cap }) = 7/6 and guessing({ I2; Cap }) = 4/3;
assert I2 [= S by guessing;
assert not { I2; Cap } [= { S; Cap } by guessing;

check prob(S, h = 2) = 1/3 and expect(S, h) = 1;
check gain(S, w = h for w in 0..2) = bayes(S);
check bayes(S, h div 2) = 5/6;
