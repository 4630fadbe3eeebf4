// `epsilon` and `delta` on diagrams. The program has no effect, so its run gives the likelihood
// L(x, o) of what is seen from each initial state. `Step` is then run from x, with variables for
// its result x' beside those of x, which gives all pairs of neighbours as one condition.
#include "backend/measure/divergence.h"
#include "backend/symbolic/comparison.h"

typedef struct {
    const Question *question;
    Space *space;
    const SymbolicRun *run;
    Dd permitted, likelihoods;
    Rat worst; // so far: a ratio, or a δ
    bool is_infinite, has_neighbours;
    bool *states[2]; // where it is met; both have the same observations
} Inquiry;

// Each state and each of its neighbours, in a space whose final words are the neighbour's.
typedef struct {
    Space space;
    Dd pairs, looks_alike;
    Dd is_same;         // x = x'
    Variables from, to; // those of x that Step may change, and their twins in x'
} Neighbourhood;

static Dd operate_on(Diagrams *dd, ExprKind kind, Dd a, Dd b) {
    return dd_apply(dd, DD_OPERATOR + kind, a, b);
}

// Takes the greatest of `values` for the worst, if it is worse. Returns where it is; or DD_ZERO.
static Dd raise_worst(Inquiry *inquiry, Dd values) {
    Diagrams *dd = inquiry->space->words.dd;
    const Dd most = dd_abstract(dd, DD_MAX, values, space_variables(inquiry->space));
    if (rat_compare(dd_value(dd, most), inquiry->worst) <= 0) return DD_ZERO;
    inquiry->worst = dd_value(dd, most);
    return operate_on(dd, EXPR_EQUAL, values, most);
}

static Dd weigh_ratios(Inquiry *inquiry, Dd own, Dd theirs) {
    Diagrams *dd = inquiry->space->words.dd;
    const Dd telltale = dd_if(dd, dd_nonzero(dd, theirs), DD_ZERO, dd_nonzero(dd, own));
    if (telltale == DD_ZERO) return raise_worst(inquiry, dd_apply(dd, DD_RATIO, own, theirs));
    inquiry->is_infinite = true;
    return telltale;
}

// Of the worst pairs, it returns the observations that add most.
static Dd weigh_excess(Inquiry *inquiry, Dd own, Dd theirs) {
    Diagrams *dd = inquiry->space->words.dd;
    const Variables observed = inquiry->run->observed;
    const Dd allowed = dd_and(dd, theirs, dd_leaf(dd, inquiry->question->measure->alpha)),
             excess = dd_apply(dd, DD_MAX, DD_ZERO, operate_on(dd, EXPR_SUBTRACT, own, allowed));
    const Dd there =
        dd_and(dd, raise_worst(inquiry, dd_abstract(dd, DD_ADD, excess, observed)), excess);
    return dd_and(dd, dd_nonzero(dd, there),
                  operate_on(dd, EXPR_EQUAL, there, dd_abstract(dd, DD_MAX, there, observed)));
}

// Without Step, all states that look alike are neighbours, so only their extremes matter.
static void weigh_classes(Inquiry *inquiry) {
    Space *space = inquiry->space;
    Diagrams *dd = space->words.dd;
    const Dd class_sizes = dd_abstract(dd, DD_ADD, inquiry->permitted, space->hidden);
    inquiry->has_neighbours = operate_on(dd, EXPR_GREATER, class_sizes, DD_ONE) != DD_ZERO;
    const Dd room =
        dd_and(dd, inquiry->permitted, operate_on(dd, EXPR_SUBTRACT, DD_ONE, inquiry->likelihoods));
    const Dd extremes[] = {
        dd_abstract(dd, DD_MAX, inquiry->likelihoods, space->hidden),
        operate_on(dd, EXPR_SUBTRACT, DD_ONE, dd_abstract(dd, DD_MAX, room, space->hidden))};
    const Dd worst = weigh_ratios(inquiry, extremes[0], extremes[1]);
    if (worst == DD_ZERO) return;
    const Dd seen = dd_agrees(dd, variables_join(space, space->visible, inquiry->run->observed),
                              dd_pick(space->words.arena, dd, worst));
    for (size_t k = 0; k < 2; k++)
        inquiry->states[k] = dd_pick(space->words.arena, dd,
                                     operate_on(dd, EXPR_EQUAL,
                                                dd_if(dd, dd_and(dd, seen, inquiry->permitted),
                                                      inquiry->likelihoods, dd_leaf(dd, rat_of(2))),
                                                extremes[k]));
}

