// The textbook circuit where an operator has a simple one. Any other is worked out for each value
// of its operands, if they have few bits, and becomes a tree of multiplexers.
#include "backend/probing/bits/words.h"

#include "base/budget.h"
#include "sem/ir/operators.h"

enum { MOST_BITS_TABULATED = 8, MOST_BITS_MULTIPLIED = 32 };

static const Bits OPAQUE = {NULL};

static Literal *new_bits(const Xag *xag, size_t count) {
    budget_tick(count);
    return arena_alloc(xag->arena, count + 1, sizeof(Literal));
}

Bits bits_of(const Literal *bits, size_t count, Literal sign) {
    while (count && bits[count - 1] == sign) count--;
    return (Bits){bits, (uint32_t)count, sign};
}

Bits bits_of_literal(Xag *xag, Literal literal) {
    return bits_of(arena_copy(xag->arena, &literal, 1, sizeof literal), 1, LITERAL_FALSE);
}

Bits bits_of_constant(Xag *xag, Rat value) {
    if (!rat_is_integer(value)) return OPAQUE;
    const size_t count = int_bits(value.num);
    Literal *bits = new_bits(xag, count);
    for (size_t i = 0; i < count; i++) bits[i] = int_bit(value.num, i);
    return bits_of(bits, count, rat_sign(value) < 0);
}

Bits bits_truncated(Xag *xag, Bits word, size_t width) {
    if (bits_are_opaque(word)) return word;
    if (width <= word.count || word.sign == LITERAL_FALSE)
        return bits_of(word.bits, width < word.count ? width : word.count, LITERAL_FALSE);
    Literal *bits = new_bits(xag, width);
    for (size_t i = 0; i < width; i++) bits[i] = bit_at(word, i);
    return bits_of(bits, width, LITERAL_FALSE);
}

static size_t widest(Bits a, Bits b) {
    return a.count > b.count ? a.count : b.count;
}

Bits bits_mux(Xag *xag, Literal select, Bits low, Bits high) {
    if (!literal_node(select)) return select == LITERAL_TRUE ? high : low;
    if (bits_are_opaque(low) || bits_are_opaque(high)) return OPAQUE;
    const size_t count = widest(low, high);
    Literal *bits = new_bits(xag, count);
    for (size_t i = 0; i <= count; i++)
        bits[i] = xag_mux(xag, select, bit_at(low, i), bit_at(high, i));
    return bits_of(bits, count, bits[count]);
}

Bits bits_choose(Xag *xag, Bits index, const Bits *items, size_t count) {
    if (bits_are_opaque(index) || !count) return OPAQUE;
    if (count == 1) return items[0];
    const size_t top = int_bits(int_of_size(count - 1)) - 1, half = (size_t)1 << top;
    const Literal select = bit_at(index, top);
    const Bits low = select == LITERAL_TRUE ? OPAQUE : bits_choose(xag, index, items, half);
    return select == LITERAL_FALSE
               ? low
               : bits_mux(xag, select, low, bits_choose(xag, index, items + half, count - half));
}

static Bits bitwise(Xag *xag, Literal (*gate)(Xag *, Literal, Literal), Bits a, Bits b) {
    const size_t count = widest(a, b);
    Literal *bits = new_bits(xag, count);
    for (size_t i = 0; i <= count; i++) bits[i] = gate(xag, bit_at(a, i), bit_at(b, i));
    return bits_of(bits, count, bits[count]);
}

// a + b, or a - b
static Bits sum(Xag *xag, Bits a, Bits b, bool subtracts) {
    const size_t count = widest(a, b) + 1;
    Literal *bits = new_bits(xag, count), carry = subtracts;
    for (size_t i = 0; i <= count; i++) {
        const Literal left = bit_at(a, i), differ = xag_xor(xag, left, bit_at(b, i) ^ subtracts);
        bits[i] = xag_xor(xag, differ, carry);
        carry = xag_mux(xag, differ, left, carry);
    }
    return bits_of(bits, count, bits[count]);
}

// The sign of `b` has the weight -2**count.
static Bits product(Xag *xag, Bits a, Bits b) {
    Bits total = bits_of_literal(xag, LITERAL_FALSE);
    for (size_t place = 0; place <= b.count; place++) {
        const Literal factor = bit_at(b, place);
        if (factor == LITERAL_FALSE) continue;
        const size_t count = place + a.count;
        Literal *bits = new_bits(xag, count);
        for (size_t i = 0; i <= count; i++)
            bits[i] = i < place ? LITERAL_FALSE : xag_and(xag, factor, bit_at(a, i - place));
        total = sum(xag, total, bits_of(bits, count, bits[count]), place == b.count);
    }
    return total;
}

