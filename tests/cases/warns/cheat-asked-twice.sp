// The specification asks B for y twice, so it lets her tell A and C different things.
agent A, B, C;
vis{B} y: bool;
vis{A} a: bool;
vis{C} c: bool;
proc Ideal { a := y; c := y }
proc Real { c := y; a := y }
assert Ideal [= Real for cheating(B);
