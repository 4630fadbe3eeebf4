// Words that later releases gave a meaning, used as a file was free to use them.
import std.mpc;
import std.noise;
import std.anonymity;
const within = 2;
type table = 0..3;
agent probes, glitches;
vis{probes} circuit: table;
hid epsilon, delta, ln: bool;
def log2(x) = x + 1;
def capacity(x) = 2 * x;
def inverse(x) = 3 - x;
def gfmul(a, b) = a * b;
def isprime(n) = n = 4;
def distance(a, b) = abs(a - b);
def e9(x) = x;
proc rounds(n) { for ni in 1..n do reveal epsilon od }
proc sni { reveal inverse(circuit) }
proc Sample { reveal delta and ln }
proc require_words { skip }

assert rounds(within) = rounds(1) for probes, glitches;
assert sni [< require_words for glitches;
check log2(3) = 4 and capacity(within) = 4 and isprime(gfmul(2, 2)) and distance(1, 4) = e9(3);
print bayes(Sample, delta) for probes;
