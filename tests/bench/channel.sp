// A channel matrix: -D 'C=table("channel.csv")'.
import std.noise;
const C = [[1/2, 1/2], [1/4, 3/4]];
hid x: 0..len(C)-1;
proc Observe { IdealChannel(C, x) }
print "bayes": bayes(Observe);
print "capacity": capacity(Observe);
