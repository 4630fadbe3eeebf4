// With the masks in reduced echelon form, the rows fall into parts by union and find. For given
// values of the frontier those are independent, so each can be counted by itself. What the frontier
// adds to a part lies in the span of a few of its columns, and a truth table has a row for each
// point of that.
#include "backend/probing/bits/parts.h"

#include "base/bitset.h"
#include "base/budget.h"
#include "base/forest.h"
#include "base/int.h"

static uint64_t *new_rows(Arena *arena, const Sweep *sweep) {
    return NEW_ARRAY(arena, uint64_t, sweep->words);
}

static uint64_t *rows_within(Arena *arena, const Sweep *sweep, const uint64_t *column,
                             const uint64_t *rows) {
    uint64_t *common = new_rows(arena, sweep);
    for (size_t i = 0; i < sweep->words; i++) common[i] = column[i] & rows[i];
    return common;
}

static void join_rows(const Sweep *sweep, size_t *parents, size_t row, const uint64_t *column) {
    FOR_MEMBERS(other, column, sweep->words)
    forest_join(parents, row, other);
}

// Also reduces every column, and each mask by the others.
static size_t *link_rows(Arena *arena, Sweep *sweep) {
    size_t *parents = forest_new(arena, sweep->rows);
    budget_tick((sweep->rows + sweep->frontier.count) * sweep->words);
    FOR_MEMBERS(pivot, sweep->pivots, sweep->words) {
        uint64_t *mask = mask_at(sweep, pivot);
        bitset_remove(mask, pivot);
        sweep_reduce(sweep, mask);
        bitset_add(mask, pivot);
        if (pivot >= sweep->shown) join_rows(sweep, parents, pivot, mask);
    }
    for (size_t i = 0; i < sweep->opened.count; i++) {
        const Opened *opened = &sweep->opened.items[i];
        if (!opened->is_live) continue;
        sweep_reduce(sweep, opened->column);
        forest_join(parents, opened->first_row, opened->first_row + 1);
        join_rows(sweep, parents, opened->first_row, opened->column);
    }
    for (size_t i = 0; i < sweep->frontier.count; i++)
        sweep_reduce(sweep, column_of(sweep, sweep->frontier.items[i]));
    return parents;
}

typedef VECTOR(uint64_t *) Columns;

// Returns false if the part has more leaves than `most`.
static bool find_leaves(Arena *arena, const Sweep *sweep, Part *part, size_t most) {
    Columns echelon = {0};
    SizeVector sums = {0}; // the leaves that each of those is made of
    part->terms = NEW_ARRAY(arena, size_t, sweep->frontier.count);
    budget_tick(sweep->frontier.count * sweep->words);
    for (size_t i = 0; i < sweep->frontier.count && echelon.count <= most; i++) {
        const size_t node = sweep->frontier.items[i];
        if (!bitsets_meet(column_of(sweep, node), part->rows, sweep->words)) continue;
        uint64_t *column = rows_within(arena, sweep, column_of(sweep, node), part->rows);
        for (size_t k = 0; k < echelon.count; k++) {
            if (!bitset_has(column, bitset_next(echelon.items[k], sweep->words, 0))) continue;
            bitset_flip(column, echelon.items[k], sweep->words);
            part->terms[i] ^= sums.items[k];
        }
        if (bitset_next(column, sweep->words, 0) == SIZE_MAX) continue;
        PUSH(arena, sums, part->terms[i] ^ (size_t)1 << echelon.count);
        part->terms[i] = (size_t)1 << echelon.count;
        PUSH(arena, echelon, column);
        PUSH(arena, part->leaves, node);
    }
    return echelon.count <= most;
}

typedef struct {
    const Sweep *sweep;
    const Part *part;
    Xag *xag;
    Literal *sums; // by row
} Builder;

static void add_term(const Builder *builder, Literal term, const uint64_t *column) {
    FOR_MEMBERS(row, column, builder->sweep->words) {
        if (bitset_has(builder->part->rows, row))
            builder->sums[row] = xag_xor(builder->xag, builder->sums[row], term);
    }
}

