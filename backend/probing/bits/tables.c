// A node's table has a bit for each value of the variables, 64 to a word, with the coins varying
// fastest. So the runs of one row are a stretch of it, and a histogram is a matter of counting
// bits.
//
// Tables are worked out a few words at a time, and only those of the literals are kept. Wires are
// probed in the order of the run, so the next is usually a gate or two away from some that are
// kept, and a deep circuit is evaluated once in all.
#include "backend/probing/bits/tables.h"

#include <string.h>

#include "base/budget.h"

enum {
    BLOCK_WORDS = 64,
    MOST_INPUTS = 20,
    MOST_CONE_NODES = 1 << 16,
    KEPT_TABLES = MOST_TABLE_OUTPUTS + 8,
    MOST_OUTPUTS_SPLIT = 7,
};

typedef struct {
    size_t node; // 0 if it holds none
    uint64_t used_at;
    uint64_t *words;
} Kept;

// Where a node stands in the work at hand.
typedef struct {
    uint32_t visit, place;
    uint32_t users; // the gates that take it, and have yet to be worked out
    uint8_t kept;   // from 1; or 0
    bool is_met;    // it has been worked out at some time
} Note;

struct Tables {
    const Xag *xag;
    Arena *arena, *store, *scratch; // the second has the kept tables, and the third the last truth
    bool takes_all_inputs;
    Note *notes;
    uint32_t visit;
    uint64_t clock;
    SizeVector variables, cone, stack; // the first has the coins first
    size_t coins;
    Kept kept[KEPT_TABLES];
};

Tables *tables_new(Arena *arena, const Xag *xag, bool takes_all_inputs) {
    Tables *tables = NEW(arena, Tables);
    tables->takes_all_inputs = takes_all_inputs;
    tables->xag = xag;
    tables->arena = arena;
    tables->store = arena_new();
    tables->scratch = arena_new();
    tables->notes = NEW_ARRAY(arena, Note, xag->nodes.count);
    for (const XagNode *node = xag->nodes.items; node < xag->nodes.items + xag->nodes.count; node++)
        for (size_t i = 0; is_gate(node) && i < 2; i++)
            tables->notes[literal_node(node->operands[i])].users++;
    return tables;
}

void tables_free(Tables *tables) {
    arena_free(tables->store);
    arena_free(tables->scratch);
}

// Lists the nodes under the literals, or those above any kept table. False if they are too many.
static bool find_cone(Tables *tables, Literals literals, size_t most_variables,
                      bool stops_at_kept) {
    size_t variables = 0;
    tables->cone.count = tables->stack.count = 0;
    if (!++tables->visit) {
        for (size_t i = 0; i < tables->xag->nodes.count; i++) tables->notes[i].visit = 0;
        tables->visit = 1;
    }
    for (size_t i = 0; i < literals.count; i++)
        PUSH(tables->arena, tables->stack, literal_node(literals.items[i]));
    for (size_t at = 0; tables->takes_all_inputs && at < tables->xag->nodes.count; at++)
        if (tables->xag->nodes.items[at].kind == XAG_INPUT) PUSH(tables->arena, tables->stack, at);
    while (tables->stack.count && variables <= most_variables &&
           tables->cone.count <= MOST_CONE_NODES) {
        const size_t at = tables->stack.items[--tables->stack.count];
        const XagNode *node = &tables->xag->nodes.items[at];
        if (tables->notes[at].visit == tables->visit) continue;
        tables->notes[at].visit = tables->visit;
        PUSH(tables->arena, tables->cone, at);
        variables += node->kind == XAG_COIN || node->kind == XAG_INPUT;
        for (size_t i = 0; is_gate(node) && !(stops_at_kept && tables->notes[at].kept) && i < 2;
             i++)
            PUSH(tables->arena, tables->stack, literal_node(node->operands[i]));
    }
    budget_tick(tables->cone.count);
    return variables <= most_variables && tables->cone.count <= MOST_CONE_NODES;
}

