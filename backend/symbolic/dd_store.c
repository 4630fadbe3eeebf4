// Making, walking and reclaiming nodes.
#include "backend/symbolic/dd_store.h"

#include <string.h>

#include "base/budget.h"

enum {
    FIRST_CAPACITY = 1 << 9,
    FIRST_COLLECTION = 1 << 17,
    MOST_NODES = 1 << 29,
    LARGEST_SPARE_MEMO = 1 << 22
};

static size_t bucket_of(const Diagrams *dd, const DdNode *node) {
    const uint64_t hash = node->variable == LEAF ? rat_hash(*node->value)
                                                 : hash_mix((uint64_t)node->variable << 44,
                                                            (uint64_t)node->low << 22 ^ node->high);
    return hash & (dd->capacity - 1);
}

static void link_node(Diagrams *dd, Dd f) {
    Dd *bucket = &dd->buckets[bucket_of(dd, &dd->nodes[f])];
    dd->nodes[f].next = *bucket;
    *bucket = f;
}

static void resize_memo(Diagrams *dd, size_t capacity) {
    memory_free(dd->memo);
    dd->memo = memory_zeroed(capacity, sizeof *dd->memo);
    dd->memo_capacity = capacity;
    dd->notes = 0;
}

void dd_grow_memo(Diagrams *dd) {
    dd->notes = 0;
    if (dd->memo_capacity < LARGEST_SPARE_MEMO &&
        8 * dd->memo_capacity * sizeof *dd->memo < budget_bytes_left())
        resize_memo(dd, 2 * dd->memo_capacity);
}

// Only called when no node is free, so every one in use is relinked.
static void grow(Diagrams *dd, size_t capacity) {
    if (capacity > MOST_NODES) budget_stop(STOP_MEMORY);
    dd->nodes = memory_resize(dd->nodes, capacity, sizeof *dd->nodes);
    dd->visits = memory_resize(dd->visits, capacity, sizeof *dd->visits);
    memory_free(dd->buckets);
    dd->buckets = memory_zeroed(capacity, sizeof *dd->buckets);
    if (dd->memo_capacity < capacity) resize_memo(dd, capacity);
    dd->capacity = capacity;
    for (Dd f = DD_ONE; f < dd->used; f++) link_node(dd, f);
}

static Dd add_node(Diagrams *dd, DdNode node) {
    if (!dd->free && dd->used == dd->capacity) grow(dd, 2 * dd->capacity);
    const Dd f = dd->free ? dd->free : (Dd)dd->used++;
    if (dd->free) dd->free = dd->nodes[f].next;
    dd->nodes[f] = node;
    dd->visits[f] = 0;
    dd->live++;
    if (f != DD_ZERO) link_node(dd, f);
    return f;
}

static const Rat *stored(Arena *arena, Rat value) {
    value = rat_keep(arena, value);
    return arena_copy(arena, &value, 1, sizeof value);
}

Diagrams *dd_new(void) {
    Arena *arena = arena_new();
    Diagrams *dd = NEW(arena, Diagrams);
    *dd = (Diagrams){arena, arena_new(), arena_new(), .collect_at = FIRST_COLLECTION};
    grow(dd, FIRST_CAPACITY);
    dd_add_variable(dd, 0);
    add_node(dd, (DdNode){LEAF, .value = stored(dd->values, RAT_ZERO)});
    add_node(dd, (DdNode){LEAF, .value = stored(dd->values, RAT_ONE)});
    return dd;
}

Variable dd_add_variable(Diagrams *dd, uint64_t rank) {
    assert(rank > 0 || !dd->ranks.count);
    if (dd->ranks.count > DD_MOST_VARIABLES) budget_stop(STOP_MEMORY);
    PUSH(dd->arena, dd->ranks, rank);
    PUSH(dd->arena, dd->variable_visits, 0);
    return (Variable)(dd->ranks.count - 1);
}

size_t dd_variable_count(const Diagrams *dd) {
    return dd->ranks.count;
}

uint64_t dd_rank(const Diagrams *dd, Dd f) {
    return dd->ranks.items[dd->nodes[f].variable];
}

Dd dd_leaf(Diagrams *dd, Rat value) {
    if (rat_is_zero(value)) return DD_ZERO;
    const DdNode wanted = {LEAF, .value = &value};
    for (Dd f = dd->buckets[bucket_of(dd, &wanted)]; f; f = dd->nodes[f].next)
        if (dd->nodes[f].variable == LEAF && rat_equal(*dd->nodes[f].value, value)) return f;
    return add_node(dd, (DdNode){LEAF, .value = stored(dd->values, value)});
}

Dd dd_node(Diagrams *dd, Variable variable, Dd low, Dd high) {
    if (low == high) return low;
    const DdNode wanted = {variable, .low = low, .high = high};
    for (Dd f = dd->buckets[bucket_of(dd, &wanted)]; f; f = dd->nodes[f].next)
        if (dd->nodes[f].variable == variable && dd->nodes[f].low == low &&
            dd->nodes[f].high == high)
            return f;
    return add_node(dd, wanted);
}

Dd dd_variable(Diagrams *dd, Variable variable) {
    return dd_node(dd, variable, DD_ZERO, DD_ONE);
}

bool dd_is_leaf(const Diagrams *dd, Dd f) {
    return dd->nodes[f].variable == LEAF;
}

bool dd_is_literal(const Diagrams *dd, Dd f) {
    return dd_is_leaf(dd, f) ||
           (dd_is_leaf(dd, dd->nodes[f].low) && dd_is_leaf(dd, dd->nodes[f].high));
}

