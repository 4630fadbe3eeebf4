// A sum is written out down to the ands of its latest stage, as a polynomial in their operands and in
// the earlier nodes that it has. Simulation suggests which sums of those are unmasked themselves; each
// is then proved in the same way, once, and so a round costs what the first did. With each such sum
// taken for a new variable, every term that has any other variable must cancel.
#include "backend/probing/bits/unmask.h"

#include <string.h>

#include "base/bitset.h"
#include "base/budget.h"

enum { TRACE_WORDS = 8, MOST_VARIABLES = 448, VARIABLE_WORDS = MOST_VARIABLES / 64 };
enum { MOST_STAGES = 8, DEEPEST = 2000 };

// A node's values at one setting of the inputs and many of the coins, less its value at the first.
typedef struct {
    uint64_t words[TRACE_WORDS];
} Trace;

struct Unmasker {
    Arena *arena;
    const Xag *xag;
    Trace *traces;
    uint64_t *samples;
    StringSet sums; // that have been tried, as ascending nodes
    VECTOR(bool) answers;
    size_t depth;
};

static uint64_t gate_word(const XagNode *node, uint64_t a, uint64_t b) {
    if (node->kind == XAG_XOR) return a ^ b;
    return (node->operands[0] & 1 ? ~a : a) & (node->operands[1] & 1 ? ~b : b);
}

// The first pairs have every input at 0, but for one secret in the second sample.
static uint64_t input_samples(const XagNode *input, size_t word, size_t secrets, uint64_t *seed) {
    const uint64_t evens = 0x5555555555555555, random = random_below(seed, UINT64_MAX);
    if (!word) return input->has_secret && secrets < 32 ? (uint64_t)2 << 2 * secrets : 0;
    return input->has_secret ? random : (random & evens) * 3;
}

static void simulate(Unmasker *unmasker) {
    enum { WORDS = SAMPLES / 64 };
    const Xag *xag = unmasker->xag;
    uint64_t seed = 0, *samples = unmasker->samples;
    for (size_t at = 1, secrets = 0; at < xag->nodes.count; at++) {
        const XagNode *node = &xag->nodes.items[at];
        const size_t a = literal_node(node->operands[0]), b = literal_node(node->operands[1]);
        const uint64_t setting = random_below(&seed, 2) ? UINT64_MAX : 0;
        budget_tick(4);
        for (size_t i = 0; i < TRACE_WORDS; i++)
            unmasker->traces[at].words[i] =
                is_gate(node)
                    ? gate_word(node, unmasker->traces[a].words[i], unmasker->traces[b].words[i])
                : node->kind == XAG_COIN ? random_below(&seed, UINT64_MAX)
                                         : setting;
        for (size_t i = 0; node->kind != XAG_COIN && i < WORDS; i++)
            samples[at * WORDS + i] =
                is_gate(node) ? gate_word(node, samples[a * WORDS + i], samples[b * WORDS + i])
                              : input_samples(node, i, secrets, &seed);
        secrets += node->kind == XAG_INPUT && node->has_secret;
    }
    for (Trace *trace = unmasker->traces; trace < unmasker->traces + xag->nodes.count; trace++)
        for (size_t i = TRACE_WORDS; i-- > 0;) trace->words[i] ^= trace->words[0] & 1 ? UINT64_MAX : 0;
}

Unmasker *unmasker_new(Arena *arena, const Xag *xag) {
    Unmasker *unmasker = NEW(arena, Unmasker);
    *unmasker = (Unmasker){arena, xag, NEW_ARRAY(arena, Trace, xag->nodes.count),
                           NEW_ARRAY(arena, uint64_t, xag->nodes.count * (SAMPLES / 64))};
    simulate(unmasker);
    return unmasker;
}

bool sample_of(const Unmasker *unmasker, size_t node, size_t sample) {
    return bitset_has(unmasker->samples + node * (SAMPLES / 64), sample);
}

static void add_words(uint64_t *sum, const uint64_t *words, size_t count) {
    for (size_t i = 0; i < count; i++) sum[i] ^= words[i];
}

