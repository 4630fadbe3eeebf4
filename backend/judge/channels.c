// The measures that are about the initial state: the capacities, and those of privacy.
#include "backend/judge/job.h"
#include "backend/measure/formula.h"
#include "backend/passes/localise.h"
#include "base/rounding.h"

enum { SPARE_BITS = 32 };

// The program's effect is taken away, so that only what it shows is left.
static Question channel_question(Job *job, const Measure *measure) {
    const Program *program = without_effect(job->arena, measure->program, NULL, false);
    CellSet cells = globals_touched(job->arena, job->claim.directive, program);
    cell_set_add_all(&cells, footprint_of(job->arena, measure->second)->touched);
    Frame *frame = NEW(job->arena, Frame);
    *frame = frame_for_cells(job->arena, job->claim.directive, job->claim.observer, program,
                             cells.cells);
    Question question = question_for(job, QUESTION_MEASURE, frame, program, NULL);
    question.measure = measure;
    return question;
}

// Without `Step`, any secret outside the frame makes neighbours. They stand for the claim's own
// only if the program reads no secret: otherwise it is the prior that has left it nothing to tell
// apart.
static bool has_neighbours_elsewhere(const Job *job, const Question *question) {
    if (question->measure->second) return false;
    const CellVector read = footprint_of(job->arena, question->programs[0])->touched;
    for (size_t i = 0; i < read.count; i++)
        if (is_secret_from(job->claim.observer, read.items[i])) return false;
    CellSet framed = {.arena = job->arena};
    for (size_t i = 0; i < question->frame->kept.count; i++)
        cell_set_add(&framed, question->frame->kept.items[i].cell);
    for (size_t i = 0; i < job->claim.directive->global_count; i++) {
        const Cell *cell = job->claim.module->globals.items[i];
        if (is_secret_from(job->claim.observer, cell) && !cell_set_has(&framed, cell)) return true;
    }
    return false;
}

// Puts a rational just below the ratio in its place. Returns the share by which it may fall short.
static Rat settle_ratio(Job *job, Measure *measure, size_t bits) {
    if (!measure->ratio) return RAT_ZERO;
    Arena *arena = job->arena;
    bits += SPARE_BITS;
    const Enclosure ratio = evaluate_formula(arena, job->halt, measure->ratio, NULL, bits);
    if (ratio.low.infinite || ratio.high.infinite)
        halt_with(job->halt, HALT_UNDECIDED, measure->ratio->span, "this ratio has no bounds");
    const Rat low = real_bound(arena, &ratio.low, bits, false),
              high = real_bound(arena, &ratio.high, bits, true);
    if (rat_compare(low, RAT_ONE) < 0)
        halt_with(job->halt, rat_compare(high, RAT_ONE) < 0 ? HALT_ERROR : HALT_UNDECIDED,
                  measure->ratio->span,
                  "this ratio must be at least 1: it is e**ε, for ε from 0 up");
    measure->alpha = low;
    return rat_div(arena, rat_sub(arena, high, low), low);
}

// δ falls as its ratio rises, but by no more than the share by which that does.
static Enclosure allowing_for(Arena *arena, Enclosure delta, Rat share) {
    if (rat_is_zero(share)) return delta;
    return enclosure_of_rationals(arena,
                                  rat_max(RAT_ZERO, rat_sub(arena, delta.low.bits.constant, share)),
                                  delta.high.bits.constant);
}

// These two forms were exact before there were enclosures.
static bool was_always_exact(const Job *job, const Measure *measure) {
    return (measure->kind == MEASURE_EPSILON || measure->kind == MEASURE_DELTA) &&
           !measure->ratio && !directive_has_noise(job->claim.directive);
}

void read_channel(Job *job, const Measure *written, size_t bits, Reading *reading) {
    Measure measure = *written;
    const Rat share = settle_ratio(job, &measure, bits);
    Question question = channel_question(job, &measure);
    question.prefers_exact = reading->prefers_exact = was_always_exact(job, written);
    const Answer answer = ask_to_precision(job, &question, bits, reading);
    reading->value = allowing_for(job->arena, reading->value, share);
    reading->neighbours = answer.neighbours;
    reading->is_lonely = answer.has_no_neighbours && !has_neighbours_elsewhere(job, &question);
    job->judgement->profile = answer.profile;
}

const Neighbours *worst_neighbours(Job *job, const Measure *written, const Reading *reading) {
    const Neighbours *found = reading->neighbours;
    if (!found && !reading->encloser) {
        Measure measure = *written;
        settle_ratio(job, &measure, FIRST_PRECISION_BITS);
        Question question = channel_question(job, &measure);
        question.wants_example = true;
        question.precision = FIRST_PRECISION_BITS;
        found = ask_for(job, &question, ALL_ROUNDS, NULL).neighbours;
    }
    if (!found) return NULL;
    Neighbours *placed = arena_copy(job->halt->arena, found, 1, sizeof *found);
    placed->measure = written->span;
    return placed;
}
