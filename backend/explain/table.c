// Sorts the fractions of a hyper, and unpacks the states of those that will be shown. For a secret,
// each key first loses its hidden bits and gains a word that numbers the secret's value.
#include "backend/explain/table.h"

#include "backend/evaluate/evaluate.h"
#include "backend/hyper/tags.h"
#include "base/budget.h"

// A full table is copied once more by the report, at about this cost for each value.
enum { BYTES_PER_REPORTED_VALUE = 300 };

typedef struct {
    const Hyper *hyper;
    const uint64_t *visible;
    const Fraction *fraction;
    Rat mass; // 0 if it is not to count
} Sorted;

static int order_fractions(const void *left, const void *right) {
    const Sorted *a = left, *b = right;
    const Hyper *hyper = a->hyper;
    if (!rat_equal(a->mass, b->mass)) return rat_compare(b->mass, a->mass);
    for (size_t w = 0; w < hyper->words; w++) {
        const uint64_t x = a->fraction->entries[w] & a->visible[w],
                       y = b->fraction->entries[w] & a->visible[w];
        if (x != y) return x < y ? -1 : 1;
    }
    for (size_t i = 0; i < a->fraction->count && i < b->fraction->count; i++) {
        int order = compare_keys(entry_key(hyper, a->fraction, i), entry_key(hyper, b->fraction, i),
                                 hyper->words);
        if (!order)
            order = int_compare(entry_weight(hyper, b->fraction, i),
                                entry_weight(hyper, a->fraction, i));
        if (order) return order;
    }
    return order_sizes(&a->fraction->count, &b->fraction->count);
}

typedef struct {
    Arena *arena;
    Layout layout;
    CellVector visible, hidden;
    size_t most;
    Tags values; // of the secret, if there is one
} Tabulator;

typedef struct {
    Int weight;
    size_t position;
} Ranked;

static int order_ranked(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    const int order = int_compare(b->weight, a->weight);
    return order ? order : order_sizes(&a->position, &b->position);
}

static State hidden_state(const Tabulator *tabulator, const uint64_t *key) {
    if (!tabulator->values.length)
        return layout_state(tabulator->arena, &tabulator->layout, tabulator->hidden, key);
    const Rat *values =
        tag_tuple(tabulator->arena, &tabulator->values, key[tabulator->layout.words]);
    State state = {0};
    for (size_t i = 0; i < tabulator->hidden.count; i++)
        PUSH(tabulator->arena, state, (Setting){tabulator->hidden.items[i], values[i]});
    return state;
}

// A cell stands for each expression, to give it a name and a sort.
static const Hyper *through_secret(Tabulator *tabulator, Halt *halt, const Measure *measure,
                                   const Hyper *hyper) {
    enum { WIDEST_NAME = 40 };
    const ExprVector secret = measure->secret;
    Arena *scratch = arena_new();
    tabulator->hidden.count = 0;
    for (size_t i = 0; i < secret.count; i++) {
        const Expr *expr = secret.items[i];
        Domain *domain = arena_copy(halt->arena, domain_naturals(halt->arena, expr->sort, INT_ONE),
                                    1, sizeof *domain);
        domain->lexicon = expr->lexicon;
        const Cell named = {0, span_excerpt(halt->arena, expr->span, WIDEST_NAME), domain, {0}};
        PUSH(scratch, tabulator->hidden,
             expr->kind == EXPR_CELL ? expr->cell
                                     : arena_copy(halt->arena, &named, 1, sizeof named));
    }
    tabulator->values = (Tags){.arena = scratch, .length = secret.count};
    const uint64_t *visible = layout_mask(scratch, &tabulator->layout, tabulator->visible);
    Evaluator evaluator = {
        scratch, halt,
        stmt_new(scratch, STMT_EVALUATE, measure->span, NULL, secret.items, secret.count),
        &tabulator->layout, .key = NULL};
    Hyper *result = hyper_new(hyper->words + 1);
    Records records = {.words = result->words};
    Rat *values = rat_zeros(scratch, secret.count);
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        for (size_t i = 0; i < fraction->count; i++) {
            evaluator.key = entry_key(hyper, fraction, i);
            budget_tick(secret.count);
            for (size_t s = 0; s < secret.count; s++)
                values[s] = evaluate(&evaluator, secret.items[s]);
            uint64_t *record = records_extend(&records, 1);
            record[0] = 0;
            for (size_t w = 0; w < hyper->words; w++) record[w + 1] = evaluator.key[w] & visible[w];
            record[result->words] = tag_of(&tabulator->values, values);
            record[result->words + 1] = evaluator.key[hyper->words];
        }
        hyper_add_records(result, scratch, &records, fraction->scale, fraction->history);
    }
    return result;
}

