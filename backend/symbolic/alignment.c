// Union-find with distances. Each operator ties its wide operands together.
#include "backend/symbolic/alignment.h"

#include "base/budget.h"

// A word that meets a shifted copy of itself is folded over, at most this many times.
enum { MOST_FOLDS = 4 };
enum { FEWEST_ITEMS_FOR_A_SELECTOR = 13 };

// A place among the bits: `shift` above bit 0 of a node. Node 0 is no place, for narrow values.
typedef struct {
    size_t node;
    int64_t shift;
} Place;

typedef struct {
    const void *owner; // a cell, or a bound variable
    Place parent;      // a root is its own
    bool has_a_cell;   // it is one; or, once all ties are made, it is the root of one
} Tie;

// Unshifted ties are made first, so that one odd shift cannot pull two whole words apart.
typedef enum { PHASE_UNSHIFTED, PHASE_SHIFTED, PHASE_DONE } Phase;

struct Alignment {
    Arena *arena;
    size_t narrowest, widest;
    VECTOR(Tie) ties;
    Index index;
    Phase phase;
    int64_t lowest; // of all offsets
    int64_t period; // divides the distance between any two bits of a word that meet; 0 if none do
    bool has_carries;
    CellSet selectors;
};

static const Place NOWHERE = {0, 0};

static Place place_for(Alignment *alignment, const void *owner) {
    const uint64_t hash = hash_mix(0, (uintptr_t)owner);
    IndexProbe probe = index_probe(&alignment->index, hash);
    for (size_t at = 0; index_next(&probe, &at);)
        if (alignment->ties.items[at].owner == owner) return (Place){at, 0};
    const Place place = {alignment->ties.count, 0};
    index_add(alignment->arena, &alignment->index, hash, place.node);
    PUSH(alignment->arena, alignment->ties, (Tie){owner, place});
    return place;
}

static Place cell_place(Alignment *alignment, const Cell *cell) {
    if (domain_width(cell->domain) < alignment->narrowest ||
        cell_set_has(&alignment->selectors, cell))
        return NOWHERE;
    widen_to_cell(&alignment->widest, cell);
    const Place place = place_for(alignment, cell);
    alignment->ties.items[place.node].has_a_cell = true;
    return place;
}

// The same place, from the root of its node. It halves the path on the way.
static Place rooted(Alignment *alignment, Place place) {
    Tie *ties = alignment->ties.items;
    while (ties[place.node].parent.node != place.node) {
        Place *parent = &ties[place.node].parent;
        *parent = (Place){ties[parent->node].parent.node,
                          parent->shift + ties[parent->node].parent.shift};
        place = (Place){parent->node, place.shift + parent->shift};
    }
    return place;
}

// Returns the place that stands for both.
static Place tie(Alignment *alignment, Place a, Place b) {
    if (!a.node || !b.node) return a.node ? a : b;
    if (alignment->phase == PHASE_DONE) return a;
    if (alignment->phase == PHASE_UNSHIFTED && a.shift != b.shift) return a;
    const Place first = rooted(alignment, a), second = rooted(alignment, b);
    const int64_t distance = first.shift - second.shift;
    if (first.node == second.node)
        alignment->period =
            int_small(int_gcd(alignment->arena, int_of(alignment->period), int_of(distance)));
    else
        alignment->ties.items[second.node].parent = (Place){first.node, distance};
    return a;
}

int64_t exponent_of(const Expr *expr) {
    const bool is_power = expr->kind == EXPR_CONSTANT && rat_is_integer(expr->value) &&
                          rat_sign(expr->value) > 0 && int_is_power_of_two(expr->value.num);
    return is_power ? (int64_t)int_bits(expr->value.num) - 1 : 0;
}

static Place place_of(Alignment *alignment, const Expr *expr);

// Ties every `stride`-th operand from `first` on. The others may have ties of their own inside.
static Place tie_operands(Alignment *alignment, const Expr *expr, size_t first, size_t stride) {
    Place place = NOWHERE;
    for (size_t i = 0; i < expr->count; i++) {
        const Place own = place_of(alignment, expr->operands[i]);
        if (i >= first && (i - first) % stride == 0) place = tie(alignment, place, own);
    }
    return place;
}

static Place place_of_arithmetic(Alignment *alignment, const Expr *expr) {
    Place place = tie_operands(alignment, expr, 0, 1);
    if (!place.node || expr_is_comparison(expr->kind)) return NOWHERE;
    alignment->has_carries |= expr->kind == EXPR_ADD || expr->kind == EXPR_SUBTRACT;
    for (size_t i = 0; i < expr->count; i++) {
        const int64_t exponent = exponent_of(expr->operands[i]);
        if (expr->kind == EXPR_MULTIPLY) place.shift -= exponent;
        if (expr->kind == EXPR_DIV && i) place.shift += exponent;
        if (expr->kind == EXPR_MOD && i && exponent && (size_t)exponent < alignment->narrowest)
            return NOWHERE;
    }
    return place;
}

static Place place_of_binding(Alignment *alignment, const Expr *expr) {
    const Place bound = place_for(alignment, expr->operands[0]->variable);
    tie(alignment, bound, place_of(alignment, expr->operands[1]));
    return place_of(alignment, expr->operands[expr->count - 1]);
}

