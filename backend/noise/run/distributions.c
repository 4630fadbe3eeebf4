// A finite distribution is a choice, whose chance is exact. Noise is a new draw.
#include "backend/noise/run/machine.h"
#include "sem/ir/operators.h"

static Rat number(Machine *machine, const Expr *expr) {
    return pinned(machine, value_in_state(machine, expr), expr->span);
}

static Int integer(Machine *machine, const Expr *expr) {
    const Rat value = number(machine, expr);
    if (!rat_is_integer(value))
        meet_fault(machine, (Fault){FAULT_NOT_INTEGER, expr->span}, value_of(value));
    return value.num;
}

static Value from_set(Machine *machine, const Expr *set) {
    Arena *arena = machine->scratch;
    Int *lows = NEW_ARRAY(arena, Int, 2 * (size_t)set->count), *counts = lows + set->count,
        total = INT_ZERO;
    for (size_t i = 0; i < set->count; i++) {
        const Expr *item = set->operands[i];
        Int gap = INT_ZERO;
        if (item->kind == EXPR_RANGE) {
            lows[i] = integer(machine, item->operands[0]);
            gap = int_sub(arena, integer(machine, item->operands[1]), lows[i]);
        }
        counts[i] = int_sign(gap) < 0 ? INT_ZERO : int_add(arena, gap, INT_ONE);
        total = int_add(arena, total, counts[i]);
    }
    if (int_is_zero(total))
        meet_fault(machine, (Fault){FAULT_EMPTY, set->span}, value_of(RAT_ZERO));
    if (machine->is_over) return value_of(RAT_ZERO);
    Int coin = toss(machine, total);
    size_t i = 0;
    for (; int_compare(coin, counts[i]) >= 0; i++) coin = int_sub(arena, coin, counts[i]);
    return set->operands[i]->kind == EXPR_RANGE
               ? value_of(rat_of_int(int_add(arena, lows[i], coin)))
               : value_in_state(machine, set->operands[i]);
}

static Value from_mix(Machine *machine, const Expr *mix) {
    Arena *arena = machine->scratch;
    Rat *chances = rat_zeros(arena, mix->count / 2), sum = RAT_ZERO;
    for (size_t i = 0; i < mix->count; i += 2) {
        const Rat p = chances[i / 2] = number(machine, mix->operands[i]);
        if (mix->count > 2 && (rat_sign(p) < 0 || rat_compare(p, RAT_ONE) > 0))
            meet_fault(machine, (Fault){FAULT_PROBABILITY, mix->operands[i]->span}, value_of(p));
        sum = rat_add(arena, sum, p);
    }
    if (!rat_is_one(sum))
        meet_fault(machine, (Fault){FAULT_PROBABILITY_SUM, mix->span}, value_of(sum));
    const size_t taken = choose(machine, mix->count / 2);
    machine->chance = rat_mul(arena, machine->chance, chances[taken]);
    machine->is_over |= rat_is_zero(chances[taken]);
    return value_in_state(machine, mix->operands[2 * taken + 1]);
}

// Draws from the source of a comprehension into `let`, which then is in force. Returns the weight.
static Rat draw_weighted(Machine *machine, const Expr *map, LetValue *let) {
    *let = (LetValue){map->operands[0]->variable, value_in_state(machine, map->operands[1]),
                      machine->lets};
    machine->lets = let;
    const Rat weight = number(machine, map->operands[2]);
    if (rat_sign(weight) < 0)
        meet_fault(machine, (Fault){FAULT_NEGATIVE_WEIGHT, map->operands[2]->span},
                   value_of(weight));
    return weight;
}

typedef struct {
    const Expr *map;
    size_t first_draw;
    Rat kept, rejected; // the weighted total, and the chance of a weight of 0; both from below
    bool is_sure, may_be_kept;
} Tally;

