// Cancels common mass, merges proportional columns, and splits the rest into connected parts.
#include "backend/refine/problem.h"

#include "base/budget.h"
#include "base/forest.h"

Int terms_make_primitive(Arena *arena, Terms terms) {
    Int common = terms.items[0].weight;
    for (size_t i = 1; i < terms.count && !int_is_one(common); i++)
        common = int_gcd(arena, common, terms.items[i].weight);
    for (size_t i = 0; i < terms.count && !int_is_one(common); i++)
        terms.items[i].weight = int_div(arena, terms.items[i].weight, common);
    return common;
}

uint64_t terms_hash(Terms terms) {
    uint64_t hash = 0;
    for (size_t i = 0; i < terms.count; i++)
        hash = hash_mix(hash + terms.items[i].index,
                        int_hash(terms.items[i].weight) << 20 ^ int_hash(terms.items[i].weight));
    return hash;
}

bool terms_equal(Terms a, Terms b) {
    for (size_t i = 0; i < a.count && a.count == b.count; i++)
        if (a.items[i].index != b.items[i].index ||
            !int_equal(a.items[i].weight, b.items[i].weight))
            return false;
    return a.count == b.count;
}

// Moves the mass that both sides have on an inner straight across, and makes rows of the rest.
static void add_rows(Problem *problem, const Hyper *spec, const Hyper *impl, bool cancels) {
    Arena *arena = problem->arena;
    Rat *moved = rat_zeros(arena, spec->fractions.count);
    for (size_t to = 0, from = 0; to < impl->fractions.count; to++) {
        const Fraction *fraction = &impl->fractions.items[to];
        Rat left = fraction->scale;
        if (cancels && hyper_find(spec, fraction, &from)) {
            const Rat whole = spec->fractions.items[from].scale;
            moved[from] = rat_min(whole, left);
            left = rat_sub(arena, left, moved[from]);
            PUSH(arena, problem->certificate->matrix,
                 (Transfer){to, from, rat_div(arena, moved[from], whole)});
        }
        if (!rat_is_zero(left)) PUSH(arena, problem->b, (Row){fraction, to, left, {0}});
    }
    for (size_t from = 0; from < spec->fractions.count; from++) {
        const Fraction *fraction = &spec->fractions.items[from];
        const Rat left = rat_sub(arena, fraction->scale, moved[from]);
        if (!rat_is_zero(left)) PUSH(arena, problem->a, (Row){fraction, from, left, {0}});
    }
}

static Row *row_at(const Problem *problem, size_t row) {
    return row < problem->a.count ? &problem->a.items[row]
                                  : &problem->b.items[row - problem->a.count];
}

// The rows are sorted, so a heap of cursors yields the columns in order with no copy of the hypers.
typedef struct {
    const uint64_t *entry, *end;
    size_t row;
} Cursor;

typedef struct {
    Cursor *cursors;
    size_t count, words;
} Heap;

static inline bool comes_first(const Cursor *a, const Cursor *b, size_t words) {
    const int order = compare_keys(a->entry, b->entry, words);
    return order < 0 || (order == 0 && a->row < b->row);
}

static inline void sift_down(const Heap *heap, size_t at) {
    const Cursor moving = heap->cursors[at];
    for (size_t next = 2 * at + 1; next < heap->count; at = next, next = 2 * at + 1) {
        next += next + 1 < heap->count &&
                comes_first(&heap->cursors[next + 1], &heap->cursors[next], heap->words);
        if (!comes_first(&heap->cursors[next], &moving, heap->words)) break;
        heap->cursors[at] = heap->cursors[next];
    }
    heap->cursors[at] = moving;
}

static Heap heap_of_rows(const Problem *problem, size_t words) {
    const size_t count = problem->a.count + problem->b.count;
    const Heap heap = {NEW_ARRAY(problem->arena, Cursor, count), count, words};
    for (size_t row = 0; row < count; row++) {
        const Fraction *fraction = row_at(problem, row)->fraction;
        heap.cursors[row] =
            (Cursor){fraction->entries, fraction->entries + fraction->count * (words + 1), row};
    }
    for (size_t at = count / 2; at-- > 0;) sift_down(&heap, at);
    return heap;
}

