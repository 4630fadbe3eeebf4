// Randomised response behind a shuffler, who shows only the count. The others all hold 0. The figure
// for 100,000 users is from binomial sums in floating point.
const N = 100;
const R = 54;
hid x: bool;
proc Count {
  hid ones: 0..N := x (+ R / (1 + R)) not x;
  for i in 2..N do ones := ones (+ R / (1 + R)) ones + 1 od;
  reveal ones
}
def is_right(d) = abs(d - 1.420175e-7) < 5e-13 if N = 100000 else d < (R - 1.1) / (1 + R);
check is_right(delta(Count, { x := not x }, 1.1));
