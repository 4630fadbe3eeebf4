// Drawing from distributions. Whatever the state, each draw's weights add up to one constant, so a
// draw that is not really made changes nothing once its coins are summed out.
#include "backend/symbolic/machine.h"

enum { LEAST_DENOMINATOR_DRAWN = 16 };

static Word toss(SymbolicRun *run, size_t width) {
    space_advance(run->space);
    return space_add_word(run->space, (Extent){width, run->seat}, NULL, false, &run->coins);
}

Dd run_is_inside(SymbolicRun *run, Word position, Int size) {
    if (int_is_power_of_two(size)) return DD_ONE;
    return word_compare(run->words, EXPR_LESS, position,
                        word_constant(run->words, rat_of_int(size)));
}

// Whole leaves let successive weights share nodes, and need no gcd.
static void weigh(SymbolicRun *run, Dd probabilities) {
    WordContext *words = run->words;
    const RatVector leaves = dd_leaves(words->arena, words->dd, probabilities);
    const Int denominator = rat_common_denominator(words->arena, leaves.items, leaves.count);
    const Dd whole = dd_and(words->dd, probabilities, dd_leaf(words->dd, rat_of_int(denominator)));
    if (leaves.count > 1) run->factor = dd_and(words->dd, run->factor, whole);
}

static Word sample_below(SymbolicRun *run, Word count, Dd guard) {
    WordContext *words = run->words;
    Rat size;
    if (word_is_constant(words, count, &size) && rat_sign(size) > 0) {
        const Word drawn = toss(run, int_bits(size.num) - int_is_power_of_two(size.num));
        run->factor = dd_and(words->dd, run->factor, run_is_inside(run, drawn, size.num));
        return drawn;
    }
    const Word drawn = toss(run, count.width - 1);
    const Dd each = dd_apply(words->dd, DD_RATIO, word_compare(words, EXPR_LESS, drawn, count),
                             word_table(words, count));
    const Dd proper = dd_if(words->dd, word_is(words, count, 0), DD_ZERO, guard);
    weigh(run, dd_if(words->dd, proper, each, word_is(words, drawn, 0)));
    return drawn;
}

// Draws a position with these probabilities, which are tables.
static Word choose(SymbolicRun *run, const Dd *probabilities, size_t count, Dd guard) {
    WordContext *words = run->words;
    const Word chosen = toss(run, int_bits(int_of_size(count - 1)));
    Dd table = DD_ZERO;
    bool fixed = true;
    Rat sum = RAT_ZERO;
    for (size_t i = 0; i < count; i++) {
        table = dd_if(words->dd, word_is(words, chosen, i), probabilities[i], table);
        fixed = fixed && dd_is_leaf(words->dd, probabilities[i]) &&
                rat_sign(dd_value(words->dd, probabilities[i])) >= 0;
        if (fixed) sum = rat_add(words->arena, sum, dd_value(words->dd, probabilities[i]));
    }
    weigh(run, fixed && rat_is_one(sum)
                   ? table
                   : dd_if(words->dd, guard, table, word_is(words, chosen, 0)));
    return chosen;
}

static Word apply(SymbolicRun *run, ExprKind kind, Word a, Word b) {
    Dd ignored = DD_ZERO;
    return word_operate(run->words, kind, a, b, &ignored);
}

static Rat integer_part(Arena *arena, const void *context, Rat value) {
    (void)context;
    return rat_of_int(int_div(arena, value.num, value.den));
}

static Word run_integer(SymbolicRun *run, const Expr *expr, Dd guard) {
    const Word value = run_value(run, expr, guard);
    if (value.width) return value;
    const Word whole =
        word_from_table(run->words, dd_map(run->words->dd, value.table, integer_part, NULL));
    run_check(run, guard, word_compare(run->words, EXPR_UNEQUAL, value, whole),
              (Fault){FAULT_NOT_INTEGER, expr->span, .cell = NULL}, value);
    return whole;
}

// An item of a set counts `count` times; a range starts at `low`.
typedef struct {
    Word count, low;
} Member;

static Member measure_member(SymbolicRun *run, const Expr *item, Dd guard) {
    const Word one = word_constant(run->words, RAT_ONE);
    if (item->kind != EXPR_RANGE) return (Member){one, one};
    const Word low = run_integer(run, item->operands[0], guard);
    const Word gap = apply(run, EXPR_SUBTRACT, run_integer(run, item->operands[1], guard), low);
    return (Member){
        apply(run, EXPR_MAX, apply(run, EXPR_ADD, gap, one), word_constant(run->words, RAT_ZERO)),
        low};
}

