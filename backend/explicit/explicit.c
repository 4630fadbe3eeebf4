// Runs the programs to their hyper-distributions, and hands those to the solver or to a measure.
#include "backend/explicit/explicit.h"

#include "backend/explicit/game/entry.h"
#include "backend/explicit/prospect.h"
#include "backend/measure/measure.h"
#include "base/budget.h"

enum { FIRST_HORIZON = 8, LAST_HORIZON = 64 };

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
        const Failure failure = failure_of(question, reversed);
        answer->example = counterexample_keep(
            halt, explain_failure(halt, &failure, reversed ? impl : spec, reversed ? spec : impl,
                                  reversed ? &converse : &forward));
    } else if (answer->holds && traces) {
        const Simulator simulator =
            describe_simulator(halt, spec, impl, forward.certificate.matrix);
        answer->simulator = arena_copy(halt->arena, &simulator, 1, sizeof simulator);
    }
}

typedef struct {
    const Question *question;
    Answer *answer;
} Comparison;

static void compare_exactly(void *context) {
    const Comparison *comparison = context;
    compare(comparison->question, comparison->answer);
}

static const Program *unrolled(const Program *program, size_t horizon, bool shows_tails) {
    Program *copy = arena_copy(arena_new(), program, 1, sizeof *program);
    copy->is_repeated = false;
    copy->horizon = horizon;
    copy->shows_tails = shows_tails;
    return copy;
}

// A claim that holds with the worse choice of tails on each side holds, and one that fails with the
// better choice fails.
static bool refines_unrolled(const Question *question, bool reversed, Answer *answer) {
    const Halt cause = *question->halt;
    for (size_t horizon = FIRST_HORIZON; horizon <= LAST_HORIZON; horizon *= 2)
        for (int is_kind = 0; is_kind < 2; is_kind++) {
            const Program *safer = unrolled(question->programs[reversed], horizon, is_kind),
                          *leakier = unrolled(question->programs[!reversed], horizon, !is_kind);
            const Hyper *spec = execute(question->halt, question->frame, safer, NULL),
                        *impl = execute(question->halt, question->frame, leakier, NULL);
            const Decision decision = decide_direction(question, answer, spec, impl, EFFORT_FULL);
            if (is_refuted(&decision) != is_kind) continue;
            answer->horizon = horizon;
            answer->differs_in_effect = is_kind && decision.last == ROUTE_FUNCTIONAL;
            if (!is_kind || !question->wants_example ||
                (reversed && question->relation == RELATION_STRICT))
                return !is_kind;
            Counterexample example = explain_failure(
                question->halt, &(Failure){question->frame, safer, leakier, reversed, false}, spec,
                impl, &decision);
            example.origin = ORIGIN_UNROLLED;
            answer->example = counterexample_keep(question->halt, example);
            return false;
        }
    halt_with(question->halt, HALT_UNDECIDED, cause.span,
              "each round of this loop can lead her to a new belief, and its first %d rounds do "
              "not settle the claim",
              LAST_HORIZON);
}

static void compare_programs(const Question *question, Answer *answer) {
    const Stop stop = budget_run((Bounds){0}, compare_exactly, &(Comparison){question, answer});
    if (!stop) return;
    if (stop != STOP_GAVE_UP || question->halt->kind != HALT_ENDLESS_BELIEFS || answer->settled)
        budget_stop(stop);
    const Relation relation = question->relation;
    const bool forward = refines_unrolled(question, false, answer);
    const bool converse =
        forward && relation != RELATION_REFINES && refines_unrolled(question, true, answer);
    answer->equal = relation == RELATION_STRICT && converse;
    answer->fails_conversely = relation == RELATION_EQUAL && forward && !converse;
    answer_settle(answer, forward && !answer->equal && !answer->fails_conversely);
}

static Real measured(const Question *question, const Measure *measure, const Hyper *hyper) {
    const Subject subject = {*question->frame, question->spare};
    const Real value =
        real_of_bits(measure_hyper(arena_new(), question->halt, &subject, measure, hyper));
    return real_keep(question->arena, &value);
}

static void show(const Question *question, Answer *answer) {
    Halt *halt = question->halt;
    Arena *traces = arena_new();
    const Hyper *hyper = hyper_for(question, 0, traces);
    Table *table = NEW(halt->arena, Table);
    *table = tabulate(halt, question->frame, question->measure, hyper, question->table_size);
    for (size_t i = 0; i < table->inners.count; i++) {
        Inner *inner = &table->inners.items[i];
        inner->observation = history_label(halt, traces, inner->history);
        inner->has_other_observations = !rat_is_one(inner->history.share);
        inner->history = NO_HISTORY;
    }
    answer->table = table;
    for (size_t i = 0; i < SHOWN_MEASURES; i++) {
        Measure measure = question->measure ? *question->measure : (Measure){0};
        measure.kind = shown_measure(i);
        answer->shown[i] = measured(question, &measure, hyper);
    }
}

static void measure(const Question *question, Answer *answer) {
    switch (measure_family(question->measure)) {
    case FAMILY_UNCERTAINTY:
    case FAMILY_MEAN:
        answer->value =
            question->measure->kind == MEASURE_ROUNDS
                ? real_of(rat_keep(question->arena, mean_rounds(question->halt, question->frame,
                                                                question->programs[0])))
                : measured(question, question->measure, hyper_for(question, 0, NULL));
        break;
    case FAMILY_CAPACITY:
    case FAMILY_PRIVACY: explicit_privacy(question, answer); break;
    case FAMILY_DISTANCE: explicit_distance(question, answer); break;
    case FAMILY_GADGET: UNREACHABLE("probing asks only for relations");
    }
}

static void answer_explicitly(const Question *asked, unsigned tactic, Answer *answer) {
    (void)tactic;
    if (is_a_game(asked)) {
        answer_game(asked, answer);
        return;
    }
    Frame frame = *asked->frame;
    frame.is_blind |= needs_no_observations(asked);
    Question question = *asked;
    question.frame = &frame;
    switch (question.kind) {
    case QUESTION_RELATION: compare_programs(&question, answer); break;
    case QUESTION_ALONE: explicit_alone(&question, answer); break;
    case QUESTION_WITHIN: explicit_distance(&question, answer); break;
    case QUESTION_MEASURE: measure(&question, answer); break;
    case QUESTION_SHOW: show(&question, answer); break;
    case QUESTION_FAULTS: execute(question.halt, &frame, question.programs[0], NULL); break;
    }
}

static const char *refusal(const Question *question) {
    (void)question;
    return NULL;
}

static const char *tactic_name(unsigned tactic) {
    return tactic ? NULL : "list";
}

const EngineEntry explicit_engine = {
    "explicit", 1, false, tactic_name, refusal, explicit_prospect, answer_explicitly};
