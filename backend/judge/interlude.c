// Between the engines' rounds, a claim about every run is tried on the programs' circuits. They
// settle it, or take the masks out of the implementation and hand the rest back to the engines.
// They come last, so what an engine answers at once never pays for them.
#include "backend/judge/contest.h"
#include "backend/probing/probing.h"
#include "base/budget.h"

enum { ALLOWANCES_FOR_CIRCUITS = 64 };

typedef struct {
    Contest *contest;
    Agreement agreement;
} Interlude;

static void run_circuits(void *context) {
    Interlude *interlude = context;
    Contest *contest = interlude->contest;
    const Question *question = contest->for_circuits;
    budget_note((Span){0}, 0);
    budget_note_worker("the search of a circuit");
    const Agreement agreement =
        try_circuits(contest->job, question, whole_allowance(contest, contest->round) / 2);
    if ((agreement.answer.settled || agreement.unmasked) && question->kind != QUESTION_FAULTS &&
        !question->is_faultless)
        rule_out_faults_of(contest, question);
    interlude->agreement = agreement;
}

static void trace_circuits(const Contest *contest, const Agreement *agreement, uint64_t work) {
    const Tracer tracer = contest->job->limits.tracer;
    const char *outcome = agreement->answer.settled ? (agreement->answer.holds ? "holds" : "fails")
                          : agreement->unmasked     ? "the engines go on without the masks"
                          : agreement->is_over      ? "it cannot tell"
                                                    : "its turn is over";
    if (tracer.report)
        tracer.report(tracer.context,
                      &(Turn){contest->for_circuits, false, engine_name(algebraic_row()),
                              agreement->method, contest->round, work, outcome});
}

static void take_agreement(Contest *contest, const Question *question, const Agreement *agreement) {
    Job *job = contest->job;
    Uses *tactics = &contest->account->tactics;
    contest->account->engines |= 1U << algebraic_row();
    if (agreement->has_unmasked) uses_add(job->halt->arena, tactics, (Use){"unmask", 1});
    if (agreement->answer.settled) {
        uses_add(job->halt->arena, tactics, (Use){agreement->method, 1});
        contest->is_won = true;
        contest->answer = agreement->answer;
        contest->answer.engine = algebraic_row();
        return;
    }
    Question *smaller = arena_copy(job->arena, question, 1, sizeof *question);
    smaller->programs[1] = agreement->unmasked;
    smaller->wants_simulator = false;
    restart_contest(contest, smaller);
}

void give_circuits_their_turn(Contest *contest) {
    const Question *question = contest->for_circuits;
    const uint64_t started = budget_work_done(),
                   work = ALLOWANCES_FOR_CIRCUITS * whole_allowance(contest, contest->round);
    Interlude interlude = {contest, {.method = "blast"}};
    Agreement *agreement = &interlude.agreement;
    const Stop stop = budget_run((Bounds){.work = work}, run_circuits, &interlude);
    if (stop && stop != STOP_WORK && !stop_is_for_memory(stop)) budget_stop(stop);
    budget_tick(0); // it may have been an outer bound that was passed
    agreement->is_over |= stop_is_for_memory(stop) || contest->round >= LAST_ROUND;
    trace_circuits(contest, agreement, budget_work_done() - started);
    if (agreement->is_over) contest->for_circuits = NULL;
    if (agreement->answer.settled || agreement->unmasked)
        take_agreement(contest, question, agreement);
}
