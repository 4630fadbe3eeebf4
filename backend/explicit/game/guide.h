// A strategy on a board, and the two ways to write one down. Private to game/.
#ifndef SPC_BACKEND_EXPLICIT_GAME_GUIDE_H
#define SPC_BACKEND_EXPLICIT_GAME_GUIDE_H

#include "backend/explain/exploit.h"
#include "backend/explicit/game/board.h"

// What she remembers beside her position. Its meaning is the guide's own.
typedef const void *Memory;

typedef struct {
    size_t option;
    Rat probability;
    Memory memory;
} Advice;

typedef VECTOR(Advice) Advices;

typedef struct Guide {
    Board *board;
    // None if nothing is left to win.
    Advices (*advise)(const struct Guide *guide, Arena *arena, Memory memory, size_t position);
    // Whether one option at the position does as well as the other. May be NULL.
    bool (*is_as_good)(const struct Guide *guide, size_t position, size_t option, size_t other);
    // How well a run through the position shows what she gains; 0 if it does not.
    Rat (*worth)(const struct Guide *guide, Arena *arena, Memory memory, size_t position);
    // The endings on which she bets at the end of a run. May be NULL.
    Endings (*bet)(const struct Guide *guide, Arena *arena, Memory memory, size_t position);
} Guide;

// story.c: fills in the deeds and the endings, with the run that is worth most.
void tell_best_run(const Guide *guide, Memory memory, Exploit *exploit);
// What she sees on the way to an arrival, in order.
void add_sights(Arena *arena, Happenings *happenings, History history);

// automaton.c: with a first state for each memory. NULL if it would be too long to read.
const Automaton *automaton_for(const Guide *guide, const Memory *memories, size_t count);

#endif
