// What can be done to a draw. A comparison cuts its range in two. Anything that is not linear lists
// it, and what lies outside the window is then blurred and lost.
#include "backend/noise/run/machine.h"

enum { FEW_VALUES = 64, WIDEST_LISTED_BLUR = 256, DRAWS_IN_A_PASS = 1 << 24 };

Value new_draw(Machine *machine, ExprKind kind, Rat ratio) {
    const Precision precision = machine->order->precision;
    if (kind == EXPR_GAUSSIAN && !precision.bits) give_up_exact_run(machine);
    Law *law = NULL;
    for (size_t i = machine->laws.count; !law && i-- > 0;)
        if (machine->laws.items[i]->kind == kind && rat_equal(machine->laws.items[i]->ratio, ratio))
            law = machine->laws.items[i];
    if (!law)
        PUSH(machine->own, machine->laws, law = law_new(machine->own, kind, ratio, precision));
    const size_t number = machine->draws.count;
    PUSH(machine->own, machine->draws,
         (LiveDraw){{law, machine->passes * DRAWS_IN_A_PASS + number, WHOLE_LINE}});
    return (Value){VALUE_LINEAR, .draw = (uint32_t)number, .a = RAT_ZERO, .b = RAT_ONE};
}

static bool has_integers(Value linear) {
    return rat_is_integer(linear.a) && rat_is_integer(linear.b);
}

static Rat value_at(Arena *arena, Value linear, int64_t z) {
    if (z == ENDLESS || z == -ENDLESS)
        return (Rat){int_of(z > 0 ? rat_sign(linear.b) : -rat_sign(linear.b)), INT_ZERO};
    return rat_add(arena, linear.a, rat_times(arena, linear.b, int_of(z)));
}

Value settled_linear(const Machine *machine, Value value) {
    const LiveDraw *live = &machine->draws.items[value.draw];
    const Range range = live->draw.range;
    if (range.low == range.high) return value_of(value_at(machine->scratch, value, range.low));
    const Rat first = value_at(machine->scratch, value, range.low),
              last = value_at(machine->scratch, value, range.high);
    return value_within((Interval){rat_min(first, last), rat_max(first, last), has_integers(value)},
                        live->is_lumped);
}

// A lump is one view only as long as nothing depends on which of its outputs she has seen.
void guess_at(Machine *machine, Value value) {
    assert(value.kind == VALUE_BLURRED);
    if (machine->is_over) return;
    machine->wants_margin |= value.is_lumped || !machine->order->precision.bits;
    if (value.is_lumped) machine->ending->views.items[machine->view].is_coarse = true;
    machine->is_guessed = true;
}

// Whether the draw is at least `bound`. A range cannot end very far out, so what is beyond some
// nearer point is lost instead.
static bool draw_reaches(Machine *machine, LiveDraw *live, Int bound) {
    Range *range = &live->draw.range;
    if (int_compare(bound, int_of(range->low)) <= 0 && range->low > -ENDLESS) return true;
    if (int_compare(bound, int_of(range->high)) > 0 && range->high < ENDLESS) return false;
    const int64_t furthest = ENDLESS / 16;
    if (int_below(int_abs(machine->scratch, bound), (size_t)furthest + 1)) {
        const bool reaches = choose(machine, 2);
        *(reaches ? &range->low : &range->high) = int_small(bound) - !reaches;
        return reaches;
    }
    if (!machine->order->precision.bits) give_up_exact_run(machine);
    const bool is_above = int_sign(bound) > 0;
    if (draw_reaches(machine, live, int_of(is_above ? furthest : -furthest)) != is_above)
        return !is_above;
    live->is_blurred = machine->is_guessed = true;
    return choose(machine, 2);
}

bool is_positive(Machine *machine, Value value, bool or_zero) {
    Arena *arena = machine->scratch;
    value = settled(machine, value);
    if (rat_sign(value.a) + or_zero > 0 && value.kind != VALUE_LINEAR) return true;
    if (value.kind == VALUE_EXACT) return false;
    if (value.kind == VALUE_BLURRED) {
        if (rat_sign(value.b) + or_zero <= 0) return false;
        guess_at(machine, value);
        return choose(machine, 2);
    }
    const bool rises = rat_sign(value.b) > 0;
    const Rat root = rat_is_one(value.b) ? rat_negate(arena, value.a)
                                         : rat_negate(arena, rat_div(arena, value.a, value.b));
    const Int first_beyond = or_zero == rises
                                 ? int_quotient(arena, root.num, root.den, !rat_is_integer(root))
                                 : int_add(arena, int_div(arena, root.num, root.den), INT_ONE);
    return draw_reaches(machine, &machine->draws.items[value.draw], first_beyond) == rises;
}

