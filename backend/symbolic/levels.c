// Narrow cells that are combined with each other form a *group*. A group has a level if it is
// shifted into a word, or takes a few bits out of one. Levels then spread from groups to their
// members and back, a round at a time. What is pulled to distant levels, as a carry is, gets none.
#include "backend/symbolic/levels.h"

#include "base/budget.h"

enum { MOST_ROUNDS = 6, WIDEST_SPREAD = 2 };

// The levels that something has been pulled to.
typedef struct {
    bool any;
    int64_t low, high;
} Pull;

typedef struct {
    Pull pull;
    bool is_decided; // by an earlier round
} Member;

typedef struct {
    SizeVector members;
    Pull pull;
} Group;

struct Levels {
    Arena *arena;
    Alignment *alignment;
    size_t narrowest;
    PointerSet owners;
    VECTOR(Member) members; // one for each of those
    VECTOR(Group) groups;
};

// Where an expression stands.
typedef struct {
    size_t group;   // 0 if it is in none
    int64_t offset; // of its bit 0
    bool in_word;
} Context;

static void pull_to(Pull *pull, int64_t level) {
    if (!pull->any || level < pull->low) pull->low = level;
    if (!pull->any || level > pull->high) pull->high = level;
    pull->any = true;
}

static bool is_clear(Pull pull) {
    return pull.any && pull.high - pull.low <= WIDEST_SPREAD;
}

static void join(Levels *levels, size_t group, const void *owner) {
    const size_t member = pointer_set_add(levels->arena, &levels->owners, owner);
    if (member == levels->members.count) PUSH(levels->arena, levels->members, (Member){0});
    PUSH(levels->arena, levels->groups.items[group].members, member);
}

static size_t new_group(Levels *levels) {
    PUSH(levels->arena, levels->groups, (Group){.members = {0}});
    return levels->groups.count - 1;
}

// Inside the expression if that is a word; otherwise as it is.
static Context context_in(const Levels *levels, const Expr *expr, Context context) {
    return expr_is_aligned(levels->alignment, expr)
               ? (Context){0, expr_offset(levels->alignment, expr), true}
               : context;
}

static void visit(Levels *levels, const Expr *expr, Context context);

static void visit_operands(Levels *levels, const Expr *expr, Context context) {
    for (size_t i = 0; i < expr->count; i++) visit(levels, expr->operands[i], context);
}

// A small shift says nothing unless there is a word to be shifted into.
static void visit_product(Levels *levels, const Expr *expr, Context context) {
    int64_t shift = 0;
    for (size_t i = 0; i < expr->count; i++) shift += exponent_of(expr->operands[i]);
    context.offset += shift;
    if (shift && (context.in_word || (size_t)shift >= levels->narrowest) &&
        !expr_is_aligned(levels->alignment, expr)) {
        context.group = new_group(levels);
        pull_to(&levels->groups.items[context.group].pull, context.offset);
    }
    visit_operands(levels, expr, context);
}

// Whether it keeps only a few low bits of its first operand.
static bool is_a_cut(const Levels *levels, const Expr *expr) {
    const Expr *by = expr->operands[1];
    if (expr->kind == EXPR_BITAND) return by->kind == EXPR_CONSTANT && rat_is_one(by->value);
    return exponent_of(by) && (size_t)exponent_of(by) < levels->narrowest;
}

static void visit_cut(Levels *levels, const Expr *expr, Context context) {
    const Context inner = context_in(levels, expr->operands[0], context);
    if (context.group && !inner.group)
        pull_to(&levels->groups.items[context.group].pull, inner.offset);
    visit(levels, expr->operands[0], inner);
}

static void visit(Levels *levels, const Expr *expr, Context context) {
    budget_tick(1);
    if (!expr->stateful) return;
    if (expr->kind == EXPR_CELL) {
        if (context.group && domain_width(expr->cell->domain) < levels->narrowest)
            join(levels, context.group, expr->cell);
    } else if (expr->kind == EXPR_MULTIPLY) {
        visit_product(levels, expr, context);
    } else if ((expr->kind == EXPR_MOD || expr->kind == EXPR_BITAND) && expr->count == 2 &&
               is_a_cut(levels, expr)) {
        visit_cut(levels, expr, context);
    } else if (expr->kind != EXPR_INDEX) { // what picks from an array belongs above it
        if (expr->kind == EXPR_DIV) context.offset -= exponent_of(expr->operands[1]);
        for (size_t i = 0; expr_is_comparison(expr->kind) && i < expr->count; i++)
            context = context_in(levels, expr->operands[i], context);
        visit_operands(levels, expr, context);
    }
}

static void visit_steps(Levels *levels, Steps steps) {
    for (size_t s = 0; s < steps.count; s++) {
        const Step *step = steps.items[s];
        const Stmt *stmt = step->stmt;
        for (size_t i = 0; i < stmt->count; i++) {
            const Expr *value = stmt->values[i], *result = stmt->targets ? stmt->targets[i] : value;
            Context context = context_in(levels, result, (Context){0});
            if (!context.in_word && value->stateful) {
                context.group = new_group(levels);
                join(levels, context.group,
                     result->kind == EXPR_CELL ? (const void *)result->cell : result);
            }
            visit(levels, value, context);
        }
        for (size_t arm = 0; step->routes && arm < stmt->arm_count; arm++)
            visit_steps(levels, step->routes[arm].steps);
    }
}

static void spread_from(Levels *levels, const Group *group) {
    Pull pull = group->pull;
    budget_tick(1 + group->members.count);
    for (size_t i = 0; i < group->members.count; i++) {
        const Member *member = &levels->members.items[group->members.items[i]];
        if (member->is_decided && is_clear(member->pull)) pull_to(&pull, member->pull.high);
    }
    for (size_t i = 0; is_clear(pull) && i < group->members.count; i++) {
        Member *member = &levels->members.items[group->members.items[i]];
        if (!member->is_decided) pull_to(&member->pull, pull.high);
    }
}

// Whether the round has given any member a level.
static bool spread(Levels *levels) {
    for (size_t g = 1; g < levels->groups.count; g++) spread_from(levels, &levels->groups.items[g]);
    bool has_grown = false;
    for (size_t i = 0; i < levels->members.count; i++) {
        Member *member = &levels->members.items[i];
        has_grown |= !member->is_decided && is_clear(member->pull);
        member->is_decided = member->pull.any;
    }
    return has_grown;
}

// A few levels cost little on top, and moving them would tear the circuit that they are part of.
static bool spans_a_word(const Levels *levels) {
    Pull all = {0};
    for (size_t g = 1; g < levels->groups.count; g++)
        if (is_clear(levels->groups.items[g].pull))
            pull_to(&all, levels->groups.items[g].pull.high);
    return all.high - all.low > WIDEST_SPREAD;
}

Levels *find_levels(Arena *arena, Alignment *alignment, const Plan *plans, size_t count,
                    size_t narrowest) {
    Levels *levels = NEW(arena, Levels);
    *levels = (Levels){arena, alignment, narrowest};
    new_group(levels);
    for (size_t i = 0; i < count && narrowest != SIZE_MAX; i++) visit_steps(levels, plans[i].steps);
    bool goes_on = spans_a_word(levels);
    for (size_t round = 0; goes_on && round < MOST_ROUNDS; round++) goes_on = spread(levels);
    return levels;
}

bool level_of(const Levels *levels, const void *owner, int64_t *level) {
    const size_t member = pointer_set_find(&levels->owners, owner);
    if (member == levels->members.count || !is_clear(levels->members.items[member].pull))
        return false;
    *level = levels->members.items[member].pull.high;
    return true;
}
