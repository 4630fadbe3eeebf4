// Gaussian elimination over the rationals, for the nearly triangular bases of large, sparse
// programs. A pivot that is alone in its row or its column costs no fill-in, so those come first.
#include <stdlib.h>

#include "backend/refine/lp.h"
#include "base/budget.h"

typedef struct {
    size_t column;
    Rat value;
} Entry;

typedef struct {
    VECTOR(Entry) entries; // ascending
    Rat right;
    bool is_done;
} Equation;

typedef struct {
    size_t row, column;
} Pivot;

typedef struct {
    Arena *arena;
    size_t size;
    Equation *rows;
    SizeVector *users;                  // by column: the rows that have had it
    size_t *counts;                     // by column: how many open rows have it
    SizeVector lone_rows, lone_columns; // some of these are no longer so
    size_t next_scan;
} System;

static int order_entries(const void *left, const void *right) {
    return order_sizes(&((const Entry *)left)->column, &((const Entry *)right)->column);
}

static const Entry *entry_in(const Equation *row, size_t column) {
    return row->is_done || !row->entries.count
               ? NULL
               : bsearch(&(Entry){.column = column}, row->entries.items, row->entries.count,
                         sizeof(Entry), order_entries);
}

static void enter(System *system, size_t row, size_t column) {
    PUSH(system->arena, system->users[column], row);
    system->counts[column]++;
}

static void leave(System *system, size_t column) {
    if (--system->counts[column] == 1) PUSH(system->arena, system->lone_columns, column);
}

// The shortest of the next few open rows.
static size_t short_row(System *system) {
    enum { ROWS_TRIED = 64 };
    size_t best = SIZE_MAX;
    for (size_t seen = 0, tried = 0; seen < system->size && tried < ROWS_TRIED; seen++) {
        const size_t row = system->next_scan++ % system->size;
        budget_tick(1);
        if (system->rows[row].is_done) continue;
        tried++;
        if (best == SIZE_MAX || system->rows[row].entries.count < system->rows[best].entries.count)
            best = row;
    }
    return best;
}

// Its column is SIZE_MAX if the matrix is singular.
static Pivot next_pivot(System *system) {
    while (system->lone_columns.count) {
        const size_t column = system->lone_columns.items[--system->lone_columns.count];
        const SizeVector users = system->users[column];
        for (size_t i = 0; system->counts[column] == 1 && i < users.count; i++)
            if (entry_in(&system->rows[users.items[i]], column))
                return (Pivot){users.items[i], column};
    }
    Pivot pivot = {SIZE_MAX, SIZE_MAX};
    while (system->lone_rows.count && pivot.row == SIZE_MAX) {
        const size_t row = system->lone_rows.items[--system->lone_rows.count];
        if (!system->rows[row].is_done) pivot.row = row;
    }
    if (pivot.row == SIZE_MAX) pivot.row = short_row(system);
    const Equation *row = &system->rows[pivot.row];
    for (size_t i = 0; i < row->entries.count; i++)
        if (!i || system->counts[row->entries.items[i].column] < system->counts[pivot.column])
            pivot.column = row->entries.items[i].column;
    return pivot;
}

// Adds a multiple of `source` to the row.
static void add_multiple(System *system, size_t number, const Equation *source, Rat factor) {
    Arena *arena = system->arena;
    Equation *row = &system->rows[number], sum = {.is_done = false};
    budget_tick(row->entries.count + source->entries.count);
    size_t at = 0;
    for (size_t i = 0; i < source->entries.count; i++) {
        Entry entry = source->entries.items[i];
        while (at < row->entries.count && row->entries.items[at].column < entry.column)
            PUSH(arena, sum.entries, row->entries.items[at++]);
        entry.value = rat_mul(arena, entry.value, factor);
        if (at < row->entries.count && row->entries.items[at].column == entry.column)
            entry.value = rat_add(arena, entry.value, row->entries.items[at++].value);
        else
            enter(system, number, entry.column);
        if (rat_is_zero(entry.value))
            leave(system, entry.column);
        else
            PUSH(arena, sum.entries, entry);
    }
    while (at < row->entries.count) PUSH(arena, sum.entries, row->entries.items[at++]);
    sum.right = rat_add(arena, row->right, rat_mul(arena, source->right, factor));
    *row = sum;
    if (row->entries.count <= 1) PUSH(arena, system->lone_rows, number);
}

static void eliminate(System *system, Pivot pivot) {
    Arena *arena = system->arena;
    Equation *source = &system->rows[pivot.row];
    const Rat divisor = rat_negate(arena, entry_in(source, pivot.column)->value);
    source->is_done = true;
    for (size_t i = 0; i < source->entries.count; i++)
        leave(system, source->entries.items[i].column);
    const SizeVector users = system->users[pivot.column];
    for (size_t i = 0; i < users.count; i++) {
        const Entry *entry = entry_in(&system->rows[users.items[i]], pivot.column);
        if (entry)
            add_multiple(system, users.items[i], source, rat_div(arena, entry->value, divisor));
    }
}

static System system_of(Arena *arena, const Terms *rows, size_t size, const Rat *right) {
    System system = {arena, size, NEW_ARRAY(arena, Equation, size),
                     NEW_ARRAY(arena, SizeVector, size), NEW_ARRAY(arena, size_t, size)};
    for (size_t r = 0; r < size; r++) {
        Equation *row = &system.rows[r];
        row->right = right[r];
        for (size_t i = 0; i < rows[r].count; i++) {
            const Term term = rows[r].items[i];
            if (int_is_zero(term.weight)) continue;
            PUSH(arena, row->entries, (Entry){term.index, rat_of_int(term.weight)});
            enter(&system, r, term.index);
        }
        sort_items(row->entries.items, row->entries.count, sizeof(Entry), order_entries);
        if (row->entries.count <= 1) PUSH(arena, system.lone_rows, r);
    }
    for (size_t column = 0; column < size; column++)
        if (system.counts[column] == 1) PUSH(arena, system.lone_columns, column);
    return system;
}

const Rat *solve_sparsely(Arena *arena, const Terms *rows, size_t size, const Rat *right) {
    System system = system_of(arena, rows, size, right);
    Pivot *pivots = NEW_ARRAY(arena, Pivot, size);
    for (size_t i = 0; i < size; i++) {
        pivots[i] = next_pivot(&system);
        if (pivots[i].column == SIZE_MAX) return NULL;
        eliminate(&system, pivots[i]);
    }
    Rat *solution = rat_zeros(arena, size);
    for (size_t i = size; i-- > 0;) {
        const Equation *row = &system.rows[pivots[i].row];
        Rat rest = row->right, divisor = RAT_ONE;
        for (size_t k = 0; k < row->entries.count; k++) {
            const Entry entry = row->entries.items[k];
            if (entry.column == pivots[i].column) divisor = entry.value;
            rest = rat_sub(arena, rest, rat_mul(arena, entry.value, solution[entry.column]));
        }
        solution[pivots[i].column] = rat_div(arena, rest, divisor);
    }
    return solution;
}
