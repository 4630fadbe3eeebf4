// Bids that are said aloud in one statement. The cheat goes last, but the specification asks her first.
agent P[2];
vis{P[i]} bid[i in 0..1]: 0..2;
vis winner: bool;

proc Ideal {
  hid sealed[i in 0..1]: 0..2 := bid[i];
  trusted { reveal sealed[0], sealed[1]; winner := sealed[1] > sealed[0] }
}
proc Aloud { vis said[i in 0..1]: 0..2 := bid[i]; winner := said[1] > said[0] }

assert Ideal [= Aloud for cheating(P[0]);
