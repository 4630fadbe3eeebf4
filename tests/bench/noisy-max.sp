// Report-noisy-max. The figure for 5 counts is from sums in floating point.
import std.noise;
const N = 2;
const R = 20/21;
hid count[N]: 0..2;
proc Near { for i in 0..N-1 do count[i] :in {max(0, count[i] - 1)..min(2, count[i] + 1)} od }
def is_right(e) = abs(e - 0.09270705) < 5e-8 if N = 5 else e <= 2 * ln(1/R);
check is_right(epsilon(NoisyMax(count, R), Near));
