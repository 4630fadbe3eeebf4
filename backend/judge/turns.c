// Choosing an engine. Each engine that can take a question says how good its prospects are. They
// then take turns, the likeliest first, with an allowance of work that grows each round, so a wrong
// guess costs only a constant factor. Work is counted, not timed: the choice is the same on every
// run. An engine whose proof a checker refuses drops out, and the others go on.
#include <string.h>

#include "backend/algebraic/algebraic.h"
#include "backend/explicit/explicit.h"
#include "backend/judge/job.h"
#include "backend/symbolic/symbolic.h"
#include "base/budget.h"

static const EngineEntry *const engines[] = {NULL, &explicit_engine, &symbolic_engine,
                                             &algebraic_engine};

// In ticks of listing states. The first round lets an engine read the programs a few times over.
enum {
    FIRST_ALLOWANCE = 1 << 20,
    ALLOWANCE_PER_STATEMENT = 2000,
    GROWTH_BITS = 2,
    LONE_PACE = 3,
    LAST_ROUND = 14
};

bool engine_named(const char *name, Engine *engine) {
    for (*engine = ENGINE_AUTO; engine_name(*engine); ++*engine)
        if (!strcmp(name, engine_name(*engine))) return true;
    return false;
}

const char *engine_name(Engine engine) {
    return engine == ENGINE_AUTO        ? "auto"
           : engine < COUNT_OF(engines) ? engines[engine]->name
                                        : NULL;
}

Engine algebraic_row(void) {
    Engine engine = 1;
    while (engine + 1 < COUNT_OF(engines) && engines[engine] != &algebraic_engine) engine++;
    return engine;
}

Question question_for(const Job *job, QuestionKind kind, const Frame *frame, const Program *first,
                      const Program *second) {
    return (Question){kind,
                      job->arena,
                      job->halt,
                      frame,
                      {first, second},
                      .spare = INT_ONE,
                      .table_size = job->settings->table_size,
                      .pins = job->pins};
}

typedef struct {
    const Question *question;
    Engine engine;
    unsigned variant;
    Prospect prospect;
    Engine helper; // that left this question over; or ENGINE_AUTO
} Attempt;

typedef struct {
    Job *job;
    VECTOR(Attempt) attempts; // still in the running, in the order of their turns
    size_t at;
    unsigned round;
    Dimensions dimensions;
    bool has_no_faults, awaits_faults;
    unsigned leftover_grade;
    Answer answer;
} Contest;

static Dimensions dimensions_of(const Question *question) {
    Dimensions dimensions = {0};
    const Program *programs[] = {question->programs[0], question->programs[1],
                                 question->frame->given};
    for (size_t p = 0; p < COUNT_OF(programs); p++) {
        const Footprint *footprint = footprint_of(question->arena, programs[p]);
        dimensions.statements += footprint->statements;
        dimensions.coin_bits += footprint->coin_bits;
        dimensions.may_fault |= programs[p] && !footprint->is_safe && !question->is_faultless;
        if (footprint->widest_cell > dimensions.widest_cell)
            dimensions.widest_cell = footprint->widest_cell;
    }
    for (size_t i = 0; i < question->frame->kept.count; i++)
        dimensions.state_bits += domain_width(question->frame->kept.items[i].cell->domain);
    return dimensions;
}

// Of the reasons that an engine's variants give, one that names a place says most.
static bool says_more(Setback setback, Setback earlier) {
    if (!setback.message) return setback.effort >= earlier.effort;
    return setback.place.source || !earlier.message || !earlier.place.source;
}

static void note_setback(const Job *job, Setback setback) {
    View *view = job->view;
    size_t at = 0;
    while (at < view->setbacks.count && view->setbacks.items[at].engine != setback.engine) at++;
    if (at == view->setbacks.count)
        PUSH(job->halt->arena, view->setbacks, setback);
    else if (says_more(setback, view->setbacks.items[at]))
        view->setbacks.items[at] = setback;
}

static void insert(Contest *contest, size_t position, Attempt attempt) {
    PUSH(contest->job->arena, contest->attempts, attempt);
    Attempt *items = contest->attempts.items;
    memmove(items + position + 1, items + position,
            (contest->attempts.count - 1 - position) * sizeof attempt);
    items[position] = attempt;
}

