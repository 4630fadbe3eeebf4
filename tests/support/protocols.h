// Seeded random protocols with one cheat, and their meaning by brute force. The meaning is built
// beside the text, so it shares nothing with the compiler or the engine.
#ifndef SPC_TESTS_SUPPORT_PROTOCOLS_H
#define SPC_TESTS_SUPPORT_PROTOCOLS_H

#include "base/rat.h"
#include "tests/support/generator.h"

// B cheats, and y is her own.
#define PROTOCOL_DECLARATIONS "agent A, B; hid h, box: bool; vis{A} o: bool; vis{B} y: bool;\n"

typedef struct {
    const char *text; // a block
    VECTOR(const struct Action *) actions;
} Protocol;

Protocol random_protocol(Generator *generator, size_t most_steps);
// Mostly the same steps, in another order or with one more or less.
Protocol protocol_like(Generator *generator, Protocol protocol);
// The block with `box` and `o` false at the start, and `box` at the end, as the rest takes it.
const char *framed_text(Arena *arena, Protocol protocol);

typedef enum { NAIVE_PROB, NAIVE_BAYES, NAIVE_GUESSING } NaiveMeasure;

// The best of prob(o != h), bayes(h, o) or guessing(h, o), over all deterministic strategies; and
// in
// `*fixed` over those that make the same picks whatever she sees. False if there are too many.
bool naive_best(Arena *arena, Protocol protocol, NaiveMeasure measure, Rat *best, Rat *fixed);

// By a linear program over all deterministic simulators and strategies. One who `foresees` is told
// all of the cheat's picks beforehand. False if there are too many.
bool naive_distance(Arena *arena, Protocol spec, Protocol impl, bool foresees, Rat *distance);

#endif