static Word choose_member(SymbolicRun *run, const Expr *set, const Member *members, Dd guard) {
    WordContext *words = run->words;
    Word total = word_constant(words, RAT_ZERO);
    for (size_t i = 0; i < set->count; i++) total = apply(run, EXPR_ADD, total, members[i].count);
    run_check(run, guard, word_is(words, total, 0), (Fault){FAULT_EMPTY, set->span, .cell = NULL},
              total);
    if (set->count <= 1) return word_constant(words, RAT_ZERO);
    const Dd whole = word_table(words, total);
    Dd *probabilities = NEW_ARRAY(words->arena, Dd, set->count);
    for (size_t i = 0; i < set->count; i++)
        probabilities[i] =
            dd_apply(words->dd, DD_RATIO, word_table(words, members[i].count), whole);
    return choose(run, probabilities, set->count, guard);
}

static Word sample_set(SymbolicRun *run, const Expr *set, Dd guard) {
    WordContext *words = run->words;
    Member *members = NEW_ARRAY(words->arena, Member, set->count);
    for (size_t i = 0; i < set->count; i++)
        members[i] = measure_member(run, set->operands[i], guard);
    const Word chosen = choose_member(run, set, members, guard);
    Word value = chosen;
    for (size_t i = 0; i < set->count; i++) {
        const Dd picked = word_is(words, chosen, i), inner = dd_and(words->dd, guard, picked);
        const Word item =
            set->operands[i]->kind == EXPR_RANGE
                ? apply(run, EXPR_ADD, members[i].low, sample_below(run, members[i].count, inner))
                : run_value(run, set->operands[i], inner);
        value = i ? word_if(words, picked, item, value) : item;
    }
    return value;
}

static Dd *mix_probabilities(SymbolicRun *run, const Expr *mix, Dd guard) {
    WordContext *words = run->words;
    Diagrams *dd = words->dd;
    Dd *probabilities = NEW_ARRAY(words->arena, Dd, mix->count / 2), sum = DD_ZERO;
    for (size_t i = 0; i < mix->count; i += 2) {
        const Dd p = probabilities[i / 2] =
            word_table(words, run_value(run, mix->operands[i], guard));
        const Dd outside = dd_apply(dd, DD_OR, dd_apply(dd, DD_OPERATOR + EXPR_LESS, p, DD_ZERO),
                                    dd_apply(dd, DD_OPERATOR + EXPR_GREATER, p, DD_ONE));
        if (mix->count > 2) // alone, it is the sum
            run_check(run, guard, outside,
                      (Fault){FAULT_PROBABILITY, mix->operands[i]->span, .cell = NULL},
                      (Word){.table = p});
        sum = dd_apply(dd, DD_ADD, sum, p);
    }
    run_check(run, guard, dd_apply(dd, DD_OPERATOR + EXPR_UNEQUAL, sum, DD_ONE),
              (Fault){FAULT_PROBABILITY_SUM, mix->span, .cell = NULL}, (Word){.table = sum});
    return probabilities;
}

// n / d, for a large whole constant d.
static bool is_a_fine_fraction(const Expr *expr) {
    if (expr->kind != EXPR_DIVIDE || expr->count != 2 || expr->random) return false;
    const Expr *d = expr->operands[1];
    return d->kind == EXPR_CONSTANT && rat_is_integer(d->value) &&
           rat_compare(d->value, rat_of(LEAST_DENOMINATOR_DRAWN)) >= 0;
}

// The odds of two items are n / d and 1 - m / d, as in `a (+ n / d) b`.
static bool is_biased_by_a_fraction(const Expr *mix) {
    if (mix->count != 4) return false;
    const Expr *first = mix->operands[0], *rest = mix->operands[2];
    if (!is_a_fine_fraction(first) || rest->kind != EXPR_SUBTRACT || rest->count != 2) return false;
    const Expr *whole = rest->operands[0], *second = rest->operands[1];
    return whole->kind == EXPR_CONSTANT && rat_is_one(whole->value) && is_a_fine_fraction(second) &&
           rat_equal(first->operands[1]->value, second->operands[1]->value);
}