Value blurred(Machine *machine, Value value) {
    if (value.kind == VALUE_LINEAR) machine->draws.items[value.draw].is_blurred = true;
    return settled(machine, value);
}

static void list_here(Machine *machine, LiveDraw *live) {
    const Range range = live->draw.range;
    const Range window =
        machine->order->precision.bits ? range_meet(range, law_window(live->draw.law)) : range;
    if (!range_is_finite(window)) give_up_exact_run(machine);
    const bool is_outside = window.low > window.high;
    const size_t count = is_outside ? 0 : (size_t)(window.high - window.low) + 1,
                 has_below = is_outside || range.low < window.low,
                 has_above = !is_outside && range.high > window.high,
                 taken = choose(machine, count + has_below + has_above);
    if (taken < count) {
        live->draw.range.low = live->draw.range.high = window.low + (int64_t)taken;
        return;
    }
    if (!is_outside)
        live->draw.range = taken == count && has_below ? (Range){range.low, window.low - 1}
                                                       : (Range){window.high + 1, range.high};
    live->is_blurred = machine->is_guessed = true;
}

// Many states differ only in the range of a draw, so one that came with the state is listed for
// all of them together.
Value listed(Machine *machine, Value value) {
    value = settled(machine, value);
    if (value.kind != VALUE_LINEAR) return value;
    LiveDraw *live = &machine->draws.items[value.draw];
    const bool is_wide = live->draw.range.high - live->draw.range.low > FEW_VALUES;
    if (!machine->is_over && is_wide && machine->order->precision.bits &&
        value.draw < machine->held.count) {
        machine->to_list = value.draw + 1;
        machine->is_over = true;
    }
    if (machine->is_over) return value_of(RAT_ZERO);
    list_here(machine, live);
    return settled(machine, value);
}

bool is_narrow(const Machine *machine, Value value) {
    return value.is_integer && interval_is_bounded(value_interval(value)) &&
           int_below(int_sub(machine->scratch, value.b.num, value.a.num), WIDEST_LISTED_BLUR);
}

Rat pinned(Machine *machine, Value value, Span span) {
    value = listed(machine, value);
    if (value.kind == VALUE_EXACT) return value.a;
    guess_at(machine, value);
    if (!is_narrow(machine, value)) {
        end_in_doubt(machine, span);
        return RAT_ZERO;
    }
    const size_t count = (size_t)int_small(int_sub(machine->scratch, value.b.num, value.a.num)) + 1;
    return rat_add(machine->scratch, value.a, rat_of_size(choose(machine, count)));
}

void end_in_doubt(Machine *machine, Span span) {
    machine->wants_margin |= !machine->is_over && !machine->order->precision.bits;
    if (!machine->is_over && !machine->doubt.source)
        machine->doubt = span.source ? span : machine->stmt->span;
    machine->is_over = true;
}

void meet_fault(Machine *machine, Fault fault, Value culprit) {
    if (machine->is_over || machine->is_guessed || machine->is_within_guess) {
        end_in_doubt(machine, fault.span);
        return;
    }
    for (size_t i = 0; i < machine->draws.count; i++) {
        Range *range = &machine->draws.items[i].draw.range;
        range->low = range->high = range->low > 0 ? range->low : range->high < 0 ? range->high : 0;
    }
    fault.value = settled(machine, culprit).a;
    const CellVector read = cells_read_by(machine->scratch, machine->stmt);
    State state = {0};
    machine->trail = (Trail){0};
    machine->depth++;
    for (size_t i = 0; i < read.count; i++) {
        const Value value = cell_value(machine, read.items[i]);
        if (value.kind == VALUE_EXACT)
            PUSH(machine->scratch, state, (Setting){read.items[i], value.a});
    }
    halt_on_fault(machine->order->halt, &fault, machine->stmt, state);
}
