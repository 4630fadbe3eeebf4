/*
 * The wires of a program as linear forms, and the sieve that tells what a set of them can depend
 * on. A network never changes once it is built, so threads may share it; each needs its own sieve.
 */
#ifndef SPC_BACKEND_PROBING_NETWORK_H
#define SPC_BACKEND_PROBING_NETWORK_H

#include "backend/algebraic/poly/ring.h"
#include "backend/probing/wires.h"

// What a simulator may need to be given.
typedef struct {
    const Cell *cell; // if it is an input that is counted by itself
    size_t sharing;   // from 1, if it is a share of a value that an atomic block split up
} Share;

typedef struct {
    size_t signal;
    Int coefficient;
} Summand;

// A sum of signals. Terms that everyone knows have been left out.
typedef struct {
    const Ring *ring;
    size_t count;
    const Summand *terms; // by ascending signal
} Form;

typedef enum {
    SIGNAL_COIN,
    SIGNAL_LEAF, // a function of shares
    SIGNAL_GATE, // some function of its operands, which have coins
} SignalKind;

typedef struct {
    SignalKind kind;
    size_t number; // of a coin; of a gate, above that of every gate under it
    Int size;      // of a coin
    SizeVector operands;
    const uint64_t *support; // a gate's coins, or a leaf's shares
    // From 1, if the gate is a leaf that is 0 or 1 times a form: that leaf, and that form.
    size_t selector, selected;
} Signal;

// Whether adding this multiple of a coin makes any element of the ring uniform.
static inline bool signal_masks(Arena *arena, const Signal *coin, const Ring *ring,
                                Int coefficient) {
    return ring->kind != RING_INTEGERS && int_equal(coin->size, ring->size) &&
           (int_is_one(coefficient) || ring_is_unit(arena, ring, coefficient));
}

// What one probe shows.
typedef struct {
    size_t wire;
    SizeVector forms;
    const uint64_t *coins; // all that it depends on
    const uint64_t *masks; // any one of which makes it uniform, if nothing else depends on it
} Tap;

typedef struct {
    VECTOR(Share) shares;
    VECTOR(Signal) signals;
    VECTOR(Form) forms;
    VECTOR(Tap) taps; // but for wires that show no more than another does
    size_t coin_count, coin_words, share_words;
    size_t sharings;
    bool has_selectors;
    bool has_spent_coins; // that the outsider or the final state sees; they count as shares
} Network;

typedef struct {
    const Wiring *wiring;
    bool counts_cells;   // each hidden input is a share of its own
    bool keeps_finals;   // the final state may be random
    size_t fewest_masks; // a value split with this many coins or more is a sharing; 0 for none
    bool shows_no_coin;  // it is known that the outsider and the final state see none
} NetworkOrder;

// The network lives in `arena`. Halts as unsupported where algebra cannot run the program.
Network *network_new(Arena *arena, Halt *halt, const NetworkOrder *order);
// Whether the program's final state is, as a polynomial, a function of its initial state.
bool effect_is_determined(Halt *halt, const Program *program);

// taps.c: makes the taps, given the forms that each wire shows.
void network_add_taps(Arena *arena, Network *network, const Wiring *wiring, SizeVector *shown);

// sieve.c
typedef struct Sieve Sieve;
Sieve *sieve_new(Arena *arena, const Network *network);
// Shares that suffice to simulate the taps, though fewer may. Valid until the next call. Going
// `by_cases` takes longer, and often finds fewer.
const uint64_t *sieve_needs(Sieve *sieve, const size_t *taps, size_t count, bool by_cases);

#endif