static size_t add_variables(Tables *tables, XagKind kind, SizeVector *variables) {
    const size_t before = variables->count;
    for (size_t i = 0; i < tables->cone.count; i++)
        if (tables->xag->nodes.items[tables->cone.items[i]].kind == kind)
            PUSH(tables->scratch, *variables, tables->cone.items[i]);
    sort_items(variables->items + before, variables->count - before, sizeof(size_t), order_sizes);
    return variables->count - before;
}

// The variables of the kept tables stay, if they will do and a fresh start would cost more.
static bool choose_variables(Tables *tables, size_t most) {
    SizeVector own = {NEW_ARRAY(tables->scratch, size_t, most + 1), 0, most + 1};
    const size_t coins = add_variables(tables, XAG_COIN, &own);
    if (add_variables(tables, XAG_INPUT, &own) > MOST_INPUTS) return false;
    bool will_do = own.count <= tables->variables.count && tables->variables.count <= most &&
                   tables->cone.count >> (tables->variables.count - own.count) >= 8;
    for (size_t i = 0; will_do && i < own.count; i++)
        will_do = position_among(tables->variables, own.items[i]) < tables->variables.count;
    if (will_do) return true;
    for (size_t i = 0; i < KEPT_TABLES; i++) {
        tables->notes[tables->kept[i].node].kept = 0;
        tables->kept[i] = (Kept){0};
    }
    arena_reset(tables->store);
    tables->variables = (SizeVector){
        arena_copy(tables->store, own.items, own.count, sizeof(size_t)), own.count, own.count};
    tables->coins = coins;
    return true;
}

static size_t table_words(const Tables *tables) {
    const size_t count = tables->variables.count;
    return count > WORD_VARIABLES ? (size_t)1 << (count - WORD_VARIABLES) : 1;
}

// One that no new gate will need goes first, and one that the work at hand has taken goes last.
static uint64_t worth_of(const Tables *tables, const Kept *kept) {
    const bool is_needed = kept->used_at == tables->clock || tables->notes[kept->node].users;
    return kept->used_at + (is_needed ? tables->clock : 0);
}

// Gives each literal that has no table the place of another. It is not yet noted.
static void make_room(Tables *tables, Literals literals, Kept **places) {
    const uint64_t now = ++tables->clock;
    for (size_t i = 0; i < literals.count; i++) {
        const size_t kept = tables->notes[literal_node(literals.items[i])].kept;
        places[i] = kept ? &tables->kept[kept - 1] : NULL;
        if (kept) places[i]->used_at = now;
    }
    for (size_t i = 0; i < literals.count; i++) {
        if (places[i]) continue;
        Kept *oldest = tables->kept;
        for (Kept *other = oldest; other < tables->kept + KEPT_TABLES; other++)
            if (worth_of(tables, other) < worth_of(tables, oldest)) oldest = other;
        tables->notes[oldest->node].kept = 0;
        if (!oldest->words) oldest->words = NEW_ARRAY(tables->store, uint64_t, table_words(tables));
        *oldest = (Kept){0, now, oldest->words};
        places[i] = oldest;
    }
}

// `block` has `count` words for each node of the cone, from the `first` of their tables on.
static void evaluate_node(const Tables *tables, size_t at, uint64_t *block, size_t first,
                          size_t count) {
    const XagNode *node = &tables->xag->nodes.items[at];
    const Note *note = &tables->notes[at];
    uint64_t *restrict own = block + note->place * count;
    if (note->kept) {
        memcpy(own, tables->kept[note->kept - 1].words + first, count * sizeof *own);
    } else if (!is_gate(node)) {
        const size_t variable = position_among(tables->variables, at);
        for (size_t i = 0; i < count; i++) own[i] = at ? variable_word(variable, first + i) : 0;
    } else {
        const uint64_t *a = block + tables->notes[literal_node(node->operands[0])].place * count,
                       *b = block + tables->notes[literal_node(node->operands[1])].place * count,
                       flip_a = sign_mask(node->operands[0]), flip_b = sign_mask(node->operands[1]);
        if (node->kind == XAG_XOR)
            for (size_t i = 0; i < count; i++) own[i] = a[i] ^ b[i];
        else
            for (size_t i = 0; i < count; i++) own[i] = (a[i] ^ flip_a) & (b[i] ^ flip_b);
    }
}

