// Each mechanism's ε, beside a variant that is known to be broken.
import std.noise;
agent A;
vis{A} count: 0..20;
vis{A} answer[4]: 0..1;
vis{A} score[3]: 0..2;

proc Add { count := min(20, count + 1) }
proc AddThree { count := min(20, count + 3) }
proc Near { for i in 0..2 do score[i] :in {max(0, score[i] - 1)..min(2, score[i] + 1)} od }

check epsilon(Laplace(A, count, 1/2), Add) = ln(2) for outsider;
check epsilon(IdealLaplace(count, 1/2), AddThree) = 3 * ln(2) for outsider;
// Mironov (2012): if the noise cannot reach every output, the gaps give the input away.
check "scaled after it is drawn": epsilon({ hid z: int := laplace(1/2); reveal count + 2 * z }, Add) > 1e100 for outsider;
check "cut off": epsilon({ reveal {count + z for z in laplace(1/2) where abs(z) <= 30} }, Add) > 1e100 for outsider;

check renyi(Gaussian(A, count, 0.9), AddThree, 5) = 5 * 9 * ln(10/9) for outsider;
check epsilon(IdealGaussian(count, 0.99), Add, 1e-5) < 0.5 for outsider;
check "no epsilon without a delta": epsilon(IdealGaussian(count, 0.99), Add) > 1e100 for outsider;
// Balle and Wang (2018): the classical deviation, sqrt(2 ln(1.25/δ))/ε, is too small for a large ε. For
// ε = 20 and δ = 1e-5 at a sensitivity of 20, it is 4.845, which is a ratio of 0.9789.
check "the classical calibration": delta(IdealGaussian(count, 0.9789), { count := 20 - count }, exp(20)) > 1e-5 for outsider;

check epsilon(SparseVector(answer, 1, 1, 4/5)) <= 4 * ln(5/4) for outsider;
check epsilon(SparseVector(answer, 1, 2, 4/5)) <= 8 * ln(5/4) for outsider;

// Lyu, Su and Li (2017) list these two as their algorithms 5 and 6.
proc WithoutNoise {
  hid shift: int := laplace(16/25);
  for i in 0..3 do reveal answer[i] >= 1 + shift od
}
vis{A} many[6]: 0..1;
proc WithoutCutOff {
  hid shift: int := laplace(4/9);
  for i in 0..5 do hid noise: int := laplace(2/3); reveal many[i] + noise >= 1 + shift od
}
check epsilon(WithoutNoise) > 1e100 for outsider;
check epsilon(WithoutCutOff, { many := [1 - many[i] for i in 0..5] }) > 4 * ln(3/2) for outsider;

check epsilon(NoisyMax(score, 1/2), Near) <= 2 * ln(2) for outsider;
// Ding, Wang, Wang, Zhang and Kifer (2018): the highest count itself, and not its place.
proc ShowsTheCount {
  hid best: int := with_laplace(score[0], 1/2);
  for i in 1..2 do hid noisy: int := with_laplace(score[i], 1/2); best := max(best, noisy) od;
  reveal best
}
check epsilon(ShowsTheCount, Near) > 2 * ln(2) for outsider;

assert IdealExponential(score, 1/2) = Exponential(A, score, 1/2);
check epsilon(Exponential(A, score, 1/2), Near) <= 2 * ln(2) for outsider;
// McSherry and Talwar's factor of 2, which pays for the total of the weights, cannot be left out.
check epsilon(IdealExponential(score, 1/2), Near) > ln(2) for outsider;

assert local { Laplace(A, count, 1/2); Gaussian(A, count, 1/2); Exponential(A, score, 1/2) };