static Literal differ(Xag *xag, Bits a, Bits b) {
    Literal some = LITERAL_FALSE;
    for (size_t i = 0; i <= widest(a, b); i++)
        some = xag_or(xag, some, xag_xor(xag, bit_at(a, i), bit_at(b, i)));
    return some;
}

static Literal is_less(Xag *xag, Bits a, Bits b) {
    return sum(xag, a, b, true).sign;
}

static bool is_power_of_two(Bits word) {
    size_t zeros = 0;
    while (zeros < word.count && word.bits[zeros] == LITERAL_FALSE) zeros++;
    return word.sign == LITERAL_FALSE && zeros + 1 == word.count &&
           word.bits[zeros] == LITERAL_TRUE;
}

static size_t unknown_bits(Bits word) {
    size_t count = 0;
    for (size_t i = 0; i <= word.count; i++) count += literal_node(bit_at(word, i)) != 0;
    return count;
}

// The value that the word has if its unknown bits are the next ones of `*choice`.
static Rat value_for(Arena *arena, Bits word, size_t *choice) {
    Int value = INT_ZERO;
    for (size_t i = 0; i <= word.count; i++) {
        const Literal bit = bit_at(word, i);
        const bool is_set = literal_node(bit) ? *choice & 1 : bit == LITERAL_TRUE;
        *choice >>= literal_node(bit) != 0;
        if (is_set)
            value = (i < word.count ? int_add : int_sub)(arena, value, int_power_of_two(arena, i));
    }
    return rat_of_int(value);
}

static Bits tabulated(Xag *xag, ExprKind kind, const Bits *operands, size_t count) {
    Literals index = {0};
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i <= operands[k].count; i++)
            if (literal_node(bit_at(operands[k], i)))
                PUSH(xag->arena, index, bit_at(operands[k], i));
    if (index.count > MOST_BITS_TABULATED) return OPAQUE;
    const size_t size = (size_t)1 << index.count;
    Bits *items = NEW_ARRAY(xag->arena, Bits, size);
    for (size_t at = 0; at < size; at++) {
        Rat values[3] = {RAT_ZERO, RAT_ZERO, RAT_ZERO}, result = RAT_ZERO;
        for (size_t k = 0, choice = at; k < count; k++)
            values[k] = value_for(xag->arena, operands[k], &choice);
        budget_tick(16);
        const FaultKind fault = count == 3
                                    ? operate_ternary(xag->arena, kind, values, &result)
                                    : operate(xag->arena, kind, values[0], values[1], &result);
        items[at] = bits_of_constant(xag, fault ? RAT_ZERO : result);
    }
    PUSH(xag->arena, index, LITERAL_FALSE);
    return bits_choose(xag, bits_of(index.items, index.count, LITERAL_FALSE), items, size);
}

// Returns false if the operator gives no truth value.
static bool decide(Xag *xag, ExprKind kind, Bits a, Bits b, Literal *truth) {
    switch (kind) {
    case EXPR_NOT: *truth = bit_at(a, 0) ^ 1; break;
    case EXPR_AND: *truth = xag_and(xag, bit_at(a, 0), bit_at(b, 0)); break;
    case EXPR_OR: *truth = xag_or(xag, bit_at(a, 0), bit_at(b, 0)); break;
    case EXPR_IMPLIES: *truth = xag_or(xag, bit_at(a, 0) ^ 1, bit_at(b, 0)); break;
    case EXPR_EQUAL: *truth = differ(xag, a, b) ^ 1; break;
    case EXPR_UNEQUAL: *truth = differ(xag, a, b); break;
    case EXPR_LESS: *truth = is_less(xag, a, b); break;
    case EXPR_AT_MOST: *truth = is_less(xag, b, a) ^ 1; break;
    case EXPR_GREATER: *truth = is_less(xag, b, a); break;
    case EXPR_AT_LEAST: *truth = is_less(xag, a, b) ^ 1; break;
    default: return false;
    }
    return true;
}

