// Two-party conjunction, step by step.
agent B, C;
vis{B} b: bool;
vis{C} c: bool;

proc Spec { reveal b and c }
proc Impl {
  vis{B} s[2]: bool;
  vis{C} c0: bool;
  (s[0] xor s[1]) := b;
  reveal s[0];
  c0 := s[c];
  reveal c0
}

assert Spec
  = { |[ vis{B} s[2]: bool; (s[0] xor s[1]) := b; reveal s[0] ]|; reveal b and c }
  = |[ vis{B} s[2]: bool; (s[0] xor s[1]) := b; reveal s[0]; reveal s[c] ]|
  = Impl;

assert not local Spec;
assert not local Impl;
check bayes(Spec, c) = 3/4 for B;
check bayes(Spec, c) = 1 for B assuming b;
check bayes(Spec) = 1/2 for outsider;
