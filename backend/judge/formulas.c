// `check`, `print` and `show`: each measure is a question of its own, and the formula comes last.
#include "backend/judge/job.h"
#include "backend/measure/formula.h"
#include "backend/measure/measure.h"
#include "backend/passes/wires.h"
#include <stdlib.h>

// These are about the initial state, so the program's effect is taken away.
static Question channel_question(Job *job, const Measure *measure) {
    const Program *program = without_effect(job->arena, measure->program, NULL);
    CellSet cells = globals_touched(job->arena, job->directive, program);
    cell_set_add_all(&cells, footprint_of(job->arena, measure->second)->touched);
    Frame *frame = NEW(job->arena, Frame);
    *frame = frame_for_cells(job->arena, job->directive, job->observer, program, cells.cells);
    Question question = question_for(job, QUESTION_MEASURE, frame, program, NULL);
    question.measure = measure;
    return question;
}

// Without `Step`, any secret outside the frame makes neighbours. They stand for the claim's own
// only if the program reads no secret: otherwise it is the prior that has left it nothing to tell
// apart.
static bool has_neighbours_elsewhere(const Job *job, const Question *question) {
    if (question->measure->second) return false;
    const CellVector read = footprint_of(job->arena, question->programs[0])->touched;
    for (size_t i = 0; i < read.count; i++)
        if (is_secret_from(job->observer, read.items[i])) return false;
    CellSet framed = {.arena = job->arena};
    for (size_t i = 0; i < question->frame->kept.count; i++)
        cell_set_add(&framed, question->frame->kept.items[i].cell);
    for (size_t i = 0; i < job->directive->global_count; i++) {
        const Cell *cell = job->module->globals.items[i];
        if (is_secret_from(job->observer, cell) && !cell_set_has(&framed, cell)) return true;
    }
    return false;
}

static Real privacy_value(Job *job, const Measure *measure, size_t position) {
    const Question question = channel_question(job, measure);
    const Answer answer = ask(job, &question);
    if (answer.has_no_neighbours && !has_neighbours_elsewhere(job, &question))
        PUSH(job->halt->arena, job->view->without_neighbours, position);
    return answer.value;
}

Real measure_value(Job *job, const Measure *measure) {
    if (measure->kind == MEASURE_DISTANCE) return distance_value(job, measure);
    if (measure->kind == MEASURE_CAPACITY) {
        const Question question = channel_question(job, measure);
        return ask(job, &question).value;
    }
    Measure own = *measure;
    own.has_secret |= measure->kind == MEASURE_ROUNDS;
    const Subject subject =
        measure_subject(job->arena, job->module, job->directive, job->observer, &own);
    Question question = question_for(job, QUESTION_MEASURE, &subject.frame, measure->program, NULL);
    question.measure = measure;
    question.spare = subject.spare;
    return ask(job, &question).value;
}

typedef struct {
    Job *job;
    const Real *values;
} Inquest;

// The first term of an `all(… for …)` that is false.
static void find_instance(void *context) {
    const Inquest *inquest = context;
    const Directive *directive = inquest->job->directive;
    for (size_t i = 0; i < directive->instances.count && !inquest->job->view->instance; i++)
        if (rat_is_zero(evaluate_formula(arena_new(), inquest->job->halt,
                                         directive->instances.items[i].term, inquest->values)
                            .bits.constant))
            inquest->job->view->instance = &directive->instances.items[i];
}

static void find_neighbours(void *context) {
    Job job = *((const Inquest *)context)->job;
    const Instance *instance = job.view->instance;
    job.rounds = (Rounds){0, 0};
    for (size_t i = instance ? instance->first_measure : 0;
         i < (instance ? instance->measure_end : job.directive->measures.count); i++) {
        const Measure *measure = job.directive->measures.items[i];
        if (measure_family(measure) != FAMILY_PRIVACY) continue;
        Question question = channel_question(&job, measure);
        question.wants_example = true;
        const Neighbours *neighbours = ask(&job, &question).neighbours;
        if (neighbours) PUSH(job.halt->arena, job.view->neighbours, neighbours);
    }
}

void add_figure(Job *job, const Real *value) {
    PUSH(job->halt->arena, job->view->measures, real_figure(job->halt->arena, value));
}

