// A sum is written out down to the ands of its latest stage, as a polynomial in their operands and
// in the earlier nodes that it has. Simulation suggests which sums of those are unmasked
// themselves; each is then proved in the same way, once, and so a round costs what the first did.
// With each such sum taken for a new variable, every term that has any other variable must cancel.
#include "backend/probing/bits/unmask.h"

#include <string.h>

#include "base/bitset.h"
#include "base/budget.h"

enum { TRACE_WORDS = 8, MOST_VARIABLES = 448, VARIABLE_WORDS = MOST_VARIABLES / 64 };
enum { SAMPLE_WORDS = SAMPLES / 64, MOST_STAGES = 32, DEEPEST = 2000 };

// A node's values in groups of 16 runs that differ only in their coins, less the first of each
// group.
static const uint64_t GROUP_STARTS = 0x0001000100010001, GROUP = 0xffff;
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

// The first pairs have every input at 0, but for one secret in the second sample.
static uint64_t input_samples(const XagNode *input, size_t word, size_t secrets, uint64_t *seed) {
    const uint64_t evens = 0x5555555555555555, random = random_below(seed, UINT64_MAX);
    if (!word) return input->has_secret && secrets < 32 ? (uint64_t)2 << 2 * secrets : 0;
    return input->has_secret ? random : (random & evens) * 3;
}

static void simulate(Unmasker *unmasker) {
    const Xag *xag = unmasker->xag;
    uint64_t seed = 0, *samples = unmasker->samples;
    for (size_t at = 1, secrets = 0; at < xag->nodes.count; at++) {
        const XagNode *node = &xag->nodes.items[at];
        const size_t a = literal_node(node->operands[0]), b = literal_node(node->operands[1]);
        budget_tick(4);
        for (size_t i = 0; i < TRACE_WORDS; i++)
            unmasker->traces[at].words[i] =
                is_gate(node) ? gate_word(node->kind, node->operands, unmasker->traces[a].words[i],
                                          unmasker->traces[b].words[i])
                : node->kind == XAG_COIN ? random_below(&seed, UINT64_MAX)
                                         : (random_below(&seed, UINT64_MAX) & GROUP_STARTS) * GROUP;
        for (size_t i = 0; node->kind != XAG_COIN && i < SAMPLE_WORDS; i++)
            samples[at * SAMPLE_WORDS + i] =
                is_gate(node) ? gate_word(node->kind, node->operands, samples[a * SAMPLE_WORDS + i],
                                          samples[b * SAMPLE_WORDS + i])
                              : input_samples(node, i, secrets, &seed);
        secrets += node->kind == XAG_INPUT && node->has_secret;
    }
    for (Trace *trace = unmasker->traces; trace < unmasker->traces + xag->nodes.count; trace++)
        for (size_t i = 0; i < TRACE_WORDS; i++)
            trace->words[i] ^= (trace->words[i] & GROUP_STARTS) * GROUP;
}

Unmasker *unmasker_new(Arena *arena, const Xag *xag) {
    Unmasker *unmasker = NEW(arena, Unmasker);
    *unmasker = (Unmasker){arena, xag, NEW_ARRAY(arena, Trace, xag->nodes.count),
                           NEW_ARRAY(arena, uint64_t, xag->nodes.count * SAMPLE_WORDS)};
    simulate(unmasker);
    return unmasker;
}

bool sample_of(const Unmasker *unmasker, size_t node, size_t sample) {
    return bitset_has(unmasker->samples + node * SAMPLE_WORDS, sample);
}

static bool looks_unmasked(const Unmasker *unmasker, SizeVector nodes) {
    Trace sum = {{0}};
    for (size_t i = 0; i < nodes.count; i++)
        bitset_flip(sum.words, unmasker->traces[nodes.items[i]].words, TRACE_WORDS);
    return bitset_next(sum.words, TRACE_WORDS, 0) == SIZE_MAX;
}