// An engine that has been forced gets its first variant in, whatever it thinks of its chances.
static Prospect prospect_of(Engine engine, const Question *question, Dimensions dimensions,
                            unsigned variant, bool is_forced) {
    const Prospect prospect = engines[engine]->prospect(question, dimensions, variant);
    return prospect == PROSPECT_NONE && is_forced && !variant ? PROSPECT_POOR : prospect;
}

// Enters each engine that may take the question, from `position` on. What one engine has left over
// goes to all the others, even if that one was forced.
static void enter(Contest *contest, size_t position, const Question *question,
                  Dimensions dimensions, Engine helper) {
    const Engine wanted = helper ? ENGINE_AUTO : contest->job->settings->engine;
    for (Prospect prospect = PROSPECT_BEST; prospect > PROSPECT_NONE; prospect--)
        for (Engine engine = 1; engine < COUNT_OF(engines); engine++) {
            if ((wanted && engine != wanted) || engine == helper) continue;
            const char *refusal = engines[engine]->refusal(question);
            if (refusal && wanted)
                halt_with(question->halt, HALT_UNSUPPORTED, (Span){0}, "%s", refusal);
            for (unsigned variant = 0; !refusal && variant < engines[engine]->variants; variant++)
                if (prospect_of(engine, question, dimensions, variant, wanted) == prospect)
                    insert(contest, position++,
                           (Attempt){question, engine, variant, prospect, helper});
        }
}

// The first in line gets a whole allowance, and the others a part that goes with their prospects.
// An engine with no rival stops only for other observers, and each stop loses its work.
static uint64_t allowance(const Contest *contest) {
    const Attempt *attempt = &contest->attempts.items[contest->at];
    const bool is_alone = contest->attempts.count == 1;
    if (is_alone && !contest->job->rounds.count) return 0;
    const unsigned round = contest->round * (is_alone ? LONE_PACE : 1);
    const uint64_t whole =
        (FIRST_ALLOWANCE + (uint64_t)ALLOWANCE_PER_STATEMENT * contest->dimensions.statements)
        << GROWTH_BITS * (round < LAST_ROUND ? round : LAST_ROUND);
    const bool is_long_shot =
        attempt->prospect == PROSPECT_POOR ||
        (contest->round > 1 && contest->attempts.items[0].prospect == PROSPECT_GOOD);
    return whole / (!contest->at ? 1 : is_long_shot ? 8 : 3) / engines[attempt->engine]->tick_cost;
}

static void announce(const EngineEntry *engine) {
    budget_note((Span){0}, 0);
    budget_note_worker(engine->name);
}

static void run_attempt(void *context) {
    Contest *contest = context;
    const Attempt *attempt = &contest->attempts.items[contest->at];
    const EngineEntry *engine = engines[attempt->engine];
    const Question *question = attempt->question;
    announce(engine);
    if (engine->ignores_faults && question->kind != QUESTION_FAULTS && !contest->has_no_faults &&
        !question->is_faultless) {
        Job inner = *contest->job;
        inner.view = &(View){0};
        inner.rounds = (Rounds){0, 0};
        contest->awaits_faults = true;
        for (size_t side = 0; side < 2 && question->programs[side]; side++)
            rule_out_faults(&inner, question->frame, question->programs[side]);
        contest->has_no_faults = true;
        contest->awaits_faults = false;
        announce(engine);
    }
    engine->answer(question, attempt->variant, &contest->answer);
}

// What is unsupported in one variant is so in the others, unless the engine says otherwise.
static void retire(Contest *contest, bool whole_engine) {
    const Attempt gone = contest->attempts.items[contest->at];
    size_t kept = 0, before = 0;
    for (size_t i = 0; i < contest->attempts.count; i++) {
        const Attempt attempt = contest->attempts.items[i];
        if (i == contest->at ||
            (whole_engine && attempt.engine == gone.engine && attempt.question == gone.question))
            continue;
        contest->attempts.items[kept++] = attempt;
        before += i < contest->at;
    }
    contest->attempts.count = kept;
    contest->at = before;
}

static void enter_leftover(Contest *contest, const Attempt *attempt) {
    Question *leftover = arena_copy(contest->job->arena, attempt->question, 1, sizeof(Question));
    leftover->programs[0] = contest->answer.leftover[0];
    leftover->programs[1] = contest->answer.leftover[1];
    leftover->wants_simulator = false;
    contest->leftover_grade = contest->answer.leftover_grade;
    Dimensions dimensions = dimensions_of(leftover);
    dimensions.is_leftover = true;

    enter(contest, contest->at, leftover, dimensions, attempt->engine);
}