Rat dd_value(const Diagrams *dd, Dd leaf) {
    assert(dd_is_leaf(dd, leaf));
    return *dd->nodes[leaf].value;
}

Rat dd_evaluate(const Diagrams *dd, Dd f, const bool *assignment) {
    while (!dd_is_leaf(dd, f))
        f = assignment[dd->nodes[f].variable] ? dd->nodes[f].high : dd->nodes[f].low;
    return dd_value(dd, f);
}

bool dd_complete(const Diagrams *dd, Dd f, Rat value, bool *assignment, bool *is_set) {
    while (!dd_is_leaf(dd, f) && is_set[dd->nodes[f].variable])
        f = assignment[dd->nodes[f].variable] ? dd->nodes[f].high : dd->nodes[f].low;
    if (dd_is_leaf(dd, f)) return rat_equal(dd_value(dd, f), value);
    const DdNode *node = &dd->nodes[f];
    budget_tick(1);
    const bool is_low = dd_complete(dd, node->low, value, assignment, is_set);
    if (!is_low && !dd_complete(dd, node->high, value, assignment, is_set)) return false;
    assignment[node->variable] = !is_low;
    return is_set[node->variable] = true;
}

bool *dd_pick(Arena *arena, const Diagrams *dd, Dd f) {
    assert(f != DD_ZERO);
    bool *assignment = NEW_ARRAY(arena, bool, dd->ranks.count);
    while (!dd_is_leaf(dd, f)) {
        const DdNode *node = &dd->nodes[f];
        assignment[node->variable] = node->low == DD_ZERO;
        f = node->low == DD_ZERO ? node->high : node->low;
    }
    return assignment;
}

void dd_begin_walk(Diagrams *dd) {
    if (++dd->walk == UINT32_MAX) budget_stop(STOP_MEMORY);
}

static bool first_visit(Diagrams *dd, Dd f) {
    if (dd->visits[f] == dd->walk) return false;
    dd->visits[f] = dd->walk;
    budget_tick(1);
    return true;
}

void dd_walk(Diagrams *dd, Dd f) {
    for (; first_visit(dd, f) && !dd_is_leaf(dd, f); f = dd->nodes[f].high) {
        dd->variable_visits.items[dd->nodes[f].variable] = dd->walk;
        dd_walk(dd, dd->nodes[f].low);
    }
}

bool dd_walk_met(const Diagrams *dd, Variable variable) {
    return dd->variable_visits.items[variable] == dd->walk;
}

static void gather_leaves(Arena *arena, Diagrams *dd, Dd f, RatVector *leaves) {
    if (!first_visit(dd, f)) return;
    if (dd_is_leaf(dd, f)) {
        PUSH(arena, *leaves, rat_keep(arena, dd_value(dd, f)));
        return;
    }
    gather_leaves(arena, dd, dd->nodes[f].low, leaves);
    gather_leaves(arena, dd, dd->nodes[f].high, leaves);
}

static int order_values(const void *left, const void *right) {
    return rat_compare(*(const Rat *)left, *(const Rat *)right);
}

RatVector dd_leaves(Arena *arena, Diagrams *dd, Dd f) {
    RatVector leaves = {0};
    dd_begin_walk(dd);
    gather_leaves(arena, dd, f, &leaves);
    sort_items(leaves.items, leaves.count, sizeof(Rat), order_values);
    return leaves;
}

static size_t count_nodes(Diagrams *dd, Dd f) {
    if (!first_visit(dd, f)) return 0;
    if (dd_is_leaf(dd, f)) return 1;
    return 1 + count_nodes(dd, dd->nodes[f].low) + count_nodes(dd, dd->nodes[f].high);
}

size_t dd_size(Diagrams *dd, Dd f) {
    dd_begin_walk(dd);
    return count_nodes(dd, f);
}

static bool stays_within(Diagrams *dd, Dd f, const bool *allowed) {
    if (dd_is_leaf(dd, f) || !first_visit(dd, f)) return true;
    return allowed[dd->nodes[f].variable] && stays_within(dd, dd->nodes[f].low, allowed) &&
           stays_within(dd, dd->nodes[f].high, allowed);
}

bool dd_depends_only_on(Diagrams *dd, Dd f, const bool *allowed) {
    dd_begin_walk(dd);
    return stays_within(dd, f, allowed);
}

bool dd_wants_collection(const Diagrams *dd) {
    return dd->live >= dd->collect_at;
}

void dd_collect(Diagrams *dd) {
    Arena *values = arena_new();
    dd->visits[DD_ZERO] = dd->visits[DD_ONE] = dd->walk;
    memset(dd->buckets, 0, dd->capacity * sizeof *dd->buckets);
    memset(dd->memo, 0, dd->memo_capacity * sizeof *dd->memo);
    dd->free = DD_ZERO;
    dd->live = 0;
    dd->collections++;
    for (Dd f = (Dd)dd->used; f-- > 0;) {
        if (dd->visits[f] != dd->walk) {
            dd->nodes[f].next = dd->free;
            dd->free = f;
            continue;
        }
        if (dd_is_leaf(dd, f)) dd->nodes[f].value = stored(values, dd_value(dd, f));
        if (f != DD_ZERO) link_node(dd, f);
        dd->live++;
    }
    arena_free(dd->values);
    dd->values = values;
    // Waiting for at least half a table of new nodes keeps the sweeps' cost linear.
    dd->collect_at = 2 * dd->live + dd->capacity / 2;
    if (dd->collect_at < FIRST_COLLECTION) dd->collect_at = FIRST_COLLECTION;
}

size_t dd_node_count(const Diagrams *dd) {
    return dd->live;
}

size_t dd_collections(const Diagrams *dd) {
    return dd->collections;
}
