// `check`, `print` and `show`.
#include "backend/judge/job.h"
#include "backend/measure/formula.h"
#include "backend/measure/measure.h"

typedef struct {
    const Measure *measure;
    Subject subject;
    LogSum value;
} Measuring;

static void measure_explicitly(Job *job, void *context) {
    Measuring *measuring = context;
    const Hyper *hyper = execute_shared(&job->lease, job->halt, &measuring->subject.frame,
                                        measuring->measure->program);
    const LogSum value =
        measure_hyper(arena_new(), job->halt, &measuring->subject, measuring->measure, hyper);
    measuring->value = logsum_of(RAT_ZERO);
    logsum_add(job->arena, &measuring->value, RAT_ONE, &value);
}

static void measure_symbolically(Job *job, void *context, VariableOrder order) {
    Measuring *measuring = context;
    const Rat value =
        symbolic_measure(job->halt, &measuring->subject.frame, measuring->measure, order);
    measuring->value = logsum_of(
        rat_keep(job->arena, rat_div(job->arena, value, rat_of_int(measuring->subject.spare))));
}

LogSum measure_value(Job *job, const Measure *measure) {
    Measuring measuring = {
        measure, measure_subject(job->arena, job->module, job->directive, job->observer, measure),
        .value.constant = RAT_ZERO};
    const bool by_diagrams = measure->kind == MEASURE_BAYES || measure->kind >= MEASURE_PROB;
    perform(job, &(Task){&measuring.subject.frame,
                         {measure->program, NULL},
                         measure_explicitly,
                         by_diagrams ? measure_symbolically : NULL,
                         string_format(job->arena, "'%s'", measure_name(measure->kind)),
                         &measuring});
    return measuring.value;
}

static Figure figure_of(const Job *job, const LogSum *value) {
    Figure figure = logsum_figure(job->arena, value);
    figure.text = string_copy(job->halt->arena, figure.text);
    if (figure.closed_form) figure.closed_form = string_copy(job->halt->arena, figure.closed_form);
    return figure;
}

void add_figure(Job *job, const LogSum *value) {
    PUSH(job->halt->arena, job->view->measures, figure_of(job, value));
}

void judge_formula(Job *job) {
    const Directive *directive = job->directive;
    LogSum *values = NEW_ARRAY(job->arena, LogSum, directive->measures.count);
    for (size_t i = 0; i < directive->measures.count; i++)
        values[i] = measure_value(job, directive->measures.items[i]);
    const LogSum result = evaluate_formula(job->arena, job->halt, directive->formula, values);
    if (directive->kind == DIRECTIVE_PRINT) {
        job->view->value = figure_of(job, &result);
        if (directive->formula->sort != SORT_NUMBER)
            job->view->value.text =
                value_string(job->halt->arena, &job->module->symbols, directive->formula->sort,
                             rat_keep(job->halt->arena, result.constant));
    }
    decide(job, directive->kind == DIRECTIVE_PRINT || rat_is_one(result.constant));
    for (size_t i = 0; directive->kind == DIRECTIVE_CHECK && i < directive->measures.count; i++)
        add_figure(job, &values[i]);
}

static void show_explicitly(Job *job, void *context) {
    const Subject *subject = context;
    const Hyper *hyper =
        execute_shared(&job->lease, job->halt, &subject->frame, job->directive->spec);
    const Table table =
        tabulate(job->halt->arena, &subject->frame, hyper, job->settings->table_size);
    job->view->table = arena_copy(job->halt->arena, &table, 1, sizeof table);
    for (int kind = 0; kind < SHOWN_MEASURES; kind++) {
        const LogSum value = measure_hyper(arena_new(), job->halt, subject,
                                           &(Measure){.kind = (MeasureKind)kind}, hyper);
        add_figure(job, &value);
    }
    decide(job, true);
}

void judge_show(Job *job) {
    const Directive *directive = job->directive;
    const CellVector globals = {job->module->globals.items, directive->global_count, 0};
    Subject subject = {
        frame_for_cells(job->arena, directive, job->observer, directive->spec, globals), INT_ONE};
    perform(
        job,
        &(Task){
            &subject.frame, {directive->spec, NULL}, show_explicitly, NULL, "'show'", &subject});
}
