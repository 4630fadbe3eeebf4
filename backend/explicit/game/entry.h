// The explicit engine's way with a cheat: docs/semantics.md has the rules.
#ifndef SPC_BACKEND_EXPLICIT_GAME_ENTRY_H
#define SPC_BACKEND_EXPLICIT_GAME_ENTRY_H

#include "backend/engine/engine.h"

// For a question that is_a_game.
void answer_game(const Question *question, Answer *answer);

// best.c: the same for a measure of one program.
void measure_best_play(const Question *question, Answer *answer);

#endif
