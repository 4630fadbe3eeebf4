// Weighing pairs of neighbours against each other. A pair is the two values of each input that is
// set.
#ifndef SPC_BACKEND_NOISE_PAIRS_H
#define SPC_BACKEND_NOISE_PAIRS_H

#include "backend/noise/search.h"

// The measure's value at a score, or so many times that.
typedef struct {
    Score score;
    size_t times;
} Mark;

// It lives in the search's arena.
typedef struct {
    Search *search;
    bool has_neighbours;
    bool has_step; // the step leads from some permitted state to one, if only to the same
    bool is_done;  // no pair can be worse
    Mark worst[2]; // from below, and from above
    Frontier frontier;
    // The pair that has the first of those, and what tells it apart.
    State states[2];
    SizeVector parts;
    const Cell *visible;
    // What has been worked out already.
    StringSet keys, lists;
    VECTOR(const Weighing *) weighings; // for each key: both directions
    Arena *scratch;
} Tournament;

Tournament *tournament_new(Search *search);
// The parts are all that can tell the two apart, and all their inputs that matter are set.
void enter_pair(Tournament *tournament, SizeVector parts);
// The step leads from the first to the second. If no pair is worse, the first such is the one
// named.
void enter_step(Tournament *tournament);
// The two differ in a cell that she sees.
void enter_visible_change(Tournament *tournament, const Cell *cell);
void enter_upper_bound(Tournament *tournament, Mark mark);
// The neighbours have no observation if none tells them apart.
void declare_worst(Tournament *tournament, Answer *answer);

// changes.c and lookalikes.c: enter every pair, of a measure with a step and of one without.
void enter_changes(Tournament *tournament);
void enter_lookalikes(Tournament *tournament);

#endif
