// The built-in functions and folds. Their names are not reserved: a def may take one over.
#include <string.h>

#include "sem/lower/lower.h"

typedef struct {
    const char *name;
    ExprKind kind;
    bool is_fold;
    size_t fewest, most; // arguments
} Builtin;

static const Builtin builtins[] = {
    {"sum", EXPR_ADD, true, 1, 1},         {"product", EXPR_MULTIPLY, true, 1, 1},
    {"xor", EXPR_XOR, true, 1, 1},         {"all", EXPR_AND, true, 1, 1},
    {"any", EXPR_OR, true, 1, 1},          {"min", EXPR_MIN, false, 1, SIZE_MAX},
    {"max", EXPR_MAX, false, 1, SIZE_MAX}, {"abs", EXPR_ABS, false, 1, 1},
    {"bitand", EXPR_BITAND, false, 2, 2},  {"bitor", EXPR_BITOR, false, 2, 2},
    {"len", EXPR_TABLE, false, 1, 1},      {"uniform", EXPR_UNIFORM, false, 1, 1},
};

static const Builtin *find_builtin(const char *name) {
    for (size_t i = 0; i < COUNT_OF(builtins); i++)
        if (!strcmp(builtins[i].name, name)) return &builtins[i];
    return NULL;
}

bool is_builtin(const char *name) {
    return find_builtin(name) != NULL;
}

bool is_fold(const Node *call) {
    return argument_count(call) == 1 && child(child(call, 1), 0)->kind == NODE_GENERATOR &&
           is_builtin(child(call, 0)->text);
}

typedef struct {
    const Node *body;
    ExprVector terms;
} Fold;

static bool add_term(Lowering *lowering, void *context) {
    Fold *fold = context;
    const Expr *term = lower_number(lowering, fold->body);
    PUSH(lowering->arena, fold->terms, term);
    return term != NULL;
}

static const Expr *lower_fold(Lowering *lowering, const Builtin *builtin, const Node *call) {
    const Node *generator = child(child(call, 1), 0);
    Fold fold = {.body = child(generator, 0)};
    // Starting from the unit covers the empty range, and checks a lone term like any other.
    const bool counts = builtin->kind == EXPR_ADD || builtin->kind == EXPR_MULTIPLY;
    const Sort sort = counts ? SORT_NUMBER : SORT_BOOL;
    const Rat unit = rat_of(builtin->kind == EXPR_AND || builtin->kind == EXPR_MULTIPLY);
    if (builtin->is_fold)
        PUSH(lowering->arena, fold.terms, expr_constant(lowering->arena, call->span, sort, unit));
    if (!lower_each(lowering, child(generator, 1), add_term, &fold)) return NULL;
    if (fold.terms.count)
        return lower_build(lowering, builtin->kind, call->span, fold.terms.items, fold.terms.count);
    lower_error(lowering, call->span, "'%s' of an empty range has no value", builtin->name);
    return NULL;
}

// Whether all the tables `depth` levels down have one length; `*length` starts as SIZE_MAX.
static bool common_length(Lowering *lowering, const Expr *table, size_t depth, size_t *length) {
    if (depth == 0 && *length == SIZE_MAX) *length = table->count;
    if (depth == 0) return *length == table->count;
    lower_charge(lowering, table->span, table->count / 64);
    for (size_t i = 0; i < table->count; i++)
        if (!common_length(lowering, table->operands[i], depth - 1, length)) return false;
    return true;
}

static const Expr *lower_length(Lowering *lowering, const Node *call) {
    const Expr *array = lower_operand(lowering, child(child(call, 1), 0));
    if (!array) return NULL;
    const Expr *table = array;
    size_t depth = 0, length = SIZE_MAX;
    for (; table->kind == EXPR_INDEX; table = table->operands[0]) depth++;
    if (array->rank && common_length(lowering, table, depth, &length) && length != SIZE_MAX)
        return expr_constant(lowering->arena, call->span, SORT_NUMBER, rat_of_size(length));
    lower_error(lowering, array->span,
                "'len' takes an array of a fixed length, and '%s' is not one",
                lower_excerpt(lowering, array->span));
    return NULL;
}

static bool check_arguments(Lowering *lowering, const Builtin *builtin, const Node *call) {
    const size_t count = argument_count(call);
    if (builtin->is_fold)
        lower_error(lowering, call->span, "write '%s(E for i in lo..hi)'", builtin->name);
    else if (count < builtin->fewest || count > builtin->most)
        lower_error(lowering, call->span, "'%s' takes %s%zu argument%s, not %zu", builtin->name,
                    builtin->most == SIZE_MAX ? "at least " : "", builtin->fewest,
                    plural(builtin->fewest), count);
    else
        return true;
    return false;
}

const Expr *lower_builtin(Lowering *lowering, const Node *call) {
    const Builtin *builtin = find_builtin(child(call, 0)->text);
    const Node *arguments = child(call, 1);
    if (is_fold(call) && (builtin->is_fold || builtin->most == SIZE_MAX))
        return lower_fold(lowering, builtin, call);
    if (!check_arguments(lowering, builtin, call)) return NULL;
    if (builtin->kind == EXPR_TABLE) return lower_length(lowering, call);
    if (builtin->kind == EXPR_UNIFORM) {
        const Domain *domain = lower_type(lowering, child(arguments, 0));
        return domain ? expr_uniform(lowering->arena, call->span, domain) : NULL;
    }
    ExprVector operands = {0};
    for (size_t i = 0; i < child_count(arguments); i++)
        PUSH(lowering->arena, operands, lower_number(lowering, child(arguments, i)));
    return lower_build(lowering, builtin->kind, call->span, operands.items, operands.count);
}
