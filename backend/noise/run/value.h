// What a cell holds in a run with noise, and how that is packed into a word of a state.
#ifndef SPC_BACKEND_NOISE_RUN_VALUE_H
#define SPC_BACKEND_NOISE_RUN_VALUE_H

#include "backend/noise/run/law.h"
#include "sem/ir/interval.h"

// Noise that has been drawn but not listed. All that the run has found out is that it is in
// `range`.
typedef struct {
    Law *law;
    uint64_t birth; // tells it from the others of its state, and says which is older
    Range range;
} Draw;

typedef enum {
    VALUE_EXACT,   // a
    VALUE_LINEAR,  // a + b × a draw
    VALUE_BLURRED, // somewhere from a to b, either of which may be infinite
} ValueKind;

typedef struct {
    ValueKind kind;
    bool is_integer; // of a blurred one
    bool is_lumped;  // a blurred one that depends on which output of a lump she has seen
    uint32_t draw;   // of a linear one: its number in the machine
    Rat a, b;
} Value;

static inline Value value_of(Rat number) {
    return (Value){VALUE_EXACT, .a = number, .b = RAT_ZERO};
}

// Of one that is not linear.
static inline Interval value_interval(Value value) {
    assert(value.kind != VALUE_LINEAR);
    return value.kind == VALUE_EXACT ? interval_point(value.a)
                                     : (Interval){value.a, value.b, value.is_integer};
}

static inline Value value_within(Interval interval, bool is_lumped) {
    if (rat_equal(interval.low, interval.high)) return value_of(interval.low);
    return (Value){VALUE_BLURRED, interval.integer, is_lumped, 0, interval.low, interval.high};
}

// A cell's slot, and then a small integer or the number of a value in the pool.
typedef uint64_t Word;
enum {
    PAYLOAD_BITS = 40,
    MOST_SLOTS = 1 << (64 - PAYLOAD_BITS),
    FIRST_SHOWN_SLOT = MOST_SLOTS / 2
};

// Where the k-th value that a step shows waits to be seen.
static inline size_t shown_slot(size_t k) {
    return MOST_SLOTS - 1 - k;
}

typedef struct {
    Value value;
    Draw draw; // if it is linear
} Pooled;

// Zeroed but for its arena, it is empty.
typedef struct {
    Arena *arena;
    VECTOR(Pooled) items;
    Index index;
} Pool;

static inline size_t word_slot(Word word) {
    return word >> PAYLOAD_BITS;
}

static inline uint64_t word_payload(Word word) {
    return word & (((uint64_t)1 << PAYLOAD_BITS) - 1);
}

// NULL for a small integer. It is valid until the pool grows.
static inline const Pooled *word_pooled(const Pool *pool, Word word) {
    return word & 1 ? &pool->items.items[word_payload(word) >> 1] : NULL;
}

// The `draw` of a linear value is not set.
static inline Value word_value(const Pool *pool, Word word) {
    if (word & 1) return word_pooled(pool, word)->value;
    return value_of(rat_of((int64_t)(word << (64 - PAYLOAD_BITS)) >> (65 - PAYLOAD_BITS)));
}

// Equal values get equal payloads. `draw` is NULL unless the value is linear.
Word word_for(Pool *pool, size_t slot, Value value, const Draw *draw);

#endif
