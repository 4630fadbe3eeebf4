// Finds the moduli and the fields that the programs use. They only guide the choice of rings.
#include "backend/algebraic/search/tactics.h"

typedef struct {
    Algebra *algebra;
    SizeVector counts; // of the uses of each polynomial
} Survey;

static void note_modulus(Algebra *algebra, Int modulus) {
    budget_tick(algebra->moduli.count);
    for (size_t i = 0; i < algebra->moduli.count; i++)
        if (int_equal(algebra->moduli.items[i], modulus)) return;
    PUSH(algebra->arena, algebra->moduli, modulus);
}

// Keeps the commonest first.
static void note_polynomial(Survey *survey, Int polynomial) {
    Algebra *algebra = survey->algebra;
    size_t at = 0;
    budget_tick(survey->counts.count);
    while (at < survey->counts.count && !int_equal(algebra->polynomials.items[at], polynomial))
        at++;
    if (at == survey->counts.count) {
        PUSH(algebra->arena, algebra->polynomials, polynomial);
        PUSH(algebra->arena, survey->counts, 0);
    }
    const size_t count = survey->counts.items[at] + 1;
    for (; at && survey->counts.items[at - 1] < count; at--) {
        algebra->polynomials.items[at] = algebra->polynomials.items[at - 1];
        survey->counts.items[at] = survey->counts.items[at - 1];
    }
    algebra->polynomials.items[at] = polynomial;
    survey->counts.items[at] = count;
}

static void survey_expr(Survey *survey, const Expr *expr) {
    if (!expr->count || (expr->kind == EXPR_TABLE && !expr->literal)) return;
    for (size_t i = 0; i < expr->count; i++) survey_expr(survey, expr->operands[i]);
    const Expr *last = expr->operands[expr->count - 1];
    if (last->kind != EXPR_CONSTANT) return;
    if (expr->kind == EXPR_GFMUL || expr->kind == EXPR_GFINVERSE)
        note_polynomial(survey, last->value.num);
    if (expr->kind == EXPR_MOD || expr->kind == EXPR_INVERSE)
        note_modulus(survey->algebra, last->value.num);
}

static void survey_block(Survey *survey, Block block) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        for (size_t i = 0; i < stmt->count; i++) survey_expr(survey, stmt->values[i]);
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            survey_block(survey, stmt->arms[arm].block);
    }
}

Inputs *inputs_for(Halt *halt, const Tactic *tactic, const Frame *frame,
                   const Program *const programs[2], size_t *uses) {
    Algebra *algebra = algebra_new(halt);
    Survey survey = {algebra, {0}};
    for (size_t side = 0; side < 2 && programs[side]; side++)
        if (footprint_of(algebra->arena, programs[side])->bulk.widest_cell > 1)
            survey_block(&survey, programs[side]->block);
    if (frame->assuming) survey_expr(&survey, frame->assuming);
    Rules *rules = NEW(algebra->arena, Rules);
    *rules = (Rules){algebra, tactic->families, tactic->largest_factor, NULL};
    rules->uses = uses;
    Inputs *inputs = NEW(algebra->arena, Inputs);
    *inputs = inputs_new(rules, frame);
    return inputs;
}
