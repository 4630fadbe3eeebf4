// `check`, `print` and `show`: each measure is a question of its own, and the formula comes last.
#include "backend/judge/job.h"
#include "backend/measure/formula.h"
#include "backend/measure/measure.h"
#include "backend/passes/localise.h"
#include "backend/probing/probing.h"

enum { WORK_FOR_EXPLOIT = 1 << 30, WORK_FOR_EXACT_VALUE = 1 << 24 };

// These are about the initial state, so the program's effect is taken away.
static Question channel_question(Job *job, const Measure *measure) {
    const Program *program = without_effect(job->arena, measure->program, NULL, false);
    CellSet cells = globals_touched(job->arena, job->claim.directive, program);
    cell_set_add_all(&cells, footprint_of(job->arena, measure->second)->touched);
    Frame *frame = NEW(job->arena, Frame);
    *frame = frame_for_cells(job->arena, job->claim.directive, job->claim.observer, program,
                             cells.cells);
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
        if (is_secret_from(job->claim.observer, read.items[i])) return false;
    CellSet framed = {.arena = job->arena};
    for (size_t i = 0; i < question->frame->kept.count; i++)
        cell_set_add(&framed, question->frame->kept.items[i].cell);
    for (size_t i = 0; i < job->claim.directive->global_count; i++) {
        const Cell *cell = job->claim.module->globals.items[i];
        if (is_secret_from(job->claim.observer, cell) && !cell_set_has(&framed, cell)) return true;
    }
    return false;
}

static Real privacy_value(Job *job, const Measure *measure, size_t position) {
    const Question question = channel_question(job, measure);
    const Answer answer = ask(job, &question);
    if (answer.has_no_neighbours && !has_neighbours_elsewhere(job, &question))
        PUSH(job->halt->arena, job->judgement->without_neighbours, position);
    return answer.value;
}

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

static Real value_in_formula(Job *job, Contracts *contracts, size_t position, int *side) {
    const Measure *written = job->claim.directive->measures.items[position];
    const Measure measure = as_measured(job, contracts, written);
    switch (measure_family(&measure)) {
    case FAMILY_UNCERTAINTY: return measure_value(job, &measure);
    case FAMILY_MEAN:
    case FAMILY_DISTANCE: return bounded_value(job, &measure, position, side);
    case FAMILY_CAPACITY: {
        const Question question = channel_question(job, &measure);
        return ask(job, &question).value;
    }
    case FAMILY_PRIVACY: return privacy_value(job, &measure, position);
    case FAMILY_GADGET: break;
    }
    return real_of(
        rat_of((measure_traits(measure.kind)->needs_probes ? gadget_condition_holds
                                                           : shares_are_uniform)(job, written)));
}

typedef struct {
    Job *job;
    const Real *values;
} FalseCheck;

// The first term of an `all(… for …)` that is false.
static void find_instance(void *context) {
    const FalseCheck *check = context;
    const Directive *directive = check->job->claim.directive;
    for (size_t i = 0; i < directive->instances.count && !check->job->judgement->instance; i++)
        if (rat_is_zero(evaluate_formula(arena_new(), check->job->halt,
                                         directive->instances.items[i].term, check->values)
                            .bits.constant))
            check->job->judgement->instance = &directive->instances.items[i];
}

static void find_neighbours(void *context) {
    Job *job = context;
    const Directive *directive = job->claim.directive;
    const Instance *instance = job->judgement->instance;
    for (size_t i = instance ? instance->first_measure : 0;
         i < (instance ? instance->measure_end : directive->measures.count); i++) {
        const Measure *measure = directive->measures.items[i];
        if (measure_family(measure) != FAMILY_PRIVACY) continue;
        Question question = channel_question(job, measure);
        question.wants_example = true;
        const Neighbours *neighbours = ask_for(job, &question, ALL_ROUNDS, NULL).neighbours;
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

void judge_formula(Job *job) {
    const Directive *directive = job->claim.directive;
    Arena *arena = job->halt->arena;
    Real *values = NEW_ARRAY(job->arena, Real, directive->measures.count);
    int *sides = NEW_ARRAY(job->arena, int, directive->measures.count);
    Contracts *contracts = contracts_new(job);
    for (size_t i = 0; i < directive->measures.count; i++)
        values[i] = value_in_formula(job, contracts, i, &sides[i]);
    const Real result = evaluate_formula(job->arena, job->halt, directive->formula, values);
    if (directive->kind == DIRECTIVE_PRINT) {
        job->judgement->value = real_figure(arena, &result);
        const Expr *formula = directive->formula;
        if (formula->sort != SORT_NUMBER || formula->lexicon)
            job->judgement->value =
                (Figure){shown_value(arena, job->claim.module, formula->sort, formula->lexicon,
                                     job->judgement->value.near),
                         .exact = true};
    }
    decide(job, directive->kind == DIRECTIVE_PRINT || rat_is_one(result.bits.constant));
    for (size_t i = 0; directive->kind == DIRECTIVE_CHECK && i < directive->measures.count; i++) {
        add_figure(job, &values[i]);
        job->judgement->measures.items[i].side = sides[i];
        if (measure_family(directive->measures.items[i]) == FAMILY_GADGET)
            job->judgement->measures.items[i] =
                (Figure){gadget_truth(directive, &values[i]), .exact = true};
    }
    if (job->judgement->verdict != VERDICT_FAILS) return;
    try_extra(job, 0, find_instance, &(FalseCheck){job, values});
    try_extra(job, 0, find_neighbours, job);
    if (job->claim.observer->cheats && job->wants.example)
        try_extra(job, WORK_FOR_EXPLOIT, find_exploit, job);
    for (size_t i = 0; job->wants.example && i < directive->measures.count; i++) {
        const Measure *measure = directive->measures.items[i];
        if (measure_family(measure) != FAMILY_MEAN && measure_family(measure) != FAMILY_GADGET)
            note_public_coin(
                job, measure->kind == MEASURE_DISTANCE ? measure->second : measure->program, NULL);
    }
}

void judge_show(Job *job) {
    const Directive *directive = job->claim.directive;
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
