// Checks on the types that the library's procs are given.

// Only on 0..2**k-1 is a uniform value a mask under xor.
proc require_words(type T) {
  assert "the type must be bool or 0..2**k-1": min(T) = 0 and len(T) = max(T) + 1 and bitand(len(T), max(T)) = 0
}