void judge_formula(Job *job) {
    const Directive *directive = job->directive;
    Arena *arena = job->halt->arena;
    Real *values = NEW_ARRAY(job->arena, Real, directive->measures.count);
    Contracts *contracts = contracts_new(job);
    for (size_t i = 0; i < directive->measures.count; i++) {
        Measure measure = *directive->measures.items[i];
        // Rounds and wires are a matter of the text, not of the meaning.
        if (!measure_traits(measure.kind)->reads_text)
            measure.program = with_contracts(contracts, measure.program, NULL);
        if (measure.kind == MEASURE_DISTANCE)
            measure.second = with_contracts(contracts, measure.second, NULL);
        values[i] = measure_family(&measure) == FAMILY_GADGET
                        ? real_of(rat_of(gadget_condition_holds(job, directive->measures.items[i])))
                    : measure_family(&measure) == FAMILY_PRIVACY ? privacy_value(job, &measure, i)
                                                                 : measure_value(job, &measure);
    }
    const Real result = evaluate_formula(job->arena, job->halt, directive->formula, values);
    if (directive->kind == DIRECTIVE_PRINT) {
        job->view->value = real_figure(arena, &result);
        const Expr *formula = directive->formula;
        if (formula->sort != SORT_NUMBER || formula->lexicon)
            job->view->value = (Figure){shown_value(arena, job->module, formula->sort,
                                                    formula->lexicon, job->view->value.near),
                                        .exact = true};
    }
    decide(job, directive->kind == DIRECTIVE_PRINT || rat_is_one(result.bits.constant));
    for (size_t i = 0; directive->kind == DIRECTIVE_CHECK && i < directive->measures.count; i++) {
        add_figure(job, &values[i]);
        if (measure_family(directive->measures.items[i]) == FAMILY_GADGET)
            job->view->measures.items[i] =
                (Figure){rat_is_one(values[i].bits.constant) ? "true" : "false", .exact = true};
    }
    if (job->view->verdict != VERDICT_FAILS) return;
    try_extra(job, 0, find_instance, &(Inquest){job, values}, NULL);
    try_extra(job, 0, find_neighbours, &(Inquest){job, values}, NULL);
}

void require_neighbours(const Directive *directive, View *views) {
    const size_t count = directive->observers.count;
    for (size_t k = 0; count && k < views[0].without_neighbours.count; k++) {
        const size_t position = views[0].without_neighbours.items[k];
        size_t lonely = 1;
        while (lonely < count && views[lonely].without_neighbours.count &&
               bsearch(&position, views[lonely].without_neighbours.items,
                       views[lonely].without_neighbours.count, sizeof position, order_sizes))
            lonely++;
        if (lonely < count) continue;
        const Measure *measure = directive->measures.items[position];
        const Halt halt = {.kind = HALT_ERROR,
                           .span = measure->span,
                           .message =
                               measure->second
                                   ? "no two states are neighbours, so this measures nothing: the "
                                     "step never turns one permitted initial state into another"
                                   : "no two states are neighbours, so this measures nothing: each "
                                     "observer can tell all the permitted initial states apart"};
        for (size_t i = 0; i < count; i++)
            views[i] = (View){VERDICT_ERROR, halt, .rejection = views[i].rejection,
                              .seconds = views[i].seconds};
        return;
    }
}

void judge_show(Job *job) {
    const Directive *directive = job->directive;
    CellSet cells = {.arena = job->arena};
    for (size_t i = 0; i < directive->global_count; i++)
        if (!directive->shown || observer_sees(job->observer, job->module->globals.items[i]))
            cell_set_add(&cells, job->module->globals.items[i]);
    for (size_t i = 0; directive->shown && i < directive->shown->secret.count; i++)
        expr_visit_reads(directive->shown->secret.items[i], cell_set_add, &cells);
    const Frame frame =
        frame_for_cells(job->arena, directive, job->observer, directive->spec, cells.cells);
    Question question = question_for(job, QUESTION_SHOW, &frame, directive->spec, NULL);
    question.measure = directive->shown;
    const Answer answer = ask(job, &question);
    job->view->table = answer.table;
    for (size_t i = 0; i < SHOWN_MEASURES; i++) add_figure(job, &answer.shown[i]);
    decide(job, true);
}
