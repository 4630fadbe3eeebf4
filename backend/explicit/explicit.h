// The explicit engine, as the judge sees it: it lists states, and takes every kind of question.
#ifndef SPC_BACKEND_EXPLICIT_EXPLICIT_H
#define SPC_BACKEND_EXPLICIT_EXPLICIT_H

#include "backend/explicit/cache.h"
#include "backend/explicit/explain.h"

extern const EngineEntry explicit_engine;

// alone.c: docs/semantics.md has the rules. May halt as undecided.
void explicit_alone(const Question *question, Answer *answer);

// privacy.c: the capacities and the measures of privacy, of a program that has no effect.
void explicit_privacy(const Question *question, Answer *answer);
// within.c: `within`, and the measure `distance`.
void explicit_distance(const Question *question, Answer *answer);

#endif
