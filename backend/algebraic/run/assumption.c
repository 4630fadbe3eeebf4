// What `assuming` says of the initial state. Leaving any of it out only widens a claim that holds.
#include "backend/algebraic/run/translator.h"

// An input that the equation `zero` = 0 gives in terms of others, and that is in no earlier
// solution.
static Variable *solvable_input(Algebra *algebra, Poly zero, const CellSet *used) {
    const VariableVector all = variables_under(algebra, zero);
    bool has_secret = false;
    for (size_t i = 0; i < all.count; i++) has_secret |= all.items[i]->is_secret;
    FOR_TERMS(term, zero) {
        Variable *input = monomial_variable(algebra, term.monomial);
        // One that is visible must not come to depend on secrets.
        if (input && input->kind == VARIABLE_INPUT && input->is_secret == has_secret &&
            !cell_set_has(used, input->cell) && poly_isolates(algebra, zero, input))
            return input;
    }
    return NULL;
}

// solve: x, where u × x + f = 0 is assumed ↦ -f / u
static void solve(Inputs *inputs, Poly zero, CellSet *used) {
    Algebra *algebra = inputs->rules->algebra;
    const Variable *input = solvable_input(algebra, zero, used);
    if (!input) return;
    const Poly value = poly_root(algebra, zero, input);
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

static void assume(Translator *translator, const Expr *condition, CellSet *used) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    if (condition->kind == EXPR_AND ||
        (condition->kind == EXPR_MIN && condition->sort == SORT_BOOL)) {
        for (size_t i = 0; i < condition->count; i++)
            assume(translator, condition->operands[i], used);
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
          used);
}

Inputs inputs_new(const Rules *rules, const Frame *frame) {
    Inputs inputs = {rules, frame, {0}};
    if (frame->assuming)
        assume(&(Translator){rules, &inputs, .order.owner = OWNER_NONE}, frame->assuming,
               &(CellSet){.arena = rules->algebra->arena});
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
