// The course of a search for a strategy: the program is run once more on polynomials, and each
// strategy that she can carry out is tried on the claim, or on the measure.
#include "backend/algebraic/game/hunt.h"

typedef struct {
    const Attempt *attempt;
    bool reversed;
    Thresholds thresholds;
    Interval range; // of a measure's payoff
    Estimate *estimate;
    Block prior; // that stands in front of the program
    Target target;
    Bets *bets; // or NULL, for a measure
} Hunt;

// Those that a run has read, and those that the assumption does.
static CellVector initial_globals(Inputs *inputs) {
    Algebra *algebra = inputs->rules->algebra;
    CellSet globals = {.arena = algebra->arena};
    if (inputs->frame->assuming) expr_visit_reads(inputs->frame->assuming, cell_set_add, &globals);
    for (size_t id = 0; id < algebra->variables.count; id++) {
        const Variable *input = algebra->variables.items[id];
        if (input->kind == VARIABLE_INPUT && !is_pick(input)) cell_set_add(&globals, input->cell);
    }
    for (size_t i = 0; i < globals.cells.count; i++) input_value(inputs, globals.cells.items[i]);
    cells_sort(globals.cells);
    return globals.cells;
}

// The copies of initial values would be statements that the program does not have.
static const Frame *frame_for_hunt(const Frame *original) {
    Arena *arena = arena_new();
    Frame frame = *original;
    frame.every_prior = false;
    frame.kept.items = arena_copy(arena, frame.kept.items, frame.kept.count, sizeof(Kept));
    for (size_t i = 0; i < frame.kept.count; i++) frame.kept.items[i].copy = NULL;
    return frame_in_order(arena, &frame);
}

// A measure has no one initial state, so she forgets what her own variables begin with.
static const Program *with_her_own_set(Arena *arena, const Observer *cheat,
                                       const Program *program) {
    const CellVector globals = footprint_of(arena, program)->touched;
    Block settings = {0};
    for (size_t i = 0; i < globals.count; i++) {
        const Domain *domain = globals.items[i]->domain;
        if (!is_cheats_own(cheat, globals.items[i])) continue;
        const Rat value =
            domain_value(arena, domain, fill_position(arena, domain->size, FILL_ONE, NULL));
        PUSH(arena, settings,
             assignment_of(arena, globals.items[i],
                           expr_constant(arena, (Span){0}, domain->sort, value)));
    }
    return program_after(arena, settings, program);
}

static Target target_for(const Attempt *attempt, const Program *program, Block prior) {
    const Question *question = attempt->question;
    Inputs *inputs = inputs_for(question->halt, attempt->tactic, frame_for_hunt(question->frame),
                                question->programs, attempt->answer->rule_uses);
    const Rules *rules = inputs->rules;
    Algebra *algebra = rules->algebra;
    Target target = {attempt, rules, algebra, inputs,
                     question->wants_strategy ? question->halt->arena : algebra->arena};
    target.program = program_with_errors(target.arena, algebra, inputs->frame->observer, program);
    if (has_payoff(question))
        target.program = with_her_own_set(target.arena, inputs->frame->observer, target.program);
    if (prior.count) target.program = program_after(target.arena, prior, target.program);
    const RunOrder order = {OWNER_IMPL, &masker_new(rules, OWNER_IMPL, MASKING_CAUSAL)->guide,
                            .plays = true, .lists_own_values = true};
    target.transcript = transcript_copy(rules, transcribe(inputs, target.program, order));
    idealise(rules, target.transcript, RAT_ONE);
    return target;
}

// Single runs show whether the strategy may be worth a bound. Returns the one that pays most.
static Trial best_trial(const Hunt *hunt, const Program *played, Rat *most) {
    static const Fill fills[] = {FILL_RANDOM, FILL_LOW},
                      starts[] = {FILL_ONE, FILL_LOW, FILL_RANDOM};
    const Target *target = &hunt->target;
    Algebra *algebra = target->algebra;
    Arena *arena = arena_new();
    const Plan plan = plan_program(arena, target->inputs->frame, played);
    Trial best = {{0}};
    *most = hunt->range.low;
    uint64_t seed = SEED_OF_A_HUNT;
    for (size_t i = 0; i < COUNT_OF(starts) * COUNT_OF(fills); i++) {
        const Point point = point_filled(algebra, starts[i % COUNT_OF(starts)], FILL_LOW, &seed);
        point_from_assumption(target->inputs, 0, point);
        Opening opening;
        if (!opening_at(target, point, &opening)) continue;
        const Trial trial = {opening.state, fills[i / COUNT_OF(starts)], SEED_OF_A_HUNT};
        Evaluator *end = run_trial(arena, target, &plan, trial);
        const Rat paid =
            end ? evaluate(end, hunt->attempt->question->measure->secret.items[0]) : *most;
        if (rat_compare(paid, *most) <= 0) continue;
        *most = rat_keep(algebra->arena, paid);
        best = trial;
    }
    arena_free(arena);
    return best;
}

