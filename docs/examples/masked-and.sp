// An AND gate on masked bits, against an attacker who can probe any one wire.
// Each input is split in two xor shares, and the output comes as two shares as well.
import std.masking;
hid x, y, z: bool;

// The order of the xors matters: the fresh bit must go in before the cross terms meet.
proc Gate(fresh_first) {
  hid a[2], b[2], c[2]: bool := false;
  Mask(a, x);
  Mask(b, y);
  hid fresh: bool;
  c[0] := (a[0] and b[0]) xor fresh;
  if fresh_first then
    c[1] := (a[1] and b[1]) xor (fresh xor (a[0] and b[1]) xor (a[1] and b[0]))
  else
    c[1] := (a[1] and b[1]) xor ((a[0] and b[1]) xor (a[1] and b[0]) xor fresh)
  fi;
  Unmask(z, c)
}

proc Spec { z := x and y }

assert "no single wire leaks": Spec [= Gate(true) for probes(1);
assert "two wires do": not Spec [= Gate(true) for probes(2);
assert "the other order is right": Spec ~ Gate(false);
assert "but one of its wires leaks": not Spec [= Gate(false) for probes(1);
