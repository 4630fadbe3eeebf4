// Single runs: the one that `run` asks for, and those that show two programs to end differently.
//
// An engine proves that they do. Its example gives the start, and a search among coins then finds a
// run of the implementation that bears it out.
#include "backend/judge/job.h"

enum { MOST_TRIES = 20000, WORK_FOR_TRIES = 1 << 24 };

void judge_run(Job *job) {
    const Directive *directive = job->claim.directive;
    const Frame frame =
        frame_for_cells(job->arena, directive, job->claim.observer, directive->spec,
                        globals_touched(job->arena, directive, directive->spec).cells);
    Journal *journal = NEW(job->halt->arena, Journal);
    job->judgement->journal = journal;
    journal_write(job->halt->arena, job->halt,
                  &(JournalOrder){&frame, directive->spec,
                                  directive->observers.count ? job->claim.observer : NULL,
                                  job->wants.seed, FILL_RANDOM,
                                  .most_entries = job->wants.run_length},
                  journal);
    if (!journal->has_start) {
        rule_out_faults(job, &frame, NEW(job->arena, Program)); // there may be no such state at all
        halt_with(job->halt, HALT_UNDECIDED, directive->assuming_span,
                  "no state that was drawn met this assumption; set one with 'given { x := … }'");
    }
    decide(job, true);
}

typedef struct {
    Job *job;
    Counterexample example;
    Frame frame; // at the example's start
} Search;

// `part` has some of the cells of `whole`, in the same order.
static bool includes(State whole, State part) {
    size_t matched = 0;
    for (size_t i = 0; i < whole.count && matched < part.count; i++)
        matched += whole.items[i].cell == part.items[matched].cell &&
                   rat_equal(whole.items[i].value, part.items[matched].value);
    return matched == part.count;
}

static JournalOrder nth_order(const Search *search, size_t side, size_t number) {
    static const Fill fills[] = {FILL_RANDOM, FILL_RANDOM, FILL_RANDOM,
                                 FILL_LOW,    FILL_ONE,    FILL_HIGH};
    const Directive *directive = search->job->claim.directive;
    const size_t turn = number < COUNT_OF(fills) ? number : 0;
    return (JournalOrder){&search->frame, side ? directive->impl : directive->spec, .seed = number,
                          .fill = !turn && number % 2 ? FILL_ANY_OF_THESE : fills[turn],
                          .script = side && number == 2 ? search->example.script : (Script){0}};
}

static const Journal *journal_of(Arena *arena, Halt *halt, JournalOrder order) {
    Journal *journal = NEW(arena, Journal);
    journal_write(arena, halt, &order, journal);
    return journal;
}

// The implementation must end in the case if it does so more often than the specification, and
// outside it otherwise. Any other end will do against a specification that tosses no coin.
static bool bears_out(const Search *search, const Journal *spec, const Journal *impl) {
    const Counterexample *example = &search->example;
    if (!spec->has_end || !impl->has_end || includes(impl->end, spec->end)) return false;
    if (example->cases_by_start && !spec->tosses) return true;
    const bool is_likelier =
        (rat_compare(example->leakier, example->safer) > 0) != example->reversed;
    const State final = example->cases.items[0].final;
    return includes(impl->end, final) == is_likelier && includes(spec->end, final) != is_likelier;
}

static void find_runs(void *context) {
    Search *search = context;
    Halt *halt = search->job->halt;
    Arena *scratch = arena_new();
    const uint64_t deadline = budget_work_done() + WORK_FOR_TRIES;
    for (size_t number = 0; number < 3 || (number < MOST_TRIES && budget_work_done() < deadline);
         number++) {
        JournalOrder orders[] = {nth_order(search, 0, number), nth_order(search, 1, number)};
        arena_reset(scratch);
        if (!bears_out(search, journal_of(scratch, halt, orders[0]),
                       journal_of(scratch, halt, orders[1])))
            continue;
        orders[1].most_entries = search->job->wants.run_length;
        for (size_t side = 0; side < 2; side++)
            search->example.runs[side] = journal_of(halt->arena, halt, orders[side]);
        search->job->judgement->example = counterexample_keep(halt, search->example);
        return;
    }
}

void add_runs(Job *job, const Frame *frame) {
    const Counterexample *example = job->judgement->example;
    if (example->story != STORY_FUNCTIONAL || !job->wants.run_length) return;
    Start start = {.probability = RAT_ONE};
    if (example->cases_by_start)
        start.state = example->starts.items[example->cases.items[0].start].state;
    const Starts starts = example->cases_by_start ? (Starts){&start, 1, 1} : example->starts;
    try_extra(job, 0, find_runs,
              &(Search){job, *example,
                        starts.count ? frame_at_starts(job->arena, frame, starts, false) : *frame});
}

static void record_waves(void *context) {
    Job *job = context;
    Judgement *judgement = job->judgement;
    const Directive *directive = job->claim.directive;
    const Counterexample *example = judgement->example;
    const Program *bench = directive->impl;
    if (example &&
        (example->story == STORY_FUNCTIONAL ? !footprint_of(job->arena, bench)->bulk.has_devices
                                            : example->reversed))
        bench = directive->spec;
    for (size_t i = judgement->probings.count; i-- > 0;) {
        const Probing *probing = judgement->probings.items[i];
        if (probing->program) bench = probing->pair ? probing->pair_program : probing->program;
        if (probing->program && probing->condition) example = probing->pair;
    }
    if (!example || !bench || bench->is_folded ||
        !footprint_of(job->arena, bench)->bulk.has_devices)
        return;
    const Frame frame = frame_for_cells(job->arena, directive, job->claim.observer, bench,
                                        globals_touched(job->arena, directive, bench).cells);
    judgement->waves = waves_of(job->halt, &frame, bench, example);
}

void add_waves(Job *job) {
    if (job->claim.directive->devices.count) try_extra(job, 0, record_waves, job);
}
