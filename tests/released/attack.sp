// An attack by B on the assertion at reports.sp:11:1:
//   { reveal h = 0 (+ 2/3) true } [= { reveal h = 0 (+ 3/4) false }
// Run spc on this file. The check at its end holds, and so the assertion does not.

const N = 1;
agent A, B;
vis{A} a: bool;
hid h: 0..2;
hid colour: {red, blue};

// The prior: the run begins in 2 states. A hidden variable remembers which.
hid attack_start: 0..1;
proc attack_prior {
  attack_start :in {0 @ 1/2, 1 @ 1/2};
  h := 0 if attack_start = 0 else 1;
}

// The context: a new secret, at first uniform, is redrawn from how the run went. The
// more the observer knows about the run, the better she can guess it.
hid attack_secret: 0..2;
proc attack_context {
  attack_secret :in {0 @ 2/3, 1 @ 1/3, 2 @ 0}
    if attack_start = 0 else attack_secret;
  attack_secret :in {0 @ 1/3, 1 @ 2/3, 2 @ 0}
    if attack_start = 1 else attack_secret;
}

// The two programs, each in that context.
proc attack_spec { { reveal h = 0 (+ 2/3) true }; attack_context }
proc attack_impl { { reveal h = 0 (+ 3/4) false }; attack_context }

// She guesses the new secret more often in one than in the other.
check bayes(attack_impl, attack_secret) > bayes(attack_spec, attack_secret)
  for B given attack_prior;
