// The language's operators on polynomials.
//
// Each is first tried as arithmetic in some ring. Failing that, one whose operands depend on just a
// few bits is tabulated, since any function of bits is a polynomial. The rest become atoms, which
// are shared by hashing, so the same operation on the same values is the same variable.
#include "backend/algebraic/algebra.h"
#include "base/budget.h"
#include "sem/ir/operators.h"

// Every walk over atoms recurses; this keeps it far inside the stack.
enum { DEEPEST_ATOM = 40000 };
enum {
    MOST_BITS_TABULATED = 6,
    HIGHEST_POWER = 256,
    MOST_TERMS_DISTRIBUTED = 1024,
    WIDEST_FIELD_INVERTED = 16
};

// Where the operator faults the atom is 0, which each of these ranges allows for.
static bool atom_bounds(Algebra *algebra, const Variable *atom, Interval *range) {
    const PolyVector operands = atom->operands;
    const ExprKind op = atom->op;
    assert(operands.count);
    if (op == EXPR_ALIAS) return poly_bounds(algebra, operands.items[0], range);
    *range = (Interval){RAT_ZERO, RAT_ONE, op != EXPR_MAP};
    if (expr_is_comparison(op) || op == EXPR_MAP) return op != EXPR_MAP;
    if (is_reciprocal(atom)) {
        *range = (Interval){
            RAT_ONE, rat_of_int(int_sub(algebra->scratch, operands.items[0].ring->size, INT_ONE)),
            true};
        return true;
    }
    Int modulus;
    const bool in_field = op == EXPR_GFMUL || op == EXPR_GFINVERSE;
    if ((in_field || op == EXPR_MOD || op == EXPR_POWMOD || op == EXPR_INVERSE) &&
        poly_is_constant(operands.items[operands.count - 1], &modulus) && int_sign(modulus) > 0) {
        range->high.num =
            int_sub(algebra->scratch,
                    in_field ? int_power_of_two(algebra->scratch, int_bits(modulus) - 1) : modulus,
                    INT_ONE);
        return true;
    }
    Interval a, b;
    if (operands.count == 2 && poly_bounds(algebra, operands.items[0], &a) &&
        poly_bounds(algebra, operands.items[1], &b) &&
        interval_operate(algebra->scratch, op, a, b, range))
        return true;
    *range = (Interval){RAT_ZERO, RAT_ZERO, operator_traits(op)->gives_integer};
    return false;
}

// Of the part without coins, all that matters is whether it is secret. Groups bound the depth.
static void inherit(Algebra *algebra, Variable *atom, Poly operand, VariableVector *with_coins) {
    for (int coins = 0; coins < 2; coins++)
        FOR_TERMS(term, poly_part(algebra, operand, coins ? WITH_COINS : COIN_FREE)) {
            if (!coins && atom->is_secret) break;
            const Monomial monomial = algebra->monomials.items[term.monomial];
            budget_tick(1);
            for (size_t i = 0; i < monomial.count; i++) {
                Variable *variable = monomial.factors[i].variable;
                atom->is_secret |= variable->is_secret;
                atom->is_stale |= variable->is_stale;
                if (variable->has_coins) PUSH(algebra->scratch, *with_coins, variable);
            }
        }
    for (size_t i = 0; i < operand.count; i++) {
        const size_t depth =
            algebra->groups.items[operand.entries[i].key / (operand.ring->is_bits ? 1 : GROUP_SIZE)]
                .depth;
        if (depth >= atom->depth) atom->depth = depth + 1;
    }
}

static Variable *add_atom(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    Variable atom = {VARIABLE_ATOM, .owner = OWNER_NONE, .op = op};
    VariableVector with_coins = {0};
    for (size_t i = 0; i < count; i++) {
        PUSH(algebra->arena, atom.operands, poly_keep(algebra, operands[i]));
        inherit(algebra, &atom, operands[i], &with_coins);
    }
    if (atom.depth > DEEPEST_ATOM)
        halt_with(algebra->halt, HALT_UNSUPPORTED, (Span){0},
                  "its values are nested more than %d operations deep", DEEPEST_ATOM);
    atom.has_coins = with_coins.count > 0;
    atom.is_bounded = atom_bounds(algebra, &atom, &atom.range);
    Variable *made = variable_new(algebra, atom);
    for (size_t i = 0; i < with_coins.count; i++)
        PUSH(algebra->arena, with_coins.items[i]->atoms_using, made);
    return made;
}

static uint64_t atom_hash(ExprKind op, const Poly *operands, size_t count) {
    uint64_t hash = op;
    for (size_t i = 0; i < count; i++) hash = hash_mix(hash, poly_hash(operands[i]));
    return hash;
}

