// Words that later releases gave a meaning, used as a file was free to use them.
import std.noise;
const header = 1;
const labels = [1, 2];
type total_rows = 0..1;
hid total_columns: total_rows;
def columns(a, b) = a + b;
def normalise(T) = T[0];
def channel_width(x) = x;
proc Impl { reveal total_columns }
proc Spec { skip }

check columns(header, normalise(labels)) = channel_width(2);
assert Impl [= Spec;
assert skip [= << reveal total_columns >>;
print bayes(IdealChannel([[1, 0], [1/2, 1/2], [0, 1]], total_columns));
