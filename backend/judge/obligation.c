// Takes an obligation through its phases, and combines the judgements at the end.
#include "backend/judge/obligation.h"

#include <stdlib.h>

// Once an obligation is settled, its other observers get this many phases in all.
enum { PHASES_OF_GRACE = 2 };

size_t observer_count(const Directive *directive) {
    return directive->observers.count ? directive->observers.count : 1;
}

const Observer *observer_at(const Directive *directive, size_t position) {
    assert(position < observer_count(directive));
    return directive->observers.count ? &directive->observers.items[position] : &the_outsider;
}

Obligation obligation_new(Arena *arena, const Module *module, const Directive *directive) {
    Obligation obligation = {module, directive,
                             NEW_ARRAY(arena, Judgement, observer_count(directive)),
                             .verdict = VERDICT_UNDECIDED};
    for (size_t i = 0; i < observer_count(directive); i++) {
        obligation.judgements[i].verdict = VERDICT_UNDECIDED;
        PUSH(arena, obligation.open, i);
    }
    return obligation;
}

// An engine that this phase did not reach stands where an earlier one left it.
static void keep_setbacks(Arena *arena, Judgement *judgement, const Judgement *before) {
    for (size_t i = 0; i < before->setbacks.count; i++) {
        size_t at = 0;
        while (at < judgement->setbacks.count &&
               judgement->setbacks.items[at].engine != before->setbacks.items[i].engine)
            at++;
        if (at == judgement->setbacks.count)
            PUSH(arena, judgement->setbacks, before->setbacks.items[i]);
    }
}

void obligation_judge(Obligation *obligation, Arena *arena, size_t observer, Wants wants,
                      Limits limits) {
    const Directive *directive = obligation->directive;
    Judgement *judgement = &obligation->judgements[observer];
    assert(judgement->verdict == VERDICT_UNDECIDED);
    const bool timed = limits.bounds.seconds > 0;
    if (timed) limits.bounds.seconds -= budget_now() - obligation->started;
    if (budget_interrupted() || (timed && limits.bounds.seconds <= 0)) {
        judgement->stop = budget_interrupted() ? STOP_INTERRUPT : STOP_TIME;
        return;
    }
    limits.rounds =
        (Rounds){obligation->phase, obligation->open.count > 1 || obligation->is_settled};
    if (directive->negated) wants.example = wants.attack = wants.emptiness = false;
    const Judgement before = *judgement;
    *judgement =
        prove(arena, (Claim){obligation->module, directive, observer_at(directive, observer)},
              wants, limits);
    judgement->seconds += before.seconds;
    if (!judgement->rejection) judgement->rejection = before.rejection;
    if (judgement->verdict == VERDICT_UNDECIDED && judgement->stop)
        keep_setbacks(arena, judgement, &before);
}

// An `epsilon` or a `delta` that has neighbours for no observer is an error.
static void require_neighbours(const Directive *directive, Judgement *judgements) {
    const size_t count = directive->observers.count;
    for (size_t k = 0; count && k < judgements[0].without_neighbours.count; k++) {
        const size_t position = judgements[0].without_neighbours.items[k];
        size_t lonely = 1;
        while (lonely < count && judgements[lonely].without_neighbours.count &&
               bsearch(&position, judgements[lonely].without_neighbours.items,
                       judgements[lonely].without_neighbours.count, sizeof position, order_sizes))
            lonely++;
        if (lonely < count) continue;
        const Measure *measure = directive->measures.items[position];
        const Halt halt = {.kind = HALT_ERROR,
                           .span = measure->span,
                           .message =
                               measure->second
                                   ? "no two states are neighbours, so this measures nothing: the "
                                     "step never turns one permitted initial state into another"
                                   : "no two states are neighbours, so this measures nothing: each "
                                     "observer can tell all the permitted initial states apart"};
        for (size_t i = 0; i < count; i++)
            judgements[i] =
                (Judgement){VERDICT_ERROR, .halt = halt, .rejection = judgements[i].rejection,
                            .seconds = judgements[i].seconds};
        return;
    }
}

static Verdict combined_verdict(const Directive *directive, const Judgement *judgements) {
    bool has[VERDICT_KINDS] = {false};
    for (size_t i = 0; i < observer_count(directive); i++) has[judgements[i].verdict] = true;
    if (has[VERDICT_ERROR]) return VERDICT_ERROR;
    if (has[VERDICT_FAILS]) return directive->negated ? VERDICT_HOLDS : VERDICT_FAILS;
    if (has[VERDICT_UNDECIDED]) return VERDICT_UNDECIDED;
    return directive->negated ? VERDICT_FAILS : VERDICT_HOLDS;
}

void obligation_end_phase(Obligation *obligation) {
    assert(obligation->open.count > 0);
    SizeVector *open = &obligation->open;
    size_t kept = 0;
    for (size_t i = 0; i < open->count; i++) {
        const Judgement *judgement = &obligation->judgements[open->items[i]];
        obligation->is_settled |=
            judgement->verdict == VERDICT_FAILS || judgement->verdict == VERDICT_ERROR;
        if (judgement->verdict == VERDICT_UNDECIDED && judgement->stop == STOP_WORK)
            open->items[kept++] = open->items[i];
    }
    open->count = ++obligation->phase >= PHASES_OF_GRACE && obligation->is_settled ? 0 : kept;
    if (open->count) return;
    require_neighbours(obligation->directive, obligation->judgements);
    obligation->verdict = combined_verdict(obligation->directive, obligation->judgements);
}