static bool looks_unmasked(const Unmasker *unmasker, SizeVector nodes) {
    Trace sum = {{0}};
    for (size_t i = 0; i < nodes.count; i++)
        add_words(sum.words, unmasker->traces[nodes.items[i]].words, TRACE_WORDS);
    return bitset_next(sum.words, TRACE_WORDS, 0) == SIZE_MAX;
}

// Adds a node to a sum that is in ascending order. One that has no coin is left out.
static void toggle(Arena *arena, const Xag *xag, SizeVector *sum, size_t node) {
    if (!xag->nodes.items[node].has_coin) return;
    size_t at = sum->count;
    while (at && sum->items[at - 1] > node) at--;
    budget_tick(1 + (sum->count - at) / 8);
    if (at && sum->items[at - 1] == node) {
        memmove(sum->items + at - 1, sum->items + at, (sum->count-- - at) * sizeof node);
        return;
    }
    PUSH(arena, *sum, node);
    memmove(sum->items + at + 1, sum->items + at, (sum->count - 1 - at) * sizeof node);
    sum->items[at] = node;
}

// A sum that is being written out: ands that have been opened, and nodes that have not.
typedef struct {
    SizeVector rest; // ascending
    SizeVector ands;
    SizeVector held; // coins, and operands of those ands, which stay as they are
    SizeVector operands;
} Expansion;

// Takes the latest stage off the rest.
static void take_stage(Arena *arena, const Xag *xag, Expansion *sum) {
    SizeVector *rest = &sum->rest;
    const size_t stage = xag->nodes.items[rest->items[rest->count - 1]].stage;
    while (rest->count && xag->nodes.items[rest->items[rest->count - 1]].stage == stage) {
        const size_t latest = rest->items[--rest->count];
        const XagNode *node = &xag->nodes.items[latest];
        budget_tick(sum->operands.count / 8);
        if (node->kind == XAG_COIN || position_among(sum->operands, latest) < sum->operands.count) {
            PUSH(arena, sum->held, latest);
            continue;
        }
        if (node->kind == XAG_AND) PUSH(arena, sum->ands, latest);
        for (size_t i = 0; i < 2; i++) {
            if (node->kind == XAG_AND) PUSH(arena, sum->operands, literal_node(node->operands[i]));
            if (node->kind == XAG_XOR || node->operands[!i] & 1)
                toggle(arena, xag, rest, literal_node(node->operands[i]));
        }
    }
}

// A sum of variables. The n-th is the n-th node, or its unmasked sum if it has one.
typedef struct {
    uint64_t words[VARIABLE_WORDS];
} Variables;

typedef struct {
    SizeVector nodes;
    Variables *values; // of each
    Variables masked;  // the variables that are nodes
} Basis;

static bool prove_relation(Unmasker *unmasker, Arena *arena, const Basis *basis, Variables members) {
    SizeVector sum = {0};
    FOR_MEMBERS(i, members.words, VARIABLE_WORDS) PUSH(arena, sum, basis->nodes.items[i]);
    return sum_is_unmasked(unmasker, sum);
}

// Gaussian elimination on the traces. A node whose sum cannot be proved stays a variable.
static void find_basis(Unmasker *unmasker, Arena *arena, Basis *basis) {
    const size_t count = basis->nodes.count;
    Trace *rests = NEW_ARRAY(arena, Trace, count);
    Variables *members = NEW_ARRAY(arena, Variables, count);
    size_t *pivots = NEW_ARRAY(arena, size_t, count);
    for (size_t i = 0; i < count; i++) {
        rests[i] = unmasker->traces[basis->nodes.items[i]];
        bitset_add(members[i].words, i);
        basis->values[i] = members[i];
        budget_tick(i);
        for (size_t k = 0; k < i; k++) {
            if (pivots[k] == SIZE_MAX || !bitset_has(rests[i].words, pivots[k])) continue;
            add_words(rests[i].words, rests[k].words, TRACE_WORDS);
            add_words(members[i].words, members[k].words, VARIABLE_WORDS);
        }
        pivots[i] = bitset_next(rests[i].words, TRACE_WORDS, 0);
        if (pivots[i] == SIZE_MAX &&
            PROVIDED("the sum that simulation suggests is proved",
                     prove_relation(unmasker, arena, basis, members[i])))
            basis->values[i] = members[i];
        else
            bitset_add(basis->masked.words, i);
    }
}

