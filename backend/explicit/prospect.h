// Whether listing states is likely to be the quickest way to an answer.
#ifndef SPC_BACKEND_EXPLICIT_PROSPECT_H
#define SPC_BACKEND_EXPLICIT_PROSPECT_H

#include "backend/engine/engine.h"

Prospect explicit_prospect(const Question *question, Dimensions dimensions, unsigned tactic);

#endif
