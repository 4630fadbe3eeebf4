// The built-in functions and folds. Their names are not reserved: a def may take one over.
#include <string.h>

#include "base/budget.h"
#include "base/field.h"
#include "base/limits.h"
#include "sem/ir/operators.h"
#include "sem/lower/lower.h"

typedef struct Builtin {
    const char *name;
    const Expr *(*lower)(Lowering *lowering, const struct Builtin *builtin, const Node *call);
    ExprKind kind;
    size_t fewest, most; // arguments
} Builtin;

static const Node *argument(const Node *call, size_t position) {
    return child(child(call, 1), position);
}

typedef struct {
    const Node *generator;
    const Expr *unit; // NULL for min and max
    ExprVector terms;
    bool names_terms; // so that a failed check can say which one was false
} Fold;

static bool add_term(Lowering *lowering, const Terms *terms, const Node *body, const Expr *filter) {
    Fold *fold = terms->context;
    Directive *directive = lowering->directive;
    const size_t first_measure = fold->names_terms ? directive->measures.count : 0;
    const Expr *term = lower_number(lowering, body);
    if (filter)
        term =
            lower_build(lowering, EXPR_CONDITIONAL, body->span, OPERANDS(filter, term, fold->unit));
    PUSH(lowering->arena, fold->terms, term);
    if (term && fold->names_terms)
        PUSH(lowering->arena, directive->instances,
             (Instance){term, term_label(lowering, fold->generator), first_measure,
                        directive->measures.count});
    return term != NULL;
}

static bool add_arguments(Lowering *lowering, const Builtin *builtin, const Node *call,
                          Fold *fold) {
    for (size_t i = 0; i < argument_count(call); i++) {
        const Expr *operand = lower_operand(lowering, argument(call, i));
        if (operand && !operand->rank && fold->unit) {
            lower_error(lowering, call->span, "write '%s(E for i in lo..hi)', or give it an array",
                        builtin->name);
            return false;
        }
        if (operand && !operand->rank) operand = require_value(lowering, operand);
        if (operand && operand->sort == SORT_SYMBOL)
            operand = lower_refuse(lowering, operand,
                                   "is a symbol, not a number; symbols have only '=' and '!='");
        if (operand && builtin->kind == EXPR_ADD) operand = sum_if_constant_row(lowering, operand);
        if (!list_elements(lowering, operand, &fold->terms)) return false;
    }
    return true;
}

// Starting from the unit covers the empty range, and checks a lone term like any other.
static const Expr *lower_fold(Lowering *lowering, const Builtin *builtin, const Node *call) {
    const ExprKind kind = builtin->kind;
    Fold fold = {.generator = argument(call, 0),
                 .names_terms = kind == EXPR_AND && lowering->in_formula && !lowering->call};
    if (kind != EXPR_MIN && kind != EXPR_MAX) {
        const Sort sort = kind == EXPR_ADD || kind == EXPR_MULTIPLY ? SORT_NUMBER : SORT_BOOL;
        fold.unit = expr_constant(lowering->arena, call->span, sort,
                                  rat_of(kind == EXPR_AND || kind == EXPR_MULTIPLY));
        PUSH(lowering->arena, fold.terms, fold.unit);
    }
    if (!(is_fold(call)
              ? lower_terms(lowering, fold.generator, (Terms){add_term, &fold, fold.unit != NULL})
              : add_arguments(lowering, builtin, call, &fold)))
        return NULL;
    if (fold.terms.count)
        return lower_build(lowering, kind, call->span, fold.terms.items, fold.terms.count);
    lower_error(lowering, call->span, "'%s' of an empty range has no value", builtin->name);
    return NULL;
}

static bool require_field(Lowering *lowering, const Node *node) {
    Int polynomial;
    if (!lower_integer(lowering, node, "the polynomial of a field", &polynomial)) return false;
    if (int_bits(polynomial) > LIMIT_FIELD_BITS + 1)
        lower_give_up(lowering, node->span,
                      string_format(lowering->arena,
                                    "this field is too large: the limit is GF(2**%d)",
                                    LIMIT_FIELD_BITS));
    const bool is_known = !int_is_zero(polynomial) && int_equal(polynomial, lowering->field);
    if (is_known || (int_sign(polynomial) > 0 && gf_is_irreducible(lowering->arena, polynomial))) {
        lowering->field = polynomial;
        return true;
    }
    lower_error(lowering, node->span,
                "'%s' is not an irreducible polynomial, so it gives no field; write it with its "
                "leading bit, as 0x11b is for AES",
                lower_excerpt(lowering, node->span));
    return false;
}

