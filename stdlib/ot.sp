// Oblivious transfer: the sender S has messages, and the receiver R gets the one that she chooses.
// S does not learn the choice, and R does not learn the other messages.
// T, the type of the messages, is bool or 0..2**k-1.

import std.types;

proc IdealTransfer(var out, m0, m1, choice) { out := m1 if choice else m0 }

// Rivest's protocol. A trusted initialiser gives S two pads, and R one of them at random.
proc Transfer(agent S, agent R, type T, var out, m0, m1, choice)
  refines IdealTransfer(out, m0, m1, choice)
{
  require_words(T);
  vis{S} pad[2]: T;
  vis{R} which: bool;
  vis{R} known: T := 0;
  trusted { known := pad[which] };
  vis swapped: bool := choice xor which;
  vis sealed0: T := m0 xor pad[swapped];
  vis sealed1: T := m1 xor pad[not swapped];
  out := (sealed1 if choice else sealed0) xor known
}

proc IdealTransfer4(var out, m0, m1, m2, m3, choice) {
  out := m0 if choice = 0 else m1 if choice = 1 else m2 if choice = 2 else m3
}

// One of four, with choice in 0..3, from three transfers of one of two. The low bit picks one from
// each pair, under that pair's key, and the high bit picks the key.
proc Transfer4(agent S, agent R, type T, var out, m0, m1, m2, m3, choice)
  refines IdealTransfer4(out, m0, m1, m2, m3, choice)
{
  vis{S} key[2]: T;
  vis{R} low, high, opener: T := 0;
  Transfer(S, R, T, low, m0 xor key[0], m1 xor key[0], choice mod 2);
  Transfer(S, R, T, high, m2 xor key[1], m3 xor key[1], choice mod 2);
  Transfer(S, R, T, opener, key[0], key[1], choice div 2);
  out := (high if choice div 2 else low) xor opener
}
