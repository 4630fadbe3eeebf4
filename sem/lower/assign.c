// Assignments and xor shares.
#include "sem/lower/lower.h"

const Expr *lower_reference(Lowering *lowering, const Node *node) {
    const Node *root = node;
    while (root->kind == NODE_INDEX) root = child(root, 0);
    const Binding *binding =
        root->kind == NODE_NAME ? scope_find(&lowering->scope, root->text) : NULL;
    if (binding && (binding->kind == BINDING_VARIABLE || binding->kind == BINDING_UNKNOWN))
        return lower_operand(lowering, node);
    const bool is_parameter = binding && binding->expr && binding->expr->stateful;
    lower_error(lowering, root->span, "'%s' is not a variable, so it cannot be assigned%s",
                lower_excerpt(lowering, root->span),
                is_parameter ? "; declare the parameter with 'var'" : "");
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

// Targets with variable indices are compared at run time.
static const Expr **lower_targets(Lowering *lowering, const Node *list) {
    const Expr **targets = NEW_ARRAY(lowering->arena, const Expr *, child_count(list));
    const size_t now = ++lowering->clock;
    for (size_t i = 0; i < child_count(list); i++) {
        targets[i] = require_value(lowering, lower_reference(lowering, child(list, i)));
        if (!targets[i]) return NULL;
        target_visit_cells(targets[i], mark_assigned, lowering);
        if (targets[i]->kind != EXPR_CELL) continue;
        CellHistory *history = history_of(lowering, targets[i]->cell);
        if (history->marked_at == now) {
            lower_error(lowering, targets[i]->span,
                        "the targets must differ, but %s is assigned twice",
                        targets[i]->cell->name);
            return NULL;
        }
        history->marked_at = now;
    }
    return targets;
}

void lower_assignment(Lowering *lowering, const Node *node) {
    const size_t count = child_count(child(node, 0)), given = child_count(child(node, 1));
    if (count != given) {
        lower_error(lowering, node->span, "%zu target%s but %zu value%s", count, plural(count),
                    given, plural(given));
        return;
    }
    const Expr **targets = lower_targets(lowering, child(node, 0));
    const Expr **values = NEW_ARRAY(lowering->arena, const Expr *, count);
    bool fine = targets != NULL;
    for (size_t i = 0; i < count; i++) {
        values[i] = lower_distribution(lowering, child(child(node, 1), i));
        fine = fine && require_fit(lowering, targets[i], values[i]);
    }
    if (!fine) return;
    Stmt *draw = stmt_new(lowering->arena, STMT_DRAW, node->span, targets, values, count);
    check_locality(lowering, emit(lowering, draw), "assignment");
}

static const Domain *share_domain(Lowering *lowering, const Expr **targets, size_t count) {
    const Domain *domain = target_domain(targets[0]);
    for (size_t i = 0; i < count; i++) {
        const Domain *own = target_domain(targets[i]);
        if (domain && own && own->sort != SORT_SYMBOL && domain_is_naturals(own) &&
            int_is_power_of_two(own->size) && domain_equal(own, domain))
            continue;
        lower_error(lowering, targets[i]->span, "shares must all have one type 0..2**k-1");
        return NULL;
    }
    return domain;
}

static const Expr *draw_unseen(Lowering *lowering, const Node *node, const Domain *domain,
                               const Expr *value) {
    const char *name = lower_excerpt(lowering, child(node, 0)->span);
    const Expr *cell =
        expr_cell(lowering->arena, node->span, new_local(lowering, name, domain, (Watchers){0}));
    emit_birth(lowering, node->span, cell, value);
    return cell;
}

// The value and all shares but the first are drawn where no one sees them, then assigned at once.
void lower_shares(Lowering *lowering, const Node *node) {
    Arena *arena = lowering->arena;
    const size_t count = child_count(child(node, 0));
    const Expr **targets = lower_targets(lowering, child(node, 0));
    const Expr *value = lower_distribution(lowering, child(node, 1));
    const Domain *domain = targets ? share_domain(lowering, targets, count) : NULL;
    if (!domain || !require_fit(lowering, targets[0], value)) return;
    const Expr *uniform = expr_uniform(arena, node->span, domain);
    const Expr **values = NEW_ARRAY(arena, const Expr *, count);
    for (size_t i = 0; i < count; i++) values[i] = i ? uniform : value;
    check_locality(lowering, stmt_new(arena, STMT_DRAW, node->span, targets, values, count),
                   "assignment");
    for (size_t i = 0; i < count; i++) values[i] = draw_unseen(lowering, node, domain, values[i]);
    values[0] = expr_new(arena, EXPR_XOR, node->span, values, count);
    emit(lowering, stmt_new(arena, STMT_DRAW, node->span, targets, values, count));
}
