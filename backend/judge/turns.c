// Choosing an engine. Each engine that can take a question says how good its prospects are. They
// then take turns, the likeliest first, with an allowance of work that grows each round, so a wrong
// guess costs only a constant factor. The first in line only pauses for the others, and keeps its
// work. Work is counted, not timed: the choice is the same on every run. An engine whose proof a
// checker refuses drops out, and the others go on.
#include <string.h>

#include "backend/judge/contest.h"
#include "backend/probing/probing.h"
#include "base/budget.h"

// In ticks of listing states. The first round lets an engine read the programs a few times over.
enum { FIRST_ALLOWANCE = 1 << 20, ALLOWANCE_PER_STATEMENT = 2000, GROWTH_BITS = 2, LONE_PACE = 3 };
enum { CROWDING_SHARE = 32 };

// One run of an attempt: a single turn, or several with pauses between them.
typedef struct {
    Contest *contest;
    Attempt attempt;
    Answer answer;
    uint64_t started, turn_started; // in ticks
    size_t room;                    // in bytes, at the start
    bool awaits_faults;
    bool is_dropped;   // during a pause
    Stop contest_stop; // what ended the whole contest then, if anything
} Stint;

static Dimensions dimensions_of(const Question *question) {
    Dimensions dimensions = {.has_noise = question_has_noise(question)};
    const Program *programs[] = {question->programs[0], question->programs[1],
                                 question->frame->given};
    for (size_t p = 0; p < COUNT_OF(programs); p++) {
        const Bulk *bulk = &footprint_of(question->arena, programs[p])->bulk;
        dimensions.statements += bulk->statements;
        dimensions.has_arrangements |= bulk->has_arrangements;
        dimensions.has_wide_products |= bulk->has_wide_products;
        dimensions.coin_bits += bulk->coin_bits;
        dimensions.may_fault |= programs[p] && !bulk->is_safe && !question->is_faultless;
        if (bulk->widest_cell > dimensions.widest_cell) dimensions.widest_cell = bulk->widest_cell;
    }
    CellSet state = {.arena = arena_new()};
    for (size_t i = 0; i < question->frame->kept.count; i++)
        cell_set_add(&state, question->frame->kept.items[i].cell);
    if (question->frame->assuming)
        expr_visit_reads(question->frame->assuming, cell_set_add, &state);
    for (size_t i = 0; i < state.cells.count; i++)
        dimensions.state_bits += domain_width(state.cells.items[i]->domain);
    arena_free(state.arena);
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

// The engine that alone may take the question, if there is one.
static Engine sole_engine(const Contest *contest, const Question *question, Dimensions dimensions) {
    const Engine forced = contest->job->limits.engine;
    if (!dimensions.has_noise) return question->encloser ? question->encloser : forced;
    const char *refusal = engine_entry(noise_row())->refusal(question);
    if (refusal) halt_with(question->halt, HALT_UNDECIDED, (Span){0}, "%s", refusal);
    if (forced && forced != noise_row())
        halt_with(question->halt, HALT_UNSUPPORTED, (Span){0},
                  "it takes no 'int', and no noise on all the integers");
    return noise_row();
}

// Enters each engine that may take the question, from `position` on. What one engine has left over
// goes to all the others, even if that one was forced.
static void enter(Contest *contest, size_t position, const Question *question,
                  Dimensions dimensions, Method helper, const Answer *origin) {
    const Limits *limits = &contest->job->limits;
    const Engine wanted = helper.engine ? ENGINE_AUTO : sole_engine(contest, question, dimensions);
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

void restart_contest(Contest *contest, const Question *question) {
    contest->attempts.count = contest->leftover_grade = 0;
    enter(contest, 0, question, dimensions_of(question), (Method){ENGINE_AUTO, 0}, NULL);
}

uint64_t whole_allowance(const Contest *contest, unsigned round) {
    return (FIRST_ALLOWANCE + (uint64_t)ALLOWANCE_PER_STATEMENT * contest->dimensions.statements)
           << GROWTH_BITS * (round < LAST_ROUND ? round : LAST_ROUND);
}

// The first in line gets a whole allowance, and the others a part that goes with their prospects.
// An engine with no rival stops only for other observers, and each such stop loses its work.
static uint64_t allowance(const Contest *contest) {
    const Attempt *attempt = &contest->attempts.items[contest->at];
    const bool is_alone = contest->attempts.count == 1 && !contest->for_circuits;
    if (is_alone && !contest->rounds.count) return 0;
    const uint64_t whole = whole_allowance(contest, contest->round * (is_alone ? LONE_PACE : 1));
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

static bool needs_faults_ruled_out(const Contest *contest, const Attempt *attempt) {
    const Question *question = attempt->question;
    return engine_entry(attempt->method.engine)->ignores_faults &&
           question->kind != QUESTION_FAULTS && !question->is_faultless &&
           contest->faultless_sides < COUNT_OF(question->programs);
}

// A run of one program tries the prior too, so a safe one needs none if the other has had one.
void rule_out_faults_of(Contest *contest, const Question *question) {
    Job *job = contest->job;
    const bool is_first_safe = footprint_of(job->arena, question->programs[0])->bulk.is_safe,
               is_second_safe = footprint_of(job->arena, question->programs[1])->bulk.is_safe;
    const bool needs_run[] = {!is_first_safe || is_second_safe, !is_second_safe};
    for (size_t side = contest->faultless_sides; side < COUNT_OF(needs_run); side++) {
        if (needs_run[side])
            look_for_faults((Contest){job, &(Judgement){0}, ALL_ROUNDS}, question->frame,
                            question->programs[side]);
        contest->faultless_sides = side + 1;
    }
}

static void run_attempt(void *context) {
    Stint *stint = context;
    const Attempt *attempt = &stint->attempt;
    const EngineEntry *engine = engine_entry(attempt->method.engine);
    announce(engine);
    if (needs_faults_ruled_out(stint->contest, attempt)) {
        stint->awaits_faults = true;
        rule_out_faults_of(stint->contest, attempt->question);
        stint->awaits_faults = false;
        announce(engine);
    }
    engine->answer(attempt->question, attempt->method.tactic, &stint->answer);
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

static void enter_leftover(Contest *contest, const Attempt *attempt, const Answer *answer) {
    Question *leftover = arena_copy(contest->job->arena, attempt->question, 1, sizeof(Question));
    contest->leftover_grade = answer->leftover_grade;
    memcpy(leftover->programs, answer->leftover, sizeof leftover->programs);
    leftover->wants_simulator = false;
    Dimensions dimensions = dimensions_of(leftover);
    dimensions.is_leftover = true;
    enter(contest, contest->at, leftover, dimensions, attempt->method,
          arena_copy(contest->job->arena, answer, 1, sizeof(Answer)));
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

static const char *outcome_of(const Stint *stint, Stop stop) {
    if (stop == STOP_GAVE_UP) return stint->contest->job->halt->message;
    if (stint->answer.settled) return stint->answer.holds ? "holds" : "fails";
    if (stop_is_for_memory(stop)) return "out of memory";
    if (stop) return stop == STOP_WORK ? "its turn is over" : "stopped";
    return stint->attempt.question->kind == QUESTION_FAULTS ? "no run-time error" : "answered";
}

static void trace_turn(const Stint *stint, Stop stop) {
    const Contest *contest = stint->contest;
    const Attempt *attempt = &stint->attempt;
    const Tracer tracer = contest->job->limits.tracer;
    if (!tracer.report) return;
    const EngineEntry *engine = engine_entry(attempt->method.engine);
    Turn turn = {attempt->question,      attempt->helper.engine != ENGINE_AUTO,
                 engine->name,           engine->tactic_name(attempt->method.tactic),
                 contest->round,         budget_work_done() - stint->turn_started,
                 outcome_of(stint, stop)};
    add_rule_uses(contest->job->arena, &turn.rules, engine, &stint->answer);
    tracer.report(tracer.context, &turn);
}

// The turn has ended without an answer. Stops the job unless some other may still give one.
static void move_on(const Stint *stint, Stop stop) {
    Contest *contest = stint->contest;
    const Attempt *attempt = &stint->attempt;
    const Halt *halt = contest->job->halt;
    const HaltKind halted = stop == STOP_GAVE_UP ? halt->kind : HALT_NONE;
    const Progress *progress = contest->job->limits.progress;
    const bool is_rejected = halted == HALT_REJECTED,
               unsupported = halted == HALT_UNSUPPORTED || halted == HALT_TRY_ANOTHER_WAY;
    if (is_rejected) note_rejection(contest->job, halt->message);
    if (!attempt->helper.engine || !unsupported)
        note_setback(contest,
                     (Setback){attempt->method.engine, stop, progress->worker,
                               halted ? halt->message : NULL,
                               halted ? halt->span : progress_place(progress), progress->size,
                               budget_work_done() - stint->started, stint->awaits_faults});
    if (stop != STOP_WORK && !stop_is_for_memory(stop) && !unsupported && !is_rejected)
        budget_stop(stop);
    budget_tick(0); // it may have been an outer bound that was passed
    if (stop_is_for_memory(stop) && contest->worst != STOP_REFUSED) contest->worst = stop;
    contest->is_held_by_faults |= stop == STOP_WORK && stint->awaits_faults;
    if (stop == STOP_WORK)
        contest->at++;
    else
        retire(contest, halted == HALT_UNSUPPORTED || is_rejected);
    if (unsupported && stint->answer.leftover_grade > contest->leftover_grade)
        enter_leftover(contest, attempt, &stint->answer);
}

static void win(const Stint *stint) {
    Contest *contest = stint->contest;
    const Attempt *attempt = &stint->attempt;
    contest->is_won = true;
    contest->answer = stint->answer;
    contest->answer.engine = attempt->method.engine;
    contest->helper = attempt->helper;
    if (attempt->helper.engine) credit(contest, attempt->helper, attempt->origin);
    credit(contest, attempt->method, &stint->answer);
}

static bool is_open(const Contest *contest) {
    return !contest->is_won && (contest->attempts.count || contest->for_circuits);
}

// A leftover that came late may have better prospects than the one that is first by now.
static void promote_the_likeliest(Contest *contest) {
    Attempt *items = contest->attempts.items;
    size_t best = 0;
    while (best < contest->attempts.count && items[best].prospect == PROSPECT_POOR) best++;
    if (!best || best == contest->attempts.count) return;
    const Attempt likeliest = items[best];
    memmove(items + 1, items, best * sizeof *items);
    items[0] = likeliest;
}

static void end_round_if_over(Contest *contest) {
    if (contest->is_won || contest->at < contest->attempts.count) return;
    if (contest->for_circuits) give_circuits_their_turn(contest);
    promote_the_likeliest(contest);
    contest->at = 0;
    contest->is_held_by_faults = false;
    if (is_open(contest) && ++contest->round == contest->rounds.first + contest->rounds.count)
        budget_stop(STOP_WORK);
}

static void take_turn(Contest *contest);

static void give_rivals_their_turns(void *context) {
    const Stint *stint = context;
    Contest *contest = stint->contest;
    trace_turn(stint, STOP_WORK);
    move_on(stint, STOP_WORK);
    end_round_if_over(contest);
    while (contest->at && !contest->is_won && !contest->needs_room) take_turn(contest);
}

static bool is_next(const Contest *contest, const Attempt *attempt) {
    if (contest->is_won || contest->at || !contest->attempts.count) return false;
    const Attempt *first = contest->attempts.items;
    return first->question == attempt->question && first->method.engine == attempt->method.engine &&
           first->method.tactic == attempt->method.tactic;
}

// The first in line finds its halt and its progress as it left them.
static uint64_t pause_for_rivals(void *context) {
    Stint *stint = context;
    Contest *contest = stint->contest;
    if (stint->answer.settled) return 0;
    const Halt halt = *contest->job->halt;
    const Progress *progress = contest->job->limits.progress;
    const Span place = progress_place(progress);
    const char *worker = progress->worker;
    const size_t size = progress->size;
    const uint64_t before = budget_work_done();
    contest->is_crowded = budget_bytes_left() < stint->room - stint->room / CROWDING_SHARE;
    stint->contest_stop = budget_run((Bounds){0}, give_rivals_their_turns, stint);
    contest->is_crowded = contest->needs_room = false;
    stint->is_dropped = stint->contest_stop || !is_next(contest, &stint->attempt);
    if (stint->is_dropped) return 0;
    *contest->job->halt = halt;
    budget_note(place, size);
    budget_note_worker(worker);
    stint->turn_started = budget_work_done();
    stint->started += stint->turn_started - before;
    return allowance(contest) ? allowance(contest) : UINT64_MAX;
}

static void run_stint(Stint *stint) {
    Contest *contest = stint->contest;
    stint->started = stint->turn_started = budget_work_done();
    stint->room = budget_bytes_left();
    const Stop stop =
        contest->at
            ? budget_run((Bounds){.work = allowance(contest)}, run_attempt, stint)
            : budget_run_with_pauses(allowance(contest), pause_for_rivals, run_attempt, stint);
    if (stint->contest_stop) budget_stop(stint->contest_stop);
    if (stint->is_dropped) return;
    trace_turn(stint, stop);
    const HaltKind halted = stop == STOP_GAVE_UP ? contest->job->halt->kind : HALT_NONE;
    if (halted != HALT_ERROR && halted != HALT_INTERNAL && halted != HALT_REJECTED &&
        (!stop || stint->answer.settled))
        win(stint);
    else if (contest->is_crowded && stop_is_for_memory(stop))
        contest->needs_room = true; // so it has its turn again, alone in memory
    else
        move_on(stint, stop);
}

// The search for faults is the same whoever waits for it, so it gets one turn in a round.
static void take_turn(Contest *contest) {
    Stint stint = {contest, contest->attempts.items[contest->at]};
    if (contest->is_held_by_faults && needs_faults_ruled_out(contest, &stint.attempt))
        contest->at++;
    else
        run_stint(&stint);
    end_round_if_over(contest);
}

static void run_contest(Contest *contest, const Question *question) {
    contest->round = contest->rounds.first;
    contest->worst = STOP_GAVE_UP;
    contest->dimensions = dimensions_of(question);
    contest->account->setbacks.count = 0;
    contest->account->widest_cell = contest->dimensions.widest_cell;
    enter(contest, 0, question, contest->dimensions, (Method){ENGINE_AUTO, 0}, NULL);
    if (contest->job->limits.engine == ENGINE_AUTO && suits_circuits(question))
        contest->for_circuits = question;
    while (is_open(contest)) (contest->attempts.count ? take_turn : end_round_if_over)(contest);
    if (contest->is_won) {
        contest->account->setbacks.count = 0;
        return;
    }
    if (contest->worst == STOP_GAVE_UP) contest->job->halt->kind = HALT_UNSUPPORTED;
    budget_stop(contest->worst);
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