static Place place_of(Alignment *alignment, const Expr *expr) {
    budget_tick(1);
    switch (expr->kind) {
    case EXPR_CELL: return cell_place(alignment, expr->cell);
    case EXPR_BOUND: return place_for(alignment, expr->variable);
    case EXPR_TABLE: return expr->stateful ? tie_operands(alignment, expr, 0, 1) : NOWHERE;
    case EXPR_INDEX: return tie_operands(alignment, expr, 0, 2);
    case EXPR_CONDITIONAL: return tie_operands(alignment, expr, 1, 1);
    case EXPR_MIX: return tie_operands(alignment, expr, 1, 2);
    case EXPR_LET:
    case EXPR_MAP: return place_of_binding(alignment, expr);
    default: return place_of_arithmetic(alignment, expr);
    }
}

static void tie_steps(Alignment *alignment, Steps steps) {
    for (size_t s = 0; s < steps.count; s++) {
        const Step *step = steps.items[s];
        const Stmt *stmt = step->stmt;
        for (size_t i = 0; i < stmt->count; i++) {
            const Place value = place_of(alignment, stmt->values[i]);
            if (stmt->targets) tie(alignment, value, place_of(alignment, stmt->targets[i]));
        }
        for (size_t arm = 0; step->routes && arm < stmt->arm_count; arm++)
            tie_steps(alignment, step->routes[arm].steps);
    }
}

typedef struct {
    CellSet *selectors;
    size_t widest; // a wider cell would cost more on top than the array does
} Selection;

static void add_selector(void *context, const Cell *cell) {
    const Selection *selection = context;
    if (domain_width(cell->domain) <= selection->widest) cell_set_add(selection->selectors, cell);
}

static void find_indices(CellSet *selectors, const Expr *expr) {
    budget_tick(1);
    if (!expr->stateful) return;
    const Expr *table = expr->kind == EXPR_INDEX ? expr->operands[0] : NULL;
    if (table && table->stateful && table->count >= FEWEST_ITEMS_FOR_A_SELECTOR)
        expr_visit_reads(expr->operands[1], add_selector,
                         &(Selection){selectors, int_bits(int_of_size(table->count))});
    for (size_t i = 0; i < expr->count; i++) find_indices(selectors, expr->operands[i]);
}

// Backwards, since what a selector is computed from is one too.
static void find_selectors(CellSet *selectors, Steps steps) {
    for (size_t s = steps.count; s-- > 0;) {
        const Step *step = steps.items[s];
        const Stmt *stmt = step->stmt;
        for (size_t arm = 0; step->routes && arm < stmt->arm_count; arm++)
            find_selectors(selectors, step->routes[arm].steps);
        for (size_t i = 0; i < stmt->count; i++) {
            const Expr *target = stmt->targets ? stmt->targets[i] : NULL;
            if (target && target->kind == EXPR_CELL && cell_set_has(selectors, target->cell))
                expr_visit_reads(stmt->values[i], add_selector,
                                 &(Selection){selectors, domain_width(target->cell->domain)});
            if (target) find_indices(selectors, target);
            find_indices(selectors, stmt->values[i]);
        }
    }
}

Alignment *align_plans(Arena *arena, const Plan *plans, size_t count, size_t narrowest) {
    Alignment *alignment = NEW(arena, Alignment);
    *alignment = (Alignment){arena, narrowest, .phase = PHASE_UNSHIFTED, .selectors.arena = arena};
    for (size_t i = 0; i < count; i++) find_selectors(&alignment->selectors, plans[i].steps);
    PUSH(arena, alignment->ties, (Tie){NULL, NOWHERE});
    for (; alignment->phase != PHASE_DONE; alignment->phase++)
        for (size_t i = 0; i < count && narrowest != SIZE_MAX; i++)
            tie_steps(alignment, plans[i].steps);
    for (size_t node = 0; node < alignment->ties.count; node++) {
        const Place place = rooted(alignment, (Place){node, 0});
        if (place.shift < alignment->lowest) alignment->lowest = place.shift;
        alignment->ties.items[place.node].has_a_cell |= alignment->ties.items[node].has_a_cell;
    }
    if (alignment->period * MOST_FOLDS < (int64_t)alignment->widest) alignment->period = 0;
    return alignment;
}

int64_t cell_offset(Alignment *alignment, const Cell *cell) {
    if (cell_set_has(&alignment->selectors, cell)) return OFFSET_OF_SELECTOR;
    return rooted(alignment, cell_place(alignment, cell)).shift;
}

int64_t expr_offset(Alignment *alignment, const Expr *expr) {
    if (expr->kind == EXPR_CELL) return cell_offset(alignment, expr->cell);
    if (!alignment->widest) return 0;
    return rooted(alignment, place_of(alignment, expr)).shift;
}

bool expr_is_aligned(Alignment *alignment, const Expr *expr) {
    const size_t root = rooted(alignment, place_of(alignment, expr)).node;
    return alignment->ties.items[root].has_a_cell;
}

uint64_t alignment_layer(const Alignment *alignment, int64_t offset, size_t bit) {
    const int64_t layer = offset - alignment->lowest + (int64_t)bit;
    const int64_t period = alignment->period;
    if (period) return (uint64_t)((layer % period + period) % period);
    return layer > 0 ? (uint64_t)layer : 0;
}

bool alignment_has_carries(const Alignment *alignment) {
    return alignment->has_carries;
}
