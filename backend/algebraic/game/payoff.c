// The mean of a payoff that is one constant once the tests are idealised. It then has that value
// under every strategy, but for the charges. Without picks, one run that pays more gives a lower
// bound too: it has at least the probability of its coins.
#include "backend/algebraic/game/game.h"

typedef struct {
    const Attempt *attempt;
    const Frame *frame;
    const Program *program;
    const Expr *payoff;
    Interval range;
    Estimate estimate;
} Weighing;

// It keeps just what the payoff reads. What is seen matters only to a cheat who has a pick.
static const Frame *frame_for(Arena *arena, const Weighing *weighing) {
    Frame *frame = NEW(arena, Frame);
    *frame =
        weighing->frame ? *weighing->frame : (Frame){weighing->attempt->question->frame->observer};
    frame->keeps_order = true;
    frame->every_prior = false;
    frame->is_blind = !footprint_of(arena, weighing->program)->bulk.has_picks;
    frame->kept.count = frame->kept.capacity = 0;
    CellSet reads = {.arena = arena};
    expr_visit_reads(weighing->payoff, cell_set_add, &reads);
    for (size_t i = 0; i < reads.cells.count; i++)
        PUSH(arena, frame->kept, (Kept){reads.cells.items[i], NULL, true});
    return frame;
}

// `permitted` is the bit that says whether the initial state meets the assumption.
static bool find_constant(const Rules *rules, Poly payoff, Poly permitted, Int *value) {
    Algebra *algebra = rules->algebra;
    if (poly_is_constant(poly_split(rules, payoff), value)) return true;
    for (int bit = 0; bit < 2; bit++) {
        *value = int_of(bit);
        const Poly gap =
            poly_subtract(algebra, payoff, poly_constant(algebra, payoff.ring, *value));
        if (PROVIDED(
                "the payoff is the constant",
                poly_vanishes_by_tests(
                    rules, poly_multiply(rules, gap, poly_convert(rules, permitted, gap.ring)))))
            return true;
    }
    return false;
}

// from + share × (to - from)
static Rat part_way(Arena *arena, Rat from, Rat to, Rat share) {
    return rat_keep(arena, rat_add(arena, from, rat_mul(arena, share, rat_sub(arena, to, from))));
}

// The run in which each coin of the payoff has its lowest value.
static void add_one_run(Weighing *weighing, const Rules *rules, Poly payoff) {
    Algebra *algebra = rules->algebra;
    Restriction *lowest = restriction_new(rules, algebra->scratch);
    const VariableVector coins = coins_under(algebra, payoff);
    Int runs = INT_ONE, value;
    for (size_t i = 0; i < coins.count; i++) {
        if (coins.items[i]->kind != VARIABLE_COIN) continue;
        runs = int_mul(algebra->scratch, runs, coins.items[i]->size);
        restrict_to_constant(lowest, coins.items[i], coins.items[i]->range.low);
    }
    if (int_is_zero(runs) || !PROVIDED("the run pays the same from every state",
                                       poly_is_constant(restricted(lowest, payoff), &value)))
        return;
    weighing->estimate.low =
        rat_max(weighing->estimate.low, part_way(algebra->halt->arena, weighing->range.low,
                                                 rat_of_int(value), (Rat){INT_ONE, runs}));
}

static void add_constant(Weighing *weighing, const Transcript *ideal, Rat value) {
    Arena *results = weighing->attempt->question->halt->arena;
    Estimate *estimate = &weighing->estimate;
    const Rat charge = total_charge(results, ideal);
    value = rat_keep(results, value);
    estimate->low = rat_max(estimate->low, part_way(results, value, weighing->range.low, charge));
    estimate->high = part_way(results, value, weighing->range.high, charge);
    add_lucks(results, &estimate->lucks, ideal);
}

static void weigh(void *context) {
    Weighing *weighing = context;
    const Attempt *attempt = weighing->attempt;
    const uint64_t started = budget_work_done();
    Inputs *inputs =
        inputs_for(attempt->question->halt, attempt->tactic, frame_for(arena_new(), weighing),
                   (const Program *[]){weighing->program, NULL}, attempt->answer->rule_uses);
    const Rules *rules = inputs->rules;
    Algebra *algebra = rules->algebra;
    Masker *masker = masker_new(rules, OWNER_IMPL, attempt->tactic->masking);
    Transcript *as_run = transcribe_game(inputs, weighing->program, masker);
    const RunOrder order = {OWNER_IMPL, .plays = true};
    transcript_rewrite_finals(rules, as_run);
    Poly payoff = poly_keep(algebra, value_at_end(inputs, as_run, order, weighing->payoff));
    require_valid_substitutions(algebra);
    weighing->estimate.has_run = true;
    Transcript *ideal = transcript_copy(rules, as_run);
    ideal->finals = (PolyVector){arena_copy(algebra->arena, &payoff, 1, sizeof payoff), 1, 1};
    idealise(rules, ideal, RAT_ONE);
    if (!as_run->picks.count) add_one_run(weighing, rules, payoff);
    Int value;
    if (!find_constant(rules, ideal->finals.items[0], assumption_bit(inputs), &value)) {
        weighing->estimate.obstacle = stubborn_check(rules, ideal, ideal->finals.items[0], RAT_ONE);
        return;
    }
    const Rat constant = rat_of_int(int_keep(algebra->arena, value));
    transcript_settle(rules, as_run);
    attempt->answer->points +=
        spot_check_luck(inputs, as_run, ideal, weighing->payoff, constant, started);
    add_constant(weighing, ideal, constant);
}

Estimate bound_payoff(const Attempt *attempt, const Frame *frame, const Program *program,
                      const Expr *payoff, Interval range) {
    Weighing weighing = {attempt, frame, program, payoff, range, {range.low, range.high}};
    const Obstacle obstacle = try_apart(attempt->question->halt, 0, weigh, &weighing);
    if (obstacle.reason) weighing.estimate.obstacle = obstacle;
    return weighing.estimate;
}

Estimate bound_mean(const Attempt *attempt, const Program *program, Interval range, Rat high) {
    const Question *question = attempt->question;
    const Expr *payoff = question->measure->secret.items[0];
    const Estimate anywhere = bound_payoff(attempt, question->frame, program, payoff, range);
    if (!anywhere.has_run ||
        bounds_suffice(question->thresholds, anywhere.low, rat_max(anywhere.high, high)))
        return anywhere;
    Arena *arena = arena_new();
    const Block prior = prior_of(arena, question);
    Estimate best = prior.count ? bound_payoff(attempt, question->frame,
                                               program_after(arena, prior, program), payoff, range)
                                : anywhere;
    arena_free(arena);
    const Rat low = rat_max(best.low, anywhere.low);
    if (rat_compare(anywhere.high, best.high) <= 0)
        best = anywhere;
    else
        mark_as_averaged(best.lucks);
    best.low = low;
    return best;
}
