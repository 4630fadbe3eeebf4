// The operators on words: circuits where there is one, and tables otherwise.
#include "backend/symbolic/word.h"

#include "base/limits.h"
#include "sem/ir/operators.h"

static size_t wider(Word a, Word b) {
    return a.width > b.width ? a.width : b.width;
}

static Dd sign_of(Word word) {
    return word.bits[word.width - 1];
}

static Word add(WordContext *words, Word a, Word b, bool subtract) {
    Diagrams *dd = words->dd;
    const size_t width = wider(a, b) + 1;
    Dd *bits = NEW_ARRAY(words->arena, Dd, width);
    Dd carry = subtract ? DD_ONE : DD_ZERO;
    for (size_t i = 0; i < width; i++) {
        const Dd differ = dd_apply(dd, DD_XOR, word_bit(a, i),
                                   subtract ? dd_not(dd, word_bit(b, i)) : word_bit(b, i));
        bits[i] = dd_apply(dd, DD_XOR, differ, carry);
        if (i + 1 < width) carry = dd_if(dd, differ, carry, word_bit(a, i));
    }
    return word_from_bits(bits, width);
}

static Dd is_less(const WordContext *words, Word a, Word b) {
    const size_t width = wider(a, b);
    Dd less = DD_ZERO;
    for (size_t i = 0; i < width; i++) {
        const Dd differ = dd_apply(words->dd, DD_XOR, word_bit(a, i), word_bit(b, i));
        less = dd_if(words->dd, differ, word_bit(i + 1 < width ? b : a, i), less);
    }
    return less;
}

static Dd are_equal(const WordContext *words, Word a, Word b) {
    Dd equal = DD_ONE;
    for (size_t i = 0; i < wider(a, b) && equal != DD_ZERO; i++)
        equal = dd_if(words->dd, dd_apply(words->dd, DD_XOR, word_bit(a, i), word_bit(b, i)),
                      DD_ZERO, equal);
    return equal;
}

Dd word_compare(WordContext *words, ExprKind kind, Word a, Word b) {
    Diagrams *dd = words->dd;
    if (!a.width || !b.width) {
        const Dd left = word_table(words, a);
        return dd_apply(dd, DD_OPERATOR + kind, left, word_table(words, b));
    }
    switch (kind) {
    case EXPR_EQUAL: return are_equal(words, a, b);
    case EXPR_UNEQUAL: return dd_not(dd, are_equal(words, a, b));
    case EXPR_LESS: return is_less(words, a, b);
    case EXPR_GREATER: return is_less(words, b, a);
    case EXPR_AT_MOST: return dd_not(dd, is_less(words, b, a));
    default: return dd_not(dd, is_less(words, a, b));
    }
}

Dd word_is(WordContext *words, Word word, size_t value) {
    return word_compare(words, EXPR_EQUAL, word, word_constant(words, rat_of_size(value)));
}

static Word bitwise(WordContext *words, ExprKind kind, Word a, Word b) {
    const DdOperation operation = kind == EXPR_XOR      ? DD_XOR
                                  : kind == EXPR_BITAND ? DD_MULTIPLY
                                                        : DD_OR;
    Dd *bits = NEW_ARRAY(words->arena, Dd, wider(a, b));
    for (size_t i = 0; i < wider(a, b); i++)
        bits[i] = dd_apply(words->dd, operation, word_bit(a, i), word_bit(b, i));
    return word_from_bits(bits, wider(a, b));
}

static Word multiply(WordContext *words, Word a, Word b) {
    Rat constant;
    if (word_is_constant(words, a, &constant) && !word_is_constant(words, b, &constant))
        return multiply(words, b, a);
    Word product = word_constant(words, RAT_ZERO);
    for (size_t shift = 0; shift < b.width; shift++) {
        if (b.bits[shift] == DD_ZERO) continue;
        Dd *bits = NEW_ARRAY(words->arena, Dd, a.width + shift);
        for (size_t i = 0; i < a.width; i++)
            bits[i + shift] = dd_and(words->dd, a.bits[i], b.bits[shift]);
        product = add(words, product, word_from_bits(bits, a.width + shift), shift + 1 == b.width);
    }
    return product;
}

static Word shift_or_mask(WordContext *words, ExprKind kind, Word a, size_t places) {
    if (kind == EXPR_DIV)
        return places < a.width ? word_from_bits(a.bits + places, a.width - places)
                                : word_from_bits(a.bits + a.width - 1, 1);
    Dd *bits = NEW_ARRAY(words->arena, Dd, places + 1);
    for (size_t i = 0; i < places; i++) bits[i] = word_bit(a, i);
    return word_from_bits(bits, places + 1);
}

