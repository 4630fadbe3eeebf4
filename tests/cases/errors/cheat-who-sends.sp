// error on line 5: both A and B could send it, and it matters which.
agent A, B, C;
vis{A, B} part: bool;
vis{C} got: bool;
proc Send { got := part }
assert { trusted { got := part } } [= Send for cheating(A);