// The same cells, with no prior, for an observer who sees nothing.
static const Frame *frame_for_step(Arena *arena, const Frame *frame, const Program *step) {
    Frame bare = {frame->observer, .is_blind = true};
    for (size_t i = 0; i < frame->kept.count; i++)
        PUSH(arena, bare.kept, (Kept){frame->kept.items[i].cell, NULL, false});
    Frame *result = NEW(arena, Frame);
    *result = frame_with_copies(arena, &bare, step);
    return result;
}

static void add_twin(Neighbourhood *near, size_t kept) {
    Space *space = &near->space;
    Diagrams *dd = space->words.dd;
    const Word before = space->initial[kept], after = space_state_word(space, kept, true, &before);
    const Dd is_same = word_compare(&space->words, EXPR_EQUAL, before, after);
    near->is_same = dd_and(dd, near->is_same, is_same);
    if (observer_sees(space->frame->observer, space->frame->kept.items[kept].cell))
        near->looks_alike = dd_and(dd, near->looks_alike, is_same);
    for (size_t bit = 0; bit + 1 < before.width; bit++) {
        PUSH(space->words.arena, near->from, dd_root(dd, before.bits[bit]));
        PUSH(space->words.arena, near->to, dd_root(dd, after.bits[bit]));
    }
}

// The same function of x', in place of x.
static Dd at_neighbour(const Neighbourhood *near, Dd f) {
    Diagrams *dd = near->space.words.dd;
    return dd_abstract(dd, DD_MAX, dd_and(dd, f, near->is_same), near->from);
}

static Neighbourhood neighbourhood_of(const Inquiry *inquiry, const Plan *step) {
    const Space *first = inquiry->space;
    Arena *arena = first->words.arena;
    Diagrams *dd = first->words.dd;
    const size_t count = step->frame->kept.count;
    Neighbourhood near = {*first, .looks_alike = DD_ONE, .is_same = DD_ONE};
    near.space.frame = step->frame;
    near.space.initial = NEW_ARRAY(arena, Word, count);
    near.space.final = NEW_ARRAY(arena, Word, count);
    near.space.hidden = near.space.visible = (Variables){0};
    for (size_t i = 0; i < count; i++) {
        near.space.initial[i] =
            first->frame->kept.items[i].assigned ? first->final[i] : first->initial[i];
        if (step->frame->kept.items[i].assigned) add_twin(&near, i);
    }
    const Dd needed[] = {inquiry->permitted, inquiry->likelihoods, near.looks_alike, near.is_same};
    for (size_t i = 0; i < COUNT_OF(needed); i++) PUSH(arena, near.space.pinned, needed[i]);
    const SymbolicRun *run = run_plan(&near.space, step, inquiry->permitted);
    const Dd reaches = dd_nonzero(dd, dd_abstract(dd, DD_MAX, run->weight, run->observed));
    near.pairs = dd_and(dd, dd_if(dd, near.is_same, DD_ZERO, reaches),
                        at_neighbour(&near, inquiry->permitted));
    return near;
}