// Long division by a positive constant. Its rounds cost nothing until the rest is as wide as that.
static Word divide_natural(WordContext *words, ExprKind kind, Word a, Int divisor) {
    const Word by = word_constant(words, rat_of_int(divisor));
    Word rest = word_constant(words, RAT_ZERO);
    Dd *quotient = arena_copy(words->arena, a.bits, a.width, sizeof(Dd));
    for (size_t i = a.width - 1; i-- > 0;) {
        Dd *doubled = NEW_ARRAY(words->arena, Dd, rest.width + 1);
        for (size_t k = 0; k <= rest.width; k++) doubled[k] = k ? rest.bits[k - 1] : a.bits[i];
        rest = word_from_bits(doubled, rest.width + 1);
        const bool is_short = rest.width <= int_bits(divisor);
        quotient[i] = is_short ? DD_ZERO : word_compare(words, EXPR_AT_LEAST, rest, by);
        if (!is_short) rest = word_if(words, quotient[i], add(words, rest, by, true), rest);
    }
    return kind == EXPR_DIV ? word_from_bits(quotient, a.width) : rest;
}

// A number that may be negative is first raised by a multiple of the divisor.
static Word divide(WordContext *words, ExprKind kind, Word a, Int divisor) {
    if (int_is_power_of_two(divisor)) return shift_or_mask(words, kind, a, int_bits(divisor) - 1);
    if (sign_of(a) == DD_ZERO) return divide_natural(words, kind, a, divisor);
    Arena *arena = words->arena;
    const Int times =
        int_add(arena, int_div(arena, int_power_of_two(arena, a.width - 1), divisor), INT_ONE);
    const Word raised =
                   add(words, a, word_constant(words, rat_of_int(int_mul(arena, times, divisor))),
                       false),
               result = divide_natural(words, kind, raised, divisor);
    return kind == EXPR_DIV ? add(words, result, word_constant(words, rat_of_int(times)), true)
                            : result;
}

static Word through_tables(WordContext *words, ExprKind kind, Word a, Word b, Dd *faults) {
    const Dd left = word_table(words, a), right = word_table(words, b);
    *faults = dd_nonzero(words->dd, dd_apply(words->dd, DD_FAULT + kind, left, right));
    return word_from_table(words, dd_apply(words->dd, DD_OPERATOR + kind, left, right));
}

static Word operate_on_bits(WordContext *words, ExprKind kind, Word a, Word b, Dd *faults) {
    Rat divisor;
    switch (kind) {
    case EXPR_NEGATE: return add(words, word_constant(words, RAT_ZERO), a, true);
    case EXPR_ABS:
        return word_if(words, sign_of(a), operate_on_bits(words, EXPR_NEGATE, a, a, faults), a);
    case EXPR_ADD:
    case EXPR_SUBTRACT: return add(words, a, b, kind == EXPR_SUBTRACT);
    case EXPR_MULTIPLY: return multiply(words, a, b);
    case EXPR_MIN: return word_if(words, is_less(words, a, b), a, b);
    case EXPR_MAX: return word_if(words, is_less(words, a, b), b, a);
    case EXPR_XOR:
    case EXPR_BITAND:
    case EXPR_BITOR:
        *faults = dd_apply(words->dd, DD_OR, sign_of(a), sign_of(b));
        return bitwise(words, kind, a, b);
    case EXPR_DIV:
    case EXPR_MOD:
        if (word_is_constant(words, b, &divisor) && rat_sign(divisor) > 0)
            return divide(words, kind, a, divisor.num);
        return through_tables(words, kind, a, b, faults);
    case EXPR_REQUIRE: *faults = dd_not(words->dd, word_is(words, a, 1)); return a;
    case EXPR_GFINVERSE:
        if (word_has_few_values(words, a) || !word_is_constant(words, b, &divisor))
            return through_tables(words, kind, a, b, faults);
        return word_field_inverse(words, a, divisor.num, faults);
    default: return through_tables(words, kind, a, b, faults);
    }
}

Word word_operate(WordContext *words, ExprKind kind, Word a, Word b, Dd *faults) {
    *faults = DD_ZERO;
    if (expr_is_comparison(kind)) {
        const Dd holds = word_compare(words, kind, a, b);
        return word_unsigned(words, &holds, 1);
    }
    // Near the limit on numbers, only the exact operator can say whether it is passed.
    const bool by_bits = a.width && b.width && a.width + b.width < LIMIT_NUMBER_BITS;
    return (by_bits ? operate_on_bits : through_tables)(words, kind, a, b, faults);
}
