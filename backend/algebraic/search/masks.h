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
} Masker;

// It lives in the algebra's arena.
Masker *masker_new(const Rules *rules, Owner owner, Masking masking);

// causal.c: the guide's advice for MASKING_CAUSAL, on an observation and on factors.
bool mask_sight_causally(Masker *masker, Poly value);
bool mask_factors_causally(Masker *masker, const Poly *factors, size_t count);
// masks.c: whether a factor would be better as a coin.
bool is_unwieldy(const Masker *masker, Poly factor);

// scale.c: scales such a coin, so that a product in the value, or under one of its atoms, becomes a
// coin. Returns false if there is none.
bool scale_a_product(const Rules *rules, Poly value, MaskChoice choice);

#endif
