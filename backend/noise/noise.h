// The noise engine, as the judge sees it. It alone takes `int`; and it weighs privacy one pair of
// neighbours at a time, for long programs too. Its values are exact where that is cheap, and
// otherwise enclosed.
#ifndef SPC_BACKEND_NOISE_NOISE_H
#define SPC_BACKEND_NOISE_NOISE_H

#include "backend/engine/engine.h"

extern const EngineEntry noise_engine;

#endif
