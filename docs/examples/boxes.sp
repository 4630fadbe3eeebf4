// Why refinement is stricter than comparing one number.
// Three boxes hold 0, 1 and 2 white balls out of two. A box is picked in secret; one ball is drawn
// from it, shown, and put back.
type Ball = {white, black, none};
vis ball: Ball;
hid box: 0..2;

proc Draw { box :in {0..2}; ball :in {white @ box/2, black @ 1 - box/2}; ball := none }

// The ball is gone at the end, but the observer remembers it: there are two states of knowledge.
show Draw;

// Showing nothing is better.
proc Silent { box :in {0..2}; ball := none }
assert Draw [< Silent;

// This one shows white exactly for box 2. A guess at the box is right as often as before...
proc Rigged { box :in {0..2}; ball := white if box = 2 else black; ball := none }
check bayes(Draw) = 2/3 and bayes(Rigged) = 2/3;
assert Draw [= Rigged by bayes;

// ...but put both before a program that halves the number, and Rigged gives everything away.
proc Halve { box := box div 2 }
check bayes({ Draw; Halve }) = 5/6 and bayes({ Rigged; Halve }) = 1;

// Refinement speaks for every context, so it refuses the swap from the start.
assert not Draw [= Rigged;
