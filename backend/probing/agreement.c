// Claims that every run must meet, on the bits: that a program has no fault, and that two programs
// end alike and show the same. Masks that cancel are set to 0, and what is left goes to a truth
// table or to diagrams. A run that breaks the claim is believed only once the interpreter has
// repeated it.
#include "backend/passes/benches.h"
#include "backend/probing/bits/miter.h"
#include "backend/probing/probing.h"

// A table is sure to end, so it is worth a few more rounds of the engines; and where they still
// have the masks, diagrams get as much as all of them. A tick on diagrams misses the cache.
enum { SHARES_FOR_A_TABLE = 32, SHARES_WITHOUT_MASKS = 8, DIAGRAM_TICK = 4 };

typedef struct {
    Job *job;
    const Question *question;
    uint64_t share;
    Arena *arena;
    Miter *miter;
    const bool *hit;
    Agreement result;
} Trial;

// At one prior, runs that end differently may still add up to the same distribution.
bool suits_circuits(const Question *question) {
    const Frame *frame = question->frame;
    if (frame->given || frame->observer->cheats || question_has_noise(question)) return false;
    return question->kind == QUESTION_FAULTS ||
           (question->kind == QUESTION_RELATION && question->relation != RELATION_STRICT &&
            PROVIDED("the claim is for every prior", frame->every_prior));
}

static Miter *miter_for(Arena *arena, const Question *question) {
    if (question->kind == QUESTION_FAULTS)
        return miter_of_faults(arena, question->frame, question->programs[0]);
    const bool shows_no_more[] = {question->relation == RELATION_EQUAL,
                                  question->relation != RELATION_FUNCTIONAL};
    return miter_of_programs(arena, question->frame, question->programs, shows_no_more);
}

// An assumption that no state meets is an error, which is left to the engines.
static bool has_a_start(const Trial *trial) {
    Goal goal = trial->miter->goal;
    goal.targets = (Literals){&(Literal){LITERAL_TRUE}, 1, 1};
    return trial->question->kind != QUESTION_FAULTS ||
           PROVIDED("some state meets the assumption", hit_by_samples(trial->arena, &goal));
}

static void tell_difference(Trial *trial, const Witness *witness, const Journal runs[2]) {
    Halt *halt = trial->question->halt;
    const size_t odd = !runs[0].tosses; // the side that need not always end as it has
    Counterexample example = {STORY_FUNCTIONAL,       ORIGIN_ALGEBRA,
                              .cases_by_start = true, .is_bound = runs[odd].tosses > 0,
                              .safer = RAT_ZERO,      .leakier = RAT_ZERO};
    *(odd ? &example.leakier : &example.safer) =
        (Rat){INT_ONE, example.is_bound ? int_keep(halt->arena, witness->odds[odd]) : INT_ONE};
    State start = {0}, final = {0};
    for (size_t i = 0; i < runs[odd].end.count; i++) {
        const Setting own = runs[odd].end.items[i];
        if (!rat_equal(own.value, runs[!odd].end.items[i].value)) PUSH(trial->arena, final, own);
    }
    for (size_t i = 0; i < trial->question->frame->kept.count; i++)
        for (size_t k = 0; k < witness->start.count; k++)
            if (witness->start.items[k].cell == trial->question->frame->kept.items[i].cell &&
                kept_initial(&trial->question->frame->kept.items[i]))
                PUSH(trial->arena, start, witness->start.items[k]);
    PUSH(halt->arena, example.cases,
         (Case){starts_add(halt->arena, &example.starts, start), state_keep(halt->arena, final),
                RAT_ONE});
    for (size_t i = 0; i < witness->scripts[1].count; i++) {
        const Cue cue = witness->scripts[1].items[i];
        PUSH(halt->arena, example.script, (Cue){cue.stmt, int_keep(halt->arena, cue.coin)});
    }
    trial->result.answer.example = counterexample_keep(halt, example);
}

static bool end_alike(const Journal runs[2]) {
    for (size_t i = 0; i < runs[0].end.count; i++)
        if (!rat_equal(runs[0].end.items[i].value, runs[1].end.items[i].value)) return false;
    return true;
}

