// The symbolic engine: decides obligations on decision diagrams, without listing states.
//
// Faults halt as errors, exactly as in the explicit engine; what it cannot do halts as unsupported.
#ifndef SPC_BACKEND_SYMBOLIC_SYMBOLIC_H
#define SPC_BACKEND_SYMBOLIC_SYMBOLIC_H

#include "backend/engine/engine.h"

extern const EngineEntry symbolic_engine;

#endif