static Variable *find_atom(const Algebra *algebra, uint64_t hash, ExprKind op, const Poly *operands,
                           size_t count) {
    IndexProbe probe = index_probe(&algebra->atoms, hash);
    for (size_t at = 0; index_next(&probe, &at);) {
        Variable *known = algebra->variables.items[at];
        bool same = known->op == op && known->operands.count == count;
        for (size_t i = 0; same && i < count; i++)
            same = poly_equal(known->operands.items[i], operands[i]);
        if (same) return known;
    }
    return NULL;
}

Variable *atom_known(const Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    return find_atom(algebra, atom_hash(op, operands, count), op, operands, count);
}

Variable *atom_of(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    const uint64_t hash = atom_hash(op, operands, count);
    Variable *atom = find_atom(algebra, hash, op, operands, count);
    if (atom) return atom;
    atom = add_atom(algebra, op, operands, count);
    index_add(algebra->arena, &algebra->atoms, hash, atom->id);
    return atom;
}

static bool list_bits(Algebra *algebra, Poly poly, VariableVector *bits) {
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++) {
            Variable *variable = monomial.factors[i].variable;
            size_t at = 0;
            while (at < bits->count && bits->items[at] != variable) at++;
            if (!variable->is_bit || at == MOST_BITS_TABULATED) return false;
            if (at == bits->count) PUSH(algebra->scratch, *bits, variable);
        }
    }
    return true;
}

// The Möbius transform turns the table into the coefficients of products of the bits.
static Poly interpolate(Algebra *algebra, VariableVector bits, Int *table) {
    const size_t rows = (size_t)1 << bits.count;
    const Ring *ring = algebra->bits;
    for (size_t row = 0; row < rows; row++)
        if (!int_below(table[row], 2)) ring = algebra->integers;
    for (size_t bit = 1; bit < rows; bit <<= 1)
        for (size_t row = 0; row < rows; row++)
            if (row & bit) table[row] = int_sub(algebra->scratch, table[row], table[row ^ bit]);
    Poly sum = {algebra->integers, 0, NULL};
    for (size_t row = 0; row < rows; row++) {
        Poly term = poly_constant(algebra, sum.ring, table[row]);
        for (size_t i = 0; i < bits.count; i++)
            if (row >> i & 1)
                term = poly_expand(algebra, term, poly_variable(algebra, sum.ring, bits.items[i]));
        sum = poly_add(algebra, sum, INT_ONE, term);
    }
    return poly_convert(algebra, sum, ring);
}

static bool tabulate_operator(Algebra *algebra, ExprKind op, const Poly *operands, size_t count,
                              Poly *result) {
    VariableVector bits = {0};
    Poly own[3];
    for (size_t i = 0; i < count; i++) {
        own[i] = operands[i].ring->is_bits ? poly_convert(algebra, operands[i], algebra->integers)
                                           : operands[i];
        if (!list_bits(algebra, own[i], &bits)) return false;
    }
    Int table[1 << MOST_BITS_TABULATED];
    for (size_t row = 0; row < (size_t)1 << bits.count; row++) {
        valuation_begin(algebra);
        for (size_t i = 0; i < bits.count; i++)
            variable_set(algebra, bits.items[i], rat_of_size(row >> i & 1));
        const Rat value = operator_value(algebra, op, own, count);
        if (!rat_is_integer(value)) return false;
        table[row] = value.num;
    }
    *result = interpolate(algebra, bits, table);
    return true;
}

// An operand that is a constant or a variable is the same in every ring.
static Poly opaque(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    Poly own[3], result;
    if (tabulate_operator(algebra, op, operands, count, &result)) return result;
    for (size_t i = 0; i < count; i++) {
        Int constant;
        const bool is_simple =
            poly_is_constant(operands[i], &constant) || poly_as_variable(algebra, operands[i]);
        own[i] = is_simple ? poly_convert(algebra, operands[i], algebra->integers) : operands[i];
    }
    const Variable *atom = atom_of(algebra, op, own, count);
    if (atom->assumed.ring) return atom->assumed;
    return poly_variable(algebra, atom->is_bit ? algebra->bits : algebra->integers, atom);
}

static Poly test_equal(Algebra *algebra, const Poly operands[2]);

static bool is_name_in(const Variable *variable, const Ring *ring) {
    return variable->kind == VARIABLE_ATOM && variable->op == EXPR_ALIAS &&
           variable->operands.items[0].ring == ring;
}

// In a field a product is 0 just where a factor is.
static Poly test_product(Algebra *algebra, const Ring *field, Monomial monomial) {
    const Poly one = poly_constant(algebra, algebra->bits, INT_ONE);
    Poly none = one;
    for (size_t i = 0; i < monomial.count; i++) {
        const Variable *factor = monomial.factors[i].variable;
        const Poly value = is_name_in(factor, field) ? factor->operands.items[0]
                                                     : poly_variable(algebra, field, factor);
        const Poly is_zero = test_equal(algebra, (Poly[]){value, {field, 0, NULL}});
        none = poly_multiply(algebra, none, poly_add(algebra, is_zero, INT_ONE, one));
    }
    return poly_add(algebra, none, INT_ONE, one);
}

