// The table of measures. The parser, lowering, the judge and the reports all go by its columns.
#ifndef SPC_AST_MEASURES_H
#define SPC_AST_MEASURES_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    MEASURE_BAYES,
    MEASURE_SHANNON,
    MEASURE_GUESSING,
    MEASURE_GUESSWORK,
    MEASURE_EXPOSED,
    MEASURE_GAIN,
    MEASURE_PROB,
    MEASURE_EXPECT,
    MEASURE_ROUNDS,
    MEASURE_CAPACITY,
    MEASURE_SHANNON_CAPACITY,
    MEASURE_EPSILON,
    MEASURE_EPSILON_AT, // `epsilon` with a δ above 0
    MEASURE_DELTA,
    MEASURE_RENYI,
    MEASURE_PROFILE, // what `show` gives with a step: δ at each ε
    MEASURE_DISTANCE,
    MEASURE_NI,
    MEASURE_SNI,
    MEASURE_PINI,
    MEASURE_UNIFORM_SHARES,
} MeasureKind;

// What a measure is about. That decides which question the judge asks.
typedef enum {
    FAMILY_UNCERTAINTY, // what she knows of a secret at the end
    FAMILY_MEAN,        // an average over runs, which nothing that she sees can change
    FAMILY_CAPACITY,    // what the program can tell of its initial state, at the worst prior
    FAMILY_PRIVACY,     // how well it tells neighbouring initial states apart
    FAMILY_DISTANCE,    // how far one program is from refining another
    FAMILY_GADGET,      // whether a condition holds of its shares
} MeasureFamily;

// What follows the programs in a call.
typedef enum { TAKES_SECRETS, TAKES_PAYOFF, TAKES_NO_MORE, TAKES_NUMBER } MeasureArguments;

typedef struct {
    const char *name;
    MeasureFamily family;
    unsigned fewest_programs, most_programs;
    MeasureArguments arguments;
    const char *usage; // its arguments, as an error message shows them
    bool is_reserved;  // otherwise a file's own def or proc may take the name over
    bool is_logarithm; // its value need not be rational
    bool reads_text;   // it is about how the program is written, so no contract may stand in
    bool takes_cheats;
    bool needs_probes;
} MeasureTraits;

const MeasureTraits *measure_traits(MeasureKind kind);
// Returns false if there is no such measure.
bool measure_named(const char *name, MeasureKind *kind);
bool is_measure_name(const char *name);

static inline const char *measure_name(MeasureKind kind) {
    return measure_traits(kind)->name;
}

// Whether a chance stands between the program and the secrets.
static inline bool measure_takes_chance(MeasureKind kind) {
    return kind == MEASURE_GUESSWORK || kind == MEASURE_EXPOSED;
}

// A cheat wants it low. She wants the others high.
static inline bool measure_is_lowered_by_cheats(MeasureKind kind) {
    return kind == MEASURE_SHANNON || kind == MEASURE_GUESSING;
}

#endif
