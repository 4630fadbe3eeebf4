// Evaluating expressions in one state. A fault halts the work, with the state that shows it.
#ifndef SPC_BACKEND_EVALUATE_EVALUATE_H
#define SPC_BACKEND_EVALUATE_EVALUATE_H

#include "backend/hyper/layout.h"
#include "backend/passes/halt.h"

typedef struct BoundValue {
    const void *variable;
    Rat value;
    const struct BoundValue *outer;
} BoundValue;

typedef struct Evaluator {
    Arena *arena; // for large numbers and lists of outcomes
    Halt *halt;
    const Stmt *stmt; // named in a fault; may be NULL
    const Layout *layout;
    const uint64_t *key;
    const Int *positions; // by cell id, in place of a packed state; or NULL
    const BoundValue *bound;
} Evaluator;

typedef struct {
    Rat value, probability;
} Outcome;

typedef VECTOR(Outcome) Outcomes;

Rat evaluator_read(const Evaluator *evaluator, const Cell *cell);
Rat evaluate(Evaluator *evaluator, const Expr *expr);
bool evaluate_condition(Evaluator *evaluator, const Expr *expr);
// Follows indices down to an item of a table.
const Expr *evaluate_element(Evaluator *evaluator, const Expr *expr);
// Appends the outcomes that can happen, their probabilities times `scale`. A value may repeat.
void evaluate_outcomes(Evaluator *evaluator, const Expr *expr, Rat scale, Outcomes *outcomes);
// How many items of a SET this one counts for; `low` is where a range starts.
Int set_item_count(Evaluator *evaluator, const Expr *item, Int *low);
// The sum of those. It is not 0.
Int set_size(Evaluator *evaluator, const Expr *set);
// One for each item of a MIX. They add up to 1.
const Rat *mix_probabilities(Evaluator *evaluator, const Expr *mix);
_Noreturn void evaluator_fault(const Evaluator *evaluator, Fault fault);

#endif
