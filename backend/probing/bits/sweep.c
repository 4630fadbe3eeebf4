// Nodes leave the frontier latest first, so each has its whole column by then. An xor hands that to
// its operands. A coin becomes a mask: the masks are kept in echelon form by their highest rows,
// and adding a mask's column to another's stands for a change of that mask by the other's value.
// That is sound for a node of the frontier, which no mask is under. For an opened and, it is sound
// because a mask that is used has no row as high as the and's operands, or those of any and under
// it.
#include "backend/probing/bits/sweep.h"

#include <string.h>

#include "base/bitset.h"
#include "base/budget.h"

Sweep *sweep_new(Arena *arena, const Xag *xag) {
    Sweep *sweep = NEW(arena, Sweep);
    sweep->xag = xag;
    sweep->arena = arena;
    sweep->places = NEW_ARRAY(arena, uint32_t, xag->nodes.count);
    sweep->pending = NEW_ARRAY(arena, uint64_t, bitset_words(xag->nodes.count));
    sweep->pending_words = NEW_ARRAY(arena, uint64_t, bitset_words(xag->nodes.count / 64));
    return sweep;
}

static size_t highest_bit(uint64_t word) {
    return 63 - (size_t)__builtin_clzll(word);
}

static void leave_frontier(const Sweep *sweep, size_t node) {
    bitset_remove(sweep->pending, node);
    if (!sweep->pending[node / 64]) bitset_remove(sweep->pending_words, node / 64);
}

// Its operands must be on the frontier by now, if they are to be.
static void pass_latest(Sweep *sweep) {
    leave_frontier(sweep, sweep->latest);
    size_t group = sweep->latest / 64 / 64;
    while (group && !sweep->pending_words[group]) group--;
    const uint64_t words = sweep->pending_words[group];
    const size_t word = words ? 64 * group + highest_bit(words) : 0;
    sweep->latest = words ? 64 * word + highest_bit(sweep->pending[word]) : 0;
}

static void forget_passed_nodes(Sweep *sweep) {
    size_t kept = 0;
    for (size_t i = 0; i < sweep->frontier.count; i++) {
        const uint32_t node = sweep->frontier.items[i];
        if (node <= sweep->latest)
            sweep->frontier.items[kept++] = node;
        else
            sweep->places[node] = 0;
    }
    sweep->frontier.count = kept;
}

// The constant, if the frontier is empty.
static const XagNode *latest_node(const Sweep *sweep) {
    return &sweep->xag->nodes.items[sweep->latest];
}

// Puts the node on the frontier. This may move all the columns of nodes.
static uint64_t *reach_node(Sweep *sweep, size_t node) {
    if (sweep->places[node]) return column_of(sweep, node);
    while (sweep->columns.count + sweep->words > sweep->columns.capacity)
        sweep->columns.items = arena_grow(sweep->arena, sweep->columns.items,
                                          &sweep->columns.capacity, sizeof(uint64_t));
    uint64_t *column =
        memset(sweep->columns.items + sweep->columns.count, 0, sweep->words * sizeof *column);
    sweep->places[node] = (uint32_t)sweep->columns.count + 1;
    sweep->columns.count += sweep->words;
    PUSH(sweep->arena, sweep->frontier, (uint32_t)node);
    bitset_add(sweep->pending, node);
    bitset_add(sweep->pending_words, node / 64);
    if (node > sweep->latest) sweep->latest = node;
    return column;
}

static size_t add_row(Sweep *sweep) {
    bitset_add(sweep->live, sweep->rows);
    sweep->live_count++;
    return sweep->rows++;
}

static void add_to_row(Sweep *sweep, Literal literal, size_t row) {
    const uint64_t bit = (uint64_t)1 << row % 64;
    if (literal & 1) sweep->ones[row / 64] ^= bit;
    if (literal_node(literal)) reach_node(sweep, literal_node(literal))[row / 64] ^= bit;
}

