// Assignments and shares. One between arrays is one draw with a target for each element.
#include "sem/lower/lower.h"

const Expr *lower_reference(Lowering *lowering, const Node *node) {
    const Node *root = node;
    while (root->kind == NODE_INDEX) root = child(root, 0);
    const Binding *binding =
        root->kind == NODE_NAME ? scope_find(&lowering->scope, root->text) : NULL;
    const bool is_parameter =
        binding && (binding->expr ? binding->expr->stateful : binding->is_read_only);
    if (binding &&
        (binding->kind == BINDING_VARIABLE || (binding->kind == BINDING_UNKNOWN && !is_parameter)))
        return lower_operand(lowering, node);
    lower_error(lowering, root->span, "'%s' is not a variable, so it cannot be assigned%s",
                lower_excerpt(lowering, root->span),
                is_parameter              ? "; declare the parameter with 'var'"
                : root->kind == NODE_PORT ? "; an instance takes its inputs in a cycle: 'u(a: 1)'"
                                          : "");
    return NULL;
}

bool require_fit(Lowering *lowering, const Expr *target, const Expr *value) {
    if (!target || !value) return false;
    const bool holds_symbols = target->sort == SORT_SYMBOL;
    if (holds_symbols == (value->sort == SORT_SYMBOL)) return true;
    lower_error(lowering, value->span, "'%s' holds %s, but '%s' is %s",
                lower_excerpt(lowering, target->span), holds_symbols ? "symbols" : "numbers",
                lower_excerpt(lowering, value->span), holds_symbols ? "a number" : "a symbol");
    return false;
}

static void mark_assigned(void *context, const Cell *cell) {
    Lowering *lowering = context;
    history_of(lowering, cell)->assigned_at = lowering->clock;
}

bool check_targets(Lowering *lowering, ExprVector targets) {
    const size_t now = ++lowering->clock;
    for (size_t i = 0; i < targets.count; i++) {
        const Expr *target = targets.items[i], *root = target;
        while (root->kind == EXPR_INDEX) root = root->operands[0];
        if (root->literal)
            return lower_refuse(lowering, target,
                                "cannot be assigned through a slice; index the array itself");
        while (root->count) root = root->operands[0];
        if (target->kind == EXPR_INDEX && root->kind == EXPR_CELL && root->cell->role == ROLE_WIRE)
            return lower_refuse(lowering, target,
                                "is a wire, so its index must be a constant when it is assigned");
        target_visit_cells(target, mark_assigned, lowering);
        if (target->kind != EXPR_CELL) continue;
        CellHistory *history = history_of(lowering, target->cell);
        if (history->marked_at == now) {
            lower_error(lowering, target->span, "the targets must differ, but %s is assigned twice",
                        target->cell->name);
            return false;
        }
        history->marked_at = now;
    }
    return true;
}

void lower_assignment(Lowering *lowering, const Node *node) {
    const size_t count = child_count(child(node, 0)), given = child_count(child(node, 1));
    if (count != given) {
        lower_error(lowering, node->span, "%zu target%s but %zu value%s", count, plural(count),
                    given, plural(given));
        return;
    }
    if (count == 1 && is_shuffle(lowering, child(child(node, 1), 0))) {
        lower_shuffle(lowering, node->span, lower_reference(lowering, child(child(node, 0), 0)),
                      child(child(node, 1), 0));
        return;
    }
    const Expr *few[2][4];
    ExprVector targets = {few[0], 0, COUNT_OF(few[0])}, values = {few[1], 0, COUNT_OF(few[1])};
    bool fine = true;
    for (size_t i = 0; i < count; i++) {
        const Expr *target = lower_reference(lowering, child(child(node, 0), i));
        const Expr *value = lower_operand(lowering, child(child(node, 1), i));
        fine = fine && require_same_shape(lowering, target, value) &&
               list_elements(lowering, target, &targets) && list_elements(lowering, value, &values);
    }
    fine = fine && check_targets(lowering, targets);
    for (size_t i = 0; fine && i < targets.count; i++)
        fine = require_fit(lowering, targets.items[i], values.items[i]);
    if (!fine) return;
    Stmt *draw = stmt_new(lowering->arena, STMT_DRAW, node->span, targets.items, values.items,
                          targets.count);
    check_locality(lowering, emit(lowering, draw), "assignment");
}

static const Domain *share_domain(Lowering *lowering, const Node *node, ExprVector targets) {
    const bool by_xor = node->kind == NODE_SHARE;
    if (!targets.count) lower_error(lowering, node->span, "there must be at least one share");
    const Domain *domain = targets.count ? target_domain(targets.items[0]) : NULL;
    for (size_t i = 0; i < targets.count; i++) {
        const Domain *own = target_domain(targets.items[i]);
        if (domain && own && own->sort != SORT_SYMBOL && domain_is_naturals(own) &&
            (!by_xor || int_is_power_of_two(own->size)) && domain_equal(own, domain))
            continue;
        lower_error(lowering, targets.items[i]->span, "shares must all have one type %s",
                    by_xor ? "0..2**k-1" : "0..q-1");
        return NULL;
    }
    return domain;
}

static const Expr *modulo(Lowering *lowering, const Expr *value, const Domain *domain) {
    Arena *arena = lowering->arena;
    const Expr *size = expr_constant(arena, value->span, SORT_NUMBER, rat_of_int(domain->size));
    if (!value->random) return expr_new(arena, EXPR_MOD, value->span, OPERANDS(value, size));
    const Expr *drawn = expr_bound(arena, value->span, SORT_NUMBER);
    const Expr *weight = expr_constant(arena, value->span, SORT_NUMBER, RAT_ONE);
    return expr_new(arena, EXPR_MAP, value->span,
                    OPERANDS(drawn, value, weight, modulo(lowering, drawn, domain)));
}

// The value and all shares but the first are drawn where no one sees them, then assigned at once.
void lower_shares(Lowering *lowering, const Node *node) {
    Arena *arena = lowering->arena;
    ExprVector targets = {0};
    bool fine = true;
    for (size_t i = 0; i < child_count(child(node, 0)); i++)
        fine = fine && list_elements(lowering, lower_reference(lowering, child(child(node, 0), i)),
                                     &targets);
    const Expr *value = lower_distribution(lowering, child(node, 1));
    const Domain *domain =
        fine && check_targets(lowering, targets) ? share_domain(lowering, node, targets) : NULL;
    if (!domain || !require_fit(lowering, targets.items[0], value)) return;

    const bool by_xor = node->kind == NODE_SHARE;
    const size_t count = targets.count;
    const Expr **values = NEW_ARRAY(arena, const Expr *, count);
    values[0] = by_xor ? value : modulo(lowering, value, domain);
    for (size_t i = 1; i < count; i++) values[i] = expr_uniform(arena, node->span, domain);
    if (lowering->checks_locality)
        check_locality(lowering,
                       stmt_new(arena, STMT_DRAW, node->span, targets.items, values, count),
                       "assignment");

    const char *name = lower_excerpt(lowering, child(node, 0)->span);
    for (size_t i = 0; i < count; i++) {
        const Expr *cell =
            expr_cell(arena, node->span, new_local(lowering, (Cell){0, name, domain}));
        emit_birth(lowering, node->span, cell, values[i])->is_prelude = true;
        values[i] = cell;
    }
    if (count > 1)
        values[0] = expr_new(arena, by_xor ? EXPR_XOR : EXPR_SUBTRACT, node->span, values, count);
    if (count > 1 && !by_xor) values[0] = modulo(lowering, values[0], domain);
    emit(lowering, stmt_new(arena, STMT_DRAW, node->span, targets.items, values, count));
}
