// Working back from some literals, a stage at a time, and no further than their masks. Private to
// bits/. docs/semantics.md has the argument.
//
// A sweep holds a *system* that has the same distribution as the literals, for each value of the
// inputs. Its *rows* are the literals, and then the two operands of each and that has been
// *opened*. Each row is a sum of a constant, masks, opened ands and nodes of the *frontier*; the
// *column* of one of those is the set of rows that it is in. The masks are uniform, and independent
// of the frontier.
#ifndef SPC_BACKEND_PROBING_BITS_SWEEP_H
#define SPC_BACKEND_PROBING_BITS_SWEEP_H

#include "backend/probing/bits/xag.h"

typedef struct {
    size_t first_row; // of its operands; its column has only lower ones
    uint64_t *column;
    bool is_live;
} Opened;

// An and that is about to be opened.
typedef struct {
    size_t node;
    uint64_t hash; // of its column
    bool is_opened;
} Product;

typedef struct {
    const Xag *xag;
    Arena *arena;
    size_t words, shown, rows; // in a column; how many rows are literals; how many there are
    uint64_t *live;            // the rows that still matter
    uint64_t *ones;            // the rows whose constant is 1
    uint64_t *pivots;          // the highest row of each mask
    uint64_t *masks;           // see mask_at
    size_t live_count, rank;
    VECTOR(Opened) opened;
    VECTOR(Product) products;
    VECTOR(uint32_t) frontier;
    uint64_t *pending, *pending_words; // the same as a set, and its words that are not 0
    size_t latest;                     // of them; or 0
    uint32_t *places;                  // by node: where its column begins, from 1; or 0
    VECTOR(uint64_t) columns, store;
} Sweep;

// The column of the mask whose highest row this is.
static inline uint64_t *mask_at(const Sweep *sweep, size_t pivot) {
    return sweep->masks + pivot * sweep->words;
}

// Of a node of the frontier.
static inline uint64_t *column_of(const Sweep *sweep, size_t node) {
    return sweep->columns.items + sweep->places[node] - 1;
}

Sweep *sweep_new(Arena *arena, const Xag *xag);
// Starts afresh, with room for at least so many rows beside the literals.
void sweep_start(Sweep *sweep, Literals literals, size_t room);
// Passes the xors and coins of the latest stage, which leaves its ands on the frontier. Returns
// whether that has added a mask.
bool sweep_pass_stage(Sweep *sweep);
// Opens those ands. Returns false if there is no room for them.
bool sweep_open_stage(Sweep *sweep);
// Whether the frontier holds nothing but inputs.
bool sweep_is_over(const Sweep *sweep);

// Takes the masks out of a column, which is then 0 at every pivot. Returns whether anything is
// left.
bool sweep_reduce(const Sweep *sweep, uint64_t *column);
// Adds a mask with that column, which is overwritten; sweep_tidy must follow.
void sweep_add_mask(Sweep *sweep, uint64_t *column);
// Drops the ands that the masks cover, with their rows.
void sweep_tidy(Sweep *sweep);
// Whether no node of the frontier that has a secret is left once the masks are taken out.
bool sweep_is_clear(const Sweep *sweep);

#endif
