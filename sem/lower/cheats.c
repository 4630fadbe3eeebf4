// Directives with cheats: the forms that may have them, the steps that have no one performer, and
// what each cheat gets to pick. All but the first go by the program as she plays it.
#include "base/budget.h"
#include "sem/ir/cells.h"
#include "sem/ir/cheat.h"
#include "sem/lower/lower.h"

static const char *unfit_form(Lowering *lowering, const Directive *directive) {
    if (directive->kind == DIRECTIVE_SHOW || directive->kind == DIRECTIVE_RUN)
        return directive->kind == DIRECTIVE_SHOW ? "'show'" : "'run'";
    if (directive->alone || directive->by) return directive->alone ? "'alone'" : "a 'by' clause";
    if (directive->kind == DIRECTIVE_RELATION && directive->relation == RELATION_FUNCTIONAL)
        return "'~'";
    for (size_t i = 0; i < directive->measures.count; i++) {
        const MeasureTraits *traits = measure_traits(directive->measures.items[i]->kind);
        if (!traits->takes_cheats) return string_format(lowering->arena, "'%s'", traits->name);
    }
    return NULL;
}

static void refuse_her_variables(Lowering *lowering, const Observer *cheat,
                                 const Measure *measure) {
    CellSet read = {.arena = lowering->scratch};
    for (size_t i = 0; i < measure->secret.count; i++)
        expr_visit_reads(measure->secret.items[i], cell_set_add, &read);
    for (size_t i = 0; i < read.cells.count; i++) {
        if (!is_cheats_own(cheat, read.cells.items[i])) continue;
        lower_error(lowering, measure->span,
                    "for %s, only cheats see %s, so it is no part of the final state; copy it to a "
                    "'hid' variable in the program, and measure that",
                    cheat->name, read.cells.items[i]->name);
        return;
    }
}

// The latest question for each of her variables, since it last got a value.
typedef VECTOR(const Stmt *) Questions;

typedef struct {
    Lowering *lowering;
    Arena *arena;
    const Observer *cheat;
    bool warns;
    Freedom freedom;
    CellSet picked;
    PointerSet cells; // numbers her variables
    Questions asked;
    bool is_repeating; // a loop's body
} Survey;

static const Stmt **question_for(Survey *survey, const Cell *cell) {
    const size_t number = pointer_set_add(survey->arena, &survey->cells, cell);
    while (survey->asked.count <= number) PUSH(survey->arena, survey->asked, NULL);
    return &survey->asked.items[number];
}

static void note_question(Survey *survey, const Stmt *stmt, const Cell *cell) {
    Lowering *lowering = survey->lowering;
    if (!survey->warns) return;
    const Stmt **latest = question_for(survey, cell), *earlier = *latest;
    *latest = stmt;
    if (!earlier) return;
    survey->warns = false;
    Diagnostic *warning =
        advise(lowering->diagnostics, user_place(stmt->span, stmt->call),
               "the specification asks %s for %s twice, so a cheat may give two different answers; "
               "to ask once, copy %s to a 'hid' variable, and use that",
               survey->cheat->cheats, cell->name, cell->name);
    diagnostic_note(lowering->diagnostics, warning, user_place(earlier->span, earlier->call),
                    "it is first asked for here");
}

static void note_new_value(void *context, const Cell *cell) {
    Survey *survey = context;
    if (survey->warns && is_cheats_own(survey->cheat, cell)) *question_for(survey, cell) = NULL;
}

// She is as good as asked for what she should have sent. Of the other targets, none is sent.
static void survey_her_step(Survey *survey, const Stmt *step) {
    survey->freedom.reveals |= !step->targets;
    for (size_t i = 0; step->targets && i < step->count; i++) {
        const Expr *target = step->targets[i];
        CellSet read = {.arena = survey->arena};
        if (target->kind == EXPR_CELL && !is_cheats_own(survey->cheat, target->cell))
            expr_visit_reads(step->values[i], cell_set_add, &read);
        for (size_t k = 0; k < read.cells.count; k++)
            if (is_cheats_own(survey->cheat, read.cells.items[k]))
                note_question(survey, step, read.cells.items[k]);
    }
    stmt_visit_writes(step, note_new_value, survey);
}

static void survey_pick(Survey *survey, const Stmt *pick) {
    const Cell *cell = pick->targets[0]->cell;
    if (pick->is_bookkeeping || int_is_one(cell->domain->size)) return;
    if (!pick->source) note_question(survey, pick, cell);
    if (!pick->source || !pick->source->is_choice)
        cell_set_add(&survey->picked, cell);
    else
        PUSH(survey->lowering->arena, survey->freedom.guards, pick->source->values[0]->span);
}

static void survey_block(Survey *survey, Block block);

