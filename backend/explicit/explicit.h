// The explicit engine, as the judge sees it: it lists states, and takes every kind of question.
#ifndef SPC_BACKEND_EXPLICIT_EXPLICIT_H
#define SPC_BACKEND_EXPLICIT_EXPLICIT_H

#include "backend/explicit/cache.h"
#include "backend/explicit/explain.h"

extern const EngineEntry explicit_engine;

// alone.c: docs/semantics.md has the rules. May halt as undecided.
void explicit_alone(const Question *question, Answer *answer);

#endif