static void evaluate_tables(Tables *tables, Literals literals, Kept **places) {
    make_room(tables, literals, places);
    find_cone(tables, literals, SIZE_MAX, true);
    const SizeVector cone = tables->cone;
    sort_items(cone.items, cone.count, sizeof(size_t), order_sizes);
    for (size_t i = 0; i < cone.count; i++) {
        Note *note = &tables->notes[cone.items[i]];
        note->place = (uint32_t)i;
        if (note->kept) tables->kept[note->kept - 1].used_at = tables->clock;
        const XagNode *node = &tables->xag->nodes.items[cone.items[i]];
        for (size_t k = 0; !note->is_met && is_gate(node) && k < 2; k++)
            tables->notes[literal_node(node->operands[k])].users--;
        note->is_met = true;
    }
    const size_t words = table_words(tables), count = words < BLOCK_WORDS ? words : BLOCK_WORDS;
    uint64_t *block = arena_alloc(tables->scratch, cone.count * count, sizeof *block);
    for (size_t first = 0; first < words; first += count) {
        budget_tick(cone.count * (1 + count / 8));
        for (size_t i = 0; i < cone.count; i++)
            evaluate_node(tables, cone.items[i], block, first, count);
        for (size_t i = 0; i < literals.count; i++)
            memcpy(places[i]->words + first,
                   block + tables->notes[literal_node(literals.items[i])].place * count,
                   count * sizeof *block);
    }
    for (size_t i = 0; i < literals.count; i++) {
        const size_t node = literal_node(literals.items[i]);
        if (!node || tables->notes[node].kept) continue;
        places[i]->node = node;
        tables->notes[node].kept = (uint8_t)(places[i] - tables->kept + 1);
    }
}

// The histogram of one row, as it is being counted.
typedef struct {
    Arena *arena;
    Literals literals;
    Kept *const *places;
    size_t first_run, runs;
    uint64_t *masks; // when splitting, a stretch for each literal
    size_t *values;  // when sorting, one for each run
    Histogram histogram;
} Counter;

