// Choosing the coins to replace. Any choice that the checker accepts is sound.
#ifndef SPC_BACKEND_ALGEBRAIC_SEARCH_MASKS_H
#define SPC_BACKEND_ALGEBRAIC_SEARCH_MASKS_H

#include "backend/algebraic/search/knowledge.h"
#include "backend/algebraic/search/tactics.h"

// Which of one program's coins may be replaced.
typedef struct {
    Owner owner;
    bool (*allows)(void *context, Variable *coin);
    void *context;
} MaskChoice;

// masks.c
// The newest such coin that the rule `mask` can use in the value; or NULL.
Variable *find_mask(Algebra *algebra, Poly value, MaskChoice choice);
// Applies the rule with such a coin, and returns the coin that the value has become; or NULL.
Variable *make_coin(const Rules *rules, Poly value, MaskChoice choice);

// The guide of one run.
typedef struct {
    Guide guide;
    const Rules *rules;
    Owner owner;
    Masking masking;
    Knowledge knowledge; // the coins that have turned out to be observations
    Knowledge exposed;   // with MASKING_CAUSAL, also those that any observation depends on
    size_t scanned;      // see pack_sums
} Masker;

// It lives in the algebra's arena.
Masker *masker_new(const Rules *rules, Owner owner, Masking masking);

// causal.c: the guide's advice for MASKING_CAUSAL, on an observation and on factors.
bool mask_sight_causally(Masker *masker, Poly value);
bool mask_factors_causally(Masker *masker, const Poly *factors, size_t count);
// masks.c: whether a factor would be better as a coin.
bool is_unwieldy(const Masker *masker, Poly factor);

// packs.c: packs the coins of each sum that has digits: the value, and the operands of the atoms
// from number `*scanned` on.
void pack_sums(const Rules *rules, Poly value, MaskChoice choice, size_t *scanned);

// arrays.c: renumbers an array of coins from which a term of the values picks, unless one of them
// is `first_new` or newer. Returns false if there is none.
bool renumber_an_array(const Rules *rules, PolyVector values, MaskChoice choice, size_t first_new);
bool has_any_coin_of(Algebra *algebra, Poly value, VariableVector coins);

// scale.c: scales such a coin, so that a product in the value, or under one of its atoms, becomes a
// coin. Returns false if there is none.
bool scale_a_product(const Rules *rules, Poly value, MaskChoice choice);

#endif
