// Shifts, rotations and other movements of bits, spread over xor.
//
// Keeping some bits of a word and shifting them is linear under xor, and a sum whose terms have no
// bit in common is their xor. So such an operation on a masked word is the xor of the same
// operation on each of its terms, and the masks cancel again when the shares of a linear layer are
// put together.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

enum { MOST_PIECES = 4096, DEEPEST_MOVE = 64, DEEPEST_LOOK = 3 };

// Of a natural number: the bits under `mask`, times 2**shift.
typedef struct {
    Int mask;
    int64_t shift;
} Move;

typedef struct {
    const Rules *rules;
    const Ring *ring;
    PolyVector pieces;
    size_t depth;
    bool interpolates; // a move of a field's element becomes a polynomial, and no atom
} Spreader;

static Int both(Arena *arena, Int a, Int b) {
    return int_apply(arena, mpz_and, a, b);
}

static Int either(Arena *arena, Int a, Int b) {
    return int_apply(arena, mpz_ior, a, b);
}

static Int shifted(Arena *arena, Int value, int64_t shift) {
    return (shift < 0 ? int_div : int_mul)(
        arena, value, int_power_of_two(arena, (size_t)(shift < 0 ? -shift : shift)));
}

// The same move, of a number that was first shifted by `by`.
static Move before_shift(Arena *arena, Move move, int64_t by) {
    return (Move){shifted(arena, move.mask, -by), move.shift + by};
}

static Move before_mask(Arena *arena, Move move, Int mask) {
    return (Move){both(arena, move.mask, mask), move.shift};
}

// Whether the atom is a move of one of its operands.
static bool is_move(Algebra *algebra, const Variable *atom, Poly *operand, Int *mask,
                    int64_t *shift) {
    if (atom->kind != VARIABLE_ATOM) return false;
    const Poly *operands = atom->operands.items;
    Int constant;
    *operand = operands[0];
    *mask = int_of(-1);
    *shift = 0;
    if (atom->op == EXPR_BITAND) {
        *operand = operands[1];
        return poly_is_constant(operands[0], mask) && int_sign(*mask) >= 0;
    }
    if (atom->op != EXPR_DIV && atom->op != EXPR_MOD)
        return atom->op == EXPR_ALIAS && !atom->is_share;
    if (!poly_is_constant(operands[1], &constant) || int_sign(constant) <= 0 ||
        !PROVIDED("the divisor is a power of two", int_is_power_of_two(constant)))
        return false;
    if (atom->op == EXPR_MOD)
        *mask = int_sub(algebra->scratch, constant, INT_ONE);
    else
        *shift = 1 - (int64_t)int_bits(constant);
    return true;
}

// The variable that a term only shifts, or under xor leaves as it is; or NULL. Any multiple of a
// bit is some shifts of it.
static const Variable *shifted_variable(const Algebra *algebra, const Ring *ring,
                                        const TermCursor *term) {
    const Variable *variable = monomial_variable(algebra, term->monomial);
    if (!variable || int_sign(term->coefficient) < 0) return NULL;
    const bool only_shifts = ring_adds_by_xor(ring) ? int_is_one(term->coefficient)
                                                    : int_is_power_of_two(term->coefficient);
    return PROVIDED("the coefficient only shifts", only_shifts || variable->is_bit) ? variable
                                                                                    : NULL;
}

static bool find_bits(Algebra *algebra, Poly poly, size_t depth, Int *bits);

// The bits that each term can set. Returns false unless the polynomial is the xor of such terms.
static bool find_term_bits(Algebra *algebra, Poly poly, size_t depth, Int *bits) {
    Arena *scratch = algebra->scratch;
    if (poly.ring->kind == RING_MODULAR &&
        !PROVIDED("reducing only drops high bits", int_is_power_of_two(poly.ring->size)))
        return false;
    const Int all =
        poly.ring->kind == RING_INTEGERS ? int_of(-1) : int_sub(scratch, poly.ring->size, INT_ONE);
    *bits = INT_ZERO;
    FOR_TERMS(term, poly) {
        const Variable *variable = shifted_variable(algebra, poly.ring, &term);
        Int own = INT_ONE;
        if (term.monomial &&
            !(variable &&
              find_bits(algebra, poly_variable(algebra, algebra->integers, variable), depth, &own)))
            return false;
        own = both(scratch, all, int_mul(scratch, own, term.coefficient));
        if (int_sign(own) < 0 ||
            !PROVIDED("the sum has no carries",
                      ring_adds_by_xor(poly.ring) || int_is_zero(both(scratch, *bits, own))))
            return false;
        *bits = either(scratch, *bits, own);
    }
    return true;
}