// Without an option for the processor, the builtin is a call into a library.
static size_t ones_in(uint64_t word) {
    word -= word >> 1 & 0x5555555555555555;
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
    return ((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}

// Splits the runs in `mask`, or all of them, by the literals below the `left`-th, the highest
// first.
static void split_runs(Counter *counter, const uint64_t *mask, size_t runs, size_t left,
                       uint64_t values) {
    if (runs && !left) PUSH(counter->arena, counter->histogram, (Tally){values, runs});
    if (!runs || !left--) return;
    const size_t words = counter->runs / 64;
    const uint64_t *table = counter->places[left]->words + counter->first_run / 64,
                   flip = ~sign_mask(counter->literals.items[left]);
    uint64_t *part = counter->masks + left * words;
    size_t zeros = 0;
    for (size_t i = 0; i < words; i++)
        zeros += ones_in(part[i] = (table[i] ^ flip) & (mask ? mask[i] : UINT64_MAX));
    budget_tick(1 + words / 4);
    split_runs(counter, part, zeros, left, values);
    for (size_t i = 0; left && i < words; i++) part[i] ^= mask ? mask[i] : UINT64_MAX;
    split_runs(counter, part, runs - zeros, left, values | (uint64_t)1 << left);
}

static void sort_runs(Counter *counter) {
    budget_tick(counter->runs * (4 + counter->literals.count));
    for (size_t i = 0; i < counter->runs; i++) {
        const size_t run = counter->first_run + i;
        counter->values[i] = 0;
        for (size_t k = 0; k < counter->literals.count; k++)
            counter->values[i] |=
                ((counter->places[k]->words[run / 64] >> run % 64 ^ counter->literals.items[k]) & 1)
                << k;
    }
    sort_items(counter->values, counter->runs, sizeof(size_t), order_sizes);
    for (size_t i = 0; i < counter->runs; i++) {
        if (!i || counter->values[i] != counter->values[i - 1])
            PUSH(counter->arena, counter->histogram, (Tally){counter->values[i], 0});
        counter->histogram.items[counter->histogram.count - 1].count++;
    }
}

static uint32_t class_of(Arena *arena, Truth *truth, Index *index, Histogram histogram) {
    assert(histogram.items);
    const size_t bytes = histogram.count * sizeof(Tally);
    const uint64_t hash = hash_bytes((const char *)histogram.items, bytes);
    IndexProbe probe = index_probe(index, hash);
    for (size_t at = 0; truth->histograms.count && index_next(&probe, &at);)
        if (truth->histograms.items[at].count == histogram.count &&
            !memcmp(truth->histograms.items[at].items, histogram.items, bytes))
            return (uint32_t)at;
    index_add(arena, index, hash, truth->histograms.count);
    histogram.items = arena_copy(arena, histogram.items, histogram.count, sizeof(Tally));
    PUSH(arena, truth->histograms, histogram);
    return (uint32_t)truth->histograms.count - 1;
}

static const Truth *count_rows(const Tables *tables, Literals literals, Kept *const *places) {
    Arena *scratch = tables->scratch;
    const size_t inputs = tables->variables.count - tables->coins,
                 runs = (size_t)1 << tables->coins;
    uint32_t *classes = NEW_ARRAY(scratch, uint32_t, (size_t)1 << inputs);
    Truth *truth = NEW(scratch, Truth);
    *truth = (Truth){{tables->variables.items + tables->coins, inputs, 0}, tables->coins, classes};
    const bool splits = tables->coins >= WORD_VARIABLES && literals.count <= MOST_OUTPUTS_SPLIT;
    Counter counter = {scratch,
                       literals,
                       places,
                       .runs = runs,
                       .masks =
                           NEW_ARRAY(scratch, uint64_t, splits ? literals.count * runs / 64 : 0),
                       .values = NEW_ARRAY(scratch, size_t, splits ? 0 : runs)};
    Index index = {0};
    for (size_t row = 0; row < (size_t)1 << inputs; row++) {
        counter.first_run = row * runs;
        counter.histogram.count = 0;
        if (splits)
            split_runs(&counter, NULL, runs, literals.count, 0);
        else
            sort_runs(&counter);
        classes[row] = class_of(scratch, truth, &index, counter.histogram);
    }
    return truth;
}

const Truth *truth_of(Tables *tables, Literals literals, size_t most) {
    assert(most <= MOST_TABLE_VARIABLES);
    arena_reset(tables->scratch);
    if (literals.count > MOST_TABLE_OUTPUTS || !find_cone(tables, literals, most, false) ||
        !choose_variables(tables, most))
        return NULL;
    Kept **places = NEW_ARRAY(tables->scratch, Kept *, literals.count);
    evaluate_tables(tables, literals, places);
    return count_rows(tables, literals, places);
}

size_t row_changed_by(const Truth *truth, size_t flips) {
    const size_t rows = (size_t)1 << truth->inputs.count;
    size_t row = 0;
    while (truth->histograms.count > 1 && row < rows &&
           truth->classes[row] == truth->classes[row ^ flips])
        row++;
    budget_tick(1 + row / 4);
    return truth->histograms.count > 1 && row < rows ? row : SIZE_MAX;
}