static Poly test_equal(Algebra *algebra, const Poly operands[2]) {
    const Ring *ring = common_ring(algebra, operands, 2);
    Poly difference = poly_subtract(algebra, poly_convert(algebra, operands[0], ring),
                                    poly_convert(algebra, operands[1], ring));
    if (ring->is_bits)
        return poly_add(algebra, difference, INT_ONE, poly_constant(algebra, ring, INT_ONE));
    difference = poly_without_units(algebra, difference);
    if (algebra->scales && difference.count == 1 && ring_is_field(algebra, ring)) {
        const Monomial monomial = algebra->monomials.items[difference.entries->key];
        if (monomial.count > 1 || (monomial.count && is_name_in(monomial.factors->variable, ring)))
            return test_product(algebra, ring, monomial);
    }
    Int scale;
    return opaque(algebra, EXPR_EQUAL,
                  (Poly[]){poly_monic(algebra, difference, &scale), {algebra->integers, 0, NULL}},
                  2);
}

// All six come down to `=` and `<`.
static Poly compare(Algebra *algebra, ExprKind op, const Poly operands[2]) {
    const bool swapped = op == EXPR_GREATER || op == EXPR_AT_MOST;
    const bool negated = op == EXPR_UNEQUAL || op == EXPR_AT_MOST || op == EXPR_AT_LEAST;
    const Poly test =
        op == EXPR_EQUAL || op == EXPR_UNEQUAL
            ? test_equal(algebra, operands)
            : opaque(algebra, EXPR_LESS, (Poly[]){operands[swapped], operands[!swapped]}, 2);
    return poly_add(algebra, test, INT_ONE, poly_constant(algebra, algebra->bits, int_of(negated)));
}

// The narrowest words that hold both; NULL if they may not be natural numbers.
static const Ring *word_ring(Algebra *algebra, const Poly operands[2]) {
    size_t width = 1;
    for (size_t i = 0; i < 2; i++) {
        Interval range;
        if (operands[i].ring->is_bits) continue;
        if (!poly_bounds(algebra, operands[i], &range) || !range.integer || rat_sign(range.low) < 0)
            return NULL;
        const size_t own = int_bits(int_div(algebra->scratch, range.high.num, range.high.den));
        if (own > width) width = own;
    }
    return width == 1 ? algebra->bits
                      : ring_of(algebra, RING_BINARY, int_power_of_two(algebra->scratch, width));
}

// `bitand` distributes over xor, which is all that masking needs of it.
static Poly conjoin_words(Algebra *algebra, Poly a, Poly b) {
    if (a.ring->is_bits) return poly_multiply(algebra, a, b);
    if (algebra->spreads && polys_share_no_bit(algebra, a, b)) return (Poly){a.ring, 0, NULL};
    Int constant;
    if (!poly_is_constant(a, &constant) && !poly_is_constant(b, &constant)) {
        a = poly_name_secret(algebra, a);
        b = poly_name_secret(algebra, b);
    }
    if (algebra->names_coins || a.count * b.count > MOST_TERMS_DISTRIBUTED)
        return poly_convert(algebra, opaque(algebra, EXPR_BITAND, (Poly[]){a, b}, 2), a.ring);
    PolyVector terms = {0};
    FOR_TERMS(left, a) FOR_TERMS(right, b) {
        const Poly pair[] = {poly_term(algebra, a.ring, left.monomial, left.coefficient),
                             poly_term(algebra, a.ring, right.monomial, right.coefficient)};
        const bool swapped = left.monomial > right.monomial;
        const Poly term =
            poly_equal(pair[0], pair[1])
                ? pair[0]
                : opaque(algebra, EXPR_BITAND, (Poly[]){pair[swapped], pair[!swapped]}, 2);
        PUSH(algebra->scratch, terms, poly_convert(algebra, term, a.ring));
    }
    return poly_sum(algebra, a.ring, terms.items, terms.count);
}

static Poly operate_bitwise(Algebra *algebra, ExprKind op, const Poly operands[2]) {
    const Ring *ring = word_ring(algebra, operands);
    if (!ring || ((op == EXPR_MIN || op == EXPR_MAX) && !ring->is_bits))
        return opaque(algebra, op, operands, 2);
    const Poly a = poly_convert(algebra, operands[0], ring),
               b = poly_convert(algebra, operands[1], ring);
    if (op == EXPR_BITAND || op == EXPR_MIN) return conjoin_words(algebra, a, b);
    const Poly sum = poly_add(algebra, a, INT_ONE, b);
    return op == EXPR_XOR ? sum : poly_add(algebra, sum, INT_ONE, conjoin_words(algebra, a, b));
}