// The store has three sets of rows, a mask for each row, and a column for each pair of rows.
void sweep_start(Sweep *sweep, Literals literals, size_t room) {
    const size_t words = sweep->words = bitset_words(literals.count + room),
                 needed = (3 + 96 * words) * words;
    for (size_t i = 0; i < sweep->frontier.count; i++)
        leave_frontier(sweep, sweep->frontier.items[i]);
    sweep->latest = sweep->columns.count = sweep->opened.count = 0;
    forget_passed_nodes(sweep);
    if (sweep->store.capacity < needed) {
        sweep->store.items = arena_alloc(sweep->arena, 2 * needed, sizeof(uint64_t));
        sweep->store.capacity = 2 * needed;
    }
    memset(sweep->store.items, 0, 3 * words * sizeof(uint64_t));
    sweep->live = sweep->store.items;
    sweep->ones = sweep->live + words;
    sweep->pivots = sweep->ones + words;
    sweep->masks = sweep->pivots + words;
    sweep->rows = sweep->live_count = sweep->rank = 0;
    sweep->shown = literals.count;
    for (size_t i = 0; i < literals.count; i++)
        add_to_row(sweep, literals.items[i], add_row(sweep));
}

static bool keep_live_rows(const Sweep *sweep, uint64_t *column) {
    uint64_t some = 0;
    for (size_t i = 0; i < sweep->words; i++) some |= column[i] &= sweep->live[i];
    return some != 0;
}

bool sweep_reduce(const Sweep *sweep, uint64_t *column) {
    for (size_t word = sweep->words; word-- > 0;)
        while (column[word] & sweep->pivots[word]) {
            const uint64_t *mask =
                mask_at(sweep, 64 * word + highest_bit(column[word] & sweep->pivots[word]));
            bitset_flip(column, mask, word + 1);
        }
    return keep_live_rows(sweep, column);
}

void sweep_add_mask(Sweep *sweep, uint64_t *column) {
    if (!sweep_reduce(sweep, column)) return;
    size_t word = sweep->words - 1;
    while (!column[word]) word--;
    const size_t pivot = 64 * word + highest_bit(column[word]);
    memcpy(mask_at(sweep, pivot), column, sweep->words * sizeof *column);
    bitset_add(sweep->pivots, pivot);
    sweep->rank++;
}

// The ands that are under a dropped one come later in the list, and lose its rows.
static bool drop_covered_ands(Sweep *sweep) {
    const size_t before = sweep->live_count;
    budget_tick(sweep->opened.count * sweep->words);
    for (size_t i = 0; i < sweep->opened.count; i++) {
        Opened *opened = &sweep->opened.items[i];
        if (!opened->is_live || sweep_reduce(sweep, opened->column)) continue;
        opened->is_live = false;
        bitset_remove(sweep->live, opened->first_row);
        bitset_remove(sweep->live, opened->first_row + 1);
        sweep->live_count -= 2;
    }
    return sweep->live_count < before;
}

// A mask whose highest row has been dropped goes on to a lower one.
void sweep_tidy(Sweep *sweep) {
    while (drop_covered_ands(sweep)) FOR_MEMBERS(pivot, sweep->pivots, sweep->words) {
            keep_live_rows(sweep, mask_at(sweep, pivot));
            if (bitset_has(sweep->live, pivot)) continue;
            bitset_remove(sweep->pivots, pivot);
            sweep->rank--;
            sweep_add_mask(sweep, mask_at(sweep, pivot));
        }
}

static void pass_xor(Sweep *sweep, size_t node) {
    if (!keep_live_rows(sweep, column_of(sweep, node))) return;
    for (size_t k = 0; k < 2; k++) {
        uint64_t *operand =
            reach_node(sweep, literal_node(sweep->xag->nodes.items[node].operands[k]));
        bitset_flip(operand, column_of(sweep, node), sweep->words);
    }
}

// Once the masks cover every row, the rest of the stage cannot matter.
bool sweep_pass_stage(Sweep *sweep) {
    const XagNode *node = latest_node(sweep);
    const size_t stage = node->stage, rank = sweep->rank, size = sweep->columns.count;
    for (; node->stage == stage && (node->kind == XAG_XOR || node->kind == XAG_COIN) &&
           sweep->rank < sweep->live_count;
         node = latest_node(sweep)) {
        if (node->kind == XAG_XOR)
            pass_xor(sweep, sweep->latest);
        else
            sweep_add_mask(sweep, column_of(sweep, sweep->latest));
        pass_latest(sweep);
    }
    budget_tick(4 + sweep->columns.count - size + sweep->frontier.count / 4);
    forget_passed_nodes(sweep);
    if (sweep->rank == rank) return false;
    sweep_tidy(sweep);
    return true;
}

static int order_products(const void *left, const void *right) {
    const Product *a = left, *b = right;
    return a->hash != b->hash ? (a->hash > b->hash) - (a->hash < b->hash)
                              : order_sizes(&b->node, &a->node);
}

