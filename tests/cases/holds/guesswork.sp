// Marginal guesswork.
type Ball = {white, black, none};
vis v: Ball;
hid h: -3..4;

proc Told { { h := 0 } (+) { h :in {1..4} } }
proc Untold { h :in 0 (+) {1..4} }
assert Told [< Untold;
check guesswork(Told, 1/2) = 1 and guesswork(Untold, 1/2) = 1;
check guesswork(Told, 1) = 4 and guesswork(Untold, 1) = 5;

proc Pick { h :in {0, 1, 2} (+ 1/2) {-3..-1} }
proc S { Pick; v :in {white @ h/2, black @ 1 - h/2} if h >= 0 else {white, black}; v := none }
proc I { Pick; v :in {white @ h div 2, black @ 1 - h div 2} if h >= 0 else {white @ 1/3, black @ 2/3}; v := none }
proc C { h := h div 2 if h >= 0 else h }
check guesswork(S, 1/2) = 2 and guesswork(I, 1/2) = 2;
assert S [= I by guesswork(1/2);
check guesswork({ S; C }, 1/2) = 2 and guesswork({ I; C }, 1/2) = 1;
assert not { S; C } [= { I; C } by guesswork(1/2);
