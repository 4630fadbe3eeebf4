// The variables of one symbolic question, and their order.
//
// The order decides whether diagrams stay small. Narrow cells are placed as they are first used,
// the newest nearest the root, where the work is. Wide cells are interleaved, bit by bit, below
// them, as alignment.h says; levels.h moves some narrow ones there too. An observation goes just
// above what it depends on.
#ifndef SPC_BACKEND_SYMBOLIC_SPACE_H
#define SPC_BACKEND_SYMBOLIC_SPACE_H

#include "backend/symbolic/levels.h"
#include "backend/symbolic/word.h"

// No rule suits every program, so a caller that runs out of patience can try the other order.
typedef enum { ORDER_LIKELY, ORDER_OTHER } VariableOrder;

typedef struct {
    WordContext words;
    const Frame *frame;
    size_t narrowest_interleaved;
    Alignment *alignment;
    Levels *levels;
    uint64_t top, cursor; // positions: the highest so far, and where a following program is
    bool following;       // an earlier program has placed the inputs
    VECTOR(bool) known;   // for each variable: the observer sees it
    Variables words_of;   // for each variable: the first of its word, or itself
    // The state x: what both programs of a comparison share. Width 0 until it is first needed.
    Word *initial, *final; // positions, for each kept cell
    Variables hidden, visible;
    DdVector pinned;     // never collected
    bool may_keep_coins; // whose sum is given up; see SymbolicRun
    uint64_t patience;   // for those sums, as in dd_try_sum
} Space;

Space space_new(Halt *halt, const Plan *plans, size_t count, VariableOrder order);

// Where the next variables go, if nothing else says.
void space_advance(Space *space);
void space_follow(Space *space, Word near);

// Where a number's bits lie, if it is wide enough to be interleaved or has a level.
typedef struct {
    int64_t offset;
    bool is_a_level;
} Seat;

Seat cell_seat(const Space *space, const Cell *cell);
Seat expr_seat(const Space *space, const Expr *expr);

typedef struct {
    size_t width;
    Seat seat;
} Extent;

// The variable for one bit of a number. It goes near `anchor`, if that is not a leaf.
Dd space_add_bit(Space *space, size_t bit, Extent extent, Dd anchor, bool known, Variables *list);
// A fresh unsigned word. `anchors` may be NULL.
Word space_add_word(Space *space, Extent extent, const Word *anchors, bool known, Variables *list);
// The shared variables of a kept cell, made on first use.
Word space_state_word(Space *space, size_t kept, bool is_final, const Word *anchors);
void space_pin(Space *space, Word word);
Variables space_variables(const Space *space); // all that there are so far
// Both lists' variables, in the space's arena.
Variables variables_join(Space *space, Variables a, Variables b);

// The variables of the initial values that the state has, or of the final ones.
Variables space_state_variables(Space *space, bool is_final);

// Each leaning past these is a seed.
enum { LEAN_LOW = 0, LEAN_HIGH = 1, LEANINGS = 4 };
// An assignment in `where` whose initial values lean most that way, their high bits first.
const bool *leaning_start(Space *space, Dd where, unsigned leaning);

// Values of the kept cells under an assignment: the initial ones, or the final ones.
State space_state(Space *space, bool is_final, const bool *assignment);

#endif
