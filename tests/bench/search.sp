// An attacker compares a key with bounds of her choice. Binary search is her best strategy.
const BITS = 4;
const QUERIES = 3;
agent Eve;
hid key: 0..2**BITS-1;

proc Search { for i in 1..QUERIES do vis{Eve} bound: 0..2**BITS-1; reveal key < bound od }

check "bayes": bayes(Search) = 2**(QUERIES - BITS) for cheating(Eve);
check "shannon": shannon(Search) = BITS - QUERIES for cheating(Eve);
