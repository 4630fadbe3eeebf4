// Raising to a secret power, watched by someone who can tell which branch runs.
const BITS = 4;
const MODULUS = 11;
vis base: 1..MODULUS-1;
hid exponent: 0..2**BITS-1;
hid result: 0..MODULUS-1;

proc Spec { result := base**exponent mod MODULUS }

// Square and multiply. The multiplication runs only for a 1 bit, so the trace spells the exponent.
proc SquareAndMultiply {
  result := 1;
  for i in 1..BITS do
    result := result * result mod MODULUS;
    if exponent div 2**(BITS - i) mod 2 = 1 then result := result * base mod MODULUS fi
  od
}

// Dividing the exponent by a secret random number at each round blurs the trace.
proc RandomDivisors {
  hid e: 0..2**BITS-1 := exponent;
  hid power: 0..MODULUS-1 := base;
  result := 1;
  while e != 0 do
    hid d: {2, 3, 5};
    if e mod d != 0 then result := result * power**(e mod d) mod MODULUS fi;
    power := power**d mod MODULUS;
    e := e div d
  od
}

// Always multiplying, by 1 if need be, leaves no trace.
proc AlwaysMultiply {
  result := 1;
  for i in 1..BITS do
    result := result * result * (base if exponent div 2**(BITS - i) mod 2 = 1 else 1) mod MODULUS
  od
}

assert "all compute the power": Spec ~ SquareAndMultiply ~ RandomDivisors;
check "the plain trace is the exponent": bayes(SquareAndMultiply, exponent) = 1;
assert "random divisors help": SquareAndMultiply [< RandomDivisors;
check "but by no means enough": bayes(RandomDivisors, exponent) = 7/24;
assert "always multiplying leaks nothing": Spec = AlwaysMultiply;
