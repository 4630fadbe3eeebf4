// AES-128 on N shares, with round keys that are given: the result, and security against probes.
// With BUG=1, every share gets the S-box's constant.
import std.masking;
const N = 2;
const ROUNDS = 1;
const BUG = 0;
const M = 0x11b;
type Byte = 0..255;
hid plain[16], key[ROUNDS + 1][16], cipher[16]: Byte;

def rotate(v, k) = bitor(v * 2**k mod 256, v div 2**(8 - k));
def linear(v) = v xor xor(rotate(v, k) for k in 1..4);
def shifted(i) = (i + 4 * (i mod 4)) mod 16;
def below(i, k) = shifted(i - i mod 4 + (i + k) mod 4);
def mixed(s, i) = xor(gfmul(s[below(i, k)], 2 if k = 0 else 3 if k = 1 else 1, M) for k in 0..3);

const SBOX = [linear(gfinverse(v, M)) xor 0x63 for v in 0..255];
proc Diffuse(var s, is_last) { s := [(s[shifted(i)] if is_last else mixed(s, i)) for i in 0..15] }

proc Aes {
  hid s[i in 0..15]: Byte := plain[i] xor key[0][i];
  for round in 1..ROUNDS do
    s := [SBOX[s[i]] for i in 0..15];
    Diffuse(s, round = ROUNDS);
    s := [s[i] xor key[round][i] for i in 0..15]
  od;
  cipher := s
}

proc Square(var s, times) { for k in 1..times do s := [gfmul(s[j], s[j], M) for j in 0..N-1] od }

// Rivain and Prouff's chain for the power 254.
proc Sbox(var t) {
  hid u[N]: Byte := t;
  Square(u, 1);
  Refresh(Byte, u, u);
  Isw(M, t, u, t);
  hid w[N]: Byte := t;
  Square(w, 2);
  Refresh(Byte, w, w);
  Isw(M, t, t, w);
  Square(t, 4);
  Isw(M, t, t, w);
  Isw(M, t, t, u);
  t := [linear(t[j]) xor (0x63 if j = 0 or BUG else 0) for j in 0..N-1]
}

proc Add(var s, value) {
  hid share[N]: Byte := 0;
  Mask(share, value);
  s := [s[j] xor share[j] for j in 0..N-1]
}

proc MaskedAes {
  hid s[16][N]: Byte := 0;
  for i in 0..15 do Mask(s[i], plain[i]); Add(s[i], key[0][i]) od;
  for round in 1..ROUNDS do
    for i in 0..15 do Sbox(s[i]) od;
    for j in 0..N-1 do
      hid slice[i in 0..15]: Byte := s[i][j];
      Diffuse(slice, round = ROUNDS);
      for i in 0..15 do s[i][j] := slice[i] od
    od;
    for i in 0..15 do Add(s[i], key[round][i]) od
  od;
  for i in 0..15 do Unmask(cipher[i], s[i]) od
}

assert "result": Aes ~ MaskedAes;
assert "probing": Aes [= MaskedAes for probes(N - 1);
