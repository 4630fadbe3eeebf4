// A program that is played a turn at a time. Private to game/.
//
// A *position* is a place in the plan where the cheat is to pick, or the end, together with her
// belief there. That is all of her past that matters. Positions are numbered as they are met. A
// board lasts as long as the region in which it was made.
#ifndef SPC_BACKEND_EXPLICIT_GAME_BOARD_H
#define SPC_BACKEND_EXPLICIT_GAME_BOARD_H

#include "backend/explain/honest.h"
#include "backend/explicit/apply.h"

// A step of the plan, and what may follow it.
typedef struct Place {
    const Step *step; // NULL at the end
    struct Place *next, **arms;
    bool has_picks; // itself, or in its arms
    // From here on, under any one strategy, she sees one of at most so many things. It is SIZE_MAX
    // if no bound is known, or if a kept cell may yet change.
    size_t views;
    Hyper *beliefs;       // that have come here
    SizeVector positions; // of each
} Place;

typedef struct {
    Place *place;
    size_t belief;
} Standpoint;

typedef struct {
    Arena *arena;
    Machine machine;
    const Program *program;
    Place *first;
    const Hyper *unborn; // from which a run starts
    VECTOR(Standpoint) positions;
    VECTOR(uint64_t) path; // a hash of the place and the possible states of each open position
} Board;

// The position before the first step, where there is nothing to pick.
static const size_t OPENING = SIZE_MAX;

typedef struct {
    size_t position;
    Rat probability;
    History history; // one way there, if the turn was traced
} Arrival;

typedef VECTOR(Arrival) Arrivals;

Board *board_new(Halt *halt, const Frame *frame, const Program *program);

// Makes the picks, and runs on to the next positions. All that it returns lives in `arena`.
Arrivals board_play(Board *board, Arena *arena, size_t position, size_t option, bool is_traced);
// A walk calls these around all that lies beyond a position. It halts if there is no end to that.
void board_enter(Board *board, size_t position);
void board_leave(Board *board);

bool board_is_over(const Board *board, size_t position);
// It adds up to 1.
const Fraction *board_belief(const Board *board, size_t position);
// The same on the frame's kept cells. The caller frees it.
Hyper *board_kept_belief(const Board *board, size_t position, size_t words);
// The ways to make all the picks that follow each other there.
size_t board_option_count(const Board *board, size_t position);

Happenings board_picks(const Board *board, Arena *arena, size_t position, size_t option);
// The belief once those are made, and in `*place` where the run goes on. The caller frees it.
Hyper *board_after_picks(Board *board, size_t position, size_t option, Place **place);

// For a walk of single steps: whether one stops here for a turn, and at which position.
bool is_turn(const Place *place);
size_t board_position(Board *board, Place *place, const Fraction *belief);

#endif