// Takes the ands of the latest stage off the frontier. Those with one column come to stand
// together.
static void list_products(Sweep *sweep) {
    const size_t stage = latest_node(sweep)->stage;
    sweep->products.count = 0;
    for (; latest_node(sweep)->stage == stage && latest_node(sweep)->kind == XAG_AND;
         pass_latest(sweep)) {
        uint64_t *column = column_of(sweep, sweep->latest);
        if (sweep_reduce(sweep, column))
            PUSH(sweep->arena, sweep->products,
                 (Product){sweep->latest, hash_words(column, sweep->words)});
    }
    budget_tick(sweep->products.count * (4 + sweep->words));
    sort_items(sweep->products.items, sweep->products.count, sizeof(Product), order_products);
}

// The side on which a later product of the list has that node for an operand, if it is still
// unopened and has the same column as the first; otherwise 2.
static size_t common_side(const Sweep *sweep, const Product *first, const Product *other,
                          size_t factor) {
    const Literal *operands = sweep->xag->nodes.items[other->node].operands;
    const size_t side = literal_node(operands[0]) == factor   ? 0
                        : literal_node(operands[1]) == factor ? 1
                                                              : 2;
    if (other->is_opened || side == 2) return 2;
    const size_t bytes = sweep->words * sizeof(uint64_t);
    return memcmp(column_of(sweep, first->node), column_of(sweep, other->node), bytes) ? 2 : side;
}

// The operand of the first that most of those up to `end` have in common with it.
static Literal best_factor(const Sweep *sweep, const Product *first, const Product *end) {
    const Literal *operands = sweep->xag->nodes.items[first->node].operands;
    size_t counts[2] = {0, 0};
    budget_tick((size_t)(end - first));
    for (const Product *other = first + 1; other < end; other++)
        for (size_t i = 0; i < 2; i++)
            counts[i] += common_side(sweep, first, other, literal_node(operands[i])) != 2;
    return operands[counts[1] > counts[0]];
}

static void add_to_rows(Sweep *sweep, Literal literal, const uint64_t *rows) {
    uint64_t *column = reach_node(sweep, literal_node(literal));
    for (size_t i = 0; i < sweep->words; i++) {
        column[i] ^= rows[i];
        sweep->ones[i] ^= literal & 1 ? rows[i] : 0;
    }
}

// x × y + x × z ↦ x × (y + z), where (x + 1) × z is x × z + z. A mask that is in both y and z then
// cancels under the and, as it does in the gadgets that mask an operand and take the mask out
// again.
static void open_products(Sweep *sweep, Product *first, const Product *end) {
    uint64_t *rows = mask_at(sweep, 64 * sweep->words + sweep->opened.count);
    memcpy(rows, column_of(sweep, first->node), sweep->words * sizeof *rows);
    PUSH(sweep->arena, sweep->opened, (Opened){sweep->rows, rows, true});
    const Literal factor = best_factor(sweep, first, end);
    add_to_row(sweep, factor, add_row(sweep));
    const size_t row = add_row(sweep);
    for (Product *other = first; other < end; other++) {
        const size_t side = common_side(sweep, first, other, literal_node(factor));
        if (side == 2) continue;
        const Literal *operands = sweep->xag->nodes.items[other->node].operands;
        other->is_opened = true;
        add_to_row(sweep, operands[!side], row);
        if (operands[side] != factor) add_to_rows(sweep, operands[!side], rows);
    }
}

bool sweep_open_stage(Sweep *sweep) {
    list_products(sweep);
    Product *const products = sweep->products.items;
    bool has_room = true;
    for (size_t i = 0, end = 0; has_room && i < sweep->products.count; i++) {
        while (end < sweep->products.count && (end <= i || products[end].hash == products[i].hash))
            end++;
        has_room = products[i].is_opened || sweep->rows + 2 <= 64 * sweep->words;
        if (has_room && !products[i].is_opened) open_products(sweep, products + i, products + end);
    }
    forget_passed_nodes(sweep);
    return has_room;
}

bool sweep_is_over(const Sweep *sweep) {
    return !sweep->latest || latest_node(sweep)->kind == XAG_INPUT;
}

bool sweep_is_clear(const Sweep *sweep) {
    if (sweep->rank == sweep->live_count) return true;
    for (size_t i = 0; i < sweep->frontier.count; i++) {
        const size_t node = sweep->frontier.items[i];
        if (sweep->xag->nodes.items[node].has_secret && sweep_reduce(sweep, column_of(sweep, node)))
            return false;
    }
    return true;
}
