// Circuits for products in GF(2**k), by shifts and xors, and for powers modulo a number.
#include "backend/symbolic/word.h"
#include "base/budget.h"
#include "sem/ir/operators.h"

static Word as_element(WordContext *words, Word value, size_t degree, Dd *faults) {
    Dd outside = DD_ZERO;
    const Domain *field =
        domain_naturals(words->arena, SORT_NUMBER, int_power_of_two(words->arena, degree));
    const Word element = word_position(words, field, value, &outside);
    *faults = dd_apply(words->dd, DD_OR, *faults, outside);
    return element;
}

// Horner's rule from the top bit of b; what is shifted out comes back as the polynomial.
static Word field_product(WordContext *words, Word a, Word b, Int polynomial) {
    const size_t degree = int_bits(polynomial) - 1;
    Dd *bits = NEW_ARRAY(words->arena, Dd, degree + 1);
    for (size_t shift = degree; shift-- > 0;) {
        const Dd out = bits[degree - 1];
        for (size_t i = degree; i-- > 0;) {
            const Dd shifted = dd_apply(words->dd, DD_XOR, i ? bits[i - 1] : DD_ZERO,
                                        int_bit(polynomial, i) ? out : DD_ZERO);
            bits[i] = dd_apply(words->dd, DD_XOR, shifted,
                               dd_and(words->dd, word_bit(a, i), word_bit(b, shift)));
        }
        budget_tick(degree);
    }
    return word_from_bits(bits, degree + 1);
}

// a**(2**k - 2) is the product of a**2, a**4, ... a**(2**(k-1)).
Word word_field_inverse(WordContext *words, Word a, Int polynomial, Dd *faults) {
    const size_t degree = int_bits(polynomial) - 1;
    Word power = as_element(words, a, degree, faults),
         inverse = degree > 1 ? word_constant(words, RAT_ONE) : power;
    for (size_t i = 1; i < degree; i++) {
        power = field_product(words, power, power, polynomial);
        inverse = field_product(words, inverse, power, polynomial);
    }
    return inverse;
}

static Word apply(WordContext *words, ExprKind kind, Word a, Word b, Dd *faults) {
    Dd own = DD_ZERO;
    const Word result = word_operate(words, kind, a, b, &own);
    *faults = dd_apply(words->dd, DD_OR, *faults, own);
    return result;
}

static Word square_and_multiply(WordContext *words, const Word operands[3], Dd *faults) {
    const Word base = apply(words, EXPR_MOD, operands[0], operands[2], faults);
    Word power = apply(words, EXPR_MOD, word_constant(words, RAT_ONE), operands[2], faults);
    for (size_t i = operands[1].width - 1; i-- > 0;) {
        const Word factor =
            word_if(words, operands[1].bits[i], base, word_constant(words, RAT_ONE));
        power = apply(words, EXPR_MOD, apply(words, EXPR_MULTIPLY, power, power, faults),
                      operands[2], faults);
        power = apply(words, EXPR_MOD, apply(words, EXPR_MULTIPLY, power, factor, faults),
                      operands[2], faults);
    }
    return power;
}

// An operation in which only one operand varies.
typedef struct {
    ExprKind kind;
    Rat operands[3];
    size_t varying;
    bool wants_fault;
} Section;

static Rat section_at(Arena *arena, const void *context, Rat value) {
    Section section = *(const Section *)context;
    section.operands[section.varying] = value;
    const FaultKind fault = operate_ternary(arena, section.kind, section.operands, &value);
    return section.wants_fault || fault ? rat_of(section.wants_fault && fault) : value;
}

// Returns false unless one operand at most varies, and over few values.
static bool by_table(WordContext *words, ExprKind kind, const Word operands[3], Dd *faults,
                     Word *result) {
    Section section = {kind};
    size_t constants = 0;
    for (size_t i = 0; i < 3; i++) {
        if (word_is_constant(words, operands[i], &section.operands[i]))
            constants++;
        else
            section.varying = i;
    }
    if (constants < 2 || !word_has_few_values(words, operands[section.varying])) return false;
    const Dd table = word_table(words, operands[section.varying]),
             values = dd_map(words->dd, table, section_at, &section);
    section.wants_fault = true;
    *faults = dd_map(words->dd, table, section_at, &section);
    *result = word_from_table(words, values);
    return true;
}

static Word modular_power(WordContext *words, const Word operands[3], Dd *faults) {
    Rat modulus;
    if (operands[0].width && operands[1].width &&
        word_bit(operands[1], operands[1].width) == DD_ZERO &&
        word_is_constant(words, operands[2], &modulus) && rat_is_integer(modulus) &&
        rat_sign(modulus) > 0)
        return square_and_multiply(words, operands, faults);
    return apply(words, EXPR_MOD, apply(words, EXPR_POWER, operands[0], operands[1], faults),
                 operands[2], faults);
}

Word word_operate_ternary(WordContext *words, ExprKind kind, const Word operands[3], Dd *faults) {
    *faults = DD_ZERO;
    Word result;
    if (kind != EXPR_GFMUL && by_table(words, kind, operands, faults, &result)) return result;
    if (kind == EXPR_PERMUTED)
        halt_with(words->halt, HALT_UNSUPPORTED, words->place,
                  "it takes a permutation only if all its orders can be listed");
    if (kind == EXPR_POWMOD) return modular_power(words, operands, faults);
    const Int polynomial = word_evaluate(words, operands[2], NULL).num;
    const Word a = as_element(words, operands[0], int_bits(polynomial) - 1, faults);
    return field_product(words, a, as_element(words, operands[1], int_bits(polynomial) - 1, faults),
                         polynomial);
}
