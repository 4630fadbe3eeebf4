// The algebraic engine: decides relations on polynomials, at a cost that does not depend on the
// size of the ring. What it can neither prove nor refute, it leaves over without its masks.
#ifndef SPC_BACKEND_ALGEBRAIC_ALGEBRAIC_H
#define SPC_BACKEND_ALGEBRAIC_ALGEBRAIC_H

#include "backend/engine/engine.h"

extern const EngineEntry algebraic_engine;

#endif
