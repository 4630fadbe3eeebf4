// What in the programs of an undecided claim decides which advice is worth giving. The search has
// an allowance of its own, since the claim's may be spent.
#include "backend/judge/job.h"
#include "sem/ir/outline.h"

enum { WORK = 1 << 20, WIDEST_SMALL_MODULUS = 8 };

static bool has_wide_modulus(const Expr *expr) {
    const bool takes_one = expr->kind == EXPR_MOD || expr->kind == EXPR_POWMOD ||
                           expr->kind == EXPR_INVERSE || expr->kind == EXPR_GFMUL ||
                           expr->kind == EXPR_GFINVERSE;
    const Expr *modulus = takes_one ? expr->operands[expr->count - 1] : NULL;
    return modulus && modulus->kind == EXPR_CONSTANT &&
           int_bits(modulus->value.num) > WIDEST_SMALL_MODULUS;
}

static bool multiplies_words(const Expr *expr) {
    size_t words = 0;
    for (size_t i = 0; i < expr->count; i++)
        words += expr->operands[i]->stateful && expr->operands[i]->sort == SORT_NUMBER;
    if (expr->kind == EXPR_MULTIPLY || expr->kind == EXPR_GFMUL) return words > 1;
    return words && (expr->kind == EXPR_POWMOD || expr->kind == EXPR_INVERSE ||
                     expr->kind == EXPR_GFINVERSE);
}

static void look_at_expr(Outlook *outlook, const Expr *expr) {
    budget_tick(1);
    if (!expr->stateful) return;
    outlook->has_wide_modulus |= has_wide_modulus(expr);
    outlook->multiplies_words |= multiplies_words(expr);
    for (size_t i = 0; i < expr->count; i++) look_at_expr(outlook, expr->operands[i]);
}

static void look_at_block(Outlook *outlook, Block block) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        budget_tick(1);
        for (size_t i = 0; i < stmt->count; i++) look_at_expr(outlook, stmt->values[i]);
        for (size_t i = 0; i < stmt->arm_count; i++) look_at_block(outlook, stmt->arms[i].block);
        if (stmt->kind == STMT_CALL) look_at_block(outlook, stmt->routine->arms[ARM_BODY]);
    }
}

static void look_at_program(Outlook *outlook, const Program *program) {
    if (program) look_at_block(outlook, program->is_folded ? program->outline : program->block);
}

static void look_at_claim(void *context) {
    const Job *job = context;
    const Directive *directive = job->claim.directive;
    Outlook *outlook = &job->judgement->outlook;
    look_at_program(outlook, directive->spec);
    look_at_program(outlook, directive->impl);
    for (size_t i = 0; i < directive->measures.count; i++) {
        look_at_program(outlook, directive->measures.items[i]->program);
        look_at_program(outlook, directive->measures.items[i]->second);
    }
}

void note_outlook(Job *job) {
    budget_run((Bounds){.work = WORK}, look_at_claim, job);
}