static const Variables *value_of(const Basis *basis, size_t node) {
    return &basis->values[position_among(basis->nodes, node)];
}

// The coefficient of x × y is in row x and in row y, and that of x itself on the diagonal.
static bool cancels(Arena *arena, const Xag *xag, const Basis *basis, SizeVector sum,
                    SizeVector ands) {
    Variables *products = NEW_ARRAY(arena, Variables, basis->nodes.count), linear = {{0}};
    for (size_t i = 0; i < sum.count; i++)
        add_words(linear.words, value_of(basis, sum.items[i])->words, VARIABLE_WORDS);
    for (size_t i = 0; i < ands.count; i++) {
        const Literal *operands = xag->nodes.items[ands.items[i]].operands;
        const Variables *a = value_of(basis, literal_node(operands[0])),
                        *b = value_of(basis, literal_node(operands[1]));
        budget_tick(basis->nodes.count / 4);
        FOR_MEMBERS(x, a->words, VARIABLE_WORDS) add_words(products[x].words, b->words, VARIABLE_WORDS);
        FOR_MEMBERS(y, b->words, VARIABLE_WORDS) add_words(products[y].words, a->words, VARIABLE_WORDS);
        for (size_t k = 0; k < VARIABLE_WORDS; k++) linear.words[k] ^= a->words[k] & b->words[k];
    }
    FOR_MEMBERS(x, basis->masked.words, VARIABLE_WORDS) {
        if (bitset_next(products[x].words, VARIABLE_WORDS, 0) != SIZE_MAX) return false;
    }
    return !bitsets_meet(linear.words, basis->masked.words, VARIABLE_WORDS);
}

static bool prove_expansion(Unmasker *unmasker, Arena *arena, const Expansion *sum) {
    SizeVector terms = {0};
    for (size_t i = 0; i < sum->rest.count; i++) PUSH(arena, terms, sum->rest.items[i]);
    for (size_t i = 0; i < sum->held.count; i++) PUSH(arena, terms, sum->held.items[i]);
    Basis basis = {{0}};
    for (size_t i = 0; i < terms.count; i++) PUSH(arena, basis.nodes, terms.items[i]);
    for (size_t i = 0; i < sum->operands.count; i++) PUSH(arena, basis.nodes, sum->operands.items[i]);
    sort_distinct(&basis.nodes);
    if (basis.nodes.count > MOST_VARIABLES) return false;
    basis.values = NEW_ARRAY(arena, Variables, basis.nodes.count);
    find_basis(unmasker, arena, &basis);
    return PROVIDED("the terms that have masks cancel",
                    cancels(arena, unmasker->xag, &basis, terms, sum->ands));
}

// Products that cancel need not be of one stage, since one share may be shallower than another.
static bool prove_sum(Unmasker *unmasker, Arena *arena, SizeVector nodes) {
    Expansion sum = {nodes};
    for (size_t stages = 0; sum.rest.count && stages < MOST_STAGES; stages++) {
        take_stage(arena, unmasker->xag, &sum);
        if (prove_expansion(unmasker, arena, &sum)) return true;
    }
    return false;
}

bool sum_is_unmasked(Unmasker *unmasker, SizeVector nodes) {
    if (unmasker->depth == DEEPEST || !looks_unmasked(unmasker, nodes)) return false;
    Arena *arena = arena_new();
    SizeVector sum = {0};
    for (size_t i = 0; i < nodes.count; i++) toggle(arena, unmasker->xag, &sum, nodes.items[i]);
    const size_t known = unmasker->answers.count,
                 number = string_set_copy(unmasker->arena, &unmasker->sums,
                                          sum.count ? (const char *)sum.items : "",
                                          sum.count * sizeof(size_t));
    if (number == known) {
        PUSH(unmasker->arena, unmasker->answers, false);
        unmasker->depth++;
        const bool is_proved = !sum.count || prove_sum(unmasker, arena, sum);
        unmasker->answers.items[number] = is_proved;
        unmasker->depth--;
    }
    arena_free(arena);
    return unmasker->answers.items[number];
}
