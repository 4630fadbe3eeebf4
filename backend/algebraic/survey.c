// What is settled before a run: the rings in use, and the initial state.
#include "backend/algebraic/transcript.h"
#include "base/budget.h"

static void survey_expr(Algebra *algebra, const Expr *expr) {
    if (expr->kind == EXPR_TABLE && !expr->literal) return;
    for (size_t i = 0; i < expr->count; i++)
        if (expr->operands[i]->count) survey_expr(algebra, expr->operands[i]);
    const bool in_field = expr->kind == EXPR_GFMUL || expr->kind == EXPR_GFINVERSE;
    if ((!in_field && expr->kind != EXPR_MOD && expr->kind != EXPR_INVERSE) ||
        expr->operands[expr->count - 1]->kind != EXPR_CONSTANT)
        return;
    const Int constant = expr->operands[expr->count - 1]->value.num;
    const size_t count = in_field ? algebra->polynomials.count : algebra->moduli.count;
    budget_tick(count);
    for (size_t i = 0; i < count; i++)
        if (int_equal((in_field ? algebra->polynomials.items : algebra->moduli.items)[i], constant))
            return;
    if (in_field)
        PUSH(algebra->arena, algebra->polynomials, constant);
    else
        PUSH(algebra->arena, algebra->moduli, constant);
}

static void survey_block(Algebra *algebra, Block block) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        for (size_t i = 0; i < stmt->count; i++) survey_expr(algebra, stmt->values[i]);
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            survey_block(algebra, stmt->arms[arm].block);
    }
}

void survey_program(Algebra *algebra, const Program *program) {
    if (footprint_of(algebra->arena, program)->widest_cell > 1)
        survey_block(algebra, program->block);
}

Poly input_value(Algebra *algebra, Inputs *inputs, const Cell *cell) {
    while (inputs->values.count <= cell->id) PUSH(algebra->arena, inputs->values, (Poly){0});
    Poly *value = &inputs->values.items[cell->id];
    if (value->ring) return *value;
    const Interval range = domain_interval(cell->domain);
    if (int_is_one(cell->domain->size) && range.integer) {
        *value = poly_keep(algebra, poly_constant(algebra, algebra->integers, range.low.num));
        return *value;
    }
    const Variable *input =
        variable_new(algebra, (Variable){VARIABLE_INPUT, .range = range, .is_bounded = true,
                                         .is_secret = !observer_sees(inputs->frame->observer, cell),
                                         .cell = cell, .owner = OWNER_NONE});
    *value = poly_keep(
        algebra, poly_variable(algebra, input->is_bit ? algebra->bits : algebra->integers, input));
    return *value;
}

// An input that the equation `zero` = 0 gives in terms of others. One that is visible must not come
// to depend on secrets, and none may be in an earlier solution.
static Variable *solvable_input(Algebra *algebra, Poly zero, const CellSet *used) {
    VariableVector all = {0}, tangled = {0};
    algebra->visit++;
    gather_variables(algebra, zero, false, &all);
    bool has_secret = false;
    for (size_t i = 0; i < all.count; i++) has_secret |= all.items[i]->is_secret;
    FOR_TERMS(term, zero) {
        Variable *input = monomial_variable(algebra, term.monomial);
        if (!input || input->kind != VARIABLE_INPUT || input->is_secret != has_secret ||
            cell_set_has(used, input->cell) || !variable_fits(input, zero.ring) ||
            !ring_is_unit(algebra->scratch, zero.ring, term.coefficient))
            continue;
        algebra->visit++;
        gather_variables(
            algebra,
            poly_subtract(algebra, zero,
                          poly_term(algebra, zero.ring, term.monomial, term.coefficient)),
            false, &tangled);
        if (input->visited_at != algebra->visit) return input;
    }
    return NULL;
}

static void solve(Algebra *algebra, Inputs *inputs, Poly zero, CellSet *used) {
    const Variable *input = solvable_input(algebra, zero, used);
    Int inverse;
    if (!input || !ring_divide(algebra->arena, zero.ring, INT_ONE,
                               poly_coefficient(zero, input->monomial), &inverse))
        return;
    const Poly value = poly_subtract(algebra, poly_variable(algebra, zero.ring, input),
                                     poly_scale(algebra, inverse, zero));
    inputs->values.items[input->cell->id] = poly_keep(algebra, value);
    VariableVector others = {0};
    algebra->visit++;
    gather_variables(algebra, value, false, &others);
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
    Algebra *algebra = translator->algebra;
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
    solve(algebra, translator->inputs,
          poly_subtract(algebra, poly_convert(algebra, sides[0], ring),
                        poly_convert(algebra, sides[1], ring)),
          used);
}

Inputs inputs_new(Algebra *algebra, const Frame *frame) {
    Inputs inputs = {frame, {0}};
    if (!frame->assuming) return inputs;
    survey_expr(algebra, frame->assuming);
    Translator translator = {algebra, &inputs, .owner = OWNER_NONE, .masking = MASKING_NONE};
    assume(&translator, frame->assuming, &(CellSet){.arena = algebra->arena});
    return inputs;
}