static void note_rejection(const Job *job) {
    Rejection *rejection = job->rejection;
    if (!atomic_exchange(&rejection->is_noted, true))
        snprintf(rejection->message, sizeof rejection->message, "%s", job->halt->message);
}

// Returns STOP_NONE once there is an answer.
static Stop take_turn(Contest *contest) {
    Job *job = contest->job;
    const Attempt attempt = contest->attempts.items[contest->at];
    const uint64_t before = budget_work_done();
    contest->answer = (Answer){0};
    contest->awaits_faults = false;
    const Stop stop = budget_run((Bounds){.work = allowance(contest)}, run_attempt, contest);
    const HaltKind halted = stop == STOP_GAVE_UP ? job->halt->kind : HALT_NONE;
    const bool is_rejected = halted == HALT_REJECTED;
    if (is_rejected) note_rejection(job);
    if (halted != HALT_ERROR && halted != HALT_INTERNAL && !is_rejected &&
        (!stop || contest->answer.settled)) {
        job->view->engines |= 1U << attempt.engine | (attempt.helper ? 1U << attempt.helper : 0);
        job->view->routes |= contest->answer.routes;
        if (!attempt.helper)
            contest->answer.leftover[0] = NULL;
        else
            memcpy(contest->answer.leftover, attempt.question->programs,
                   sizeof contest->answer.leftover);
        return STOP_NONE;
    }
    const Progress *progress = job->settings->progress;
    const bool unsupported = halted == HALT_UNSUPPORTED || halted == HALT_TRY_ANOTHER_WAY;
    if (!attempt.helper || !unsupported)
        note_setback(job,
                     (Setback){attempt.engine, stop, progress->worker,
                               halted ? job->halt->message : NULL,
                               halted ? job->halt->span : progress_place(progress), progress->size,
                               budget_work_done() - before, contest->awaits_faults});
    if (stop != STOP_WORK && !stop_is_for_memory(stop) && !unsupported && !is_rejected)
        budget_stop(stop);
    budget_tick(0); // it may have been an outer bound that was passed
    if (stop == STOP_WORK)
        contest->at++;
    else
        retire(contest, halted == HALT_UNSUPPORTED || is_rejected);
    if (unsupported && contest->answer.leftover_grade > contest->leftover_grade)
        enter_leftover(contest, &attempt);
    return stop;
}

Answer ask(Job *job, const Question *question) {
    Contest contest = {job, .round = job->rounds.first, .dimensions = dimensions_of(question)};
    job->view->setbacks.count = 0;
    job->view->widest_cell = contest.dimensions.widest_cell;
    enter(&contest, 0, question, contest.dimensions, ENGINE_AUTO);
    Stop last = STOP_GAVE_UP;
    while (contest.attempts.count) {
        const Stop stop = take_turn(&contest);
        if (!stop) {
            job->view->setbacks.count = 0;
            return contest.answer;
        }
        if (stop_is_for_memory(stop) && last != STOP_REFUSED) last = stop;
        if (contest.at < contest.attempts.count) continue;
        contest.at = 0;
        if (contest.attempts.count && ++contest.round == job->rounds.first + job->rounds.count)
            budget_stop(STOP_WORK);
    }
    if (last == STOP_GAVE_UP) job->halt->kind = HALT_UNSUPPORTED;
    budget_stop(last);
}

Stop try_extra(Job *job, uint64_t work, void (*function)(void *), void *argument,
               HaltKind *halted) {
    const Halt before = *job->halt;
    const Stop stop = budget_run((Bounds){.work = work}, function, argument);
    if (stop == STOP_GAVE_UP && job->halt->kind == HALT_INTERNAL) budget_stop(stop);
    if (stop == STOP_GAVE_UP && job->halt->kind == HALT_REJECTED) note_rejection(job);
    if (halted) *halted = stop == STOP_GAVE_UP ? job->halt->kind : HALT_NONE;
    *job->halt = before;
    return stop;
}

void decide(Job *job, bool holds) {
    job->view->verdict = holds ? VERDICT_HOLDS : VERDICT_FAILS;
}