// Runs the programs as the hit says. A fault halts. Two ends that differ refute the claim only if
// one of the programs has no other.
static void replay_hit(Trial *trial) {
    const Question *question = trial->question;
    const Witness witness = miter_witness(trial->arena, trial->miter, trial->hit);
    Frame bare = {question->frame->observer};
    for (size_t i = 0; i < witness.start.count; i++)
        PUSH(trial->arena, bare.kept, (Kept){witness.start.items[i].cell});
    Frame frame = frame_at_starts(trial->arena, &bare,
                                  (Starts){&(Start){witness.start, RAT_ONE}, 1, 1}, false);
    frame.assuming = question->frame->assuming;
    frame.assuming_span = question->frame->assuming_span;
    Journal runs[2] = {{{0}}};
    for (size_t side = 0; side < 2 && question->programs[side]; side++)
        journal_write(
            trial->arena, question->halt,
            &(JournalOrder){&frame, question->programs[side], .script = witness.scripts[side]},
            &runs[side]);
    if (!runs[0].has_end || !runs[1].has_end ||
        !PROVIDED("the runs end differently", !end_alike(runs)) ||
        !PROVIDED("one of them is the only run", !runs[0].tosses || !runs[1].tosses))
        return;
    trial->result.answer = (Answer){.settled = true, .differs_in_effect = true};
    trial->result.is_over = true;
    if (question->wants_example) tell_difference(trial, &witness, runs);
}

static void prepare(void *context) {
    Trial *trial = context;
    Miter *miter = trial->miter = miter_for(trial->arena, trial->question);
    trial->result.is_over = !miter || !has_a_start(trial);
    if (trial->result.is_over) return;
    trial->result.method = "samples";
    trial->hit = hit_by_samples(trial->arena, &miter->goal);
    if (trial->hit) replay_hit(trial);
    if (!trial->result.is_over && miter->has_masks)
        trial->result.has_unmasked = miter_unmask(trial->arena, miter);
}

static void search_diagrams(void *context) {
    Trial *trial = context;
    trial->hit = hit_by_diagrams(trial->arena, &trial->miter->goal);
}

// Returns whether the search is complete. Diagrams of a circuit that still has its masks are what
// the symbolic engine is making anyway.
static bool search(Trial *trial) {
    const uint64_t work = work_for_table(&trial->miter->goal);
    Stop stop = STOP_GAVE_UP;
    if (work > trial->share && !trial->miter->has_masks) {
        trial->result.method = "circuit-diagrams";
        const uint64_t shares = trial->result.has_unmasked ? SHARES_WITHOUT_MASKS : 1;
        stop = try_extra(trial->job, shares * trial->share / DIAGRAM_TICK, search_diagrams, trial);
        if (!stop) return true;
        budget_tick(0);
    }
    if (work / SHARES_FOR_A_TABLE > trial->share) {
        trial->result.is_over = work == UINT64_MAX && stop != STOP_WORK;
        return false;
    }
    trial->result.method = "circuit-table";
    trial->hit = hit_by_table(trial->arena, &trial->miter->goal);
    return true;
}

// Only the implementation's, since the specification may show masks of its own.
static const Program *without_masks(const Trial *trial) {
    PointerSet kept = {0};
    for (size_t i = 0; i < trial->miter->unknowns.count; i++) {
        const Unknown *unknown = &trial->miter->unknowns.items[i];
        if (unknown->stmt && !PROVIDED("a coin that is fixed is a mask", unknown->is_mask))
            pointer_set_add(trial->arena, &kept, unknown->stmt);
    }
    return with_coins_fixed(arena_for_calls(trial->job), trial->question->programs[1], &kept);
}

Agreement try_circuits(Job *job, const Question *question, uint64_t share) {
    Trial trial = {job, question, share, arena_new(), .result.method = "blast"};
    Agreement *result = &trial.result;
    const Stop stop = budget_run((Bounds){.work = share}, prepare, &trial);
    if (stop && stop != STOP_WORK) budget_stop(stop);
    if (!stop && !result->is_over) {
        const bool is_open =
            trial.hit || !PROVIDED("the targets cover all that is seen", !trial.miter->is_partial);
        if (!is_open && search(&trial)) {
            result->is_over = true;
            result->answer.settled = result->answer.holds = !trial.hit;
            if (trial.hit) replay_hit(&trial);
        }
        result->is_over |= is_open;
        if (result->is_over && !result->answer.settled && result->has_unmasked &&
            question->programs[1])
            result->unmasked = without_masks(&trial);
    }
    arena_free(trial.arena);
    return *result;
}
