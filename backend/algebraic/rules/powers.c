// Powers in a group of prime order q, modulo a prime p. Each is written as a power of the group's
// first base, with an exponent modulo q. Any other constant of the group has a logarithm there: an
// atom of which nothing is used but that it is not 0.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"
#include "base/field.h"

enum { LARGEST_GROUP_SEARCHED = 1 << 16 };

static bool is_root_of_one(Algebra *algebra, Int base, Int order, Int modulus) {
    budget_tick(int_bits(order) * (1 + int_bits(modulus) / 512));
    return int_is_one(int_pow_mod(algebra->scratch, base, order, modulus));
}

static bool has_member(Algebra *algebra, const Subgroup *group, Int constant) {
    return PROVIDED("the constant is a residue",
                    int_sign(constant) > 0 && int_compare(constant, group->modulus) < 0) &&
           PROVIDED("the constant is in the group",
                    is_root_of_one(algebra, constant, group->exponents->size, group->modulus));
}

// Modulo a prime, there is just one group of each order.
static const Subgroup *try_order(Algebra *algebra, Int base, Int order, Int modulus) {
    if (int_compare(order, int_of(2)) <= 0 ||
        !int_is_one(int_mod(algebra->scratch, modulus, order)) ||
        !PROVIDED("the base has that order", is_root_of_one(algebra, base, order, modulus)))
        return NULL;
    const Ring *exponents = ring_of(algebra, RING_MODULAR, order),
               *residues = ring_of(algebra, RING_MODULAR, modulus);
    if (!PROVIDED("the order is prime", ring_is_field(exponents)) ||
        !PROVIDED("the modulus is prime", ring_is_field(residues)))
        return NULL;
    const Subgroup group = {residues->size, int_keep(algebra->arena, base), exponents};
    PUSH(algebra->arena, algebra->subgroups, arena_copy(algebra->arena, &group, 1, sizeof group));
    return algebra->subgroups.items[algebra->subgroups.count - 1];
}

// The order is guessed: a modulus that the programs use, the size of a type in the exponent, or
// that of a safe prime's squares.
static const Subgroup *group_with(Algebra *algebra, Int base, Poly exponent, Int modulus) {
    Arena *scratch = algebra->scratch;
    if (int_compare(base, INT_ONE) <= 0 || int_compare(base, modulus) >= 0) return NULL;
    const Subgroup *group = NULL;
    for (size_t i = 0; i < algebra->subgroups.count; i++) {
        group = algebra->subgroups.items[i];
        if (int_equal(group->modulus, modulus) && has_member(algebra, group, base)) return group;
    }
    group = try_order(algebra, base, int_div(scratch, modulus, int_of(2)), modulus);
    for (size_t i = 0; !group && i < algebra->moduli.count; i++)
        group = try_order(algebra, base, algebra->moduli.items[i], modulus);
    const VariableVector under = variables_under(algebra, exponent);
    for (size_t i = 0; !group && i < under.count; i++)
        if (under.items[i]->kind != VARIABLE_ATOM && under.items[i]->is_bounded)
            group = try_order(algebra, base,
                              int_add(scratch, under.items[i]->range.high.num, INT_ONE), modulus);
    return group;
}

// No rule reads its value, which is there for spot checks and witnesses if it can be found.
static Variable *logarithm_of(Algebra *algebra, const Subgroup *group, Int constant) {
    const Poly operands[] = {poly_of_integer(algebra, constant),
                             poly_of_integer(algebra, group->generator),
                             poly_of_integer(algebra, group->modulus)};
    Variable *atom = atom_known(algebra, EXPR_LOGARITHM, operands, 3);
    if (atom) return atom;
    atom = atom_of(algebra, EXPR_LOGARITHM, operands, 3);
    atom->value = RAT_ONE;
    if (!int_below(group->exponents->size, LARGEST_GROUP_SEARCHED)) {
        algebra->has_hard_logarithms = true;
        return atom;
    }
    const Ring *residues = ring_of(algebra, RING_MODULAR, group->modulus);
    int64_t exponent = 1;
    for (Int power = group->generator;
         !int_equal(power, constant) && exponent < int_small(group->exponents->size); exponent++)
        power = ring_multiply(algebra->scratch, residues, power, group->generator);
    budget_tick((uint64_t)exponent);
    atom->value = rat_of(exponent);
    return atom;
}

// logarithm: h ↦ g**log(h), for a constant h of the group
static bool find_exponent(const Rules *rules, const Subgroup *group, Poly value, Poly *exponent) {
    Algebra *algebra = rules->algebra;
    Int constant;
    value = poly_opened(algebra, value);
    if (!poly_is_constant(value, &constant)) {
        const Variable *power = poly_as_variable(algebra, value);
        if (!PROVIDED("the power is in this group", subgroup_of(algebra, power) == group))
            return false;
        *exponent = power->operands.items[1];
    } else if (int_is_one(constant) || int_equal(constant, group->generator)) {
        *exponent = poly_constant(algebra, group->exponents, int_of(!int_is_one(constant)));
    } else {
        if (!has_member(algebra, group, constant)) return false;
        *exponent =
            fired(rules, RULE_LOGARITHM,
                  poly_variable(algebra, group->exponents, logarithm_of(algebra, group, constant)));
    }
    return true;
}