static bool try_play(const Hunt *hunt, Playbook *playbook) {
    const Question *question = hunt->attempt->question;
    Arena *results = question->halt->arena;
    Estimate *mean = hunt->estimate;
    const Program *played = playbook_program(playbook);
    Rat most;
    const Trial trial = best_trial(hunt, played, &most);
    if (rat_equal(most, hunt->range.low)) return false;
    const Rat low = bound_mean(hunt->attempt, played, hunt->range, mean->high).low;
    const int gain = rat_compare(low, mean->low);
    if (gain < 0 || (!gain && (mean->has_strategy || rat_equal(low, hunt->range.low))))
        return false;
    mean->low = low;
    mean->has_strategy = true;
    const Exploit exploit = {
        .measure = question->measure,
        .deeds = question->wants_example ? tell_trial(&hunt->target, played, trial) : (Deeds){0},
        .real = low,
        .is_bound = true,
        .needs_luck = trial.fill == FILL_LOW && rat_compare(low, (Rat){INT_ONE, int_of(2)}) < 0,
        .ruse = question->wants_strategy
                    ? arena_copy(results, &(Ruse){played, .wins = {low}}, 1, sizeof(Ruse))
                    : NULL};
    if (question->wants_example) mean->exploit = arena_copy(results, &exploit, 1, sizeof exploit);
    return bounds_suffice(hunt->thresholds, mean->low, mean->high);
}

static bool try_strategy(void *context, const Poly *errors) {
    Hunt *hunt = context;
    Arena *arena = arena_new();
    Playbook *playbook = playbook_new(arena, &hunt->target, errors);
    const bool is_enough =
        playbook && (hunt->bets ? try_bets(hunt->bets, playbook) : try_play(hunt, playbook));
    arena_free(arena);
    return is_enough;
}

static void hunt_for_attack(void *context) {
    Hunt *hunt = context;
    const Program *const *programs = hunt->attempt->question->programs;
    Target *target = &hunt->target;
    *target = target_for(hunt->attempt, programs[!hunt->reversed], (Block){0});
    Transcript *spec = transcribe_game(target->inputs, programs[hunt->reversed],
                                       masker_new(target->rules, OWNER_SPEC, MASKING_CAUSAL));
    transcript_settle(target->rules, spec);
    require_valid_substitutions(target->algebra);
    target->globals = initial_globals(target->inputs);
    hunt->bets = bets_new(target, spec, programs[hunt->reversed], hunt->thresholds, hunt->estimate);
    visit_strategies(target, try_strategy, hunt);
}

static void hunt_for_play(void *context) {
    Hunt *hunt = context;
    hunt->target = target_for(hunt->attempt, hunt->attempt->question->programs[0], hunt->prior);
    hunt->target.globals = initial_globals(hunt->target.inputs);
    visit_strategies(&hunt->target, try_strategy, hunt);
}

// An attack that exists is mostly among the first few, so a long search would only put off the
// report.
static uint64_t work_for_a_hunt(const Question *question) {
    enum { WORK_FOR_ANY_HUNT = 1 << 26, WORK_FOR_A_STATEMENT = 1 << 12 };
    uint64_t statements = 0;
    for (size_t k = 0; k < 2; k++)
        statements += footprint_of(question->arena, question->programs[k])->bulk.statements;
    return WORK_FOR_ANY_HUNT + WORK_FOR_A_STATEMENT * statements;
}

// A strategy has one pick for each statement, so no loop may run it twice.
static bool has_loops(const Question *question, size_t side) {
    return footprint_of(question->arena, question->programs[side])->bulk.has_loops;
}

// A bet is on states of her own choice, which a prior of the claim's may not have.
void find_attack(const Attempt *attempt, bool reversed, Thresholds thresholds, Estimate *distance) {
    const Question *question = attempt->question;
    if (PROVIDED("the claim is about every prior", !question->frame->given) &&
        !has_loops(question, !reversed))
        try_apart(question->halt, work_for_a_hunt(question), hunt_for_attack,
                  &(Hunt){attempt, reversed, thresholds, .estimate = distance});
}

// A key among the globals falls out of a check only as a coin. An attack file has its own `given`.
void find_play(const Attempt *attempt, Interval range, Estimate *mean) {
    const Question *question = attempt->question;
    if (has_loops(question, 0)) return;
    Hunt hunt = {attempt, false, question->thresholds, range, mean};
    try_apart(question->halt, work_for_a_hunt(question), hunt_for_play, &hunt);
    if (bounds_suffice(question->thresholds, mean->low, mean->high) || question->frame->given)
        return;
    hunt.prior = prior_of(question->halt->arena, question);
    if (hunt.prior.count)
        try_apart(question->halt, work_for_a_hunt(question), hunt_for_play, &hunt);
}