// The leaves are the first nodes after the constant.
static Literals build_part(const Builder *builder) {
    const Sweep *sweep = builder->sweep;
    const Part *part = builder->part;
    Xag *xag = builder->xag;
    for (size_t i = 0; i < part->leaves.count; i++) xag_input(xag, i, true);
    add_term(builder, LITERAL_TRUE, sweep->ones);
    for (size_t i = 0; i < part->leaves.count; i++)
        add_term(builder, (Literal)(2 * (i + 1)), column_of(sweep, part->leaves.items[i]));
    FOR_MEMBERS(row, part->rows, sweep->words) {
        if (bitset_has(sweep->pivots, row)) add_term(builder, xag_coin(xag), mask_at(sweep, row));
    }
    for (size_t i = sweep->opened.count; i-- > 0;) {
        const Opened *opened = &sweep->opened.items[i];
        const Literal *operands = builder->sums + opened->first_row;
        if (opened->is_live && bitset_has(part->rows, opened->first_row))
            add_term(builder, xag_and(xag, operands[0], operands[1]), opened->column);
    }
    Literals outputs = {0};
    FOR_MEMBERS(row, part->rows, sweep->words) {
        if (row < sweep->shown) PUSH(xag->arena, outputs, builder->sums[row]);
    }
    return outputs;
}

static size_t masks_in(const Sweep *sweep, const Part *part) {
    size_t count = 0;
    FOR_MEMBERS(row, part->rows, sweep->words) count += bitset_has(sweep->pivots, row);
    return count;
}

static bool visit_part(Sweep *sweep, Part part, size_t most, PartVisitor *visit, void *context) {
    Arena *arena = arena_new();
    const size_t masks = masks_in(sweep, &part);
    Tables *tables = NULL;
    if (masks < most && find_leaves(arena, sweep, &part, most - masks)) {
        const Builder builder = {sweep, &part, xag_new(arena),
                                 NEW_ARRAY(arena, Literal, sweep->rows)};
        const Literals outputs = build_part(&builder);
        tables = tables_new(arena, builder.xag, true);
        part.truth = truth_of(tables, outputs, most);
    }
    const bool goes_on = visit(context, sweep, &part);
    if (tables) tables_free(tables);
    arena_free(arena);
    return goes_on;
}

void visit_parts(Sweep *sweep, size_t most_variables, PartVisitor *visit, void *context) {
    Arena *arena = arena_new();
    size_t *parents = link_rows(arena, sweep);
    uint64_t *secret = new_rows(arena, sweep), **parts = NEW_ARRAY(arena, uint64_t *, sweep->rows);
    for (size_t i = 0; i < sweep->frontier.count; i++)
        if (sweep->xag->nodes.items[sweep->frontier.items[i]].has_secret)
            bitset_unite(secret, column_of(sweep, sweep->frontier.items[i]), sweep->words);
    FOR_MEMBERS(row, sweep->live, sweep->words) {
        uint64_t **part = &parts[forest_root(parents, row)];
        if (!*part) *part = new_rows(arena, sweep);
        bitset_add(*part, row);
    }
    bool goes_on = true;
    for (size_t row = 0; goes_on && row < sweep->rows; row++)
        if (parts[row] && bitsets_meet(parts[row], secret, sweep->words))
            goes_on = visit_part(sweep, (Part){parts[row]}, most_variables, visit, context);
    arena_free(arena);
}

static bool add_if_symmetry(Sweep *sweep, const Part *part, size_t flips) {
    if (!PROVIDED("no row of the table changes", row_changed_by(part->truth, flips) == SIZE_MAX))
        return false;
    Arena *arena = arena_new();
    uint64_t *column = new_rows(arena, sweep);
    for (size_t i = 0; i < part->leaves.count; i++)
        if (flips >> i & 1)
            bitset_flip(column, column_of(sweep, part->leaves.items[i]), sweep->words);
    sweep_add_mask(sweep, rows_within(arena, sweep, column, part->rows));
    arena_free(arena);
    return true;
}

// The symmetries form a space. Each that is found rules out the later candidates that have its
// highest leaf, since those differ by it from earlier ones. With many leaves, only each node's
// column is tried.
static bool add_own_symmetries(void *has_all_tables, Sweep *sweep, const Part *part) {
    enum { MOST_LEAVES_SEARCHED = 10 };
    *(bool *)has_all_tables &= part->truth != NULL;
    if (!part->truth) return true;
    const bool is_searched = part->leaves.count <= MOST_LEAVES_SEARCHED;
    for (size_t flips = 1, found = 0; is_searched && !(flips >> part->leaves.count); flips++)
        if (!(flips & found) && add_if_symmetry(sweep, part, flips))
            found |= (size_t)1 << (int_bits(int_of_size(flips)) - 1);
    for (size_t i = 0; !is_searched && i < sweep->frontier.count; i++)
        if (part->terms[i]) add_if_symmetry(sweep, part, part->terms[i]);
    return true;
}

bool add_symmetries(Sweep *sweep, size_t most_variables) {
    bool has_all_tables = true;
    visit_parts(sweep, most_variables, add_own_symmetries, &has_all_tables);
    sweep_tidy(sweep);
    return has_all_tables;
}
