// Showing that some places differ from each other in every run: as shifts of one value, as items
// of one permutation at places that differ, or pair by pair, in each case of the bits that pick
// them.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

enum { MOST_BITS_DECIDED = 6 };

static bool are_shifts_in(const Rules *rules, const Poly *places, size_t count, const Ring *ring) {
    Algebra *algebra = rules->algebra;
    Int *shifts = NEW_ARRAY(algebra->scratch, Int, count);
    const Poly first = poly_convert(rules, places[0], ring);
    for (size_t i = 0; i < count; i++)
        if (!poly_is_constant(poly_subtract(algebra, poly_convert(rules, places[i], ring), first),
                              &shifts[i]))
            return false;
    return PROVIDED("the shifts differ", ints_differ(shifts, count));
}

// The place whose shift is 0 may have gone back to a ring of its own, as a sum under an xor does.
static bool are_shifts(const Rules *rules, const Poly *places, size_t count) {
    const Ring *common = common_ring(rules->algebra, places, count), *last = places[count - 1].ring;
    if (are_shifts_in(rules, places, count, common)) return true;
    for (size_t i = 0; i < count; i++)
        if (!poly_fits(rules->algebra, places[i], last)) return false;
    return last != common && are_shifts_in(rules, places, count, last);
}

static bool lies_below(Algebra *algebra, Poly a, Poly b) {
    Interval low, high;
    return poly_bounds(algebra, a, &low) && poly_bounds(algebra, b, &high) &&
           PROVIDED("the ranges do not meet", rat_compare(low.high, high.low) < 0);
}

static const Variable *newest_bit(const Algebra *algebra, const Poly pair[2]) {
    const Variable *newest = NULL;
    for (size_t k = 0; k < 2; k++) FOR_TERMS(term, pair[k]) {
            const Monomial monomial = algebra->monomials.items[term.monomial];
            for (size_t i = 0; i < monomial.count; i++) {
                const Variable *factor = monomial.factors[i].variable;
                if (factor->is_bit && (!newest || factor->id > newest->id)) newest = factor;
            }
        }
    return newest;
}

// Where the first `depth` of the `truths` are 1.
static bool never_meet(const Rules *rules, const Poly pair[2], Poly *truths, size_t depth) {
    Algebra *algebra = rules->algebra;
    Restriction *restriction = restriction_new(rules, algebra->scratch);
    budget_tick(16);
    for (size_t i = 0; i < depth; i++) restrict_by(restriction, truths[i], true);
    const Poly here[] = {restricted(restriction, pair[0]), restricted(restriction, pair[1])};
    if (lies_below(algebra, here[0], here[1]) || lies_below(algebra, here[1], here[0]) ||
        !restricted(restriction, poly_operate(rules, EXPR_EQUAL, here, 2)).count)
        return true;
    const Variable *bit = depth < MOST_BITS_DECIDED ? newest_bit(algebra, here) : NULL;
    if (!bit) return false;
    truths[depth] = poly_variable(algebra, algebra->bits, bit);
    if (!PROVIDED("they differ where the bit is 1", never_meet(rules, pair, truths, depth + 1)))
        return false;
    truths[depth] = poly_opposite(algebra, truths[depth]);
    return PROVIDED("they differ where the bit is 0", never_meet(rules, pair, truths, depth + 1));
}

bool polys_are_distinct(const Rules *rules, const Poly *places, size_t count) {
    Algebra *algebra = rules->algebra;
    if (count < 2 || are_shifts(rules, places, count)) return true;
    PolyVector inner = {0};
    while (inner.count < count && are_items_of_one_order(algebra, places[0], places[inner.count])) {
        const Poly place = poly_as_variable(algebra, places[inner.count])->operands.items[1];
        PUSH(algebra->scratch, inner, place);
    }
    if (inner.count == count) return polys_are_distinct(rules, inner.items, count);
    Poly truths[MOST_BITS_DECIDED];
    for (size_t i = 1; i < count; i++)
        for (size_t k = 0; k < i; k++)
            if (!never_meet(rules, (Poly[]){places[k], places[i]}, truths, 0)) return false;
    return true;
}