static Bits divided(Xag *xag, ExprKind kind, Bits word, size_t shift) {
    if (kind == EXPR_MOD) return bits_truncated(xag, word, shift);
    const size_t dropped = shift < word.count ? shift : word.count;
    return bits_of(word.bits + dropped, word.count - dropped, word.sign);
}

static bool is_positive_constant(Bits word) {
    return !unknown_bits(word) && word.sign == LITERAL_FALSE && word.count;
}

// Long division. Where a is negative, -1 - a is divided, which is `a` with every bit flipped.
static Bits long_division(Xag *xag, ExprKind kind, Bits a, Bits divisor) {
    Literal *quotient = new_bits(xag, a.count);
    Bits rest = bits_of_literal(xag, LITERAL_FALSE);
    for (size_t place = a.count; place-- > 0;) {
        Literal *bits = new_bits(xag, rest.count + 1);
        bits[0] = xag_xor(xag, a.bits[place], a.sign);
        for (size_t i = 0; i < rest.count; i++) bits[i + 1] = rest.bits[i];
        rest = bits_of(bits, rest.count + 1, LITERAL_FALSE);
        quotient[place] = a.sign;
        if (rest.count < divisor.count) continue;
        const Bits less = sum(xag, rest, divisor, true);
        quotient[place] = xag_xor(xag, less.sign ^ 1, a.sign);
        rest = bits_truncated(xag, bits_mux(xag, less.sign, less, rest), divisor.count);
    }
    if (kind == EXPR_DIV) return bits_of(quotient, a.count, a.sign);
    if (a.sign == LITERAL_FALSE) return rest;
    const Bits last = sum(xag, divisor, bits_of_literal(xag, LITERAL_TRUE), true);
    return bits_truncated(xag, bits_mux(xag, a.sign, rest, sum(xag, last, rest, true)),
                          divisor.count);
}

Bits bits_below(Xag *xag, const Literal *bits, Int size) {
    const size_t width = int_bits(int_sub(xag->arena, size, INT_ONE));
    Literal *own = new_bits(xag, width);
    for (size_t i = 0; i < width; i++) own[i] = bits[i];
    if (!int_is_power_of_two(size))
        own[width - 1] = xag_and(xag, bits[width - 1],
                                 is_less(xag, bits_of(bits, width, LITERAL_FALSE),
                                         bits_of_constant(xag, rat_of_int(size))));
    return bits_of(own, width, LITERAL_FALSE);
}

Int number_below(Arena *arena, Int pattern, Int size) {
    if (int_compare(pattern, size) < 0) return pattern;
    return int_sub(arena, pattern, int_power_of_two(arena, int_bits(pattern) - 1));
}

Bits bits_operate(Xag *xag, ExprKind kind, const Bits *operands, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (bits_are_opaque(operands[i])) return OPAQUE;
    const Bits a = operands[0], b = operands[count - 1];
    Literal truth = LITERAL_FALSE;
    if (decide(xag, kind, a, b, &truth)) return bits_of_literal(xag, truth);
    switch (kind) {
    case EXPR_REQUIRE: return a;
    case EXPR_XOR: return bitwise(xag, xag_xor, a, b);
    case EXPR_BITAND: return bitwise(xag, xag_and, a, b);
    case EXPR_BITOR: return bitwise(xag, xag_or, a, b);
    case EXPR_ADD:
    case EXPR_SUBTRACT: return sum(xag, a, b, kind == EXPR_SUBTRACT);
    case EXPR_NEGATE: return sum(xag, bits_of_literal(xag, LITERAL_FALSE), a, true);
    case EXPR_MIN: return bits_mux(xag, is_less(xag, a, b), b, a);
    case EXPR_MAX: return bits_mux(xag, is_less(xag, a, b), a, b);
    case EXPR_MULTIPLY:
        if (unknown_bits(a) && unknown_bits(b) && a.count + b.count > MOST_BITS_MULTIPLIED)
            return OPAQUE;
        return unknown_bits(a) ? product(xag, a, b) : product(xag, b, a);
    case EXPR_DIV:
    case EXPR_MOD:
        if (is_power_of_two(b)) return divided(xag, kind, a, b.count - 1);
        if (is_positive_constant(b) && unknown_bits(a) > MOST_BITS_TABULATED)
            return long_division(xag, kind, a, b);
        break;
    default: break;
    }
    return tabulated(xag, kind, operands, count);
}
