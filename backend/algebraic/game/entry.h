// Algebra for what has checks in it: claims about a cheat, and chances that a test passes by luck.
#ifndef SPC_BACKEND_ALGEBRAIC_GAME_ENTRY_H
#define SPC_BACKEND_ALGEBRAIC_GAME_ENTRY_H

#include "backend/engine/engine.h"

// For a relation in a game, a distance, `prob` or `expect`.
void answer_by_checks(const Question *question, Answer *answer);

#endif
