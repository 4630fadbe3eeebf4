// `assert G` inside a program: a value that is computed only for the fault that it may raise.
//
// One that is false as it stands, outside every branch, is reported at once. What follows it
// relies on it, and would only give worse messages.
#include "sem/lower/lower.h"

// Says what the constant sides of the comparison at the heart of `node` came to.
static void add_values(Lowering *lowering, Text *text, const Node *node) {
    while (node->kind == NODE_IMPLIES) node = child(node, 1);
    const bool is_test =
        node->kind == NODE_CALL && is_builtin(child(node, 0)->text) && !is_fold(node);
    if (!node_kind_compares(node->kind) && !is_test) return;
    const Node *sides = is_test ? child(node, 1) : node;
    for (size_t i = 0; i < child_count(sides); i++) {
        const Node *side = child(sides, i);
        const Expr *value = side->kind == NODE_NUMBER ? NULL : lower_operand(lowering, side);
        if (!value || value->kind != EXPR_CONSTANT || value->sort == SORT_AGENT) continue;
        const char *shown =
            value_string(text->arena, &lowering->module->symbols, value->sort, value->value);
        text_printf(text, "%s %s is %s", text->length ? " and" : "; here",
                    lower_excerpt(lowering, side->span), string_clip(text->arena, shown, 60));
    }
    if (text->length && lowering->call && lowering->call->round)
        text_printf(text, ", for %s",
                    call_label(text->arena, &lowering->module->symbols, lowering->call));
}

// Whether the claim at the end of a chain of `implies` is a constant, and which.
static const Expr *constant_conclusion(const Expr *condition) {
    while (condition->kind == EXPR_IMPLIES) condition = condition->operands[1];
    return condition->kind == EXPR_CONSTANT ? condition : NULL;
}

static const char *assertion_message(Lowering *lowering, const Node *node, const Expr *condition) {
    const Expr *conclusion = constant_conclusion(condition);
    const bool is_false = conclusion && rat_is_zero(conclusion->value);
    Text values = {.arena = lowering->arena};
    if (is_false) add_values(lowering, &values, child(node, 1));
    if (child(node, 0))
        return string_format(lowering->arena, "%s%s",
                             string_printable(lowering->arena, child(node, 0)->text),
                             text_string(&values));
    if (!is_false) return NULL;
    return string_format(lowering->arena, "the assertion '%s' is false%s",
                         lower_excerpt(lowering, child(node, 1)->span), text_string(&values));
}

void lower_assertion(Lowering *lowering, const Node *node) {
    bool holds = false;
    if (peek_condition(lowering, child(node, 1), &holds) && holds) return;
    const Expr *condition = lower_condition(lowering, child(node, 1));
    if (!condition || (condition->kind == EXPR_CONSTANT && rat_is_one(condition->value))) return;
    const char *message = assertion_message(lowering, node, condition);
    if (condition->kind == EXPR_CONSTANT && !lowering->guards) {
        lower_error(lowering, child(node, 1)->span, "%s", message);
        return;
    }
    const Expr *check =
        lower_build(lowering, EXPR_REQUIRE, child(node, 1)->span, OPERANDS(condition));
    if (!check) return;
    Stmt *stmt =
        emit(lowering, stmt_new(lowering->arena, STMT_EVALUATE, node->span, NULL, &check, 1));
    stmt->message = message;
    stmt->is_bookkeeping = true;
}
