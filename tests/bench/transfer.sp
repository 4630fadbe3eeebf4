// Rivest's oblivious transfer on N-bit words.
import std.ot;
const N = 2;
type Word = 0..2**N-1;
agent S, R;
vis{S} m[2]: Word;
vis{R} choice: bool;
vis{R} out: Word;
assert IdealTransfer(out, m[0], m[1], choice) = Transfer(S, R, Word, out, m[0], m[1], choice);
