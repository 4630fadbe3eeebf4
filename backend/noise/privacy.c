// The worst pair of neighbours: holds a tournament among all pairs, for the program or for noisy
// sums that stand in for it. A part is run once for each shape and pair of inputs, and a list of
// such parts is composed once.
#include "backend/noise/inline.h"
#include "backend/noise/pairs.h"

enum { WORK_FOR_ROUGH_BOUND = 1 << 22 };

static bool hold_tournament(Search *search, Directions directions, Answer *answer) {
    search->directions = directions;
    Tournament *tournament = tournament_new(search);
    if (search->question->measure->second)
        enter_changes(tournament);
    else
        enter_lookalikes(tournament);
    declare_worst(tournament, answer);
    return tournament->has_step || !search->question->measure->second;
}

typedef struct {
    const Question *question;
    const Program *program;
    Directions directions;
    Answer answer;
    bool has_step;
} Substitute;

static void weigh_substitute(void *context) {
    Substitute *substitute = context;
    substitute->has_step =
        hold_tournament(search_new(arena_new(), substitute->question, substitute->program),
                        substitute->directions, &substitute->answer);
}

// What shows more gives an upper bound, which may be all that the claim needs.
static bool bound_roughly(Substitute *substitute, Answer *answer) {
    const Question *question = substitute->question;
    const Halt before = *question->halt;
    const Stop stop =
        budget_run((Bounds){.work = WORK_FOR_ROUGH_BOUND}, weigh_substitute, substitute);
    if (stop == STOP_GAVE_UP && question->halt->kind != HALT_UNSUPPORTED) budget_stop(stop);
    *question->halt = before;
    budget_tick(0);
    if (stop) return false;
    *answer = substitute->answer;
    if (!answer->is_enclosed) answer->upper = answer->value;
    answer->value = real_of(RAT_ZERO);
    answer->neighbours = NULL;
    answer->is_enclosed = answer->is_rough = true;
    return true;
}

bool weigh_program(Arena *arena, const Question *question, const Program *program,
                   Directions directions, Answer *answer) {
    const Observer *observer = question->frame->observer;
    Search *search = search_new(arena, question, program);
    bool has_noise = false, is_tangled = false;
    for (const Part *part = search->parts.items; part < search->parts.items + search->parts.count;
         part++) {
        has_noise |= part->noises > 0;
        is_tangled |= part->noises > 1 || (part->noises && part->sights > 1);
    }
    bool is_faithful = false;
    Substitute sums = {question,
                       has_noise ? noisy_sums_of(arena, program, observer, &is_faithful) : NULL,
                       directions};
    const bool stands_in = sums.program && is_faithful && is_tangled,
               may_be_rough = sums.program && !is_faithful && question->may_be_rough;
    if (stands_in || may_be_rough) survey_parts(search, false);
    if (may_be_rough && bound_roughly(&sums, answer)) return sums.has_step;
    if (stands_in) {
        search = search_new(arena, question, sums.program);
        search->is_derived = true;
    }
    survey_parts(search, true);
    return hold_tournament(search, directions, answer);
}
