import std.sharing;
type Byte = 0..255;
agent S, R;
vis{S} message: Byte;
vis{R} out: Byte;

assert IdealSend(out, message) = PadSend(S, R, Byte, out, message) for coalitions(2), outsider;
assert local PadSend(S, R, Byte, out, message);

proc ShortPad {
  vis{S, R} pad: 0..127;
  vis cipher: Byte := message xor pad;
  out := cipher xor pad
}
assert IdealSend(out, message) ~ ShortPad;
assert "a short pad": not IdealSend(out, message) [= ShortPad for outsider;
