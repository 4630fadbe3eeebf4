// The message for each kind of run-time error.
#include "sem/ir/fault.h"

#include "base/limits.h"

enum { WIDEST_VALUE = 60 };

const char *fault_message(Arena *arena, const StringSet *symbols, const Fault *fault) {
    const bool is_symbol = fault->cell && fault->cell->domain->sort == SORT_SYMBOL;
    const char *value = string_clip(
        arena, value_string(arena, symbols, is_symbol ? SORT_SYMBOL : SORT_NUMBER, fault->value),
        WIDEST_VALUE);
    const char *name = fault->cell ? fault->cell->name : "";
    const char *type = fault->cell ? domain_string(arena, symbols, fault->cell->domain) : "";
    switch (fault->kind) {
    case FAULT_OUT_OF_TYPE:
        return string_format(arena, "%s is outside %s, the type of %s%s", value,
                             string_clip(arena, type, WIDEST_VALUE), name,
                             rat_is_integer(fault->value) ? ""
                                                          : " ('/' is exact; 'div' rounds down)");
    case FAULT_INDEX:
        return string_format(arena, "index %s is outside 0..%td", value,
                             (ptrdiff_t)fault->length - 1);
    case FAULT_DIVISION_BY_ZERO: return "division by zero";
    case FAULT_PROBABILITY:
        return string_format(arena, "%s is not a probability: it is outside [0, 1]", value);
    case FAULT_PROBABILITY_SUM:
        return string_format(
            arena,
            "the probabilities sum to %s, not 1 ('normalise(T)' rescales the rows of a table)",
            value);
    case FAULT_NEGATIVE_WEIGHT: return string_format(arena, "the weight %s is negative", value);
    case FAULT_NOISE_RATIO:
        return string_format(arena,
                             "the ratio of noise must be above 0 and below 1, not %s: it is "
                             "e**(-1/b) for a scale b, and e**(-1/(2*s*s)) for a deviation s",
                             value);
    case FAULT_EMPTY: return "the distribution is empty";
    case FAULT_CONDITION: return string_format(arena, "the condition is %s, not 0 or 1", value);
    case FAULT_NOT_INTEGER:
        return string_format(arena,
                             "an integer is needed here, not %s ('/' is exact; 'div' rounds down, "
                             "and 'x * inverse(n, q) mod q' divides modulo q)",
                             value);
    case FAULT_ASSERTION: return "this assertion can be false";
    case FAULT_NO_INVERSE: return string_format(arena, "%s has no inverse for this modulus", value);
    case FAULT_OUTSIDE_FIELD:
        return string_format(arena, "%s is not an element of this field", value);
    case FAULT_NOT_NATURAL:
        return string_format(arena, "bitwise operators take integers from 0 up, not %s", value);
    case FAULT_SAME_TARGET:
        return string_format(arena, "the targets must differ, but %s is assigned twice", name);
    case FAULT_TOO_LARGE:
        return string_format(arena, "this number is too large: the limit is %d bits",
                             LIMIT_NUMBER_BITS);
    case FAULT_NONE: break;
    }
    return "no fault";
}