static const Subgroup *group_of_value(const Algebra *algebra, Poly value) {
    return algebra->subgroups.count
               ? subgroup_of(algebra, poly_as_variable(algebra, poly_opened(algebra, value)))
               : NULL;
}

Poly poly_of_exponent(const Rules *rules, const Subgroup *group, Poly exponent) {
    Algebra *algebra = rules->algebra;
    Int constant;
    exponent = poly_convert(rules, exponent, group->exponents);
    if (poly_is_constant(exponent, &constant))
        return poly_of_integer(
            algebra, int_pow_mod(algebra->scratch, group->generator, constant, group->modulus));
    const Poly operands[] = {poly_of_integer(algebra, group->generator), exponent,
                             poly_of_integer(algebra, group->modulus)};
    return fired(rules, RULE_EXPONENT,
                 poly_of_atom(algebra, atom_of(algebra, EXPR_POWMOD, operands, 3)));
}

Poly poly_exponent(const Algebra *algebra, Poly value) {
    while (group_of_value(algebra, value))
        value = poly_as_variable(algebra, poly_opened(algebra, value))->operands.items[1];
    return value;
}

const Subgroup *find_exponents(const Rules *rules, const Poly pair[2], Poly exponents[2]) {
    const Subgroup *group = group_of_value(rules->algebra, pair[0]);
    if (!group) group = group_of_value(rules->algebra, pair[1]);
    return group && find_exponent(rules, group, pair[0], &exponents[0]) &&
                   find_exponent(rules, group, pair[1], &exponents[1])
               ? group
               : NULL;
}

// exponent: (g**a)**b mod p ↦ g**(a × b mod q), and the inverse of g**a ↦ g**(-a mod q)
bool operate_in_group(const Rules *rules, ExprKind op, const Poly *operands, size_t count,
                      Poly *result) {
    Algebra *algebra = rules->algebra;
    const Poly times = op == EXPR_POWMOD ? operands[1] : poly_of_integer(algebra, int_of(-1));
    Int modulus, constant;
    Interval range;
    if (!(rules->families & RULES_POWERS) || !poly_is_constant(operands[count - 1], &modulus) ||
        int_compare(modulus, int_of(2)) <= 0 || !poly_is_integer(algebra, operands[0]) ||
        !poly_bounds(algebra, times, &range) || !range.integer ||
        (op == EXPR_POWMOD && rat_sign(range.low) < 0))
        return false;
    const Poly base = poly_convert(rules, operands[0], ring_of(algebra, RING_MODULAR, modulus));
    const Subgroup *group = poly_is_constant(base, &constant)
                                ? group_with(algebra, constant, times, modulus)
                                : group_of_value(algebra, base);
    Poly exponent;
    if (!group || !PROVIDED("the modulus is the group's", int_equal(group->modulus, modulus)) ||
        !find_exponent(rules, group, base, &exponent))
        return false;
    *result = poly_of_exponent(
        rules, group, poly_multiply(rules, exponent, poly_convert(rules, times, group->exponents)));
    return true;
}

static Poly merged_term(const Rules *rules, const Subgroup *group, const TermCursor *term) {
    Algebra *algebra = rules->algebra;
    const Ring *ring = term->poly.ring;
    const Monomial monomial = algebra->monomials.items[term->monomial];
    VECTOR(Factor) others = {0};
    Poly exponent = poly_zero(group->exponents);
    for (size_t i = 0; i < monomial.count; i++) {
        const Factor factor = monomial.factors[i];
        if (subgroup_of(algebra, factor.variable) == group)
            exponent = poly_add(
                algebra, exponent,
                ring_reduce(algebra->arena, group->exponents, int_of_size(factor.exponent)),
                factor.variable->operands.items[1]);
        else
            PUSH(algebra->scratch, others, factor);
    }
    Int coefficient = term->coefficient;
    Poly own;
    if (term->poly.count == 1 && monomial.count && !others.count &&
        find_exponent(rules, group, poly_of_integer(algebra, coefficient), &own)) {
        exponent = poly_add(algebra, exponent, INT_ONE, own);
        coefficient = INT_ONE;
    }
    Int constant;
    const Poly power = poly_of_exponent(rules, group, exponent);
    return poly_expand(
        algebra,
        poly_term(algebra, ring, monomial_number(algebra, others.items, others.count), coefficient),
        poly_is_constant(power, &constant)
            ? poly_constant(algebra, ring, constant)
            : poly_variable(algebra, ring, poly_as_variable(algebra, power)));
}

// exponent: g**a × g**b mod p ↦ g**(a + b mod q)
Poly poly_merge_powers(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    for (size_t i = 0; i < algebra->subgroups.count; i++) {
        const Subgroup *group = algebra->subgroups.items[i];
        if (poly.ring->kind != RING_MODULAR ||
            !PROVIDED("the product is modulo the group's prime",
                      int_equal(poly.ring->size, group->modulus)))
            continue;
        PolyVector terms = {0};
        FOR_TERMS(term, poly) PUSH(algebra->scratch, terms, merged_term(rules, group, &term));
        poly = poly_sum(algebra, poly.ring, terms.items, terms.count);
    }
    return poly;
}
