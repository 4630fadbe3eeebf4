// GMW among N parties on a circuit, down to the pads of each transfer: -D 'C=circuit("aes.txt")'.
// With SUM=1 the circuit is an adder, and the specification knows nothing of its gates.
import std.circuit;
const N = 2;
const C = [[3], [1, 1], [1], [[0, 0, 1, 2]]];
const SUM = 0;
agent P[N];
vis{P[k mod N]} input[k in 0..len(C[1])-1][C[1][k]]: bool;
def number(bits) = sum(bits[i] * 2**i for i in 0..len(bits)-1);

proc Spec {
  if SUM then reveal (number(input[0]) + number(input[1])) mod 2**C[2][0] else IdealCircuit(C, input) fi
}
assert Spec = Gmw(P, C, input) for coalitions(N - 1), outsider;
assert local Gmw(P, C, input);