static bool find_bits(Algebra *algebra, Poly poly, size_t depth, Int *bits) {
    Arena *scratch = algebra->scratch;
    Interval range;
    budget_tick(8);
    if (!poly_bounds(algebra, poly, &range) || !range.integer ||
        !PROVIDED("only a natural number has bits", rat_sign(range.low) >= 0))
        return false;
    const Int high = int_div(scratch, range.high.num, range.high.den);
    *bits = int_sub(scratch, int_power_of_two(scratch, int_bits(high)), INT_ONE);
    const Variable *variable = poly_as_variable(algebra, poly);
    Poly operand;
    Int mask, inner;
    int64_t shift = 0;
    if (!variable) {
        if (find_term_bits(algebra, poly, depth, &inner)) *bits = both(scratch, *bits, inner);
    } else if (depth && is_move(algebra, variable, &operand, &mask, &shift) &&
               find_bits(algebra, operand, depth - 1, &inner)) {
        *bits = both(scratch, *bits, shifted(scratch, both(scratch, inner, mask), shift));
    }
    return true;
}

bool polys_share_no_bit(Algebra *algebra, Poly a, Poly b) {
    Int left, right;
    return find_bits(algebra, a, DEEPEST_LOOK, &left) &&
           find_bits(algebra, b, DEEPEST_LOOK, &right) &&
           int_is_zero(both(algebra->scratch, left, right));
}

static Poly atom_with_constant(Algebra *algebra, ExprKind op, Poly value, Int constant) {
    const Poly number = poly_of_integer(algebra, constant);
    const Poly operands[] = {op == EXPR_BITAND ? number : value,
                             op == EXPR_BITAND ? value : number};
    return poly_variable(algebra, algebra->integers, atom_of(algebra, op, operands, 2));
}

static Poly moved_in_field(const Rules *rules, Poly element, Move move) {
    uint8_t values[LARGEST_FIELD_INTERPOLATED];
    for (size_t a = 0; a <= element.ring->period; a++) {
        const size_t kept = a & (size_t)int_small(move.mask);
        values[a] = (uint8_t)(move.shift < 0 ? kept >> -move.shift : kept << move.shift);
    }
    return poly_interpolate(rules, values, element);
}

static Poly without_moves(const Rules *rules, Poly poly, size_t depth);

static Poly moved(const Spreader *spreader, Poly value, Move move, Int bits) {
    const Rules *rules = spreader->rules;
    Algebra *algebra = rules->algebra;
    const Ring *words = spreader->ring;
    Arena *scratch = algebra->scratch;
    if (spreader->interpolates &&
        PROVIDED("what is moved is in the field", int_compare(bits, words->size) < 0) &&
        (value.ring == words || poly_as_variable(algebra, value)))
        return moved_in_field(rules,
                              value.ring == words ? without_moves(rules, value, spreader->depth)
                                                  : poly_convert_whole(rules, value, words),
                              move);
    if (!int_equal(move.mask, bits))
        value = atom_with_constant(algebra, EXPR_BITAND, value, move.mask);
    if (move.shift < 0)
        value =
            atom_with_constant(algebra, EXPR_DIV, value, shifted(scratch, INT_ONE, -move.shift));
    if (move.shift > 0)
        value = poly_scale(algebra, shifted(algebra->arena, INT_ONE, move.shift),
                           poly_convert(rules, value, algebra->integers));
    return poly_convert_whole(rules, value, words);
}

// For a value that cannot be taken apart.
static bool add_piece(Spreader *spreader, Poly value, Move move) {
    const Rules *rules = spreader->rules;
    Algebra *algebra = rules->algebra;
    Arena *scratch = algebra->scratch;
    Int bits;
    if (poly_is_constant(value, &bits)) {
        PUSH(scratch, spreader->pieces,
             poly_constant(algebra, spreader->ring,
                           shifted(scratch, both(scratch, bits, move.mask), move.shift)));
        return true;
    }
    if (!find_bits(algebra, value, DEEPEST_LOOK, &bits)) return false;
    move = before_mask(scratch, move, bits);
    if (int_is_zero(move.mask)) return true;
    const bool stays = !move.shift && int_equal(move.mask, bits);
    PUSH(scratch, spreader->pieces,
         stays ? poly_convert_whole(rules, value, spreader->ring)
               : moved(spreader, value, move, bits));
    return spreader->pieces.count <= MOST_PIECES;
}

static bool spread(Spreader *spreader, Poly value, Move move);

