import std.ot;
const BITS = 2;
type Word = 0..2**BITS-1;
agent S, R;
vis{S} m[4]: Word;
vis{R} choice: bool;
vis{R} pick: 0..3;
vis{R} out: Word;

assert IdealTransfer(out, m[0], m[1], choice) = Transfer(S, R, Word, out, m[0], m[1], choice)
  for coalitions(2), outsider;
assert local Transfer(S, R, Word, out, m[0], m[1], choice);

assert IdealTransfer4(out, m[0], m[1], m[2], m[3], pick)
  = Transfer4(S, R, Word, out, m[0], m[1], m[2], m[3], pick) for coalitions(2), outsider;
assert local Transfer4(S, R, Word, out, m[0], m[1], m[2], m[3], pick);

proc OnePad {
  vis{S, R} pad: Word;
  vis sealed0: Word := m[0] xor pad;
  vis sealed1: Word := m[1] xor pad;
  out := (sealed1 if choice else sealed0) xor pad
}
assert IdealTransfer(out, m[0], m[1], choice) ~ OnePad;
assert "a reused pad": not IdealTransfer(out, m[0], m[1], choice) [= OnePad for R;

proc NoKeys {
  vis{R} low, high: Word := 0;
  Transfer(S, R, Word, low, m[0], m[1], pick mod 2);
  Transfer(S, R, Word, high, m[2], m[3], pick mod 2);
  out := high if pick div 2 else low
}
assert IdealTransfer4(out, m[0], m[1], m[2], m[3], pick) ~ NoKeys;
assert "skipped keys": not IdealTransfer4(out, m[0], m[1], m[2], m[3], pick) [= NoKeys for R;