// A table of n / d would have a leaf for each n. A draw below d is below n just as often. Odds that
// may be at fault are left to the table, which says how.
static bool choose_by_comparison(SymbolicRun *run, const Expr *mix, Dd guard, Word *chosen) {
    WordContext *words = run->words;
    Diagrams *dd = words->dd;
    if (!is_biased_by_a_fraction(mix)) return false;
    const Expr *first = mix->operands[0], *second = mix->operands[2]->operands[1];
    const Word n = run_value(run, first->operands[0], guard),
               m = run_value(run, second->operands[0], guard),
               d = word_constant(words, first->operands[1]->value);
    if (!n.width || !m.width) return false;
    const Dd outside =
                 dd_apply(dd, DD_OR, word_bit(n, n.width), word_compare(words, EXPR_GREATER, n, d)),
             faulty = dd_apply(dd, DD_OR, outside, word_compare(words, EXPR_UNEQUAL, n, m));
    if (run_can_reach(run, dd_and(dd, guard, faulty))) return false;
    const Seat seat = run->seat;
    run->seat = expr_seat(run->space, first->operands[0]);
    *chosen = apply(run, EXPR_AT_LEAST, sample_below(run, d, guard), n);
    run->seat = seat;
    return true;
}

static Word sample_mix(SymbolicRun *run, const Expr *mix, Dd guard) {
    WordContext *words = run->words;
    Word chosen = {0};
    if (!choose_by_comparison(run, mix, guard, &chosen))
        chosen = choose(run, mix_probabilities(run, mix, guard), mix->count / 2, guard);
    Word value = chosen;
    for (size_t i = 0; i < mix->count / 2; i++) {
        const Dd picked = word_is(words, chosen, i);
        const Word item =
            run_value(run, mix->operands[2 * i + 1], dd_and(words->dd, guard, picked));
        value = i ? word_if(words, picked, item, value) : item;
    }
    return value;
}

// `run->factor` holds the weights of the source alone, over the coins from `first_coin` on.
static Dd reweighted(SymbolicRun *run, const Expr *map, size_t first_coin, Dd guard) {
    Diagrams *dd = run->words->dd;
    const Dd weight = word_table(run->words, run_value(run, map->operands[2], guard));
    run_check(run, guard, dd_apply(dd, DD_OPERATOR + EXPR_LESS, weight, DD_ZERO),
              (Fault){FAULT_NEGATIVE_WEIGHT, map->operands[2]->span, .cell = NULL},
              (Word){.table = weight});
    const Variables coins = {run->coins.count ? run->coins.items + first_coin : NULL,
                             run->coins.count - first_coin, 0};
    const Dd weighted = dd_and(dd, run->factor, weight),
             total = dd_abstract(dd, DD_ADD, weighted, coins);
    run_check(run, guard, dd_not(dd, dd_nonzero(dd, total)),
              (Fault){FAULT_EMPTY, map->span, .cell = NULL}, (Word){0});
    return dd_if(dd, guard, dd_apply(dd, DD_RATIO, weighted, total),
                 dd_apply(dd, DD_RATIO, run->factor, dd_abstract(dd, DD_ADD, run->factor, coins)));
}

static Word sample_map(SymbolicRun *run, const Expr *map, Dd guard) {
    Diagrams *dd = run->words->dd;
    const Dd outer = run->factor;
    const size_t first_coin = run->coins.count;
    guard = dd_and(dd, guard, dd_nonzero(dd, outer));
    run->factor = DD_ONE;
    const BoundWord bound = {map->operands[0]->variable, run_value(run, map->operands[1], guard),
                             run->bound};
    run->bound = &bound;
    const Dd probabilities = reweighted(run, map, first_coin, guard);
    run->factor = outer;
    weigh(run, probabilities);
    const Word value = run_value(run, map->operands[3], guard);
    run->bound = bound.outer;
    return value;
}

Word run_sample(SymbolicRun *run, const Expr *expr, Dd guard) {
    if (expr->kind == EXPR_SET) return sample_set(run, expr, guard);
    if (expr->kind == EXPR_MIX) return sample_mix(run, expr, guard);
    if (expr->kind == EXPR_MAP) return sample_map(run, expr, guard);
    const Word size = word_constant(run->words, rat_of_int(expr->domain->size));
    return word_at_position(run->words, expr->domain, sample_below(run, size, guard));
}
