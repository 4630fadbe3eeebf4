// The two forms of a word, and conversions.
#include "backend/symbolic/word.h"

#include "base/budget.h"

// A table has a leaf for each value.
enum { MOST_BITS_IN_A_TABLE = 22 };

Word word_from_bits(const Dd *bits, size_t width) {
    assert(width > 0);
    while (width > 1 && bits[width - 1] == bits[width - 2]) width--;
    return (Word){width, bits, DD_ZERO};
}

Word word_constant(WordContext *words, Rat value) {
    if (!rat_is_integer(value)) return (Word){.table = dd_leaf(words->dd, value)};
    const size_t width = int_bits(value.num) + 1;
    Dd *bits = NEW_ARRAY(words->arena, Dd, width);
    budget_tick(width);
    for (size_t i = 0; i < width; i++) bits[i] = int_bit(value.num, i) ? DD_ONE : DD_ZERO;
    return word_from_bits(bits, width);
}

Word word_unsigned(WordContext *words, const Dd *bits, size_t count) {
    Dd *copy = NEW_ARRAY(words->arena, Dd, count + 1);
    for (size_t i = 0; i < count; i++) copy[i] = bits[i];
    return word_from_bits(copy, count + 1);
}

static Rat bit_of(Arena *arena, const void *position, Rat value) {
    (void)arena;
    return rat_of(int_bit(value.num, *(const size_t *)position));
}

Word word_from_table(WordContext *words, Dd table) {
    const RatVector leaves = dd_leaves(words->arena, words->dd, table);
    size_t width = 1;
    for (size_t i = 0; i < leaves.count; i++) {
        if (!rat_is_integer(leaves.items[i])) return (Word){.table = table};
        if (int_bits(leaves.items[i].num) >= width) width = int_bits(leaves.items[i].num) + 1;
    }
    Dd *bits = NEW_ARRAY(words->arena, Dd, width);
    for (size_t i = 0; i < width; i++) bits[i] = dd_map(words->dd, table, bit_of, &i);
    return word_from_bits(bits, width);
}

// How many values it can have is bounded by its varying bits, and by the variables under them.
bool word_has_few_values(const WordContext *words, Word word) {
    size_t varying = 0, variables = 0;
    for (size_t i = 0; i < word.width; i++) varying += word.bits[i] > DD_ONE;
    if (varying <= MOST_BITS_IN_A_TABLE) return true;
    dd_begin_walk(words->dd);
    for (size_t i = 0; i < word.width; i++) dd_walk(words->dd, word.bits[i]);
    for (Variable v = 0; v < dd_variable_count(words->dd); v++)
        variables += dd_walk_met(words->dd, v);
    return variables <= MOST_BITS_IN_A_TABLE;
}

Dd word_table(WordContext *words, Word word) {
    if (!word.width) return word.table;
    Diagrams *dd = words->dd;
    if (!word_has_few_values(words, word))
        halt_with(words->halt, HALT_UNSUPPORTED, words->place,
                  "this operation on a number of %zu bits cannot be done bit by bit",
                  word.width - 1);
    Dd table = dd_and(dd, word.bits[word.width - 1], dd_leaf(dd, rat_of(-1)));
    for (size_t i = word.width - 1; i-- > 0;)
        table = dd_apply(dd, DD_ADD, dd_apply(dd, DD_ADD, table, table), word.bits[i]);
    return table;
}

bool word_is_constant(WordContext *words, Word word, Rat *value) {
    for (size_t i = 0; i < word.width; i++)
        if (word.bits[i] > DD_ONE) return false;
    if (!word.width && !dd_is_leaf(words->dd, word.table)) return false;
    *value = word_evaluate(words, word, NULL);
    return true;
}

Rat word_evaluate(WordContext *words, Word word, const bool *assignment) {
    if (!word.width) return rat_keep(words->arena, dd_evaluate(words->dd, word.table, assignment));
    Int value =
        int_negate(words->arena, dd_evaluate(words->dd, word.bits[word.width - 1], assignment).num);
    for (size_t i = word.width - 1; i-- > 0;)
        value = int_add(words->arena, int_add(words->arena, value, value),
                        dd_evaluate(words->dd, word.bits[i], assignment).num);
    return rat_of_int(value);
}

Word word_if(WordContext *words, Dd condition, Word then, Word otherwise) {
    if (condition <= DD_ONE) return condition == DD_ONE ? then : otherwise;
    if (!then.width || !otherwise.width) {
        const Dd first = word_table(words, then);
        return word_from_table(words,
                               dd_if(words->dd, condition, first, word_table(words, otherwise)));
    }
    const size_t width = then.width > otherwise.width ? then.width : otherwise.width;
    Dd *bits = NEW_ARRAY(words->arena, Dd, width);
    for (size_t i = 0; i < width; i++)
        bits[i] = dd_if(words->dd, condition, word_bit(then, i), word_bit(otherwise, i));
    return word_from_bits(bits, width);
}

// -1 for a value that is not in the domain.
static Rat position_in(Arena *arena, const void *domain, Rat value) {
    Int position;
    return domain_position(arena, domain, value, &position) ? rat_of_int(position) : rat_of(-1);
}

static Rat value_in(Arena *arena, const void *context, Rat position) {
    const Domain *domain = context;
    return domain_value(arena, domain,
                        int_compare(position.num, domain->size) < 0 ? position.num : INT_ZERO);
}

static bool is_integer_range(const Domain *domain) {
    return domain->run_count == 1 && rat_is_integer(domain->runs[0].low);
}

Word word_position(WordContext *words, const Domain *domain, Word value, Dd *outside) {
    Dd ignored = DD_ZERO;
    Word position = value;
    if (!value.width || !is_integer_range(domain))
        position = word_from_table(
            words, dd_map(words->dd, word_table(words, value), position_in, domain));
    else if (!rat_is_zero(domain->runs[0].low))
        position = word_operate(words, EXPR_SUBTRACT, value,
                                word_constant(words, domain->runs[0].low), &ignored);
    const size_t width = domain_width(domain);
    const bool surely_below = position.width <= width + int_is_power_of_two(domain->size);
    const Dd above = surely_below ? DD_ZERO
                                  : word_compare(words, EXPR_AT_LEAST, position,
                                                 word_constant(words, rat_of_int(domain->size)));
    *outside = dd_apply(words->dd, DD_OR, word_bit(position, position.width), above);
    Dd *bits = NEW_ARRAY(words->arena, Dd, width + 1);
    for (size_t i = 0; i < width; i++) bits[i] = word_bit(position, i);
    return word_from_bits(bits, width + 1);
}

Word word_at_position(WordContext *words, const Domain *domain, Word position) {
    Dd ignored = DD_ZERO;
    if (domain_is_naturals(domain)) return position;
    if (is_integer_range(domain))
        return word_operate(words, EXPR_ADD, position, word_constant(words, domain->runs[0].low),
                            &ignored);
    return word_from_table(words, dd_map(words->dd, word_table(words, position), value_in, domain));
}
