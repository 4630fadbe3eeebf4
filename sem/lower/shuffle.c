// `permutation`. A hidden coin picks the code of one permutation, and one assignment then deals out
// the items in that order, so the engines need no more than an operator for it.
#include <string.h>

#include "base/limits.h"
#include "base/permutation.h"
#include "sem/lower/lower.h"

static const Node *argument(const Node *call, size_t position) {
    return child(child(call, 1), position);
}

bool is_shuffle(Lowering *lowering, const Node *node) {
    if (!node || node->kind != NODE_CALL || argument_count(node) != 1 ||
        strcmp(child(node, 0)->text, operator_name(EXPR_PERMUTED)) != 0)
        return false;
    const Binding *own = scope_find(&lowering->scope, child(node, 0)->text);
    return !own || own->kind != BINDING_DEF;
}

static void limit_length(Lowering *lowering, Span span, Int count) {
    if (!int_below(count, LIMIT_PERMUTED + 1))
        lower_give_up(lowering, span,
                      string_format(lowering->arena,
                                    "this is too long for a permutation: the limit is %d items",
                                    LIMIT_PERMUTED));
}

static bool names_type(Lowering *lowering, const Node *node) {
    const Binding *named =
        node->kind == NODE_NAME ? scope_find(&lowering->scope, node->text) : NULL;
    return node->kind == NODE_RANGE || node->kind == NODE_BOOL || node->kind == NODE_SET ||
           (named && named->kind == BINDING_TYPE);
}

static const Expr *lower_items(Lowering *lowering, const Node *node) {
    if (!names_type(lowering, node)) {
        const Expr *array = lower_operand(lowering, node);
        if (array && !array->rank)
            return lower_refuse(lowering, array, "is no array or type, so it has no permutation");
        array = as_table(lowering, array);
        if (array) limit_length(lowering, node->span, int_of(array->count));
        return array;
    }
    const Domain *domain = lower_type(lowering, node);
    if (!domain) return NULL;
    limit_length(lowering, node->span, domain->size);
    ExprVector values = {0};
    for (int64_t i = 0; i < int_small(domain->size); i++)
        PUSH(lowering->arena, values,
             expr_constant(lowering->arena, node->span, domain->sort,
                           domain_value(lowering->arena, domain, int_of(i))));
    return build_table(lowering, node->span, values);
}

static bool lists_its_places(const Expr *table) {
    for (size_t i = 0; i < table->count; i++)
        if (table->operands[i]->kind != EXPR_CONSTANT || table->sort != SORT_NUMBER ||
            !rat_equal(table->operands[i]->value, rat_of_size(i)))
            return false;
    return true;
}

// Rows move as a whole, so each column is looked up in the same order.
static bool deal(Lowering *lowering, const Expr *items, const Expr *code, ExprVector *values) {
    Arena *arena = lowering->arena;
    const Span span = code->span;
    const size_t n = items->count;
    ExprVector elements = {0}, columns = {0};
    for (size_t i = 1; i < n; i++)
        if (!require_same_shape(lowering, items->operands[0], items->operands[i])) return false;
    if (!list_elements(lowering, items, &elements)) return false;
    for (size_t k = 0; k * n < elements.count; k++) {
        ExprVector column = {0};
        for (size_t i = 0; i < n; i++)
            PUSH(arena, column, elements.items[i * (elements.count / n) + k]);
        const Expr *table = items->rank == 1 ? items : build_table(lowering, items->span, column);
        if (!table) return false;
        PUSH(arena, columns, lists_its_places(table) ? NULL : table);
    }
    for (size_t i = 0; i < n; i++) {
        const Expr *place =
            expr_new(arena, EXPR_PERMUTED, span,
                     OPERANDS(code, expr_constant(arena, span, SORT_NUMBER, rat_of_size(i)),
                              expr_constant(arena, span, SORT_NUMBER, rat_of_size(n))));
        for (size_t k = 0; k < columns.count; k++)
            PUSH(arena, *values,
                 columns.items[k]
                     ? lower_build(lowering, EXPR_INDEX, span, OPERANDS(columns.items[k], place))
                     : place);
    }
    return true;
}

Stmt *lower_shuffle(Lowering *lowering, Span span, const Expr *array, const Node *call) {
    Arena *arena = lowering->arena;
    const Expr *items = lower_items(lowering, argument(call, 0));
    ExprVector targets = {0}, values = {0};
    if (!items || !require_same_shape(lowering, array, expr_at(arena, items, call->span)) ||
        !list_elements(lowering, array, &targets) || !check_targets(lowering, targets) ||
        !targets.count)
        return NULL;
    const Domain *codes =
        domain_naturals(arena, SORT_NUMBER, permutation_count(arena, items->count));
    const char *name = lower_excerpt(lowering, call->span);
    const Expr *code = expr_cell(arena, call->span, new_local(lowering, (Cell){0, name, codes}));
    if (!deal(lowering, items, code, &values)) return NULL;
    assert(values.items && values.count == targets.count);
    for (size_t i = 0; i < targets.count; i++)
        if (!require_fit(lowering, targets.items[i], values.items[i])) return NULL;
    Stmt *toss = emit_birth(lowering, span, code, expr_uniform(arena, call->span, codes));
    Stmt *dealing = emit(
        lowering, stmt_new(arena, STMT_DRAW, span, targets.items, values.items, targets.count));
    toss->is_prelude = toss->is_shuffle = dealing->is_shuffle = true;
    if (lowering->checks_locality)
        check_locality(lowering, shuffle_as_draws(arena, dealing), "assignment");
    return dealing;
}

const Expr *lower_permuted(Lowering *lowering, const Node *call) {
    Int n;
    if (argument_count(call) != 3) {
        lower_error(lowering, call->span,
                    "'permutation' takes one array or type, and draws a whole array; write 'a := "
                    "permutation(b)' as a statement of its own");
        return NULL;
    }
    if (!lower_integer(lowering, argument(call, 2), "the length of a permutation", &n)) return NULL;
    if (int_sign(n) <= 0) {
        lower_error(lowering, argument(call, 2)->span, "a permutation has at least one item");
        return NULL;
    }
    limit_length(lowering, argument(call, 2)->span, n);
    const Expr *code = lower_number(lowering, argument(call, 0)),
               *place = lower_number(lowering, argument(call, 1));
    return lower_build(
        lowering, EXPR_PERMUTED, call->span,
        OPERANDS(code, place,
                 expr_constant(lowering->arena, call->span, SORT_NUMBER, rat_of_int(n))));
}
