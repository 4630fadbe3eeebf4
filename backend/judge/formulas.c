// `check`, `print` and `show`: each measure is a question of its own, and the formula comes last.
#include "backend/judge/job.h"
#include "backend/measure/formula.h"
#include "backend/measure/measure.h"

Real measure_value(Job *job, const Measure *measure) {
    const Subject subject =
        measure_subject(job->arena, job->module, job->directive, job->observer, measure);
    Question question = question_for(job, QUESTION_MEASURE, &subject.frame, measure->program, NULL);
    question.measure = measure;
    question.spare = subject.spare;
    return ask(job, &question).value;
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
        if (measure.kind != MEASURE_ROUNDS && measure.kind < MEASURE_NI)
            measure.program = with_contracts(contracts, measure.program, NULL);
        if (measure.kind == MEASURE_DISTANCE)
            measure.second = with_contracts(contracts, measure.second, NULL);
        values[i] = measure.kind >= MEASURE_NI
                        ? real_of(rat_of(gadget_condition_holds(job, directive->measures.items[i])))
                        : measure_value(job, &measure);
    }
    const Real result = evaluate_formula(job->arena, job->halt, directive->formula, values);
    if (directive->kind == DIRECTIVE_PRINT) {
        job->view->value = real_figure(arena, &result);
        const Sort sort = directive->formula->sort;
        if (sort != SORT_NUMBER)
            job->view->value =
                (Figure){value_string(arena, &job->module->symbols, sort, job->view->value.near),
                         .exact = true};
    }
    decide(job, directive->kind == DIRECTIVE_PRINT || rat_is_one(result.bits.constant));
    for (size_t i = 0; directive->kind == DIRECTIVE_CHECK && i < directive->measures.count; i++)
        add_figure(job, &values[i]);
}

void judge_show(Job *job) {
    const Directive *directive = job->directive;
    const CellVector globals = {job->module->globals.items, directive->global_count, 0};
    const Frame frame =
        frame_for_cells(job->arena, directive, job->observer, directive->spec, globals);
    const Question question = question_for(job, QUESTION_SHOW, &frame, directive->spec, NULL);
    const Answer answer = ask(job, &question);
    job->view->table = answer.table;
    for (size_t i = 0; i < SHOWN_MEASURES; i++) add_figure(job, &answer.shown[i]);
    decide(job, true);
}
