// Tables keep their reading, even where it is now doubted.
import std.noise;
import std.circuit;
const C = table("channel.csv");
const G = circuit("gate.txt");
agent P[2];
vis{P[0]} x[1]: bool;
vis{P[1]} y[1]: bool;
hid h: bool;

check C = [[0.7, 0.3], [1/4, 3/4]];
check table("numbered.csv") = [[0, 1], [1/2, 1/2]];
check table("margins.csv") = [[1, 2, 3], [3, 4, 7], [4, 6, 10]];
check table("headings.csv") = [[1, 2], [3, 5]];
check G[0] = [6] and G[3] = [[1, 0, 1, 2], [2, 2, 2, 3], [4, 1, 1, 4], [0, 3, 4, 5]];
print bayes(IdealChannel(C, h), h) for outsider;
print bayes(IdealChannel([[1/2, 1/2], [1/4, 3/4, 0]], h), h) for outsider;
assert IdealCircuit(G, [x, y]) = Gmw(P, G, [x, y]) for coalitions(2), outsider;
