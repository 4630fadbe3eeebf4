// A password checker that stops at the first wrong symbol tells, by its timing, how many were right.
const LENGTH = 4;
type Symbol = 0..3;
hid password[LENGTH]: Symbol;
vis attempt[LENGTH]: Symbol;

proc Spec { reveal password = attempt }

// Everyone sees each test of a loop, which is how the language models time.
proc EarlyExit {
  hid i: 0..LENGTH := 0;
  while i < LENGTH and password[i] = attempt[i] do i := i + 1 od;
  reveal i = LENGTH
}

// The repair looks at every symbol and never branches.
proc ConstantTime {
  hid same: bool := true;
  for i in 0..LENGTH-1 do same := same and password[i] = attempt[i] od;
  reveal same
}

assert "early exit leaks": not Spec [= EarlyExit;
assert "constant time does not": Spec = ConstantTime;

// The chance of naming the password after one attempt, and the expected number of guesses.
check bayes(Spec) = 2 / 4**LENGTH and bayes(EarlyExit) = (LENGTH + 1) / 4**LENGTH;
print guessing(Spec);
print guessing(EarlyExit);
