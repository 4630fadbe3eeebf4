// Two masks with 4 spare bits each. Their sum has too many probabilities to tell of one view.
hid x: 0..2**32-1;
proc Open { hid r[2]: 0..2**36-1; reveal x + sum(r) }
assert skip [= Open within 2**-40;
