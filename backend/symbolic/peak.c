// The greatest, over the starts, of a sum over all other variables.
//
// That sum may have a leaf for each start. Then the variables are taken from the bottom up, and a
// few of the start's are maximised as soon as the sums have gone a little way past them. This lets
// them depend on the summed variables that lie above, which can only raise the result. Low bits lie
// above in arithmetic, and knowing those seldom helps in choosing the high ones.
#include "backend/symbolic/gap.h"

enum { BLOCK = 3 };

// Some of the start's variables, and the diagram just before they were maximised.
typedef struct {
    Variables variables;
    Dd before;
} Stage;

typedef VECTOR(Stage) Stages;

static Variables slice(Variables variables, size_t from, size_t to) {
    return (Variables){from < to ? variables.items + from : NULL, to - from, 0};
}

// How many of the ordered variables lie below this one.
static size_t count_below(Diagrams *dd, Variables ordered, Variable variable) {
    const uint64_t rank = dd_rank(dd, dd_variable(dd, variable));
    size_t count = 0;
    while (count < ordered.count && dd_rank(dd, dd_variable(dd, ordered.items[count])) < rank)
        count++;
    return count;
}

static Stages eliminate_in_blocks(const Gap *gap, Dd *f, Variables summed) {
    Diagrams *dd = gap->dd;
    Arena *arena = gap->space->words.arena;
    const Variables starts = dd_in_order(arena, dd, gap->starts);
    summed = dd_in_order(arena, dd, summed);
    // Every start's variable could depend on a flag above them all.
    const size_t below = count_below(dd, summed, starts.items[starts.count - 1]);
    if (dd_try_sum(dd, f, slice(summed, below, summed.count), gap->space->patience))
        summed.count = below;
    Stages stages = {0};
    for (size_t at = 0, done = 0; at < starts.count; at += BLOCK) {
        const size_t end = at + BLOCK < starts.count ? at + BLOCK : starts.count,
                     reach = end + BLOCK < starts.count
                                 ? count_below(dd, summed, starts.items[end + BLOCK])
                                 : summed.count;
        const Stage stage = {slice(starts, at, end),
                             dd_abstract(dd, DD_ADD, *f, slice(summed, done, reach))};
        PUSH(arena, stages, stage);
        *f = dd_abstract(dd, DD_MAX, stage.before, stage.variables);
        done = reach;
    }
    return stages;
}

// From the top down, each block gets the values that are best after those above it.
static const bool *climb(const Gap *gap, Stages stages, Variables summed) {
    Diagrams *dd = gap->dd;
    Arena *arena = gap->space->words.arena;
    bool *start = NEW_ARRAY(arena, bool, dd_variable_count(dd));
    Variables chosen = {0};
    for (size_t k = stages.count; k-- > 0;) {
        const Stage *stage = &stages.items[k];
        const Dd sums =
            dd_abstract(dd, DD_ADD, dd_and(dd, stage->before, dd_agrees(dd, chosen, start)),
                        variables_join(gap->space, chosen, summed));
        const bool *best = dd_pick(arena, dd,
                                   dd_apply(dd, DD_OPERATOR + EXPR_EQUAL, sums,
                                            dd_abstract(dd, DD_MAX, sums, stage->variables)));
        for (size_t i = 0; i < stage->variables.count; i++) {
            const Variable variable = stage->variables.items[i];
            start[variable] = best[variable];
            PUSH(arena, chosen, variable);
        }
    }
    return start;
}

Peak highest_sum(const Gap *gap, Dd f, Variables others) {
    Diagrams *dd = gap->dd;
    Space *space = gap->space;
    if (f == DD_ZERO) return (Peak){RAT_ZERO, NULL};
    Variables summed = variables_join(space, gap->ends, others);
    if (!gap->starts.count) return (Peak){gap_sum(gap, f, summed), climb(gap, (Stages){0}, summed)};
    // A start that could depend on its end would gain much, and there are mostly few ends to sum.
    if (dd_try_sum(dd, &f, gap->ends, USUAL_PATIENCE)) summed = others;
    Stages stages = {0};
    if (dd_try_sum(dd, &f, summed, space->patience)) {
        PUSH(space->words.arena, stages, (Stage){gap->starts, f});
        f = dd_abstract(dd, DD_MAX, f, gap->starts);
    } else {
        stages = eliminate_in_blocks(gap, &f, summed);
    }
    return (Peak){dd_value(dd, f), climb(gap, stages, summed)};
}
