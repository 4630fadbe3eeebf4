// `check`, `print` and `show`: each measure is a question of its own, and the formula comes last.
#include "backend/judge/job.h"
#include "backend/measure/formula.h"
#include "backend/measure/measure.h"
#include "backend/probing/probing.h"

enum { WORK_FOR_EXPLOIT = 1 << 30, WORK_FOR_EXACT_VALUE = 1 << 24 };

static Question measure_question(Job *job, const Measure *measure) {
    assert(measure_family(measure) == FAMILY_UNCERTAINTY || measure_family(measure) == FAMILY_MEAN);
    Measure own = *measure;
    own.has_secret |= measure->kind == MEASURE_ROUNDS;
    Subject *subject = NEW(job->arena, Subject);
    *subject = measure_subject(job->arena, job->claim.module, job->claim.directive,
                               job->claim.observer, &own);
    Question question =
        question_for(job, QUESTION_MEASURE, &subject->frame, measure->program, NULL);
    question.measure = measure;
    question.spare = subject->spare;
    return question;
}

Real measure_value(Job *job, const Measure *measure) {
    const Question question = measure_question(job, measure);
    return ask(job, &question).value;
}

// `contracts` may be NULL.
static Measure as_measured(Job *job, Contracts *contracts, const Measure *written) {
    Measure measure = *written;
    if (measure_traits(measure.kind)->reads_text) return measure;
    const Program **programs[] = {&measure.program, &measure.second};
    for (size_t i = 0; i <= (measure.kind == MEASURE_DISTANCE); i++)
        *programs[i] = as_engines_take_it(
            job, as_played(job, contracts ? with_contracts(contracts, *programs[i], NULL)
                                          : *programs[i]));
    return measure;
}

// For a measure that a cheat's strategy, or a bound, may settle.
static Question question_in_formula(Job *job, const Measure *measure, size_t position) {
    Question question = (measure->second ? distance_question : measure_question)(job, measure);
    question.thresholds = thresholds_of(job->arena, job->claim.directive, position);
    return question;
}

typedef struct {
    Job *job;
    Question question;
    Answer answer;
} Inquiry;

static void inquire(void *context) {
    Inquiry *inquiry = context;
    inquiry->answer = inquiry->question.programs[1] ? ask_distance(inquiry->job, inquiry->question)
                                                    : ask(inquiry->job, &inquiry->question);
}

static int side_of(const Answer *answer) {
    return (answer->basis == BASIS_LUCK) - (answer->basis == BASIS_ATTACK);
}

// A report should have the value itself, if an engine can find that soon. `*side` becomes 1 if the
// value is only an upper bound, and -1 if it is a lower one.
static Real bounded_value(Job *job, const Measure *measure, size_t position, int *side) {
    Inquiry inquiry = {job, question_in_formula(job, measure, position)};
    inquire(&inquiry);
    inquiry.question.thresholds = (Thresholds){0};
    if (side_of(&inquiry.answer) && job->wants.example && !is_a_game(&inquiry.question)) {
        try_extra(job, WORK_FOR_EXACT_VALUE, inquire, &inquiry);
        job->judgement->setbacks.count = 0;
    }
    const Answer answer = inquiry.answer;
    *side = side_of(&answer);
    for (size_t i = 0; i < answer.lucks.count; i++)
        PUSH(job->halt->arena, job->judgement->lucks, answer.lucks.items[i]);
    return answer.value;
}

void read_measure(Job *job, Contracts *contracts, size_t position, size_t bits, Reading *reading) {
    const Measure *written = job->claim.directive->measures.items[position];
    const Measure measure = as_measured(job, contracts, written);
    const MeasureFamily family = measure_family(&measure);
    if (measure_is_of_channel(&measure)) {
        read_channel(job, &measure, bits, reading);
    } else if (family == FAMILY_GADGET) {
        reading->value = enclosure_of(real_of(rat_of((measure_traits(measure.kind)->needs_probes
                                                          ? gadget_condition_holds
                                                          : shares_are_uniform)(job, written))));
    } else if (family == FAMILY_UNCERTAINTY ||
               (family == FAMILY_MEAN && directive_has_noise(job->claim.directive))) {
        Question question = measure_question(job, &measure);
        ask_to_precision(job, &question, bits, reading);
    } else {
        reading->value = enclosure_of(bounded_value(job, &measure, position, &reading->side));
    }
}

typedef struct {
    Job *job;
    Settlement settlement;
} FalseCheck;

// The first term of an `all(… for …)` that is false.
static void find_instance(void *context) {
    const FalseCheck *check = context;
    Job *job = check->job;
    const Directive *directive = job->claim.directive;
    const Enclosure *values = reading_values(job, check->settlement.readings);
    for (size_t i = 0; i < directive->instances.count && !job->judgement->instance; i++) {
        const Enclosure term =
            evaluate_formula(arena_new(), job->halt, directive->instances.items[i].term, values,
                             check->settlement.bits);
        if (term.is_exact && rat_is_zero(term.low.bits.constant))
            job->judgement->instance = &directive->instances.items[i];
    }
}

