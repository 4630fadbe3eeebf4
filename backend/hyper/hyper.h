// Hyper-distributions, as sets of fractions: unnormalised distributions over packed states.
//
// A fraction is a rational scale times a vector of positive integer weights with no common factor,
// sorted by key. That form is unique, so similar fractions have the same vector, and a hyper adds
// them up as they arrive. A hyper owns an arena that holds all of it; traces live elsewhere.
#ifndef SPC_BACKEND_HYPER_HYPER_H
#define SPC_BACKEND_HYPER_HYPER_H

#include "backend/hyper/records.h"
#include "base/rat.h"

// One of the sequences of observations that lead to a fraction.
typedef struct {
    const struct Trace *last; // NULL if nothing was seen, or the run is not traced
    Rat share;                // of the fraction's probability
} History;

#define NO_HISTORY ((History){NULL, RAT_ONE})

typedef struct {
    Rat scale;
    size_t count;
    const uint64_t *entries; // each is a key and then a weight
    uint64_t hash;           // of the entries
    History history;
} Fraction;

typedef struct {
    Arena *arena;
    size_t words; // in a key
    size_t entry_count;
    VECTOR(Fraction) fractions;
    Index index;
} Hyper;

Hyper *hyper_new(size_t words);
void hyper_free(Hyper *hyper);

static inline const uint64_t *entry_key(const Hyper *hyper, const Fraction *fraction,
                                        size_t position) {
    return fraction->entries + position * (hyper->words + 1);
}

static inline Int entry_weight(const Hyper *hyper, const Fraction *fraction, size_t position) {
    return word_weight(entry_key(hyper, fraction, position)[hyper->words]);
}

// Finds the fraction of `hyper` that is similar to this one, which may belong to another.
bool hyper_find(const Hyper *hyper, const Fraction *fraction, size_t *position);
// Copies the fraction in.
void hyper_add(Hyper *hyper, const Fraction *fraction);
void hyper_add_all(Hyper *hyper, const Hyper *other);
bool hyper_equal(const Hyper *a, const Hyper *b);

// Makes a fraction of the sorted records from `*next` on that share a tag, and moves `*next` past
// them. It reuses their storage, and is valid until the buffer or `scratch` changes.
Fraction fraction_from_records(Arena *scratch, Records *records, size_t *next, Rat scale);
// Sorts the records, and adds a fraction for each tag.
void hyper_add_records(Hyper *hyper, Arena *scratch, Records *records, Rat scale, History history);

Int fraction_total(Arena *arena, const Hyper *hyper, const Fraction *fraction);
Rat fraction_mass(Arena *arena, const Hyper *hyper, const Fraction *fraction);
// The probability in this fraction of the keys that equal `key` on the bits of `mask`.
Rat fraction_mass_at(Arena *arena, const Hyper *hyper, const Fraction *fraction,
                     const uint64_t *mask, const uint64_t *key);

// Adds to `into` the sum of all of `hyper`'s fractions, as if nothing had been seen.
void hyper_add_sum(Hyper *into, const Hyper *hyper, History history);
// Sums out the bits that are not in `mask`, which has `words` words; NULL keeps that many words
// whole.
Hyper *hyper_project(const Hyper *hyper, const uint64_t *mask, size_t words);

// Cuts the fraction into one for each value of the bits of `mask`, and adds those to `into`.
void hyper_add_split(Hyper *into, const Fraction *fraction, const uint64_t *mask);
// Adds the single state `key`, with this probability.
void hyper_add_point(Hyper *into, const uint64_t *key, Rat probability);
Rat hyper_mass(Arena *arena, const Hyper *hyper);

#endif