static const Expr *lower_function(Lowering *lowering, const Builtin *builtin, const Node *call) {
    const size_t count = argument_count(call);
    const bool in_field = builtin->kind == EXPR_GFMUL || builtin->kind == EXPR_GFINVERSE;
    if (in_field && !require_field(lowering, argument(call, count - 1))) return NULL;
    ExprVector operands = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(lowering->arena, operands, lower_number(lowering, argument(call, i)));
    if (builtin->kind == EXPR_INVERSE && count == 2)
        operands.items[0] = with_powers_reduced(lowering, operands.items[0], operands.items[1]);
    return lower_build(lowering, builtin->kind, call->span, operands.items, operands.count);
}

static const Expr *build_irrational(Lowering *lowering, const Builtin *builtin, const Node *call,
                                    const Expr *operand) {
    if (lowering->in_formula || lowering->in_constant)
        return lower_build(lowering, builtin->kind, call->span, OPERANDS(operand));
    lower_error(
        lowering, call->span,
        "a program computes with rationals; '%s' belongs in the formula of 'check' or 'print'%s",
        builtin->name,
        builtin->kind == EXPR_EXP ? ", so write a fraction near it, such as 0.3679 for exp(-1)"
                                  : "");
    return NULL;
}

static const Expr *lower_exponential(Lowering *lowering, const Builtin *builtin, const Node *call) {
    const Expr *operand = lower_number(lowering, argument(call, 0));
    if (operand && operand->kind == EXPR_CONSTANT && rat_is_zero(operand->value))
        return expr_constant(lowering->arena, call->span, SORT_NUMBER, RAT_ONE);
    return operand ? build_irrational(lowering, builtin, call, operand) : NULL;
}

static const Expr *lower_noise(Lowering *lowering, const Builtin *builtin, const Node *call) {
    const Expr *ratio = lower_number(lowering, argument(call, 0));
    if (!ratio || ratio->kind != EXPR_CONSTANT || is_noise_ratio(ratio->value))
        return lower_build(lowering, builtin->kind, call->span, OPERANDS(ratio));
    const Fault fault = {FAULT_NOISE_RATIO, ratio->span, ratio->value};
    lower_error(lowering, fault.span, "%s", fault_message(lowering->arena, NULL, &fault));
    return NULL;
}

// The logarithm of a power of two is an ordinary constant. Any other is no rational.
static const Expr *lower_logarithm(Lowering *lowering, const Builtin *builtin, const Node *call) {
    const Expr *operand = lower_number(lowering, argument(call, 0));
    if (!operand) return NULL;
    if (operand->kind == EXPR_CONSTANT) {
        const Rat value = operand->value;
        if (rat_sign(value) <= 0)
            return lower_refuse(lowering, operand, "has no logarithm: it is not positive");
        if (rat_is_one(value) || (builtin->kind == EXPR_LOG2 && int_is_power_of_two(value.num) &&
                                  int_is_power_of_two(value.den)))
            return expr_constant(
                lowering->arena, call->span, SORT_NUMBER,
                rat_of((int64_t)int_bits(value.num) - (int64_t)int_bits(value.den)));
    }
    return build_irrational(lowering, builtin, call, operand);
}

static const Expr *lower_primality(Lowering *lowering, const Builtin *builtin, const Node *call) {
    (void)builtin;
    Int number;
    if (!lower_integer(lowering, argument(call, 0), "the argument of 'isprime'", &number))
        return NULL;
    if (int_bits(number) > LIMIT_PRIME_BITS)
        lower_give_up(lowering, call->span,
                      string_format(lowering->arena,
                                    "this number is too large for 'isprime': the limit is %d bits",
                                    LIMIT_PRIME_BITS));
    budget_tick(int_bits(number) * int_bits(number));
    return expr_constant(lowering->arena, call->span, SORT_BOOL, rat_of(int_is_prime(number)));
}

// Those whose arguments are no values.
static const Expr *lower_special(Lowering *lowering, const Builtin *builtin, const Node *call) {
    if (builtin->kind == EXPR_TABLE) return lower_data(lowering, call);
    if (builtin->kind == EXPR_DIVIDE) return lower_normalise(lowering, call);
    if (builtin->kind == EXPR_CONSTANT) {
        const Expr *length = lower_length(lowering, argument(call, 0));
        if (length && argument(call, 0)->kind == NODE_PORT)
            record_constant(lowering, call->span, length);
        return length ? expr_at(lowering->arena, length, call->span) : NULL;
    }
    const Domain *domain = lower_type(lowering, argument(call, 0));
    return domain ? expr_uniform(lowering->arena, call->span, domain) : NULL;
}