// Adds a node to a sum that is in ascending order.
static void toggle(Arena *arena, SizeVector *sum, size_t node) {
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

// The same, where a node that has no coin does not count.
static void toggle_masked(Arena *arena, const Xag *xag, SizeVector *sum, size_t node) {
    if (xag->nodes.items[node].has_coin) toggle(arena, sum, node);
}

// A sum that is being written out.
typedef struct {
    SizeVector nodes; // ascending
    SizeVector ands;  // each stands for the product of its operands' nodes
} Expansion;

// Writes out the gates of the latest stage that has any. Returns false if there is none.
static bool take_stage(Arena *arena, const Xag *xag, Expansion *sum) {
    SizeVector *nodes = &sum->nodes, coins = {0};
    size_t stage = SIZE_MAX;
    while (nodes->count) {
        const size_t latest = nodes->items[nodes->count - 1];
        const XagNode *node = &xag->nodes.items[latest];
        if (stage != SIZE_MAX && node->stage != stage) break;
        nodes->count--;
        if (node->kind == XAG_COIN) PUSH(arena, coins, latest);
        if (node->kind == XAG_COIN) continue;
        stage = node->stage;
        if (node->kind == XAG_AND) PUSH(arena, sum->ands, latest);
        for (size_t i = 0; i < 2; i++)
            if (node->kind == XAG_XOR || node->operands[!i] & 1)
                toggle_masked(arena, xag, nodes, literal_node(node->operands[i]));
    }
    while (coins.count) PUSH(arena, *nodes, coins.items[--coins.count]);
    return stage != SIZE_MAX;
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

static SizeVector nodes_among(Arena *arena, const Basis *basis, Variables members) {
    SizeVector nodes = {0};
    FOR_MEMBERS(i, members.words, VARIABLE_WORDS) PUSH(arena, nodes, basis->nodes.items[i]);
    return nodes;
}

// Whether the nodes, in ascending order, cancel once their xors are written out.
static bool sum_is_zero(Arena *arena, const Xag *xag, SizeVector nodes) {
    while (nodes.count && xag->nodes.items[nodes.items[nodes.count - 1]].kind == XAG_XOR) {
        const Literal *operands = xag->nodes.items[nodes.items[--nodes.count]].operands;
        for (size_t i = 0; i < 2; i++) toggle(arena, &nodes, literal_node(operands[i]));
    }
    return !nodes.count;
}

// A row of an elimination: what simulation gives for a sum of nodes, and that sum in two ways.
typedef struct {
    Trace trace;
    Variables nodes, variables;
    size_t pivot;
} Row;

typedef VECTOR(Row) Rows;

// Returns whether nothing is left of the trace.
static bool eliminate(Row *row, Rows rows) {
    budget_tick(rows.count);
    for (size_t k = 0; k < rows.count; k++) {
        if (!bitset_has(row->trace.words, rows.items[k].pivot)) continue;
        bitset_flip(row->trace.words, rows.items[k].trace.words, TRACE_WORDS);
        bitset_flip(row->nodes.words, rows.items[k].nodes.words, VARIABLE_WORDS);
        bitset_flip(row->variables.words, rows.items[k].variables.words, VARIABLE_WORDS);
    }
    row->pivot = bitset_next(row->trace.words, TRACE_WORDS, 0);
    return row->pivot == SIZE_MAX;
}

// The sum of `members` is unmasked, and the last of them is to be the others plus a new variable.
// That may be a sum of the `earlier` ones, as it is where a share is multiplied twice.
static Variables unmasked_value(const Unmasker *unmasker, Arena *arena, const Basis *basis,
                                Variables members, size_t last, Rows *earlier) {
    Row row = {.nodes = members};
    bitset_add(row.variables.words, last);
    FOR_MEMBERS(i, members.words, VARIABLE_WORDS)
    bitset_flip(row.trace.words, unmasker->samples + basis->nodes.items[i] * SAMPLE_WORDS,
                SAMPLE_WORDS);
    if (!eliminate(&row, *earlier))
        PUSH(arena, *earlier, row);
    else if (PROVIDED("the unmasked sums that simulation finds alike are the same",
                      sum_is_zero(arena, unmasker->xag, nodes_among(arena, basis, row.nodes))))
        bitset_flip(members.words, row.variables.words, VARIABLE_WORDS);
    return members;
}

// Gaussian elimination on the traces. A node whose sum cannot be proved stays a variable.
static void find_basis(Unmasker *unmasker, Arena *arena, Basis *basis) {
    Rows masked = {0}, unmasked = {0};
    for (size_t i = 0; i < basis->nodes.count; i++) {
        Row row = {unmasker->traces[basis->nodes.items[i]]};
        bitset_add(row.nodes.words, i);
        basis->values[i] = row.nodes;
        if (!eliminate(&row, masked)) PUSH(arena, masked, row);
        if (row.pivot == SIZE_MAX &&
            PROVIDED("the sum that simulation suggests is proved",
                     sum_is_unmasked(unmasker, nodes_among(arena, basis, row.nodes))))
            basis->values[i] = unmasked_value(unmasker, arena, basis, row.nodes, i, &unmasked);
        else
            bitset_add(basis->masked.words, i);
    }
}

static const Variables *value_of(const Basis *basis, size_t node) {
    return &basis->values[position_among(basis->nodes, node)];
}

// The coefficient of x × y is in row x and in row y. What is left of x × x is added to `linear`.
static bool products_cancel(Arena *arena, const Xag *xag, const Basis *basis, SizeVector ands,
                            Variables *linear) {
    Variables *products = NEW_ARRAY(arena, Variables, basis->nodes.count), squares = {{0}};
    for (size_t i = 0; i < ands.count; i++) {
        const Literal *operands = xag->nodes.items[ands.items[i]].operands;
        const Variables *a = value_of(basis, literal_node(operands[0])),
                        *b = value_of(basis, literal_node(operands[1]));
        budget_tick(basis->nodes.count / 4);
        FOR_MEMBERS(x, a->words, VARIABLE_WORDS)
        bitset_flip(products[x].words, b->words, VARIABLE_WORDS);
        FOR_MEMBERS(y, b->words, VARIABLE_WORDS)
        bitset_flip(products[y].words, a->words, VARIABLE_WORDS);
        for (size_t k = 0; k < VARIABLE_WORDS; k++) squares.words[k] ^= a->words[k] & b->words[k];
    }
    FOR_MEMBERS(x, basis->masked.words, VARIABLE_WORDS) {
        if (!PROVIDED("no product has a masked factor",
                      bitset_next(products[x].words, VARIABLE_WORDS, 0) == SIZE_MAX))
            return false;
    }
    bitset_flip(linear->words, squares.words, VARIABLE_WORDS);
    return true;
}

// Takes out of the sum all that is known to be unmasked. Returns false if it has too many nodes.
static bool cancel_terms(Unmasker *unmasker, Arena *arena, Expansion *sum) {
    const Xag *xag = unmasker->xag;
    Basis basis = {{0}};
    for (size_t i = 0; i < sum->nodes.count; i++) PUSH(arena, basis.nodes, sum->nodes.items[i]);
    for (size_t i = 0; i < 2 * sum->ands.count; i++)
        PUSH(arena, basis.nodes,
             literal_node(xag->nodes.items[sum->ands.items[i / 2]].operands[i % 2]));
    sort_distinct(&basis.nodes);
    if (basis.nodes.count > MOST_VARIABLES) return false;
    basis.values = NEW_ARRAY(arena, Variables, basis.nodes.count);
    find_basis(unmasker, arena, &basis);
    Variables linear = {{0}};
    for (size_t i = 0; i < sum->nodes.count; i++)
        bitset_flip(linear.words, value_of(&basis, sum->nodes.items[i])->words, VARIABLE_WORDS);
    if (products_cancel(arena, xag, &basis, sum->ands, &linear)) sum->ands.count = 0;
    sum->nodes.count = 0;
    FOR_MEMBERS(x, linear.words, VARIABLE_WORDS) {
        if (bitset_has(basis.masked.words, x)) PUSH(arena, sum->nodes, basis.nodes.items[x]);
    }
    return true;
}

// Products that cancel need not be of one stage, since one share may be shallower than another.
static bool prove_sum(Unmasker *unmasker, Arena *arena, SizeVector nodes) {
    Expansion sum = {nodes};
    for (size_t stages = 0; stages < MOST_STAGES && (sum.nodes.count || sum.ands.count); stages++)
        if (!take_stage(arena, unmasker->xag, &sum) || !cancel_terms(unmasker, arena, &sum))
            return false;
    return !sum.nodes.count && !sum.ands.count;
}

bool sum_is_unmasked(Unmasker *unmasker, SizeVector nodes) {
    if (unmasker->depth == DEEPEST || !looks_unmasked(unmasker, nodes)) return false;
    Arena *arena = arena_new();
    SizeVector sum = {0};
    for (size_t i = 0; i < nodes.count; i++)
        toggle_masked(arena, unmasker->xag, &sum, nodes.items[i]);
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

bool literals_are_unmasked(const Xag *xag, Literals literals) {
    Arena *arena = arena_new();
    literals.items = arena_copy(arena, literals.items, literals.count, sizeof(Literal));
    Unmasker *unmasker = unmasker_new(arena, xag_staged(arena, xag, literals));
    bool is_unmasked = true;
    for (size_t i = 0; is_unmasked && i < literals.count; i++)
        is_unmasked = sum_is_unmasked(
            unmasker, (SizeVector){&(size_t){literal_node(literals.items[i])}, 1, 1});
    arena_free(arena);
    return is_unmasked;
}
