// Tossing a coin together. Whoever speaks last decides it, unless the first word is sealed.
agent A, B;
vis result: bool;

proc Fair { trusted { result :in uniform(bool) } }
proc Plain {
  vis{A} a: bool;
  vis{B} b: bool;
  vis first: bool := a;
  vis second: bool := b;
  result := first xor second
}
proc Sealed {
  vis{A} a: bool;
  vis{B} b: bool;
  hid box: bool := a;
  vis second: bool := b;
  trusted { result := box xor second }
}
// A may refuse to open the box, once she knows the outcome.
proc Sulky {
  vis{A} a: bool;
  vis{B} b: bool;
  hid box: bool := a;
  vis second: bool := b;
  vis{A} opens: bool := true;
  if opens then trusted { result := box xor second } else result := false fi
}

assert Fair ~ Plain;
assert Fair [= Plain for cheating(A);
assert not Fair [= Plain for cheating(B);
check prob(Plain, result) = 1 for cheating(B);
check distance(Fair, Plain) = 1/2 for cheating(B);
assert Fair [= Sealed for cheating(A, B);
check prob(Sulky, not result) = 1 for cheating(A);
check prob(Sulky, result) = 1/2 for cheating(A);
assert Fair [= Sulky for cheating(B);