static void find_neighbours(void *context) {
    const FalseCheck *check = context;
    Job *job = check->job;
    const Directive *directive = job->claim.directive;
    const Instance *instance = job->judgement->instance;
    const size_t first = instance ? instance->first_measure : 0;
    for (size_t i = first; i < (instance ? instance->measure_end : directive->measures.count);
         i++) {
        const Measure *measure = directive->measures.items[i];
        const Reading *reading = &check->settlement.readings[i];
        if (measure_family(measure) != FAMILY_PRIVACY ||
            (reading->twin != i && reading->twin >= first))
            continue;
        const Neighbours *neighbours = worst_neighbours(job, measure, reading);
        if (neighbours) PUSH(job->halt->arena, job->judgement->neighbours, neighbours);
    }
}

// Her best play for the first measure in which she has a pick.
static void find_exploit(void *context) {
    Job *job = context;
    const Directive *directive = job->claim.directive;
    const Instance *instance = job->judgement->instance;
    for (size_t i = instance ? instance->first_measure : 0;
         i < (instance ? instance->measure_end : directive->measures.count) &&
         !job->judgement->exploit;
         i++) {
        const Measure measure = as_measured(job, NULL, directive->measures.items[i]);
        Question question = question_in_formula(job, &measure, i);
        question.measure = arena_copy(arena_for_calls(job), &measure, 1, sizeof measure);
        question.wants_example = true;
        if (is_a_game(&question))
            job->judgement->exploit = ask_for(job, &question, ALL_ROUNDS, NULL).exploit;
    }
}

void add_figure(Job *job, const Real *value) {
    PUSH(job->halt->arena, job->judgement->measures, real_figure(job->halt->arena, value));
}

static const char *gadget_truth(const Directive *directive, const Real *value) {
    if (!rat_is_one(value->bits.constant)) return "false";
    return directive->splits_probes ? "true in this part" : "true";
}

static Figure printed_figure(const Job *job, const Enclosure *value) {
    const Expr *formula = job->claim.directive->formula;
    const Figure figure = enclosure_figure(job->halt->arena, value);
    if (formula->sort == SORT_NUMBER && !formula->lexicon) return figure;
    return (Figure){shown_value(job->halt->arena, job->claim.module, formula->sort,
                                formula->lexicon, figure.near),
                    .exact = true};
}

static void add_readings(Job *job, const Reading *readings) {
    const Directive *directive = job->claim.directive;
    for (size_t i = 0; i < directive->measures.count; i++) {
        Figure figure = enclosure_figure(job->halt->arena, &readings[i].value);
        figure.side = readings[i].side;
        if (measure_family(directive->measures.items[i]) == FAMILY_GADGET)
            figure = (Figure){gadget_truth(directive, &readings[i].value.low), .exact = true};
        PUSH(job->halt->arena, job->judgement->measures, figure);
    }
}

void judge_formula(Job *job) {
    const Directive *directive = job->claim.directive;
    FalseCheck check = {job, settle_formula(job)};
    const Enclosure *result = &check.settlement.value;
    if (directive->kind == DIRECTIVE_PRINT) job->judgement->value = printed_figure(job, result);
    decide(job, directive->kind == DIRECTIVE_PRINT || rat_is_one(result->low.bits.constant));
    if (directive->kind == DIRECTIVE_CHECK) add_readings(job, check.settlement.readings);
    if (job->judgement->verdict != VERDICT_FAILS) return;
    try_extra(job, 0, find_instance, &check);
    try_extra(job, 0, find_neighbours, &check);
    if (job->claim.observer->cheats && job->wants.example)
        try_extra(job, WORK_FOR_EXPLOIT, find_exploit, job);
    for (size_t i = 0; job->wants.example && i < directive->measures.count; i++) {
        const Measure *measure = directive->measures.items[i];
        if (measure_family(measure) != FAMILY_MEAN && measure_family(measure) != FAMILY_GADGET)
            note_public_coin(
                job, measure->kind == MEASURE_DISTANCE ? measure->second : measure->program, NULL);
    }
}

static void show_profile(Job *job) {
    Reading reading = {0};
    read_measure(job, contracts_new(job), 0, 2 * (size_t)FIRST_PRECISION_BITS, &reading);
    if (reading.is_lonely) PUSH(job->halt->arena, job->judgement->without_neighbours, 0);
    decide(job, true);
}

void judge_show(Job *job) {
    const Directive *directive = job->claim.directive;
    if (directive->measures.count) {
        show_profile(job);
        return;
    }
    CellSet cells = {.arena = job->arena};
    for (size_t i = 0; i < directive->global_count; i++) {
        const Cell *cell = job->claim.module->globals.items[i];
        if (cell->role != ROLE_POWER_UP &&
            (!directive->shown || observer_sees(job->claim.observer, cell)))
            cell_set_add(&cells, cell);
    }
    for (size_t i = 0; directive->shown && i < directive->shown->secret.count; i++)
        expr_visit_reads(directive->shown->secret.items[i], cell_set_add, &cells);
    const Program *program = as_engines_take_it(job, directive->spec);
    const Frame frame =
        frame_for_cells(job->arena, directive, job->claim.observer, program, cells.cells);
    Question question = question_for(job, QUESTION_SHOW, &frame, program, NULL);
    question.measure = directive->shown;
    const Answer answer = ask(job, &question);
    job->judgement->table = answer.table;
    for (size_t i = 0; i < SHOWN_MEASURES; i++) add_figure(job, &answer.shown[i]);
    decide(job, true);
}
