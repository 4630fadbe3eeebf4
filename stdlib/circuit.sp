// Boolean circuits, as `circuit("…")` reads them: C[0] = [wires], C[1] and C[2] are the widths of the
// inputs and the outputs, and C[3] lists the gates as [kind, left, right, out].

import std.ot;
import std.sharing;

def circuit_input(C, k) = sum(C[1][0..k-1]);
def circuit_output(C) = C[0][0] - sum(C[2]);

proc require_inputs(C, inputs) {
  assert "there must be one array of bits for each input of the circuit": len(inputs) = len(C[1]);
  for k in 0..len(inputs)-1 do
    assert "an input must be as wide as the circuit says": len(inputs[k]) = C[1][k]
  od
}

// `out` gets all the outputs, one after another. No one sees the wires.
proc Evaluate(C, var out, inputs) {
  require_inputs(C, inputs);
  assert "there must be one variable for each output bit": len(out) = sum(C[2]);
  hid wire[C[0][0]]: bool := false;
  for k in 0..len(inputs)-1 do
    wire[circuit_input(C, k)..circuit_input(C, k + 1) - 1] := inputs[k]
  od;
  for n in 0..len(C[3])-1 do
    const g = C[3][n];
    wire[g[3]] :=
      wire[g[1]] xor wire[g[2]] if g[0] = 0 else
      wire[g[1]] and wire[g[2]] if g[0] = 1 else
      not wire[g[1]] if g[0] = 2 else
      wire[g[1]] if g[0] = 3 else g[1]
  od;
  out := wire[circuit_output(C)..C[0][0]-1]
}

proc IdealCircuit(C, inputs) {
  hid result[sum(C[2])]: bool := false;
  Evaluate(C, result, inputs);
  reveal result
}

// Fresh xor shares of the product of two shared bits; P[i] holds share i of each.
proc IdealGmwAnd(var z, x, y) { xor(z) := xor(x) and xor(y) }

// Each cross term x[i] and y[j] is shared between its two owners by one transfer.
proc GmwAnd(agent P, var z, x, y) refines IdealGmwAnd(z, x, y) {
  const LAST = len(P) - 1;
  vis{P[i]} part[i in 0..LAST]: bool := x[i] and y[i];
  for i in 0..LAST do for j in 0..LAST do
    if i != j then
      vis{P[i]} mask: bool;
      vis{P[j]} got: bool := false;
      Transfer(P[i], P[j], bool, got, mask, mask xor x[i], y[j]);
      part[i] := part[i] xor mask;
      part[j] := part[j] xor got
    fi
  od od;
  for i in 0..LAST do z[i] := part[i] od
}

// Goldreich, Micali and Wigderson's protocol. Input k belongs to P[k mod len(P)]. Only an AND gate
// needs messages, and the shares of the outputs are published as they are: each is a sum of fresh ones.
proc Gmw(agent P, C, inputs) {
  require_inputs(C, inputs);
  const LAST = len(P) - 1;
  vis{P[i]} wire[n in 0..C[0][0]-1][i in 0..LAST]: bool := false;
  for k in 0..len(inputs)-1 do for b in 0..C[1][k]-1 do
    XorDeal(P[k mod len(P)], bool, wire[circuit_input(C, k) + b], inputs[k][b])
  od od;
  for n in 0..len(C[3])-1 do
    const g = C[3][n];
    if g[0] = 0 then
      for i in 0..LAST do wire[g[3]][i] := wire[g[1]][i] xor wire[g[2]][i] od
    elif g[0] = 1 then
      GmwAnd(P, wire[g[3]], wire[g[1]], wire[g[2]])
    else
      for i in 0..LAST do
        wire[g[3]][i] :=
          (g[1] if i = 0 else false) if g[0] = 4 else
          not wire[g[1]][i] if g[0] = 2 and i = 0 else wire[g[1]][i]
      od
    fi
  od;
  for n in circuit_output(C)..C[0][0]-1 do for i in 0..LAST do reveal wire[n][i] od od
}
