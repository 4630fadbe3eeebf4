// An AND gate on masked bits, against an attacker who can probe one wire of her choice.
// Each input is split in two xor shares, and the output comes as two shares as well.
hid x, y, z: bool;
vis probe: 0..12;

proc Spec { z := x and y }

// The order of the xors matters: the fresh bit must go in before the cross terms meet.
proc Gate(fresh_first) {
  hid x0, x1, y0, y1, fresh: bool;
  (x0 xor x1) := x;
  (y0 xor y1) := y;
  hid p00: bool := x0 and y0;
  hid p01: bool := x0 and y1;
  hid p10: bool := x1 and y0;
  hid p11: bool := x1 and y1;
  hid partial: bool := p01 xor (fresh if fresh_first else p10);
  hid cross: bool := partial xor (p10 if fresh_first else fresh);
  hid z0: bool := p00 xor fresh;
  hid z1: bool := p11 xor cross;

  hid wire[13]: bool := false;
  wire[0], wire[1], wire[2], wire[3], wire[4] := x0, x1, y0, y1, fresh;
  wire[5], wire[6], wire[7], wire[8] := p00, p01, p10, p11;
  wire[9], wire[10], wire[11], wire[12] := partial, cross, z0, z1;
  reveal wire[probe];

  z := z0 xor z1
}

// `probe` is an input like any other, so one assertion covers every wire.
assert "no single wire leaks": Spec = Gate(true);
assert "the other order leaks on one wire": not Spec [= Gate(false) assuming probe = 9;
assert "and on no other": Spec = Gate(false) assuming probe != 9;
