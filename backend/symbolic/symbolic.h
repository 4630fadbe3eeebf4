// The symbolic engine: decides obligations on decision diagrams, without listing states.
//
// Faults halt as errors, exactly as in the explicit engine; what it cannot do halts as unsupported.
// Its work is freed with the current region. Counterexamples go into the halt's arena.
#ifndef SPC_BACKEND_SYMBOLIC_SYMBOLIC_H
#define SPC_BACKEND_SYMBOLIC_SYMBOLIC_H

#include "backend/explain/counterexample.h"
#include "backend/symbolic/space.h"

typedef struct Comparison Comparison;

Comparison *symbolic_compare(Halt *halt, const Frame *frame, const Program *spec,
                             const Program *impl, VariableOrder order);
// If the answer is no and `example` is not NULL, these fill it in.
bool symbolic_agree(Comparison *comparison, Counterexample *example);
// The programs must agree, and one must be an ideal functionality. `reversed` asks for I [= S.
bool symbolic_refines(Comparison *comparison, bool reversed, Counterexample *example);

// bayes, prob or expect, in the frame of the measure's subject and before its `spare`.
Rat symbolic_measure(Halt *halt, const Frame *frame, const Measure *measure, VariableOrder order);
// Runs a program only for its faults.
void symbolic_check(Halt *halt, const Frame *frame, const Program *program, VariableOrder order);

#endif