static bool spread_variable(Spreader *spreader, const Variable *variable, Move move) {
    Algebra *algebra = spreader->rules->algebra;
    Poly operand;
    Int mask, ignored;
    int64_t shift = 0;
    if (spreader->depth == DEEPEST_MOVE || !is_move(algebra, variable, &operand, &mask, &shift) ||
        !find_bits(algebra, operand, 0, &ignored))
        return add_piece(spreader, poly_variable(algebra, algebra->integers, variable), move);
    spreader->depth++;
    const bool is_done =
        spread(spreader, operand,
               before_mask(algebra->scratch, before_shift(algebra->scratch, move, shift), mask));
    spreader->depth--;
    return is_done;
}

// Each bit of a field's coefficient gets a piece of its own, so that like terms cancel.
static bool spread_term(Spreader *spreader, const Ring *ring, const TermCursor *term, Move move) {
    Algebra *algebra = spreader->rules->algebra;
    if (!term->monomial)
        return add_piece(spreader, poly_term(algebra, ring, 0, term->coefficient), move);
    for (size_t bit = 0; bit < int_bits(term->coefficient); bit++) {
        if (!int_bit(term->coefficient, bit)) continue;
        const TermCursor part = {.monomial = term->monomial,
                                 .coefficient = int_power_of_two(algebra->arena, bit)};
        const Variable *variable = shifted_variable(algebra, ring, &part);
        if (!(variable
                  ? spread_variable(spreader, variable,
                                    before_shift(algebra->scratch, move, (int64_t)bit))
                  : add_piece(spreader, poly_term(algebra, ring, part.monomial, part.coefficient),
                              move)))
            return false;
    }
    return true;
}

static bool spread(Spreader *spreader, Poly value, Move move) {
    Algebra *algebra = spreader->rules->algebra;
    Int ignored;
    budget_tick(8);
    if (value.ring->kind != RING_INTEGERS &&
        PROVIDED("only a power of two is a mask", int_is_power_of_two(value.ring->size)))
        move = before_mask(algebra->scratch, move,
                           int_sub(algebra->scratch, value.ring->size, INT_ONE));
    if (int_is_zero(move.mask)) return true;
    const Variable *variable = poly_as_variable(algebra, value);
    if (variable) return spread_variable(spreader, variable, move);
    if (!ring_adds_by_xor(value.ring) && !find_term_bits(algebra, value, DEEPEST_LOOK, &ignored))
        return add_piece(spreader, value, move);
    FOR_TERMS(term, value) if (!spread_term(spreader, value.ring, &term, move)) return false;
    return true;
}

// spread: move(a xor b) ↦ move(a) xor move(b), and a + b ↦ a xor b if they share no bit
bool poly_spread(const Rules *rules, Poly poly, const Ring *words, Poly *result) {
    assert(words->kind == RING_BINARY);
    Algebra *algebra = rules->algebra;
    Spreader spreader = {rules, words, .depth = 0};
    if (!spread(&spreader, poly, (Move){int_sub(algebra->scratch, words->size, INT_ONE), 0}))
        return false;
    *result = fired(rules, RULE_SPREAD,
                    poly_sum(algebra, words, spreader.pieces.items, spreader.pieces.count));
    return true;
}

static Poly factor_without_moves(const Rules *rules, const Ring *field, Factor factor,
                                 size_t depth) {
    Algebra *algebra = rules->algebra;
    Spreader spreader = {rules, field, .depth = depth, .interpolates = true};
    Poly operand;
    Int mask;
    int64_t shift = 0;
    const bool is_opened =
        is_move(algebra, factor.variable, &operand, &mask, &shift) &&
        (factor.variable->op != EXPR_ALIAS || operand.ring != field) &&
        spread_variable(&spreader, factor.variable, (Move){int_of_size(field->period), 0});
    if (!is_opened) return poly_term(algebra, field, monomial_number(algebra, &factor, 1), INT_ONE);
    return poly_power(rules, poly_sum(algebra, field, spreader.pieces.items, spreader.pieces.count),
                      factor.exponent);
}

static Poly without_moves(const Rules *rules, Poly poly, size_t depth) {
    Algebra *algebra = rules->algebra;
    PolyVector terms = {0};
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        Poly product = poly_constant(algebra, poly.ring, term.coefficient);
        for (size_t i = 0; i < monomial.count; i++)
            product =
                poly_expand(algebra, product,
                            factor_without_moves(rules, poly.ring, monomial.factors[i], depth));
        PUSH(algebra->scratch, terms, product);
    }
    return poly_sum(algebra, poly.ring, terms.items, terms.count);
}

Poly poly_without_moves(const Rules *rules, Poly poly) {
    return can_interpolate(rules, poly.ring) ? without_moves(rules, poly, 0) : poly;
}