static void weigh_neighbours(Inquiry *inquiry, const Plan *step) {
    Arena *arena = inquiry->space->words.arena;
    Diagrams *dd = inquiry->space->words.dd;
    const Neighbourhood near = neighbourhood_of(inquiry, step);
    inquiry->has_neighbours = near.pairs != DD_ZERO;
    const Dd rows[] = {dd_and(dd, near.pairs, inquiry->likelihoods),
                       dd_and(dd, near.pairs, at_neighbour(&near, inquiry->likelihoods))};
    for (size_t own = 0; own < 2 && !inquiry->is_infinite; own++) {
        const Dd worst =
            (inquiry->question->measure->kind == MEASURE_DELTA ? weigh_excess : weigh_ratios)(
                inquiry, rows[own], dd_and(dd, near.looks_alike, rows[!own]));
        if (worst == DD_ZERO) continue;
        for (size_t k = 0; k < 2; k++) inquiry->states[k] = dd_pick(arena, dd, worst);
        for (size_t i = 0; i < near.from.count; i++)
            inquiry->states[!own][near.from.items[i]] = inquiry->states[!own][near.to.items[i]];
    }
}

// She sees a visible input without any step that shows it.
static Events visible_differences(const Space *space, const State states[2]) {
    Arena *arena = space->words.arena;
    Events events = {0};
    for (size_t i = 0; i < space->frame->kept.count; i++) {
        const Setting own = states[0].items[i];
        if (space->frame->kept.items[i].assigned ||
            !observer_sees(space->frame->observer, own.cell) ||
            rat_equal(own.value, states[1].items[i].value))
            continue;
        const char *value = value_string(arena, &space->words.halt->module->symbols,
                                         own.cell->domain->sort, own.value);
        PUSH(arena, events,
             (Event){.text = string_format(arena, "%s = %s", own.cell->name, value)});
    }
    return events;
}

static const Neighbours *tell_worst(const Inquiry *inquiry) {
    Space *space = inquiry->space;
    Arena *arena = space->words.halt->arena;
    Diagrams *dd = space->words.dd;
    Neighbours *told = NEW(arena, Neighbours);
    told->measure = inquiry->question->measure->span;
    const Dd seen =
        dd_and(dd, dd_agrees(dd, space->visible, inquiry->states[0]), inquiry->likelihoods);
    for (size_t k = 0; k < 2; k++) {
        told->states[k] = state_keep(arena, space_state(space, true, inquiry->states[k]));
        told->likelihoods[k] = rat_keep(arena, dd_evaluate(dd, seen, inquiry->states[k]));
    }
    told->observation = observations_label(&space->words, inquiry->run, inquiry->states[0],
                                           visible_differences(space, told->states));
    return told;
}

void symbolic_privacy(const Question *question, VariableOrder order, Answer *answer) {
    Arena *arena = arena_new();
    const uint64_t started = budget_work_done();
    const Program *step = question->measure->second;
    Plan plans[2] = {plan_program(arena, question->frame, question->programs[0])};
    if (step) plans[1] = plan_program(arena, frame_for_step(arena, question->frame, step), step);
    Space space = space_new(question->halt, plans, step ? 2 : 1, order);
    Diagrams *dd = space.words.dd;
    const SymbolicRun *run = run_plan(&space, &plans[0], DD_ONE);
    checked_total(run, started, answer);
    const Dd prior = dd_abstract(dd, DD_ADD, run->weight, run->observed);
    const MeasureKind kind = question->measure->kind;
    Inquiry inquiry = {question,
                       &space,
                       run,
                       dd_nonzero(dd, prior),
                       dd_apply(dd, DD_RATIO, run->weight, prior),
                       .worst = rat_of(kind == MEASURE_EPSILON)};
    if (step)
        weigh_neighbours(&inquiry, &plans[1]);
    else
        weigh_classes(&inquiry);
    answer->value = divergence_value(question->arena, (Divergence){kind},
                                     (Score){inquiry.worst, inquiry.is_infinite});
    answer->has_no_neighbours = !inquiry.has_neighbours;
    if (question->wants_example && inquiry.states[0]) answer->neighbours = tell_worst(&inquiry);
}