static Inner tabulate_inner(const Tabulator *tabulator, const Hyper *hyper,
                            const Fraction *fraction) {
    Arena *arena = tabulator->arena;
    const Int total = fraction_total(arena, hyper, fraction);
    Inner inner = {rat_keep(arena, rat_times(arena, fraction->scale, total)),
                   layout_state(arena, &tabulator->layout, tabulator->visible, fraction->entries),
                   {0},
                   fraction->count,
                   fraction->history,
                   .observation = NULL};
    Ranked *ranked = memory_alloc(fraction->count, sizeof *ranked);
    for (size_t i = 0; i < fraction->count; i++)
        ranked[i] = (Ranked){entry_weight(hyper, fraction, i), i};
    if (tabulator->most != SIZE_MAX)
        sort_items(ranked, fraction->count, sizeof *ranked, order_ranked);
    for (size_t i = 0; i < fraction->count && i < tabulator->most; i++) {
        budget_tick(tabulator->hidden.count + 1);
        PUSH(arena, inner.hidden,
             (Belief){rat_keep(arena, rat_make(arena, ranked[i].weight, total)),
                      hidden_state(tabulator, entry_key(hyper, fraction, ranked[i].position))});
    }
    memory_free(ranked);
    return inner;
}

Table tabulate(Halt *halt, const Frame *frame, const Measure *secret, const Hyper *hyper,
               size_t most) {
    Arena *arena = halt->arena;
    Arena *scratch = arena_new();
    Tabulator tabulator = {arena, layout_for_frame(scratch, frame), .most = most};
    for (size_t i = 0; i < frame->kept.count; i++) {
        const Cell *cell = frame->kept.items[i].cell;
        CellVector *cells =
            observer_sees(frame->observer, cell) ? &tabulator.visible : &tabulator.hidden;
        PUSH(scratch, *cells, cell);
    }
    if (secret && secret->secret.count) hyper = through_secret(&tabulator, halt, secret, hyper);
    if (most == SIZE_MAX)
        budget_reserve(hyper->entry_count * (tabulator.hidden.count + 2) *
                       BYTES_PER_REPORTED_VALUE);
    uint64_t *visible = NEW_ARRAY(scratch, uint64_t, hyper->words);
    layout_mark(&tabulator.layout, tabulator.visible, visible);
    Table table = {.inner_count = hyper->fractions.count};
    Sorted *sorted = NEW_ARRAY(scratch, Sorted, table.inner_count);
    for (size_t f = 0; f < table.inner_count; f++)
        sorted[f] =
            (Sorted){hyper, visible, &hyper->fractions.items[f],
                     most == SIZE_MAX ? RAT_ZERO
                                      : fraction_mass(scratch, hyper, &hyper->fractions.items[f])};
    sort_items(sorted, table.inner_count, sizeof *sorted, order_fractions);
    for (size_t f = 0; f < table.inner_count && f < most; f++)
        PUSH(arena, table.inners, tabulate_inner(&tabulator, hyper, sorted[f].fraction));
    arena_free(scratch);
    return table;
}
