// The recursive operations on diagrams.
#include "backend/symbolic/dd_store.h"

#include "base/budget.h"
#include "sem/ir/operators.h"

// Memo keys above the binary operations. `dd_if` has its condition added in, and a map its number.
static const uint32_t KEY_ABSTRACT = 1U << 8, KEY_MAP = 1U << 30, KEY_IF = 1U << 31;

static const Dd UNKNOWN = UINT32_MAX;
enum { MEMO_TURNOVER = 16, MOST_GROWTH_OF_A_SUM = 16 };

static Memory *memory_for(const Diagrams *dd, uint32_t key, Dd f, Dd g) {
    return &dd->memo[hash_mix((uint64_t)key * 0xff51afd7ed558ccdU, (uint64_t)f << 32 | g) &
                     (dd->memo_capacity - 1)];
}

static Dd recall(const Diagrams *dd, uint32_t key, Dd f, Dd g) {
    const Memory *memory = memory_for(dd, key, f, g);
    return memory->operation == key + 1 && memory->f == f && memory->g == g ? memory->result
                                                                            : UNKNOWN;
}

// An operation can visit far more pairs of nodes than there are nodes, and takes exponential time
// if they overwrite each other. So the memo grows with the work done, not just with the nodes made.
static Dd note(Diagrams *dd, uint32_t key, Dd f, Dd g, Dd result) {
    budget_tick(4);
    dd->results++;
    if (++dd->notes > MEMO_TURNOVER * dd->memo_capacity) dd_grow_memo(dd);
    *memory_for(dd, key, f, g) = (Memory){key + 1, f, g, result};
    return result;
}

static Variable top_of(const Diagrams *dd, Variable a, Variable b) {
    return dd->ranks.items[a] >= dd->ranks.items[b] ? a : b;
}

static Dd cofactor(const Diagrams *dd, Dd f, Variable variable, bool value) {
    const DdNode *node = &dd->nodes[f];
    return node->variable != variable ? f : value ? node->high : node->low;
}

static Rat combine(Arena *arena, unsigned operation, Rat a, Rat b) {
    Rat result = RAT_ZERO;
    switch (operation) {
    case DD_ADD: return rat_add(arena, a, b);
    case DD_TALLY: return rat_min(rat_add(arena, a, b), rat_of(2));
    case DD_MULTIPLY: return rat_mul(arena, a, b);
    case DD_OR:
    case DD_MAX: return rat_max(a, b);
    case DD_XOR: return rat_of(!rat_equal(a, b));
    case DD_RATIO: return rat_is_zero(b) ? b : rat_div(arena, a, b);
    default:
        if (operation >= DD_FAULT)
            return rat_of(operate(arena, (ExprKind)(operation - DD_FAULT), a, b, &result));
        return operate(arena, (ExprKind)(operation - DD_OPERATOR), a, b, &result) ? RAT_ZERO
                                                                                  : result;
    }
}

// For the commutative operations f <= g, so a 0 or a 1 comes first.
static Dd shortcut(unsigned operation, Dd f, Dd g) {
    switch (operation) {
    case DD_ADD: return f == DD_ZERO ? g : UNKNOWN;
    case DD_MULTIPLY: return f == DD_ZERO ? f : f == DD_ONE ? g : UNKNOWN;
    case DD_MAX: return f == g ? f : UNKNOWN;
    case DD_OR: return f == DD_ZERO || f == g ? g : f == DD_ONE ? f : UNKNOWN;
    case DD_XOR: return f == DD_ZERO ? g : f == g ? DD_ZERO : UNKNOWN;
    case DD_RATIO: return f == DD_ZERO || g == DD_ZERO ? DD_ZERO : g == DD_ONE ? f : UNKNOWN;
    default: return UNKNOWN;
    }
}

static bool is_commutative(unsigned operation) {
    return operation == DD_ADD || operation == DD_MULTIPLY || operation == DD_MAX ||
           operation == DD_TALLY || operation == DD_OR || operation == DD_XOR;
}

