// A claim about all runs of one or two programs, as a circuit whose targets must never be 1. Their
// coins are inputs like their initial values, so how likely a run is plays no part. All lives in
// the arena passed in.
#ifndef SPC_BACKEND_PROBING_BITS_MITER_H
#define SPC_BACKEND_PROBING_BITS_MITER_H

#include "backend/evaluate/sample.h"
#include "backend/probing/bits/search.h"

// An initial value or a coin. Its inputs are numbered in a row.
typedef struct {
    const Cell *global; // or NULL for a coin, and then the next two say whose it is
    size_t side;
    const Stmt *stmt;
    Int size;
    size_t first_input, width;
    bool is_mask; // a coin of whole bits that is never added as it stands
} Unknown;

typedef struct {
    Goal goal;
    VECTOR(Unknown) unknowns;
    bool is_partial; // the targets leave out something that is seen, so they can only refute
    bool has_masks;
    Literals seen; // by the observer in the second program, if that matters
} Miter;

// These give NULL if some value has no circuit. The frame must have no `given`.
// Its targets say that the program faults.
Miter *miter_of_faults(Arena *arena, const Frame *frame, const Program *program);
// Its targets say that programs without faults end differently, or that a program which may show no
// more than the other does.
Miter *miter_of_programs(Arena *arena, const Frame *frame, const Program *const programs[2],
                         const bool shows_no_more[2]);

// Sets the masks to 0, if it can prove that no target, and nothing that is seen, depends on them.
// Returns whether it has.
bool miter_unmask(Arena *arena, Miter *miter);

// The runs that a hit stands for.
typedef struct {
    State start;
    Script scripts[2];
    Int odds[2]; // each has at least one chance in so many
} Witness;

Witness miter_witness(Arena *arena, const Miter *miter, const bool *hit);

#endif
