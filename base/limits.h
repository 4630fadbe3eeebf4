// The fixed limits. docs/cli.md states them for users; tests/cli/limits.sh tests both sides of
// each.
#ifndef SPC_BASE_LIMITS_H
#define SPC_BASE_LIMITS_H

enum {
    LIMIT_SOURCE_BYTES = 16 << 20,
    // Decoding at most triples a file's size, and places in it must fit 32 bits.
    LIMIT_DATA_BYTES = 256 << 20,
    LIMIT_TABLE_CELLS = 10000000,
    // Every pass recurses over trees, so their depth is bounded well within LIMIT_STACK_BYTES.
    LIMIT_NESTING = 5000,
    LIMIT_STACK_BYTES = 64 << 20,
    // One GMP call cannot be interrupted; at this size each takes milliseconds.
    LIMIT_NUMBER_BITS = 1 << 20,
    LIMIT_ARRAY_ELEMENTS = 4000000,
    // Syntax nodes visited while calls, loops and folds are unrolled.
    LIMIT_EXPANSION = 5000000,
    // Long loops may go on to this, if their pace shows that they will end within it.
    LIMIT_EXPANSION_IN_LOOPS = 200000000,
    LIMIT_PERMUTED = 10000, // items
    LIMIT_GATES = 4000000,
    // The degree of the polynomial of a binary field; testing it takes cubic time.
    LIMIT_FIELD_BITS = 1024,
    // One test of primality cannot be interrupted; at this size it takes about a second.
    LIMIT_PRIME_BITS = 8192,
    LIMIT_ITERATIONS = 1000000,
    LIMIT_OBSERVERS = 100000,
    LIMIT_PERFORMERS = 65535, // the agents that `by` can name
    LIMIT_TURNS = 5000,       // of a cheat, in one run
    LIMIT_PROBES = 32,
    LIMIT_RENYI_ORDER = 1024,
    LIMIT_SWEEP_RUNS = 10000,
    LIMIT_IMPORT_DEPTH = 200,
    LIMIT_ERRORS = 25,
};

#endif
