// Recording what is seen, and forgetting what is not.
#include "backend/symbolic/machine.h"

static Rat number_among(Arena *arena, const void *context, Rat value) {
    (void)arena;
    const RatVector *values = context;
    size_t low = 0, high = values->count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(rat_compare(values->items[middle], value) <= 0 ? &low : &high) = middle;
    }
    return rat_of_size(low);
}

static Rat value_numbered(Arena *arena, const void *context, Rat number) {
    (void)arena;
    const RatVector *values = context;
    return values->items[rat_below(number, values->count) ? int_small(number.num) : 0];
}

Word run_encode(SymbolicRun *run, Word value, RatVector *values) {
    if (value.width) return value;
    WordContext *words = run->words;
    *values = dd_leaves(words->arena, words->dd, value.table);
    return word_from_table(words, dd_map(words->dd, value.table, number_among, values));
}

void run_equate(SymbolicRun *run, Word fresh, Word value, size_t width) {
    Diagrams *dd = run->words->dd;
    Dd equal = DD_ONE;
    for (size_t i = 0; i < width; i++)
        equal =
            dd_if(dd, dd_apply(dd, DD_XOR, word_bit(fresh, i), word_bit(value, i)), DD_ZERO, equal);
    run->weight = dd_and(dd, run->weight, equal);
}

Word run_observe(SymbolicRun *run, Word value, Seat seat) {
    WordContext *words = run->words;
    RatVector values = {0};
    const Word code = run_encode(run, value, &values);
    const Extent extent = {code.width - (code.bits[code.width - 1] == DD_ZERO), seat};
    Dd *seen = NEW_ARRAY(words->arena, Dd, code.width),
       *shown = NEW_ARRAY(words->arena, Dd, code.width);
    for (size_t i = 0; i < code.width; i++) {
        seen[i] = shown[i] = code.bits[i];
        if (dd_depends_only_on(words->dd, code.bits[i], run->space->known.items)) continue;
        shown[i] = dd_and(words->dd, run->path, code.bits[i]);
        seen[i] = space_add_bit(run->space, i, extent, shown[i], true, &run->observed);
    }
    const Word result = word_from_bits(seen, code.width);
    run_equate(run, result, word_from_bits(shown, code.width), code.width);
    if (value.width) return result;
    return word_from_table(words,
                           dd_map(words->dd, word_table(words, result), value_numbered, &values));
}

static void walk_word(Diagrams *dd, const Word *word) {
    if (!word) return;
    dd_walk(dd, word->table);
    for (size_t i = 0; i < word->width; i++) dd_walk(dd, word->bits[i]);
}

// Begins a walk over everything that can still be read. If it `seeks_coins`, it may leave out the
// cells that come after it has met them all.
static void walk_values(SymbolicRun *run, bool seeks_coins) {
    Diagrams *dd = run->words->dd;
    dd_begin_walk(dd);
    dd_walk(dd, run->path);
    size_t kept = 0, met = 0;
    for (size_t i = 0; i < run->holders.count; i++) {
        const Cell *cell = run->holders.items[i];
        while (met < run->coins.count && dd_walk_met(dd, run->coins.items[met])) met++;
        if (!seeks_coins || met < run->coins.count) walk_word(dd, run->positions[cell->id]);
        run->listed[cell->id] = run->positions[cell->id] != NULL;
        if (run->listed[cell->id]) run->holders.items[kept++] = cell;
    }
    run->holders.count = kept;
    for (const Hold *hold = run->holds; hold; hold = hold->outer) {
        dd_walk(dd, hold->path);
        walk_word(dd, &hold->selector);
        for (size_t i = 0; i < 2 * hold->count; i++)
            walk_word(dd, (i % 2 ? hold->before : hold->merged)[i / 2]);
    }
}

static int order_variables(const void *left, const void *right) {
    const Variable a = *(const Variable *)left, b = *(const Variable *)right;
    return (a > b) - (a < b);
}

// Sums out a word if that counts nothing, as when the rest determines it.
static bool sum_out_mask(SymbolicRun *run, Variables word) {
    WordContext *words = run->words;
    Dd sum = run->weight;
    if (!dd_try_sum(words->dd, &sum, word, run->space->patience) ||
        dd_leaves(words->arena, words->dd, sum).count >
            dd_leaves(words->arena, words->dd, run->weight).count)
        return false;
    run->weight = sum;
    return true;
}

// The coins were too dear to sum out together. Of `x + r + s`, one mask can still go.
static void sum_out_masks(SymbolicRun *run, Variables dead) {
    const Variable *words_of = run->space->words_of.items;
    sort_items(dead.items, dead.count, sizeof(Variable), order_variables);
    for (size_t at = 0, end = 0; at < dead.count; at = end) {
        while (end < dead.count && words_of[dead.items[end]] == words_of[dead.items[at]]) end++;
        const Variables word = {dead.items + at, end - at, 0};
        if (word.count > 1 && word.count < dead.count && sum_out_mask(run, word)) continue;
        for (size_t i = at; i < end; i++) PUSH(run->words->arena, run->unsummed, dead.items[i]);
    }
}

static void sum_out_dead_coins(SymbolicRun *run) {
    Diagrams *dd = run->words->dd;
    walk_values(run, true);
    size_t kept = 0;
    for (size_t i = 0; i < run->coins.count; i++) {
        const Variable coin = run->coins.items[i];
        if (!dd_walk_met(dd, coin)) continue;
        run->coins.items[i] = run->coins.items[kept];
        run->coins.items[kept++] = coin;
    }
    const Variables dead = {run->coins.items + kept, run->coins.count - kept, 0};
    if (!run->space->may_keep_coins)
        run->weight = dd_abstract(dd, DD_ADD, run->weight, dead);
    else if (!dd_try_sum(dd, &run->weight, dead, run->space->patience))
        sum_out_masks(run, dead);
    run->coins.count = kept;
}

void run_tidy(SymbolicRun *run) {
    Diagrams *dd = run->words->dd;
    if (run->coins.count) sum_out_dead_coins(run);
    if (!dd_wants_collection(dd)) return;
    walk_values(run, false);
    dd_walk(dd, run->weight);
    for (size_t i = 0; i < run->space->pinned.count; i++) dd_walk(dd, run->space->pinned.items[i]);
    dd_collect(dd);
}