// The arms of a branch are alternatives. A loop's may come twice.
static void survey_arms(Survey *survey, const Stmt *stmt) {
    const Questions before = survey->asked;
    Questions after = {0};
    for (size_t arm = 0; arm < stmt->arm_count; arm++) {
        survey->asked =
            (Questions){arena_copy(survey->arena, before.items, before.count, sizeof(Stmt *)),
                        before.count, before.count};
        survey_block(survey, stmt->arms[arm].block);
        if (stmt->kind == STMT_LOOP && survey->warns && !survey->is_repeating) {
            survey->is_repeating = true;
            survey_block(survey, stmt->arms[arm].block);
            survey->is_repeating = false;
        }
        for (size_t i = 0; i < survey->asked.count; i++) {
            if (i == after.count) PUSH(survey->arena, after, NULL);
            if (!after.items[i]) after.items[i] = survey->asked.items[i];
        }
    }
    survey->asked = after;
}

static void survey_block(Survey *survey, Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        budget_tick(1);
        if (stmt->is_pick)
            survey_pick(survey, stmt);
        else if (is_her_step(stmt))
            survey_her_step(survey, stmt->source);
        else if (stmt->arm_count && stmt->kind != STMT_ATOMIC && !stmt->is_trusted)
            survey_arms(survey, stmt);
        else
            stmt_visit_writes(stmt, note_new_value, survey);
    }
}

static void survey_program(Lowering *lowering, Directive *directive, const Observer *cheat,
                           const Program *program, const char *role, bool warns) {
    Arena *arena = borrow_arena(lowering);
    Doubt doubt = {0};
    const Program played =
        program_as_played(arena, lowering->module, directive, cheat, program, &doubt);
    if (doubt.message) {
        Diagnostic *error =
            diagnose(lowering->diagnostics, SEVERITY_ERROR, doubt.span, "%s", doubt.message);
        note_calls(lowering->diagnostics, error, lowering->module, doubt.call);
    } else {
        Survey survey = {lowering, arena, cheat, warns, {cheat->name, role}, {.arena = arena}};
        survey_block(&survey, played.block);
        for (size_t i = 0; i < survey.picked.cells.count; i++)
            PUSH(lowering->arena, survey.freedom.cells, survey.picked.cells.items[i]);
        PUSH(lowering->arena, directive->freedoms, survey.freedom);
    }
    return_arena(lowering, arena);
}

static void survey_pair(Lowering *lowering, Directive *directive, const Observer *cheat,
                        const Program *spec, const Program *impl, bool warns) {
    survey_program(lowering, directive, cheat, spec, "specification", warns);
    survey_program(lowering, directive, cheat, impl, "implementation", false);
}

static void survey_cheat(Lowering *lowering, Directive *directive, const Observer *cheat,
                         bool warns) {
    if (directive->kind == DIRECTIVE_RELATION)
        survey_pair(lowering, directive, cheat, directive->spec, directive->impl, warns);
    for (size_t i = 0; i < directive->measures.count; i++) {
        const Measure *measure = directive->measures.items[i];
        refuse_her_variables(lowering, cheat, measure);
        if (measure->second)
            survey_pair(lowering, directive, cheat, measure->program, measure->second, warns);
        else
            survey_program(lowering, directive, cheat, measure->program, "program", false);
    }
}

// `prob(P, G) >= 9/10` reads as a promise that G is likely, but says only that she can make it so.
static void check_lower_bounds(Lowering *lowering, const Directive *directive,
                               const Expr *formula) {
    for (size_t i = 0; formula->kind == EXPR_AND && i < formula->count; i++)
        check_lower_bounds(lowering, directive, formula->operands[i]);
    const bool is_above = formula->kind == EXPR_AT_LEAST || formula->kind == EXPR_GREATER;
    if (!is_above && formula->kind != EXPR_AT_MOST && formula->kind != EXPR_LESS) return;
    const Expr *larger = formula->operands[!is_above];
    if (larger->kind != EXPR_MEASURE || formula->operands[is_above]->kind != EXPR_CONSTANT) return;
    const Measure *measure = directive->measures.items[larger->measure];
    if (measure_family(measure) == FAMILY_MEAN)
        advise(
            lowering->diagnostics, formula->span,
            "for a cheat '%s' is the most that she can make it, so this says only what she can do; "
            "to say what holds whatever she does, bound the opposite from above",
            measure_name(measure->kind));
}

// After an error the programs may lack the calls that were broken.
void survey_cheats(Lowering *lowering, Directive *directive, bool follows_a_step) {
    const char *form = unfit_form(lowering, directive);
    if (form)
        lower_error(
            lowering, directive->span,
            "%s has no meaning for a cheat; 'cheating' goes with '[=', '[<', '=', 'within', "
            "'distance', 'prob', 'expect', 'bayes', 'gain', 'shannon' and 'guessing'",
            form);
    if (directive->kind == DIRECTIVE_CHECK && directive->formula)
        check_lower_bounds(lowering, directive, directive->formula);
    for (size_t i = 0; i < directive->observers.count && !lowering->diagnostics->reports; i++)
        if (directive->observers.items[i].cheats)
            survey_cheat(lowering, directive, &directive->observers.items[i],
                         !follows_a_step && !directive->negated);
}
