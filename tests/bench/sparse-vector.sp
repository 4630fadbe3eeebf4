// The sparse vector technique, with noise that is not cut off. Every answer may change by one. The figure
// for 10 answers is from sums in floating point. BUG = 1 adds no noise to the answers.
const N = 3;
const U = 40/41;
const BUG = 0;
hid answer[N]: 0..1;
proc AboveThreshold {
  hid shift: int := laplace(U**2);
  vis done: bool := false;
  for i in 0..N-1 do
    if not done then
      hid noise: int := 0 if BUG else laplace(U);
      done := answer[i] + noise >= 1 + shift
    fi
  od
}
def is_right(e) = abs(e - 0.09708185) < 5e-8 if N = 10 else e <= 4 * ln(1/U);
check is_right(epsilon(AboveThreshold));
