// Gaussian elimination on what she sees, with each monomial as an unknown of its own. A row leads
// with its last term, so a sum is reduced by looking up one row at a time.
#include "backend/algebraic/game/hunt.h"

Statistic statistic_in(Arena *arena, Statistic statistic) {
    return (Statistic){poly_in(arena, statistic.value), poly_in(arena, statistic.mix)};
}

// The last monomial of these classes, or 0.
static size_t lead_of(Algebra *algebra, Poly value, unsigned classes) {
    const Poly part = poly_part(algebra, value, classes);
    size_t lead = 0;
    if (part.count)
        FOR_TERMS(term, ((Poly){part.ring, 1, part.entries + part.count - 1})) lead = term.monomial;
    return lead;
}

static const Statistic *row_for(const Echelon *echelon, size_t lead) {
    IndexProbe probe = index_probe(&echelon->pivots, hash_mix(1, lead));
    for (size_t at = 0; index_next(&probe, &at);)
        if (echelon->leads.items[at] == lead) return &echelon->rows.items[at];
    return NULL;
}

size_t echelon_reduce(Algebra *algebra, const Echelon *echelon, Statistic *sum) {
    for (;;) {
        const size_t lead = lead_of(algebra, sum->value, echelon->classes);
        const Statistic *row = lead ? row_for(echelon, lead) : NULL;
        Int factor;
        if (!row || !ring_divide(algebra->arena, echelon->ring, poly_coefficient(sum->value, lead),
                                 poly_coefficient(row->value, lead), &factor))
            return lead;
        factor = ring_negate(algebra->arena, echelon->ring, factor);
        *sum = (Statistic){poly_add(algebra, sum->value, factor, row->value),
                           poly_add(algebra, sum->mix, factor, row->mix)};
    }
}

Statistic echelon_add(Arena *arena, const Rules *rules, Echelon *echelon, Poly sight) {
    Algebra *algebra = rules->algebra;
    const size_t number = ++echelon->sights;
    if (!poly_converts_plainly(algebra, sight, echelon->ring)) return (Statistic){{0}};
    Statistic sum = {poly_convert(rules, sight, echelon->ring),
                     poly_term(algebra, echelon->ring, number, INT_ONE)};
    const size_t lead = echelon_reduce(algebra, echelon, &sum);
    if (!lead) return sum;
    if (!row_for(echelon, lead)) {
        index_add(arena, &echelon->pivots, hash_mix(1, lead), echelon->rows.count);
        PUSH(arena, echelon->leads, lead);
        PUSH(arena, echelon->rows, statistic_in(arena, sum));
    }
    return (Statistic){{0}};
}