static void tally_outcome(Machine *machine, void *context) {
    Tally *tally = context;
    Arena *arena = machine->scratch;
    LetValue let;
    const Rat weight = draw_weighted(machine, tally->map, &let);
    machine->lets = let.outer;
    if (machine->is_over) return;
    tally->may_be_kept |= !rat_is_zero(weight);
    if (machine->is_guessed) return;
    tally->is_sure |= !rat_is_zero(weight);
    const Rat whole = rat_of_int(weight_whole(arena, machine->order->precision));
    Rat chance = machine->chance;
    for (size_t i = tally->first_draw; i < machine->draws.count; i++) {
        const Draw *draw = &machine->draws.items[i].draw;
        chance = rat_mul(arena, chance, rat_div(arena, law_mass(draw->law, draw->range), whole));
    }
    tally->kept = rat_add(arena, tally->kept, rat_mul(arena, chance, weight));
    if (rat_is_zero(weight)) tally->rejected = rat_add(arena, tally->rejected, chance);
}

// What the weights are divided by, or more than that; 0 if the path is over. With noise for a
// source, that is known only for a condition: it is 1 less what that surely rejects.
static Rat total_weight(Machine *machine, const Expr *map) {
    const bool has_noise = expr_has_noise(map->operands[1]);
    if (has_noise && map->operands[2]->sort != SORT_BOOL)
        halt_with(machine->order->halt, HALT_UNSUPPORTED, map->operands[2]->span,
                  "noise on all the integers can be filtered by a condition, but not weighted");
    Tally tally = {map, machine->draws.count, .kept = RAT_ZERO, .rejected = RAT_ZERO};
    explore(machine, tally_outcome, &tally);
    if (!tally.may_be_kept && !machine->doubt.source)
        meet_fault(machine, (Fault){FAULT_EMPTY, map->span}, value_of(RAT_ZERO));
    if (!tally.is_sure) end_in_doubt(machine, map->span);
    if (machine->is_over) return RAT_ZERO;
    return has_noise ? rat_sub(machine->scratch, RAT_ONE, tally.rejected) : tally.kept;
}

// The total is worked out on the first path that comes here, and noted in the trail for the others.
static Rat noted_total(Machine *machine, const Expr *map) {
    pin_reads(machine, map->operands[1]);
    pin_reads(machine, map->operands[2]);
    if (machine->is_over) return RAT_ZERO;
    Trail *trail = &machine->trail;
    if (trail->next == trail->choices.count) {
        const Rat total = total_weight(machine, map);
        PUSH(machine->depth ? machine->scratch : machine->own, trail->choices,
             (Choice){1, 0, total});
    }
    return trail->choices.items[trail->next++].note;
}

static Value from_map(Machine *machine, const Expr *map) {
    const Expr *weighting = map->operands[2];
    const bool is_even = weighting->kind == EXPR_CONSTANT && rat_sign(weighting->value) > 0;
    const Rat total = is_even ? weighting->value : noted_total(machine, map);
    LetValue let;
    const Rat weight = draw_weighted(machine, map, &let);
    machine->is_over |= rat_is_zero(weight) || rat_is_zero(total);
    if (!machine->is_over)
        machine->chance =
            rat_mul(machine->scratch, machine->chance, rat_div(machine->scratch, weight, total));
    const Value value = value_in_state(machine, map->operands[3]);
    machine->lets = let.outer;
    return value;
}

static Value from_noise(Machine *machine, const Expr *noise) {
    const Rat ratio = number(machine, noise->operands[0]);
    if (!is_noise_ratio(ratio))
        meet_fault(machine, (Fault){FAULT_NOISE_RATIO, noise->operands[0]->span}, value_of(ratio));
    return machine->is_over ? value_of(RAT_ZERO) : new_draw(machine, noise->kind, ratio);
}

Value value_drawn(Machine *machine, const Expr *expr) {
    if (expr->kind == EXPR_SET) return from_set(machine, expr);
    if (expr->kind == EXPR_MIX) return from_mix(machine, expr);
    if (expr->kind == EXPR_MAP) return from_map(machine, expr);
    if (expr_is_noise(expr->kind)) return from_noise(machine, expr);
    assert(expr->kind == EXPR_UNIFORM);
    if (expr->domain->is_unbounded)
        halt_with(machine->order->halt, HALT_UNSUPPORTED, expr->span,
                  "a cheat may pick any 'int' here");
    return value_of(
        domain_value(machine->scratch, expr->domain, toss(machine, expr->domain->size)));
}
