// Explanations from the explicit engine. Results go into the halt's arena.
#ifndef SPC_BACKEND_EXPLICIT_EXPLAIN_H
#define SPC_BACKEND_EXPLICIT_EXPLAIN_H

#include "backend/engine/engine.h"
#include "backend/explicit/execute.h"
#include "backend/refine/refine.h"

// The claim that `leakier` refines `safer`, which is false.
typedef struct {
    const Frame *frame;
    const Program *safer, *leakier;
    bool reversed;        // `safer` is the directive's implementation
    bool functional_only; // the claim is only that they agree
} Failure;

// `reversed` takes the question's second program for the safer one.
static inline Failure failure_of(const Question *question, bool reversed) {
    return (Failure){question->frame, question->programs[reversed], question->programs[!reversed],
                     reversed, question->relation == RELATION_FUNCTIONAL};
}

// Given the hypers and the checked decision in the claim's frame, finds the simplest story.
Counterexample explain_failure(Halt *halt, const Failure *failure, const Hyper *safer,
                               const Hyper *leakier, const Decision *decision);

// Runs both programs from `starts` alone, or from the frame's prior if there are none, and tells
// the story there. With `remember`, the start is part of the secret. It is an internal error if the
// claim holds there.
Counterexample explain_at(Halt *halt, const Failure *failure, Starts starts, bool remember);

// The hypers must have been traced.
Simulator describe_simulator(Halt *halt, const Hyper *spec, const Hyper *impl, Transfers matrix);

// The observations of a history, oldest first.

Traces traces_in_order(Arena *arena, History history);

// The same in a line, in the halt's arena.
const char *history_label(Halt *halt, Arena *scratch, History history);

#endif