Dd dd_apply(Diagrams *dd, unsigned operation, Dd f, Dd g) {
    if (f > g && is_commutative(operation)) return dd_apply(dd, operation, g, f);
    Dd result = shortcut(operation, f, g);
    if (result == UNKNOWN) result = recall(dd, operation, f, g);
    if (result != UNKNOWN) return result;
    const Variable top = top_of(dd, dd->nodes[f].variable, dd->nodes[g].variable);
    if (top == LEAF) {
        dd->combinations++;
        arena_reset(dd->scratch);
        return note(dd, operation, f, g,
                    dd_leaf(dd, combine(dd->scratch, operation, dd_value(dd, f), dd_value(dd, g))));
    }
    const Dd low =
        dd_apply(dd, operation, cofactor(dd, f, top, false), cofactor(dd, g, top, false));
    const Dd high = dd_apply(dd, operation, cofactor(dd, f, top, true), cofactor(dd, g, top, true));
    return note(dd, operation, f, g, dd_node(dd, top, low, high));
}

Dd dd_if(Diagrams *dd, Dd condition, Dd then, Dd otherwise) {
    if (condition == DD_ONE || then == otherwise) return then;
    if (condition == DD_ZERO) return otherwise;
    if (then == DD_ONE && otherwise == DD_ZERO) return condition;
    const Dd known = recall(dd, KEY_IF + condition, then, otherwise);
    if (known != UNKNOWN) return known;
    const Variable top =
        top_of(dd, dd->nodes[condition].variable,
               top_of(dd, dd->nodes[then].variable, dd->nodes[otherwise].variable));
    Dd sides[2];
    for (int side = 0; side < 2; side++)
        sides[side] = dd_if(dd, cofactor(dd, condition, top, side), cofactor(dd, then, top, side),
                            cofactor(dd, otherwise, top, side));
    return note(dd, KEY_IF + condition, then, otherwise, dd_node(dd, top, sides[0], sides[1]));
}

// Work is given up once both counts have passed these.
typedef struct {
    uint64_t results, combinations;
} Deadline;

// `cube` is the conjunction of the variables. Each that f skips doubles a sum. The result is
// UNKNOWN only if there is a deadline.
static Dd abstract(Diagrams *dd, DdOperation operation, Dd f, Dd cube, const Deadline *deadline) {
    if (cube == DD_ONE || f == DD_ZERO || (operation == DD_MAX && dd_is_leaf(dd, f))) return f;
    Dd result = recall(dd, KEY_ABSTRACT + operation, f, cube);
    if (result != UNKNOWN) return result;
    if (deadline && dd->results > deadline->results && dd->combinations > deadline->combinations)
        return UNKNOWN;
    Dd rest = cube;
    size_t skipped = 0;
    for (; dd_rank(dd, rest) > dd_rank(dd, f); rest = dd->nodes[rest].high) skipped++;
    budget_tick(skipped);
    const DdNode node = dd->nodes[f];
    if (skipped) {
        result = abstract(dd, operation, f, rest, deadline);
        if (result == UNKNOWN) return result;
        if (operation == DD_TALLY) result = dd_apply(dd, DD_TALLY, result, result);
        if (operation == DD_ADD)
            result = dd_apply(dd, DD_MULTIPLY, result,
                              dd_leaf(dd, rat_of_int(int_power_of_two(dd->scratch, skipped))));
    } else {
        const bool taken = dd->nodes[cube].variable == node.variable;
        if (taken) rest = dd->nodes[cube].high;
        const Dd low = abstract(dd, operation, node.low, rest, deadline),
                 high = abstract(dd, operation, node.high, rest, deadline);
        if (low == UNKNOWN || high == UNKNOWN) return UNKNOWN;
        result = taken ? dd_apply(dd, operation, low, high) : dd_node(dd, node.variable, low, high);
    }
    return note(dd, KEY_ABSTRACT + operation, f, cube, result);
}

typedef struct {
    uint64_t rank;
    Variable variable;
} Ranked;

