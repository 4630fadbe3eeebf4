// The limits on unrolling and on nesting.
//
// A runaway must be stopped at once, but a real protocol may be a hundred times the size at which
// one shows. What tells them apart is that a loop says how many rounds it has. So the limit gives
// way to a loop that makes up a fair share of the program, if at its pace it will end in time.
#include "base/budget.h"
#include "base/limits.h"
#include "sem/lower/lower.h"

enum { FAIR_SHARE = 16 };

void lower_refuse_size(Lowering *lowering, Span span) {
    lower_give_up(lowering, span,
                  string_format(lowering->arena,
                                "too large once loops and calls are unrolled: the limit is %zu "
                                "steps, and %d with long loops",
                                lowering->step_limit, LIMIT_EXPANSION_IN_LOOPS));
}

// The steps that the open loops still need, or SIZE_MAX if they have earned no more. A loop in its
// first round has no pace yet, so that round stands for the others.
static size_t steps_foreseen(const Meter *meter) {
    size_t left = 0;
    bool is_earned = false;
    for (const OpenLoop *loop = meter->loop; loop; loop = loop->outer) {
        const size_t pace = loop->done ? (loop->round_began - loop->began) / loop->done
                                       : meter->steps - loop->began + left;
        is_earned |= loop->done && pace * loop->rounds >= meter->steps / FAIR_SHARE;
        left += pace * (loop->rounds - loop->done - 1);
        if (left > LIMIT_EXPANSION_IN_LOOPS) return SIZE_MAX;
    }
    return is_earned ? left : SIZE_MAX;
}

static void charge(Lowering *lowering, Span span, size_t steps, bool may_be_excused) {
    Meter *meter = &lowering->meter;
    if (steps > LIMIT_EXPANSION_IN_LOOPS + lowering->step_limit) lower_refuse_size(lowering, span);
    meter->unrolled += steps;
    const bool is_excused = may_be_excused && meter->excused + steps <= lowering->step_limit;
    *(is_excused ? &meter->excused : &meter->steps) += steps;
    if (meter->steps <= lowering->step_limit + meter->granted) return;
    const size_t left = steps_foreseen(meter);
    if (left == SIZE_MAX || meter->steps + left > LIMIT_EXPANSION_IN_LOOPS)
        lower_refuse_size(lowering, span);
    meter->granted = meter->steps;
}

void lower_charge(Lowering *lowering, Span span, size_t steps) {
    charge(lowering, span, steps, lowering->in_contract);
    budget_tick(steps);
}

// What its loops earned at the first call, they have earned at the others.
void lower_charge_saved(Lowering *lowering, Span span, const Lowered *lowered) {
    Meter *meter = &lowering->meter;
    if (lowered->has_long_loops && meter->steps + lowered->unrolled <= LIMIT_EXPANSION_IN_LOOPS)
        meter->granted += lowered->unrolled;
    charge(lowering, span, lowered->unrolled, !lowered->has_long_loops);
}

void meter_open_loop(Lowering *lowering, Span span, OpenLoop *loop, size_t rounds) {
    Meter *meter = &lowering->meter;
    if (rounds > lowering->step_limit) lower_refuse_size(lowering, span);
    *loop = (OpenLoop){rounds, 0, meter->steps, meter->steps, meter->loop};
    meter->loop = loop;
}

void meter_end_round(Lowering *lowering) {
    lowering->meter.loop->done++;
    lowering->meter.loop->round_began = lowering->meter.steps;
}

// What follows a long loop gets the whole limit afresh.
void meter_close_loop(Lowering *lowering) {
    Meter *meter = &lowering->meter;
    const size_t taken = meter->steps - meter->loop->began;
    if (meter->loop->done > 1 && meter->steps <= LIMIT_EXPANSION_IN_LOOPS &&
        FAIR_SHARE * taken >= meter->steps + lowering->step_limit)
        meter->granted = meter->steps;
    meter->loop = meter->loop->outer;
}

void lower_descend(Lowering *lowering, Span span) {
    lower_charge(lowering, span, 1);
    if (++lowering->depth > lowering->deepest) lowering->deepest = lowering->depth;
    if (lowering->depth > LIMIT_NESTING)
        lower_give_up(lowering, span,
                      string_format(lowering->arena,
                                    "nested too deeply through calls: the limit is %d levels",
                                    LIMIT_NESTING));
}

void lower_ascend(Lowering *lowering) {
    lowering->depth--;
}
