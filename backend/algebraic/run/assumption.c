// What `assuming` says of the initial state. Leaving any of it out only widens a claim that holds.
#include "backend/algebraic/run/translator.h"
#include "sem/ir/operators.h"

// The inputs that have been solved for, and those that their solutions have had in them.
typedef struct {
    CellVector solved;
    CellSet used;
} Elimination;

// An input that the equation `zero` = 0 gives in terms of others. The first choice is one that is
// in no earlier solution.
static Variable *solvable_input(Algebra *algebra, Poly zero, const CellSet *used) {
    Variable *found = NULL;
    const VariableVector all = variables_under(algebra, zero);
    bool has_secret = false;
    for (size_t i = 0; i < all.count; i++) has_secret |= all.items[i]->is_secret;
    FOR_TERMS(term, zero) {
        Variable *input = monomial_variable(algebra, term.monomial);
        // One that is visible must not come to depend on secrets.
        if (!input || input->kind != VARIABLE_INPUT || input->is_secret != has_secret) continue;
        const bool is_used = cell_set_has(used, input->cell);
        if ((is_used && found) || !poly_isolates(algebra, zero, input)) continue;
        if (!is_used) return input;
        found = input;
    }
    return found;
}

// Keeps each solution in terms of the inputs that are still free.
static void substitute_back(Inputs *inputs, CellVector solved, const Variable *input, Poly value) {
    Algebra *algebra = inputs->rules->algebra;
    Restriction *restriction = restriction_new(inputs->rules, algebra->scratch);
    restrict_to(restriction, input, value);
    for (size_t i = 0; i < solved.count; i++) {
        Poly *solution = &inputs->values.items[solved.items[i]->id];
        const Poly now = restricted(restriction, *solution);
        if (!poly_equal(now, *solution)) *solution = poly_keep(algebra, now);
    }
}

// solve: x, where u × x + f = 0 is assumed ↦ -f / u
static void solve(Inputs *inputs, Poly zero, Elimination *elimination) {
    Algebra *algebra = inputs->rules->algebra;
    CellSet *used = &elimination->used;
    const Variable *input = solvable_input(algebra, zero, used);
    if (!input) return;
    const Poly value = poly_root(algebra, zero, input);
    if (cell_set_has(used, input->cell)) substitute_back(inputs, elimination->solved, input, value);
    PUSH(algebra->arena, elimination->solved, input->cell);
    inputs->values.items[input->cell->id] =
        fired(inputs->rules, RULE_SOLVE, poly_keep(algebra, value));
    const VariableVector others = variables_under(algebra, value);
    for (size_t i = 0; i < others.count; i++)
        if (others.items[i]->kind == VARIABLE_INPUT) cell_set_add(used, others.items[i]->cell);
}

// A bit that is known to be 1 may be a test, or the opposite of one.
static void assume_test(Algebra *algebra, Poly bit) {
    const Int constant = poly_coefficient(bit, 0);
    Variable *test = poly_as_variable(
        algebra, poly_subtract(algebra, bit, poly_constant(algebra, bit.ring, constant)));
    if (test && test->kind == VARIABLE_ATOM)
        test->assumed =
            poly_keep(algebra, poly_constant(algebra, bit.ring, int_of(int_is_zero(constant))));
}

static bool is_conjunction(const Expr *condition) {
    return condition->kind == EXPR_AND ||
           (condition->kind == EXPR_MIN && condition->sort == SORT_BOOL);
}

Interval input_range(const Inputs *inputs, const Cell *cell) {
    return cell->id < inputs->ranges.count && inputs->ranges.items[cell->id]
               ? *inputs->ranges.items[cell->id]
               : domain_interval(cell->domain);
}

// narrow: an input that is assumed to be below a constant, or above it ↦ one with that range
// `sign` is 1 if the cell is the comparison's first operand, and otherwise -1.
static void narrow_input(Inputs *inputs, ExprKind comparison, int sign, const Cell *cell, Int to) {
    Arena *arena = inputs->rules->algebra->arena;
    Interval range = input_range(inputs, cell);
    if (!range.integer || cell->domain->run_count > 1) return;
    const int gap = PROVIDED("the constant is ruled out", !comparison_holds(comparison, 0));
    if (PROVIDED("greater values are ruled out", !comparison_holds(comparison, sign)))
        range.high = rat_min(range.high, rat_of_int(int_sub(arena, to, int_of(gap))));
    if (PROVIDED("lesser values are ruled out", !comparison_holds(comparison, -sign)))
        range.low = rat_max(range.low, rat_of_int(int_add(arena, to, int_of(gap))));
    if (rat_compare(range.low, range.high) > 0) return;
    while (inputs->ranges.count <= cell->id) PUSH(arena, inputs->ranges, NULL);
    inputs->ranges.items[cell->id] = arena_copy(arena, &range, 1, sizeof range);
    inputs->rules->uses[RULE_NARROW]++;
}

// Equations are left to `solve`.
static void narrow_inputs(Inputs *inputs, const Expr *condition) {
    const ExprKind kind = condition->kind;
    for (size_t i = 0; is_conjunction(condition) && i < condition->count; i++)
        narrow_inputs(inputs, condition->operands[i]);
    if (!expr_is_comparison(kind) || kind == EXPR_EQUAL || kind == EXPR_UNEQUAL) return;
    for (size_t k = 0; k < 2; k++) {
        const Expr *input = expr_unaliased(condition->operands[k]),
                   *limit = expr_unaliased(condition->operands[!k]);
        if (input->kind == EXPR_CELL && limit->kind == EXPR_CONSTANT &&
            rat_is_integer(limit->value))
            narrow_input(inputs, kind, k ? -1 : 1, input->cell, limit->value.num);
    }
}

static void assume(Translator *translator, const Expr *condition, Elimination *elimination) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    if (is_conjunction(condition)) {
        for (size_t i = 0; i < condition->count; i++)
            assume(translator, condition->operands[i], elimination);
        return;
    }
    const bool is_equation = condition->kind == EXPR_EQUAL;
    const Poly left = is_equation ? translate(translator, condition->operands[0])
                                  : translate_bit(translator, condition);
    const Poly sides[] = {left, is_equation ? translate(translator, condition->operands[1])
                                            : poly_constant(algebra, algebra->bits, INT_ONE)};
    if (!is_equation) assume_test(algebra, left);
    const Ring *ring = common_ring(algebra, sides, 2);
    solve(translator->inputs,
          poly_subtract(algebra, poly_convert(rules, sides[0], ring),
                        poly_convert(rules, sides[1], ring)),
          elimination);
    algebra_tidy(algebra);
}

Inputs inputs_new(const Rules *rules, const Frame *frame) {
    Inputs inputs = {rules, frame, {0}};
    if (!frame->assuming) return inputs;
    narrow_inputs(&inputs, frame->assuming);
    assume(&(Translator){rules, &inputs, .order.owner = OWNER_NONE}, frame->assuming,
           &(Elimination){.used.arena = rules->algebra->arena});
    return inputs;
}

Poly assumption_bit(Inputs *inputs) {
    Algebra *algebra = inputs->rules->algebra;
    const Expr *assumption = inputs->frame->assuming;
    return assumption
               ? translate_bit(&(Translator){inputs->rules, inputs, .order.owner = OWNER_NONE},
                               assumption)
               : poly_constant(algebra, algebra->bits, INT_ONE);
}
