// Constant tables as channels: `normalise`, and the warning about rows that no secret picks, which
// usually means that a header was read as a row, or that the secret's type is too small.
#include <math.h>

#include "base/budget.h"
#include "sem/ir/interval.h"
#include "sem/lower/lower.h"

// NULL after an error. Each rescaled row is worked out in `litter`.
static const Expr *normalise_row(Lowering *lowering, Arena *litter, const Expr *row,
                                 const char *name, Span span) {
    Rat sum = RAT_ZERO;
    for (size_t i = 0; i < row->count; i++) {
        const Rat value = row->operands[i]->value;
        budget_tick(8);
        if (rat_sign(value) < 0) {
            lower_error(lowering, span, "%s has the negative entry %s, so it is no distribution",
                        name, rat_string(litter, value));
            return NULL;
        }
        sum = rat_add(litter, sum, value);
    }
    if (rat_is_zero(sum)) {
        lower_error(lowering, span, "%s adds up to 0, so it cannot be rescaled", name);
        return NULL;
    }
    const Expr **items = NEW_ARRAY(litter, const Expr *, row->count);
    for (size_t i = 0; i < row->count; i++) {
        const Expr *item = row->operands[i];
        items[i] =
            !item->lexicon && item->sort == SORT_NUMBER &&
                    (rat_is_one(sum) || rat_is_zero(item->value))
                ? item
                : expr_constant(lowering->arena, span, SORT_NUMBER,
                                rat_keep(lowering->arena, rat_div(litter, item->value, sum)));
    }
    return expr_new(lowering->arena, EXPR_TABLE, span, items, row->count);
}

static const Expr *normalise(Lowering *lowering, Arena *litter, const Expr *table, const char *name,
                             Span span) {
    lower_charge(lowering, span, 1 + table->count);
    if (table->rank == 1) {
        const Expr *row = normalise_row(lowering, litter, table, name, span);
        arena_reset(litter);
        return row;
    }
    Arena *names = arena_new();
    const Expr **rows = NEW_ARRAY(names, const Expr *, table->count);
    bool fine = true;
    for (size_t i = 0; fine && i < table->count; i++) {
        rows[i] = normalise(lowering, litter, table->operands[i],
                            string_format(names, "row %zu of %s", i, name), span);
        fine = rows[i] != NULL;
    }
    const Expr *result =
        fine ? expr_new(lowering->arena, EXPR_TABLE, span, rows, table->count) : NULL;
    arena_free(names);
    return result;
}

const Expr *lower_normalise(Lowering *lowering, const Node *call) {
    const Expr *table = require_constant(
        lowering, lower_operand(lowering, child(child(call, 1), 0)), "the argument of 'normalise'");
    if (!table) return NULL;
    if (!table->rank || table->sort == SORT_SYMBOL || table->sort == SORT_AGENT)
        return lower_refuse(lowering, table, "is not a table of numbers");
    Arena *litter = arena_new();
    const Expr *result = normalise(lowering, litter, table, "the table", call->span);
    arena_free(litter);
    return result;
}

const Expr *sum_if_constant_row(Lowering *lowering, const Expr *row) {
    if (row->kind != EXPR_TABLE || row->open || row->rank != 1 || row->mixed ||
        row->sort != SORT_NUMBER)
        return row;
    RatSum sum = rat_sum_of(RAT_ZERO);
    for (size_t i = 0; i < row->count; i++)
        if (!rat_sum_add_small(&sum, row->operands[i]->value.num, row->operands[i]->value.den))
            return row;
    lower_charge(lowering, row->span, 1 + row->count);
    return expr_constant(lowering->arena, row->span, SORT_NUMBER,
                         rat_sum_value(lowering->arena, sum));
}

// All of its rows but at most one, which may be a header, are distributions.
static bool is_channel(const Expr *table) {
    size_t others = 0;
    for (size_t row = 0; row < table->count && others < 2; row++) {
        double sum = 0;
        budget_tick(table->operands[row]->count);
        for (size_t i = 0; i < table->operands[row]->count; i++)
            sum += rat_approximate(table->operands[row]->operands[i]->value);
        others += fabs(sum - 1) > 1e-6;
    }
    return table->sort != SORT_SYMBOL && table->sort != SORT_AGENT && others < 2 &&
           table->count > others + 1;
}

// NULL unless the table is a channel.
static PickedTable *picked_table(Lowering *lowering, const Expr *table, Span span) {
    enum { MOST_TABLES_WATCHED = 64 };
    for (size_t i = lowering->picked.count; i-- > 0;)
        if (lowering->picked.items[i].table->operands == table->operands &&
            lowering->picked.items[i].table->count == table->count)
            return &lowering->picked.items[i];
    if (lowering->picked.count == MOST_TABLES_WATCHED || !is_channel(table)) return NULL;
    PUSH(lowering->arena, lowering->picked,
         (PickedTable){table, NEW_ARRAY(lowering->arena, bool, table->count), table->count, span,
                       lowering->call});
    return &lowering->picked.items[lowering->picked.count - 1];
}

// The number of rows below `bound`.
static size_t rows_below(const Expr *table, Rat bound) {
    return (size_t)fmin(fmax(ceil(rat_approximate(bound)), 0), table->count);
}

void note_rows_reached(Lowering *lowering, const Expr *table, const Expr *index) {
    if (table->kind != EXPR_TABLE || table->open || table->rank != 2 || table->mixed ||
        index->kind == EXPR_CONSTANT)
        return;
    PickedTable *picked = picked_table(lowering, table, index->span);
    lowering->picks += picked != NULL;
    if (!picked || !picked->missed) return;
    index = expr_unaliased(index);
    Arena *litter = arena_new();
    Interval range;
    const bool is_bounded =
        expr_bounds(litter, NULL, with_def_arguments(lowering, litter, index), &range);
    const size_t end =
        is_bounded ? rows_below(table, rat_add(litter, range.high, RAT_ONE)) : table->count;
    for (size_t row = is_bounded ? rows_below(table, range.low) : 0; row < end; row++) {
        budget_tick(1);
        if (picked->is_reached[row]) continue;
        picked->is_reached[row] =
            index->kind != EXPR_CELL ||
            domain_position(litter, index->cell->domain, rat_of_size(row), &(Int){0});
        picked->missed -= picked->is_reached[row];
    }
    arena_free(litter);
}

void check_rows_reached(Lowering *lowering) {
    for (size_t t = 0; t < lowering->picked.count; t++) {
        const PickedTable *picked = &lowering->picked.items[t];
        const size_t missed = picked->missed;
        if (!missed) continue;
        size_t first = 0;
        while (picked->is_reached[first]) first++;
        advise(lowering->diagnostics, user_place(picked->span, picked->call),
               "this channel has %zu rows, but the secret cannot reach %s%zu; is its type too "
               "small, or a header among the rows?",
               (size_t)picked->table->count,
               missed > 1 ? string_format(lowering->arena, "%zu of them, such as row ", missed)
                          : "row ",
               first);
    }
    lowering->picked.count = 0;
}
