// `within`: turns both programs into probabilities, and then tries simulators and bets, the
// cheapest first, until the tolerance is no longer between the bounds.
#include "backend/symbolic/gap.h"

static void sort_variables(Gap *gap) {
    Space *space = gap->space;
    const Variables inputs = space_state_variables(space, false);
    gap->finals = space_state_variables(space, true);
    assert(inputs.count + gap->finals.count == gap->comparison->state.count);
    gap->starts = space->frame->every_prior ? inputs : (Variables){0};
    gap->ends = space->frame->every_prior ? gap->finals : gap->comparison->state;
}

static Law law_of(const Gap *gap, const Side *side) {
    const SymbolicRun *run = side->run;
    return (Law){dd_apply(gap->dd, DD_RATIO, run->weight, dd_leaf(gap->dd, side->total)),
                 run->observed, run->unsummed};
}

// Both programs have the same prior, and every run on diagrams ends. So an input has the same
// probability in both. All bounds rest on that, so it is checked where the sums are cheap.
static void check_shares(const Gap *gap) {
    Dd share = gap->impl.chances;
    if (dd_try_sum(gap->dd, &share, gap->finals, USUAL_PATIENCE) &&
        dd_try_sum(gap->dd, &share, own_variables(gap, &gap->impl), USUAL_PATIENCE) &&
        share != gap->share)
        halt_with(gap->space->words.halt, HALT_REJECTED, (Span){0},
                  "the diagrams of the two programs have different priors");
}

static void find_laws(Gap *gap) {
    Diagrams *dd = gap->dd;
    gap->spec = law_of(gap, &gap->comparison->sides[0]);
    gap->impl = law_of(gap, &gap->comparison->sides[1]);
    gap->share = dd_abstract(dd, DD_ADD, dd_abstract(dd, DD_ADD, gap->spec.chances, gap->finals),
                             own_variables(gap, &gap->spec));
    check_shares(gap);
    if (!gap->space->frame->every_prior) return;
    gap->spec.chances = dd_apply(dd, DD_RATIO, gap->spec.chances, gap->share);
    gap->impl.chances = dd_apply(dd, DD_RATIO, gap->impl.chances, gap->share);
    gap->share = dd_nonzero(dd, gap->share);
}

// A start where the effects differ much; or, if one is too dear to find, where the implementation
// often ends as the specification cannot.
static const bool *start_of_wrong_results(const Gap *gap) {
    Diagrams *dd = gap->dd;
    const Variables of_spec = own_variables(gap, &gap->spec),
                    of_impl = own_variables(gap, &gap->impl);
    Dd expected = gap->spec.chances, actual = gap->impl.chances;
    if (dd_try_sum(dd, &expected, of_spec, gap->space->patience) &&
        dd_try_sum(dd, &actual, of_impl, gap->space->patience))
        return highest_sum(gap, dd_excess(dd, actual, expected), (Variables){0}).start;
    return highest_sum(gap, dd_if(dd, states_possible(gap), DD_ZERO, gap->impl.chances), of_impl)
        .start;
}

// Sums out up to `count` coins, those nearest the root.
static void sum_out(const Gap *gap, Law *law, size_t count) {
    if (!law->unsummed.count) return;
    law->unsummed = dd_in_order(gap->space->words.arena, gap->dd, law->unsummed);
    if (count > law->unsummed.count) count = law->unsummed.count;
    law->unsummed.count -= count;
    law->chances = dd_abstract(gap->dd, DD_ADD, law->chances,
                               (Variables){law->unsummed.items + law->unsummed.count, count, 0});
}

// With all its coins fixed a program has one result, which is far from a random one. To match
// 2**n probabilities it needs n coins; the others may only say whether it goes wrong.
static void match_coins(Gap *gap) {
    sum_out(gap, &gap->spec, SIZE_MAX);
    const size_t values = dd_leaves(gap->space->words.arena, gap->dd, gap->spec.chances).count;
    if (values > 2) sum_out(gap, &gap->impl, int_bits(int_of_size(values - 2)));
}

static void search(Gap *gap) {
    const bool *worst = try_least_simulator(gap);
    if (!gap_is_settled(gap)) try_bets_from(gap, start_of_wrong_results(gap));
    try_bets_from(gap, worst);
    try_blind_bets(gap);
    try_shared_coins(gap);
    if (gap_is_settled(gap)) return;
    match_coins(gap);
    try_simulators(gap);
    if (gap_is_settled(gap) || !gap->impl.unsummed.count) return;
    sum_out(gap, &gap->impl, SIZE_MAX);
    gap->tried.count = 0;
    search(gap);
}

Gap symbolic_bounds(const Question *question, VariableOrder order, uint64_t patience,
                    const Rat *tolerance) {
    Comparison *comparison = comparison_plan(question, order);
    Space *space = &comparison->space;
    space->may_keep_coins = true;
    space->patience = patience;
    comparison_run(comparison);
    comparison_find_totals(comparison);
    Gap gap = {comparison,
               space,
               space->words.dd,
               .tolerance = tolerance,
               .lower = RAT_ZERO,
               .upper = RAT_ONE,
               .upper_basis = BASIS_SIMULATOR};
    sort_variables(&gap);
    find_laws(&gap);
    search(&gap);
    if (rat_compare(gap.lower, gap.upper) > 0)
        halt_with(question->halt, HALT_REJECTED, (Span){0}, "the bounds on a distance cross");
    return gap;
}

void symbolic_within(const Question *question, VariableOrder order, Answer *answer) {
    const Gap gap = symbolic_bounds(question, order, USUAL_PATIENCE, &question->tolerance);
    Arena *arena = gap.space->words.arena;
    if (!gap_is_settled(&gap))
        halt_with(question->halt, HALT_UNSUPPORTED, (Span){0},
                  "it can only say that the distance lies between %s and %s",
                  rat_string(arena, gap.lower), rat_string(arena, gap.upper));
    const bool holds = rat_compare(gap.upper, question->tolerance) <= 0;
    answer->value = real_of(rat_keep(question->arena, holds ? gap.upper : gap.lower));
    answer->basis = holds ? gap.upper_basis : gap.lower_basis;
    symbolic_settle(gap.comparison, answer, holds);
    Counterexample example;
    if (!holds && question->wants_example && tell_bet(&gap, &example))
        answer->example = counterexample_keep(question->halt, example);
}