// `terms` has room for every row.
static Column next_column(Heap *heap, Term *terms) {
    Column column = {.key = heap->cursors[0].entry, .terms.items = terms};
    while (heap->count && !compare_keys(heap->cursors[0].entry, column.key, heap->words)) {
        Cursor *top = &heap->cursors[0];
        terms[column.terms.count++] = (Term){top->row, word_weight(top->entry[heap->words])};
        top->entry += heap->words + 1;
        if (top->entry == top->end) *top = heap->cursors[--heap->count];
        sift_down(heap, 0);
    }
    return column;
}

static void add_if_new(Problem *problem, Index *index, Column column) {
    Arena *arena = problem->arena;
    const uint64_t hash = terms_hash(column.terms);
    IndexProbe probe = index_probe(index, hash);
    for (size_t at = 0; index_next(&probe, &at);)
        if (terms_equal(problem->columns.items[at].terms, column.terms)) return;
    column.factor = int_keep(arena, column.factor);
    column.terms.items = arena_copy(arena, column.terms.items, column.terms.count, sizeof(Term));
    for (size_t i = 0; i < column.terms.count; i++)
        column.terms.items[i].weight = int_keep(arena, column.terms.items[i].weight);
    index_add(arena, index, hash, problem->columns.count);
    PUSH(arena, problem->columns, column);
}

Problem problem_new(Arena *arena, const Hyper *spec, const Hyper *impl, bool cancels,
                    Certificate *certificate) {
    Problem problem = {.arena = arena, .certificate = certificate};
    add_rows(&problem, spec, impl, cancels);
    Heap heap = heap_of_rows(&problem, spec->words);
    Term *terms = NEW_ARRAY(arena, Term, heap.count);
    Arena *scratch = arena_new();
    Index index = {0};
    while (heap.count) {
        Column column = next_column(&heap, terms);
        column.factor = terms_make_primitive(scratch, column.terms);
        add_if_new(&problem, &index, column);
        budget_tick(column.terms.count);
        if (!int_is_one(column.factor)) arena_reset(scratch);
    }
    arena_free(scratch);
    return problem;
}

static size_t *connect_rows(const Problem *problem) {
    size_t *parents = forest_new(problem->arena, problem->a.count + problem->b.count);
    for (size_t c = 0; c < problem->columns.count; c++) {
        const Terms terms = problem->columns.items[c].terms;
        for (size_t i = 1; i < terms.count; i++)
            forest_join(parents, terms.items[0].index, terms.items[i].index);
    }
    return parents;
}

Problems problem_split(const Problem *problem) {
    Arena *arena = problem->arena;
    const size_t rows = problem->a.count + problem->b.count;
    size_t *parents = connect_rows(problem), *part_of = NEW_ARRAY(arena, size_t, rows);
    Problems parts = {0};
    for (size_t row = 0; row < rows; row++) {
        if (parents[row] != row) continue;
        part_of[row] = parts.count;
        PUSH(arena, parts, (Problem){.arena = arena, .certificate = problem->certificate});
    }
    for (size_t c = 0; c < problem->columns.count; c++) {
        const Column column = problem->columns.items[c];
        Problem *part = &parts.items[part_of[forest_root(parents, column.terms.items[0].index)]];
        for (size_t i = 0; i < column.terms.count; i++) {
            Row *row = row_at(problem, column.terms.items[i].index);
            PUSH(arena, row->terms, (Term){part->columns.count, column.terms.items[i].weight});
        }
        PUSH(arena, part->columns, column);
    }
    for (size_t row = 0; row < rows; row++) {
        Problem *part = &parts.items[part_of[forest_root(parents, row)]];
        if (row < problem->a.count) PUSH(arena, part->a, *row_at(problem, row));
        if (row >= problem->a.count) PUSH(arena, part->b, *row_at(problem, row));
    }
    return parts;
}