static int order_ranks(const void *left, const void *right) {
    const uint64_t a = ((const Ranked *)left)->rank, b = ((const Ranked *)right)->rank;
    return (a > b) - (a < b);
}

// A NULL assignment makes every variable true.
Dd dd_agrees(Diagrams *dd, Variables variables, const bool *assignment) {
    Ranked *sorted = memory_alloc(variables.count, sizeof *sorted);
    for (size_t i = 0; i < variables.count; i++)
        sorted[i] = (Ranked){dd->ranks.items[variables.items[i]], variables.items[i]};
    sort_items(sorted, variables.count, sizeof *sorted, order_ranks);
    Dd cube = DD_ONE;
    for (size_t i = 0; i < variables.count; i++) {
        const bool value = !assignment || assignment[sorted[i].variable];
        cube = dd_node(dd, sorted[i].variable, value ? DD_ZERO : cube, value ? cube : DD_ZERO);
    }
    memory_free(sorted);
    return cube;
}

Dd dd_abstract(Diagrams *dd, DdOperation operation, Dd f, Variables variables) {
    return abstract(dd, operation, f, dd_agrees(dd, variables, NULL), NULL);
}

// Most sums are over before the size of f matters, and finding it may cost more than they do.
bool dd_try_sum(Diagrams *dd, Dd *f, Variables variables, uint64_t patience) {
    if (!patience) return !variables.count;
    const Dd cube = dd_agrees(dd, variables, NULL);
    Deadline deadline = {dd->results, dd->combinations + patience};
    Dd sum = abstract(dd, DD_ADD, *f, cube, &deadline);
    if (sum == UNKNOWN) {
        deadline.results += MOST_GROWTH_OF_A_SUM * dd_size(dd, *f);
        sum = abstract(dd, DD_ADD, *f, cube, &deadline);
    }
    if (sum != UNKNOWN) *f = sum;
    return sum != UNKNOWN;
}

Variables dd_in_order(Arena *arena, Diagrams *dd, Variables variables) {
    Variables ordered = {NEW_ARRAY(arena, Variable, variables.count), variables.count,
                         variables.count};
    Dd cube = dd_agrees(dd, variables, NULL);
    for (size_t i = variables.count; i-- > 0; cube = dd->nodes[cube].high)
        ordered.items[i] = dd->nodes[cube].variable;
    return ordered;
}

Variable dd_root(const Diagrams *dd, Dd f) {
    return dd->nodes[f].variable;
}

Dd dd_sum_from_root(Diagrams *dd, Dd f, Variables variables) {
    for (Dd cube = dd_agrees(dd, variables, NULL); cube != DD_ONE; cube = dd->nodes[cube].high)
        f = abstract(dd, DD_ADD, f, dd_variable(dd, dd_root(dd, cube)), NULL);
    return f;
}

typedef struct {
    Rat (*map)(Arena *, const void *, Rat);
    const void *context;
    uint32_t number;
} Mapping;

static Dd map_leaves(Diagrams *dd, Dd f, const Mapping *mapping) {
    const Dd known = recall(dd, KEY_MAP, f, mapping->number);
    if (known != UNKNOWN) return known;
    const DdNode node = dd->nodes[f];
    if (node.variable == LEAF) {
        arena_reset(dd->scratch);
        return note(dd, KEY_MAP, f, mapping->number,
                    dd_leaf(dd, mapping->map(dd->scratch, mapping->context, *node.value)));
    }
    const Dd low = map_leaves(dd, node.low, mapping), high = map_leaves(dd, node.high, mapping);
    return note(dd, KEY_MAP, f, mapping->number, dd_node(dd, node.variable, low, high));
}

Dd dd_map(Diagrams *dd, Dd f, Rat (*map)(Arena *, const void *, Rat), const void *context) {
    if (++dd->maps == UINT32_MAX) budget_stop(STOP_MEMORY);
    return map_leaves(dd, f, &(Mapping){map, context, dd->maps});
}
