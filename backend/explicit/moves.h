// What one step does to one state: a list of moves, remembered by the bits that the step reads.
#ifndef SPC_BACKEND_EXPLICIT_MOVES_H
#define SPC_BACKEND_EXPLICIT_MOVES_H

#include "backend/evaluate/evaluate.h"
#include "backend/hyper/records.h"
#include "backend/hyper/tags.h"
#include "backend/passes/plan.h"

// A move is laid out like a record. Its key holds the new values of the cells that the step may
// assign, and its weight over `denominator` is its probability. The tag of a branch, a loop or an
// assumption is the value of its selector, as an Int's word.
typedef struct {
    Int denominator;
    size_t count;
    const uint64_t *records;
} Moves;

typedef struct Mover Mover;

// The mover lives in `arena` until mover_free. `evaluator` supplies the layout and the halt.
Mover *mover_new(Arena *arena, Evaluator evaluator, const Step *step);
void mover_free(Mover *mover);
// The bits that the step may assign.
const uint64_t *mover_written(const Mover *mover);
const Tags *mover_tags(const Mover *mover);
// The list is valid until the next call; its weights, until mover_trim.
const Moves *mover_moves(Mover *mover, const uint64_t *key);
// Forgets what is remembered, if that has grown large.
void mover_trim(Mover *mover);

#endif
