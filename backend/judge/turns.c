// Choosing an engine. Each engine that can take a question says how good its prospects are. They
// then take turns, the likeliest first, with an allowance of work that grows each round, so a wrong
// guess costs only a constant factor. Work is counted, not timed: the choice is the same on every
// run. An engine whose proof a checker refuses drops out, and the others go on.
#include <string.h>

#include "backend/judge/job.h"
#include "base/budget.h"

// In ticks of listing states. The first round lets an engine read the programs a few times over.
enum {
    FIRST_ALLOWANCE = 1 << 20,
    ALLOWANCE_PER_STATEMENT = 2000,
    GROWTH_BITS = 2,
    LONE_PACE = 3,
    LAST_ROUND = 14
};

typedef struct {
    const Question *question;
    Method method;
    Prospect prospect;
    Method helper;        // that left this question over; its engine is ENGINE_AUTO if none did
    const Answer *origin; // of the helper
} Attempt;

typedef struct {
    Job *job;
    Judgement *account; // of who has answered, or why no one has
    Rounds rounds;
    VECTOR(Attempt) attempts; // still in the running, in the order of their turns
    size_t at;
    unsigned round;
    Dimensions dimensions;
    bool has_no_faults, awaits_faults;
    unsigned leftover_grade;
    Answer answer; // of the last turn
    Method helper; // of the attempt that has answered
} Contest;

static Dimensions dimensions_of(const Question *question) {
    Dimensions dimensions = {0};
    const Program *programs[] = {question->programs[0], question->programs[1],
                                 question->frame->given};
    for (size_t p = 0; p < COUNT_OF(programs); p++) {
        const Bulk *bulk = &footprint_of(question->arena, programs[p])->bulk;
        dimensions.statements += bulk->statements;
        dimensions.coin_bits += bulk->coin_bits;
        dimensions.may_fault |= programs[p] && !bulk->is_safe && !question->is_faultless;
        if (bulk->widest_cell > dimensions.widest_cell) dimensions.widest_cell = bulk->widest_cell;
    }
    for (size_t i = 0; i < question->frame->kept.count; i++)
        dimensions.state_bits += domain_width(question->frame->kept.items[i].cell->domain);
    return dimensions;
}

// Of the reasons that an engine's tactics give, one that names a place says most.
static bool says_more(Setback setback, Setback earlier) {
    if (!setback.message) return setback.effort >= earlier.effort;
    return setback.place.source || !earlier.message || !earlier.place.source;
}

static void note_setback(const Contest *contest, Setback setback) {
    Judgement *account = contest->account;
    size_t at = 0;
    while (at < account->setbacks.count && account->setbacks.items[at].engine != setback.engine)
        at++;
    if (at == account->setbacks.count)
        PUSH(contest->job->halt->arena, account->setbacks, setback);
    else if (says_more(setback, account->setbacks.items[at]))
        account->setbacks.items[at] = setback;
}

static void insert(Contest *contest, size_t position, Attempt attempt) {
    PUSH(contest->job->arena, contest->attempts, attempt);
    Attempt *items = contest->attempts.items;
    memmove(items + position + 1, items + position,
            (contest->attempts.count - 1 - position) * sizeof attempt);
    items[position] = attempt;
}

static bool has_prospects(const EngineEntry *engine, const Question *question,
                          Dimensions dimensions) {
    for (unsigned tactic = 0; engine->tactic_name(tactic); tactic++)
        if (engine->prospect(question, dimensions, tactic) != PROSPECT_NONE) return true;
    return false;
}

// What has been forced gets its turn, whatever the engine thinks of its chances. `limits` is NULL
// if nothing has.
static Prospect prospect_of(Method method, const Question *question, Dimensions dimensions,
                            const Limits *limits) {
    const EngineEntry *engine = engine_entry(method.engine);
    if (limits && limits->tactic && question->kind != QUESTION_FAULTS)
        return strcmp(limits->tactic, engine->tactic_name(method.tactic)) ? PROSPECT_NONE
                                                                          : PROSPECT_FAIR;
    if (limits && !method.tactic && !has_prospects(engine, question, dimensions))
        return PROSPECT_POOR;
    return engine->prospect(question, dimensions, method.tactic);
}

// Enters each engine that may take the question, from `position` on. What one engine has left over
// goes to all the others, even if that one was forced.
static void enter(Contest *contest, size_t position, const Question *question,
                  Dimensions dimensions, Method helper, const Answer *origin) {
    const Limits *limits = &contest->job->limits;
    const Engine wanted = helper.engine ? ENGINE_AUTO : limits->engine;
    for (Prospect prospect = PROSPECT_BEST; prospect != PROSPECT_NONE; prospect--)
        for (Engine row = 1; engine_name(row); row++) {
            if ((wanted && row != wanted) || row == helper.engine) continue;
            const EngineEntry *engine = engine_entry(row);
            const char *refusal = engine->refusal(question);
            if (refusal && wanted)
                halt_with(question->halt, HALT_UNSUPPORTED, (Span){0}, "%s", refusal);
            for (Method method = {row, 0}; !refusal && engine->tactic_name(method.tactic);
                 method.tactic++)
                if (prospect_of(method, question, dimensions, wanted ? limits : NULL) == prospect)
                    insert(contest, position++,
                           (Attempt){question, method, prospect, helper, origin});
        }
}