// In GF(2**k) the inverse is the power 2**k - 2, which is how masked circuits compute it.
static Poly operate_in_field(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    const Int polynomial = poly_coefficient(operands[count - 1], 0);
    const size_t degree = int_bits(polynomial) - 1;
    const Ring *ring = ring_of(algebra, RING_BINARY, int_power_of_two(algebra->scratch, degree));
    if (degree < 2 || !int_equal(ring->polynomial, polynomial) ||
        !poly_fits(algebra, operands[0], ring) ||
        (count == 3 && !poly_fits(algebra, operands[1], ring)))
        return opaque(algebra, op, operands, count);
    Poly a = poly_convert(algebra, operands[0], ring);
    if (op == EXPR_GFMUL)
        return poly_multiply(algebra, a, poly_convert(algebra, operands[1], ring));
    a = poly_name_secret(algebra, a);
    if (degree > WIDEST_FIELD_INVERTED && !algebra->names_coins)
        return poly_inverse(algebra, a, INT_ZERO);
    if (degree > WIDEST_FIELD_INVERTED || a.count > 1) return opaque(algebra, op, operands, count);
    return poly_power(algebra, a, ((size_t)1 << degree) - 2);
}

// `mod` and `**`, alone or together.
static Poly operate_modulo(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    Int modulus = INT_ZERO, exponent = INT_ONE;
    Interval range = {.integer = true};
    if (operands[0].ring->kind == RING_INTEGERS) poly_bounds(algebra, operands[0], &range);
    const bool has_modulus = op == EXPR_POWER || (poly_is_constant(operands[count - 1], &modulus) &&
                                                  int_compare(modulus, INT_ONE) > 0);
    const bool has_exponent = op == EXPR_MOD || (poly_is_constant(operands[1], &exponent) &&
                                                 int_below(exponent, HIGHEST_POWER));
    if (!has_modulus || !has_exponent || !range.integer)
        return opaque(algebra, op, operands, count);
    const Ring *ring =
        op == EXPR_POWER ? algebra->integers : ring_of(algebra, RING_MODULAR, modulus);
    return poly_power(algebra, poly_convert(algebra, operands[0], ring),
                      (size_t)int_small(exponent));
}

static Poly invert(Algebra *algebra, const Poly *operands, size_t count) {
    if (count == 1) return poly_inverse(algebra, operands[0], INT_ONE);
    Int modulus;
    Interval range;
    poly_bounds(algebra, operands[0], &range);
    const Ring *field =
        range.integer && !algebra->names_coins && poly_is_constant(operands[1], &modulus)
            ? field_in_use(algebra, modulus)
            : NULL;
    return field && field->kind == RING_MODULAR
               ? poly_inverse(algebra, poly_convert(algebra, operands[0], field), INT_ZERO)
               : opaque(algebra, EXPR_INVERSE, operands, count);
}

static Poly operate_on_integers(Algebra *algebra, ExprKind op, const Poly operands[2]) {
    if (op == EXPR_MULTIPLY && operands[0].ring->is_bits && operands[1].ring->is_bits)
        return poly_multiply(algebra, operands[0], operands[1]);
    const Poly a = poly_convert(algebra, operands[0], algebra->integers),
               b = poly_convert(algebra, operands[1], algebra->integers);
    return op == EXPR_MULTIPLY ? poly_multiply(algebra, a, b)
                               : poly_add(algebra, a, int_of(op == EXPR_ADD ? 1 : -1), b);
}

Poly algebra_operate(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    switch (op) {
    case EXPR_ALIAS: return operands[0];
    case EXPR_MAP:
        return poly_variable(algebra, algebra->integers, atom_of(algebra, op, operands, count));
    case EXPR_NEGATE:
        return poly_scale(algebra, int_of(-1),
                          poly_convert(algebra, operands[0], algebra->integers));
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_MULTIPLY: return operate_on_integers(algebra, op, operands);
    case EXPR_XOR:
    case EXPR_BITAND:
    case EXPR_BITOR:
    case EXPR_MIN:
    case EXPR_MAX: return operate_bitwise(algebra, op, operands);
    case EXPR_GFMUL:
    case EXPR_GFINVERSE: return operate_in_field(algebra, op, operands, count);
    case EXPR_INVERSE: return invert(algebra, operands, count);
    case EXPR_MOD:
    case EXPR_POWER:
    case EXPR_POWMOD: return operate_modulo(algebra, op, operands, count);
    default:
        return expr_is_comparison(op) ? compare(algebra, op, operands)
                                      : opaque(algebra, op, operands, count);
    }
}