static const Expr *lower_permutation(Lowering *lowering, const Builtin *builtin, const Node *call) {
    (void)builtin;
    return lower_permuted(lowering, call);
}

static const Expr *refuse_netlist(Lowering *lowering, const Builtin *builtin, const Node *call) {
    lower_error(lowering, call->span, "a netlist is not a value; name it: 'const Core = %s(…);'",
                builtin->name);
    return NULL;
}

static const Builtin builtins[] = {
    {"sum", lower_fold, EXPR_ADD, 1, 1},
    {"product", lower_fold, EXPR_MULTIPLY, 1, 1},
    {"xor", lower_fold, EXPR_XOR, 1, 1},
    {"all", lower_fold, EXPR_AND, 1, 1},
    {"any", lower_fold, EXPR_OR, 1, 1},
    {"min", lower_fold, EXPR_MIN, 1, SIZE_MAX},
    {"max", lower_fold, EXPR_MAX, 1, SIZE_MAX},
    {"abs", lower_function, EXPR_ABS, 1, 1},
    {"bitand", lower_function, EXPR_BITAND, 2, 2},
    {"bitor", lower_function, EXPR_BITOR, 2, 2},
    {"inverse", lower_function, EXPR_INVERSE, 2, 2},
    {"gfmul", lower_function, EXPR_GFMUL, 3, 3},
    {"gfinverse", lower_function, EXPR_GFINVERSE, 2, 2},
    {"log2", lower_logarithm, EXPR_LOG2, 1, 1},
    {"ln", lower_logarithm, EXPR_LN, 1, 1},
    {"exp", lower_exponential, EXPR_EXP, 1, 1},
    {"laplace", lower_noise, EXPR_LAPLACE, 1, 1},
    {"gaussian", lower_noise, EXPR_GAUSSIAN, 1, 1},
    {"isprime", lower_primality, EXPR_CONSTANT, 1, 1},
    {"len", lower_special, EXPR_CONSTANT, 1, 1},
    {"uniform", lower_special, EXPR_UNIFORM, 1, 1},
    {"permutation", lower_permutation, EXPR_PERMUTED, 0, SIZE_MAX},
    {"table", lower_special, EXPR_TABLE, 1, SIZE_MAX},
    {"columns", lower_special, EXPR_TABLE, 2, SIZE_MAX},
    {"normalise", lower_special, EXPR_DIVIDE, 1, 1},
    {"circuit", lower_special, EXPR_TABLE, 1, 1},
    {"netlist", refuse_netlist, EXPR_TABLE, 0, SIZE_MAX},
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
    return argument_count(call) == 1 && argument(call, 0)->kind == NODE_GENERATOR &&
           is_builtin(child(call, 0)->text);
}

// `len(T)`, `min(T)` and `max(T)` of a type's name; NULL for any other call.
static const Expr *ask_type(Lowering *lowering, const Builtin *builtin, const Node *call) {
    if (argument_count(call) != 1 || argument(call, 0)->kind != NODE_NAME) return NULL;
    const Binding *named = scope_find(&lowering->scope, argument(call, 0)->text);
    const Domain *domain = named && named->kind == BINDING_TYPE ? named->domain : NULL;
    const bool is_length = !strcmp(builtin->name, "len");
    if (!domain || (!is_length && ((builtin->kind != EXPR_MIN && builtin->kind != EXPR_MAX) ||
                                   domain->sort == SORT_SYMBOL)))
        return NULL;
    const Rat value = is_length                   ? rat_of_int(domain->size)
                      : builtin->kind == EXPR_MIN ? domain->runs[0].low
                                                  : domain->runs[domain->run_count - 1].high;
    return expr_constant(lowering->arena, call->span, SORT_NUMBER, value);
}

const Expr *lower_builtin(Lowering *lowering, const Node *call) {
    const Builtin *builtin = find_builtin(child(call, 0)->text);
    const Expr *of_type = ask_type(lowering, builtin, call);
    if (of_type) return of_type;
    const size_t count = argument_count(call);
    if (count >= builtin->fewest && count <= builtin->most)
        return builtin->lower(lowering, builtin, call);
    if (builtin->lower == lower_fold && builtin->most == 1)
        lower_error(lowering, call->span, "write '%s(E for i in lo..hi)', or give it an array",
                    builtin->name);
    else
        lower_error(lowering, call->span, "'%s' takes %s%zu argument%s, not %zu", builtin->name,
                    builtin->most == SIZE_MAX ? "at least " : "", builtin->fewest,
                    plural(builtin->fewest), count);
    return NULL;
}
