// One row for each measure.
#include "ast/measures.h"

#include <assert.h>
#include <string.h>

#include "base/arena.h"

static const MeasureTraits measures[] = {
    [MEASURE_BAYES] = {"bayes", FAMILY_UNCERTAINTY, 1, 1, TAKES_SECRETS, "P", .is_reserved = true,
                       .takes_cheats = true},
    [MEASURE_SHANNON] = {"shannon", FAMILY_UNCERTAINTY, 1, 1, TAKES_SECRETS, "P",
                         .is_reserved = true, .is_logarithm = true, .takes_cheats = true},
    [MEASURE_GUESSING] = {"guessing", FAMILY_UNCERTAINTY, 1, 1, TAKES_SECRETS, "P",
                          .is_reserved = true, .takes_cheats = true},
    [MEASURE_GUESSWORK] = {"guesswork", FAMILY_UNCERTAINTY, 1, 1, TAKES_SECRETS, "P, α",
                           .is_reserved = true},
    [MEASURE_EXPOSED] = {"exposed", FAMILY_UNCERTAINTY, 1, 1, TAKES_SECRETS, "P, t"},
    [MEASURE_GAIN] = {"gain", FAMILY_UNCERTAINTY, 1, 1, TAKES_PAYOFF, "P, E for w in T",
                      .is_reserved = true, .takes_cheats = true},
    [MEASURE_PROB] = {"prob", FAMILY_MEAN, 1, 1, TAKES_PAYOFF, "P, E", .is_reserved = true,
                      .takes_cheats = true},
    [MEASURE_EXPECT] = {"expect", FAMILY_MEAN, 1, 1, TAKES_PAYOFF, "P, E", .is_reserved = true,
                        .takes_cheats = true},
    [MEASURE_ROUNDS] = {"rounds", FAMILY_MEAN, 1, 1, TAKES_NO_MORE, "P", .reads_text = true},
    [MEASURE_CAPACITY] = {"capacity", FAMILY_CAPACITY, 1, 1, TAKES_NO_MORE, "P"},
    [MEASURE_SHANNON_CAPACITY] = {"shannon_capacity", FAMILY_CAPACITY, 1, 1, TAKES_NO_MORE, "P",
                                  .is_logarithm = true},
    [MEASURE_EPSILON] = {"epsilon", FAMILY_PRIVACY, 1, 2, TAKES_NO_MORE, "P, Step",
                         .is_logarithm = true},
    [MEASURE_EPSILON_AT] = {"epsilon", FAMILY_PRIVACY, 2, 2, TAKES_NUMBER, "P, Step, d",
                            .is_logarithm = true},
    [MEASURE_DELTA] = {"delta", FAMILY_PRIVACY, 2, 2, TAKES_NUMBER, "P, Step, r"},
    [MEASURE_RENYI] = {"renyi", FAMILY_PRIVACY, 2, 2, TAKES_NUMBER, "P, Step, a",
                       .is_logarithm = true},
    [MEASURE_PROFILE] = {"show", FAMILY_PRIVACY, 2, 2, TAKES_NO_MORE, "P, Step"},
    [MEASURE_DISTANCE] = {"distance", FAMILY_DISTANCE, 2, 2, TAKES_NO_MORE, "S, I",
                          .takes_cheats = true},
    [MEASURE_NI] = {"ni", FAMILY_GADGET, 1, 1, TAKES_NO_MORE, "P", .reads_text = true,
                    .needs_probes = true},
    [MEASURE_SNI] = {"sni", FAMILY_GADGET, 1, 1, TAKES_NO_MORE, "P", .reads_text = true,
                     .needs_probes = true},
    [MEASURE_PINI] = {"pini", FAMILY_GADGET, 1, 1, TAKES_NO_MORE, "P", .reads_text = true,
                      .needs_probes = true},
    [MEASURE_UNIFORM_SHARES] = {"uniform_shares", FAMILY_GADGET, 1, 1, TAKES_NO_MORE, "P",
                                .reads_text = true},
};

const MeasureTraits *measure_traits(MeasureKind kind) {
    assert((size_t)kind < COUNT_OF(measures) && measures[kind].name);
    return &measures[kind];
}

bool measure_named(const char *name, MeasureKind *kind) {
    for (size_t row = 0; row < COUNT_OF(measures); row++) {
        *kind = (MeasureKind)row;
        if (*kind != MEASURE_PROFILE && !strcmp(measure_name(*kind), name)) return true;
    }
    return false;
}

bool is_measure_name(const char *name) {
    MeasureKind ignored;
    return measure_named(name, &ignored);
}
