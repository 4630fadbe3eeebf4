// Sorts the fractions of a hyper, and unpacks the states of those that will be shown.
#include "backend/explain/table.h"

#include "base/budget.h"

// A full table is copied once more by the report, at about this cost for each value.
enum { BYTES_PER_REPORTED_VALUE = 300 };

typedef struct {
    const Hyper *hyper;
    const uint64_t *visible;
    const Fraction *fraction;
} Sorted;

static int order_fractions(const void *left, const void *right) {
    const Sorted *a = left, *b = right;
    const Hyper *hyper = a->hyper;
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
} Tabulator;

static Inner tabulate_inner(const Tabulator *tabulator, const Hyper *hyper,
                            const Fraction *fraction) {
    Arena *arena = tabulator->arena;
    const Int total = fraction_total(arena, hyper, fraction);
    Inner inner = {rat_keep(arena, rat_times(arena, fraction->scale, total)),
                   layout_state(arena, &tabulator->layout, tabulator->visible, fraction->entries),
                   {0},
                   fraction->count};
    for (size_t i = 0; i < fraction->count && i < tabulator->most; i++) {
        budget_tick(tabulator->hidden.count + 1);
        PUSH(arena, inner.hidden,
             (Belief){rat_keep(arena, rat_make(arena, entry_weight(hyper, fraction, i), total)),
                      layout_state(arena, &tabulator->layout, tabulator->hidden,
                                   entry_key(hyper, fraction, i))});
    }
    return inner;
}

Table tabulate(Arena *arena, const Frame *frame, const Hyper *hyper, size_t most) {
    Arena *scratch = arena_new();
    Tabulator tabulator = {arena, layout_for_frame(scratch, frame), .most = most};
    for (size_t i = 0; i < frame->kept.count; i++) {
        const Cell *cell = frame->kept.items[i].cell;
        CellVector *cells =
            observer_sees(frame->observer, cell) ? &tabulator.visible : &tabulator.hidden;
        PUSH(scratch, *cells, cell);
    }
    if (most == SIZE_MAX)
        budget_reserve(hyper->entry_count * (tabulator.hidden.count + 2) *
                       BYTES_PER_REPORTED_VALUE);
    const uint64_t *visible = layout_mask(scratch, &tabulator.layout, tabulator.visible);
    Table table = {.inner_count = hyper->fractions.count};
    Sorted *sorted = NEW_ARRAY(scratch, Sorted, table.inner_count);
    for (size_t f = 0; f < table.inner_count; f++)
        sorted[f] = (Sorted){hyper, visible, &hyper->fractions.items[f]};
    sort_items(sorted, table.inner_count, sizeof *sorted, order_fractions);
    for (size_t f = 0; f < table.inner_count && f < most; f++)
        PUSH(arena, table.inners, tabulate_inner(&tabulator, hyper, sorted[f].fraction));
    arena_free(scratch);
    return table;
}