// The first in line gets a whole allowance, and the others a part that goes with their prospects.
// An engine with no rival stops only for other observers, and each stop loses its work.
static uint64_t allowance(const Contest *contest) {
    const Attempt *attempt = &contest->attempts.items[contest->at];
    const bool is_alone = contest->attempts.count == 1;
    if (is_alone && !contest->rounds.count) return 0;
    const unsigned round = contest->round * (is_alone ? LONE_PACE : 1);
    const uint64_t whole =
        (FIRST_ALLOWANCE + (uint64_t)ALLOWANCE_PER_STATEMENT * contest->dimensions.statements)
        << GROWTH_BITS * (round < LAST_ROUND ? round : LAST_ROUND);
    const bool is_long_shot =
        attempt->prospect == PROSPECT_POOR ||
        (contest->round > 1 && contest->attempts.items[0].prospect == PROSPECT_GOOD);
    return whole /
           (!contest->at   ? 1
            : is_long_shot ? 8
                           : 3) /
           engine_entry(attempt->method.engine)->tick_cost;
}

static void announce(const EngineEntry *engine) {
    budget_note((Span){0}, 0);
    budget_note_worker(engine->name);
}

static void look_for_faults(Contest contest, const Frame *frame, const Program *program);

static void run_attempt(void *context) {
    Contest *contest = context;
    const Attempt *attempt = &contest->attempts.items[contest->at];
    const EngineEntry *engine = engine_entry(attempt->method.engine);
    const Question *question = attempt->question;
    announce(engine);
    if (engine->ignores_faults && question->kind != QUESTION_FAULTS && !contest->has_no_faults &&
        !question->is_faultless) {
        contest->awaits_faults = true;
        for (size_t side = 0; side < 2 && question->programs[side]; side++)
            look_for_faults((Contest){contest->job, &(Judgement){0}, ALL_ROUNDS}, question->frame,
                            question->programs[side]);
        contest->has_no_faults = true;
        contest->awaits_faults = false;
        announce(engine);
    }
    engine->answer(question, attempt->method.tactic, &contest->answer);
}

// What is unsupported in one tactic is so in the others, unless the engine says otherwise.
static void retire(Contest *contest, bool whole_engine) {
    const Attempt gone = contest->attempts.items[contest->at];
    size_t kept = 0, before = 0;
    for (size_t i = 0; i < contest->attempts.count; i++) {
        const Attempt attempt = contest->attempts.items[i];
        if (i == contest->at || (whole_engine && attempt.method.engine == gone.method.engine &&
                                 attempt.question == gone.question))
            continue;
        contest->attempts.items[kept++] = attempt;
        before += i < contest->at;
    }
    contest->attempts.count = kept;
    contest->at = before;
}

static void enter_leftover(Contest *contest, const Attempt *attempt) {
    Question *leftover = arena_copy(contest->job->arena, attempt->question, 1, sizeof(Question));
    contest->leftover_grade = contest->answer.leftover_grade;
    memcpy(leftover->programs, contest->answer.leftover, sizeof leftover->programs);
    leftover->wants_simulator = false;
    Dimensions dimensions = dimensions_of(leftover);
    dimensions.is_leftover = true;
    enter(contest, contest->at, leftover, dimensions, attempt->method,
          arena_copy(contest->job->arena, &contest->answer, 1, sizeof(Answer)));
}

static void credit(const Contest *contest, Method method, const Answer *answer) {
    Arena *arena = contest->job->halt->arena;
    Judgement *account = contest->account;
    const EngineEntry *engine = engine_entry(method.engine);
    account->engines |= 1U << method.engine;
    account->routes |= answer->routes;
    account->points += answer->points;
    uses_add(arena, &account->tactics, (Use){engine->tactic_name(method.tactic), 1});
    add_rule_uses(arena, &account->rules, engine, answer);
}

static const char *outcome_of(const Contest *contest, const Question *question, Stop stop) {
    if (stop == STOP_GAVE_UP) return contest->job->halt->message;
    if (contest->answer.settled) return contest->answer.holds ? "holds" : "fails";
    if (stop_is_for_memory(stop)) return "out of memory";
    if (stop) return stop == STOP_WORK ? "its turn is over" : "stopped";
    return question->kind == QUESTION_FAULTS ? "no run-time error" : "answered";
}

static void trace_turn(const Contest *contest, const Attempt *attempt, Stop stop, uint64_t work) {
    const Tracer tracer = contest->job->limits.tracer;
    if (!tracer.report) return;
    const EngineEntry *engine = engine_entry(attempt->method.engine);
    Turn turn = {attempt->question,
                 attempt->helper.engine != ENGINE_AUTO,
                 engine->name,
                 engine->tactic_name(attempt->method.tactic),
                 contest->round,
                 work,
                 outcome_of(contest, attempt->question, stop)};
    add_rule_uses(contest->job->arena, &turn.rules, engine, &contest->answer);
    tracer.report(tracer.context, &turn);
}

