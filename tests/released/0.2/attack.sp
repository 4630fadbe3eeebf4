// An attack by probes(1) on the assertion at att.sp:3:1:
//   ni(Isw(GF2, c, a, a))
// Run spc on this file. The check at its end holds, and so the assertion does not.

import std.masking;
hid a[2], c[2]: bool;

// The gadget, unrolled. It works on copies, and reveals the probed wires.
proc attack_gadget {
  hid attack_c_0_v0: bool := false;
  hid attack_c_1_v1: bool := false;
  hid attack_total_0_v2: 0..1 := (a[0] and a[0]);
  hid attack_total_1_v3: 0..1 := (a[1] and a[1]);
  hid attack_r_v4: 0..1 := uniform(0..1);
  attack_total_0_v2 := (attack_total_0_v2 xor attack_r_v4);
  reveal (a[0] and a[1]); // the probe at std.masking:10:31
  attack_total_1_v3 := (attack_total_1_v3 xor (attack_r_v4 xor (a[0] and a[1]) xor (a[1] and a[0])));
  attack_c_0_v0, attack_c_1_v1 := attack_total_0_v2, attack_total_1_v3;
}

// Without any one of these shares, all the others together cannot simulate them.
assert "needs a[0]": not { reveal a[1] } [= attack_gadget for outsider;
assert "needs a[1]": not { reveal a[0] } [= attack_gadget for outsider;
