// A directive, judged for each of its observers, and the one verdict that those judgements make.
//
// The observers take turns. In each *phase* every open one gets one round of the engines, with more
// work than the last, so a slow observer cannot hide an easy failure. Phases are counted in work
// and end together, so the verdict does not depend on how they are shared among threads.
#ifndef SPC_BACKEND_JUDGE_OBLIGATION_H
#define SPC_BACKEND_JUDGE_OBLIGATION_H

#include "backend/judge/judge.h"

typedef struct {
    const Module *module;
    const Directive *directive;
    Judgement *judgements; // by observer, of the directive without its `not`
    SizeVector open;       // the observers of this phase
    Verdict verdict;       // once there are none
    unsigned phase;
    bool is_settled; // some observer has made it fail
    double started;  // the caller sets it before the first is judged; they share the bound on time
} Obligation;

// `assert local` has the outsider alone.
size_t observer_count(const Directive *directive);
const Observer *observer_at(const Directive *directive, size_t position);

// split.c: one part of a directive, or NULL if that part is empty. `offset` must be the same for
// every part; it spreads small obligations among them.
const Directive *directive_part(Arena *arena, const Directive *directive, Split split,
                                size_t offset);

Obligation obligation_new(Arena *arena, const Module *module, const Directive *directive);
// Gives one open observer her turn. Threads may do that for different ones at once, each with an
// arena of its own. The obligation chooses the rounds, and wants nothing explained under `not`.
void obligation_judge(Obligation *obligation, Arena *arena, size_t observer, Wants wants,
                      Limits limits);
// Call it once every open observer has had her turn.
void obligation_end_phase(Obligation *obligation);

#endif
