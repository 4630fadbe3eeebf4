// Runs the programs to their hyper-distributions, and hands those to the solver or to a measure.
#include "backend/explicit/explicit.h"

#include "backend/measure/measure.h"
#include "base/budget.h"

enum { MOST_BITS_LISTED_FIRST = 16, WIDEST_CELL_LISTED_FIRST = 12 };

static const Hyper *hyper_for(const Question *question, size_t side, Arena *traces) {
    const Program *program = question->programs[side];
    return traces ? execute(question->halt, question->frame, program, traces)
                  : execute_shared(question->pins, question->halt, question->frame, program);
}

// Under `~` only the overall effect counts.
static const Hyper *compared_hyper(const Question *question, size_t side, Arena *traces) {
    const Hyper *hyper = hyper_for(question, side, traces);
    if (question->relation != RELATION_FUNCTIONAL) return hyper;
    Hyper *sum = hyper_new(hyper->words);
    hyper_add_sum(sum, hyper, NO_HISTORY);
    return sum;
}

static Decision decide_direction(const Question *question, Answer *answer, const Hyper *safer,
                                 const Hyper *leakier, Effort effort) {
    budget_note_worker("the solver");
    budget_note((Span){0}, safer->fractions.count + leakier->fractions.count);
    const Decision decision = refine_checked(arena_new(), question->halt, safer, leakier, effort);
    answer->routes |= decision.routes;
    return decision;
}

static bool is_refuted(const Decision *decision) {
    return decision->decided && !decision->certificate.refines;
}

// Refinement is antisymmetric, so the converse never needs more than the cheap routes.
static void compare(const Question *question, Answer *answer) {
    const Relation relation = question->relation;
    Halt *halt = question->halt;
    Arena *traces =
        question->wants_simulator && relation != RELATION_FUNCTIONAL ? arena_new() : NULL;
    const Hyper *spec = compared_hyper(question, 0, traces),
                *impl = compared_hyper(question, 1, traces);
    const Decision forward = decide_direction(
        question, answer, spec, impl, relation == RELATION_EQUAL ? EFFORT_CHEAP : EFFORT_FULL);
    const bool needs_converse =
        !is_refuted(&forward) && (relation == RELATION_EQUAL || relation == RELATION_STRICT);
    const Decision converse =
        needs_converse ? decide_direction(question, answer, impl, spec, EFFORT_CHEAP) : forward;
    if (!is_refuted(&converse) && !(forward.decided && converse.decided))
        halt_with(halt, HALT_INTERNAL, (Span){0}, "neither direction of an equality was decided");
    const bool reversed = relation == RELATION_EQUAL && needs_converse && is_refuted(&converse);
    answer->equal = relation == RELATION_STRICT && needs_converse && !is_refuted(&converse);
    answer->differs_in_effect = is_refuted(&forward) && forward.last == ROUTE_FUNCTIONAL;
    answer->fails_conversely = reversed;
    answer_settle(answer, !is_refuted(&forward) && !reversed && !answer->equal);
    if (!answer->holds && !answer->equal && question->wants_example) {
        const Claim claim = claim_of(question, reversed);
        answer->example = counterexample_keep(
            halt, explain_failure(halt, &claim, reversed ? impl : spec, reversed ? spec : impl,
                                  reversed ? &converse : &forward));
    } else if (answer->holds && traces) {
        const Simulator simulator =
            describe_simulator(halt, spec, impl, forward.certificate.matrix);
        answer->simulator = arena_copy(halt->arena, &simulator, 1, sizeof simulator);
    }
}

static Real measured(const Question *question, const Measure *measure, const Hyper *hyper) {
    const Subject subject = {*question->frame, question->spare};
    const Real value =
        real_of_bits(measure_hyper(arena_new(), question->halt, &subject, measure, hyper));
    return real_keep(question->arena, &value);
}

static void show(const Question *question, Answer *answer) {
    const Hyper *hyper = hyper_for(question, 0, NULL);
    const Table table =
        tabulate(question->halt->arena, question->frame, hyper, question->table_size);
    answer->table = arena_copy(question->halt->arena, &table, 1, sizeof table);
    for (int kind = 0; kind < SHOWN_MEASURES; kind++)
        answer->shown[kind] = measured(question, &(Measure){.kind = (MeasureKind)kind}, hyper);
}

static void answer_explicitly(const Question *question, unsigned variant, Answer *answer) {
    (void)variant;
    switch (question->kind) {
    case QUESTION_RELATION: compare(question, answer); break;
    case QUESTION_ALONE: explicit_alone(question, answer); break;
    case QUESTION_WITHIN: break;
    case QUESTION_MEASURE:
        answer->value = measured(question, question->measure, hyper_for(question, 0, NULL));
        break;
    case QUESTION_SHOW: show(question, answer); break;
    case QUESTION_FAULTS:
        execute(question->halt, question->frame, question->programs[0], NULL);
        break;
    }
}

static const char *refusal(const Question *question) {
    (void)question;
    return NULL;
}

// It alone gives a simulator as a matrix.
static Prospect prospect(const Question *question, Dimensions dimensions, unsigned variant) {
    (void)variant;
    const bool small = dimensions.state_bits <= MOST_BITS_LISTED_FIRST &&
                       dimensions.widest_cell <= WIDEST_CELL_LISTED_FIRST;
    return small || question->wants_simulator ? PROSPECT_GOOD : PROSPECT_POOR;
}

const EngineEntry explicit_engine = {"explicit", 1, 1, false, refusal, prospect, answer_explicitly};