// The attempt has ended without an answer. Stops the job unless some other may still give one.
static void move_on(Contest *contest, const Attempt *attempt, Stop stop, uint64_t work) {
    const Halt *halt = contest->job->halt;
    const HaltKind halted = stop == STOP_GAVE_UP ? halt->kind : HALT_NONE;
    const Progress *progress = contest->job->limits.progress;
    const bool is_rejected = halted == HALT_REJECTED,
               unsupported = halted == HALT_UNSUPPORTED || halted == HALT_TRY_ANOTHER_WAY;
    if (is_rejected) note_rejection(contest->job, halt->message);
    if (!attempt->helper.engine || !unsupported)
        note_setback(contest, (Setback){attempt->method.engine, stop, progress->worker,
                                        halted ? halt->message : NULL,
                                        halted ? halt->span : progress_place(progress),
                                        progress->size, work, contest->awaits_faults});
    if (stop != STOP_WORK && !stop_is_for_memory(stop) && !unsupported && !is_rejected)
        budget_stop(stop);
    budget_tick(0); // it may have been an outer bound that was passed
    if (stop == STOP_WORK)
        contest->at++;
    else
        retire(contest, halted == HALT_UNSUPPORTED || is_rejected);
    if (unsupported && contest->answer.leftover_grade > contest->leftover_grade)
        enter_leftover(contest, attempt);
}

// Returns STOP_NONE once there is an answer.
static Stop take_turn(Contest *contest) {
    const Attempt attempt = contest->attempts.items[contest->at];
    const uint64_t before = budget_work_done();
    contest->answer = (Answer){0};
    contest->awaits_faults = false;
    const Stop stop = budget_run((Bounds){.work = allowance(contest)}, run_attempt, contest);
    const uint64_t work = budget_work_done() - before;
    trace_turn(contest, &attempt, stop, work);
    const HaltKind halted = stop == STOP_GAVE_UP ? contest->job->halt->kind : HALT_NONE;
    if (halted == HALT_ERROR || halted == HALT_INTERNAL || halted == HALT_REJECTED ||
        (stop && !contest->answer.settled)) {
        move_on(contest, &attempt, stop, work);
        return stop;
    }
    contest->helper = attempt.helper;
    if (attempt.helper.engine) credit(contest, attempt.helper, attempt.origin);
    credit(contest, attempt.method, &contest->answer);
    return STOP_NONE;
}

static void run_contest(Contest *contest, const Question *question) {
    const Rounds rounds = contest->rounds;
    contest->round = rounds.first;
    contest->dimensions = dimensions_of(question);
    contest->account->setbacks.count = 0;
    contest->account->widest_cell = contest->dimensions.widest_cell;
    enter(contest, 0, question, contest->dimensions, (Method){ENGINE_AUTO, 0}, NULL);
    Stop last = STOP_GAVE_UP;
    while (contest->attempts.count) {
        const Stop stop = take_turn(contest);
        if (!stop) {
            contest->account->setbacks.count = 0;
            return;
        }
        if (stop_is_for_memory(stop) && last != STOP_REFUSED) last = stop;
        if (contest->at < contest->attempts.count) continue;
        contest->at = 0;
        if (contest->attempts.count && ++contest->round == rounds.first + rounds.count)
            budget_stop(STOP_WORK);
    }
    if (last == STOP_GAVE_UP) contest->job->halt->kind = HALT_UNSUPPORTED;
    budget_stop(last);
}

Answer ask_for(Job *job, const Question *question, Rounds rounds, Method *helper) {
    Contest contest = {job, job->judgement, rounds};
    run_contest(&contest, question);
    if (helper) *helper = contest.helper;
    return contest.answer;
}

Answer ask(Job *job, const Question *question) {
    return ask_for(job, question, job->limits.rounds, NULL);
}

bool may_fault(Arena *arena, const Frame *frame, const Program *program) {
    return frame->assuming || frame->given || !footprint_of(arena, program)->bulk.is_safe;
}

// The program runs unseen and keeps nothing, so its plan holds only the statements that might
// fault, and those that they depend on.
static void look_for_faults(Contest contest, const Frame *frame, const Program *program) {
    if (!may_fault(contest.job->arena, frame, program)) return;
    Frame bare = *frame;
    bare.kept.count = 0;
    bare.every_prior = false;
    bare.is_blind = true;
    const Question question = question_for(contest.job, QUESTION_FAULTS, &bare, program, NULL);
    run_contest(&contest, &question);
}

// Only for `assert local` is that engine the one that decides.
void rule_out_faults(Job *job, const Frame *frame, const Program *program) {
    const unsigned engines = job->judgement->engines;
    look_for_faults((Contest){job, job->judgement, job->limits.rounds}, frame, program);
    if (job->claim.directive->kind != DIRECTIVE_LOCAL) job->judgement->engines = engines;
}
