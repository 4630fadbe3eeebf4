// Differential privacy of a count with geometric noise, over every database of N rows.
import std.noise;
const N = 4;
hid row[N]: bool;
proc Count { reveal geometric(sum(row), N + 1, 1/2) }
proc ChangeOne { hid i: 0..N-1; row[i] := not row[i] }

check epsilon(Count, ChangeOne) = ln(2);
check delta(Count, ChangeOne, 3/2) = 1/6;
