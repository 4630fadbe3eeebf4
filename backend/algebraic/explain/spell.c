// Each ring has its own spelling of sums and products. A value that may lie outside the ring is
// reduced first, unless the `mod` around the whole sum does that.
#include "backend/algebraic/explain/spell.h"

#include <string.h>

enum { WIDEST_NUMBER = 320 };

// For a place beside any operator. A call has its brackets already.
static const char *bracketed(Arena *arena, const char *text) {
    size_t depth = 0;
    for (const char *at = text; *at; at++) {
        depth += (size_t)(*at == '(') - (size_t)(*at == ')');
        if (!depth && strchr(" *-", *at)) return string_format(arena, "(%s)", text);
    }
    return text;
}

const char *spell_number(Arena *arena, Int number) {
    return string_clip(arena, int_brief(arena, number), WIDEST_NUMBER);
}

// A power binds tighter than any operator that it will stand beside.
static const char *number_operand(Arena *arena, Int number) {
    const char *text = spell_number(arena, number);
    return strchr(text, ' ') ? string_format(arena, "(%s)", text) : text;
}

static const char *polynomial_text(Arena *arena, const Ring *field) {
    return spell_number(arena, field->polynomial);
}

static void add_signed_term(Text *text, const Ring *ring, const NamedTerm *term) {
    Arena *arena = text->arena;
    const Int opposite = ring_negate(arena, ring, term->coefficient);
    const bool negative = ring->kind == RING_INTEGERS
                              ? int_sign(term->coefficient) < 0
                              : int_compare(opposite, term->coefficient) < 0;
    const Int size = negative ? opposite : term->coefficient;
    Text product = {.arena = arena};
    if (!int_is_one(size) || !term->factors.count) text_add(&product, number_operand(arena, size));
    for (size_t i = 0; i < term->factors.count; i++) {
        const NamedFactor factor = term->factors.items[i];
        text_join(&product, "*", factor.name);
        if (factor.exponent > 1) text_printf(&product, "**%zu", factor.exponent);
    }
    text_add(text, !text->length ? (negative ? "-" : "") : negative ? " - " : " + ");
    text_add(text, text_string(&product));
}

// Words that are no field multiply without carries, and lose their high bits.
static const char *word_product(Speller *speller, const Ring *ring, const char *a, const char *b) {
    Arena *arena = speller->algebra->arena;
    if (ring->is_bits)
        return string_format(arena, "%s and %s", bracketed(arena, a), bracketed(arena, b));
    if (ring_is_binary_field(ring))
        return string_format(arena, "gfmul(%s, %s, %s)", a, b, polynomial_text(arena, ring));
    const char *i = speller->counter;
    return string_format(arena, "xor(%s div 2**%s mod 2 * %s * 2**%s mod %s for %s in 0..%zu)",
                         bracketed(arena, a), i, bracketed(arena, b), i,
                         number_operand(arena, ring->size), i, int_bits(ring->size) - 2);
}

static const char *word_power(Speller *speller, const Ring *ring, const char *base,
                              size_t exponent) {
    if (exponent == 1 || ring->is_bits) return base;
    const char *half = speller->name(speller, word_power(speller, ring, base, exponent / 2));
    const char *square = word_product(speller, ring, half, half);
    return exponent % 2 ? word_product(speller, ring, square, base) : square;
}

// A product with a bit is the same in every ring of words.
static const char *word_term(Speller *speller, const Ring *ring, const NamedTerm *term) {
    Arena *arena = speller->algebra->arena;
    const char *product =
        int_is_one(term->coefficient) ? NULL : spell_number(arena, term->coefficient);
    Text bits = {.arena = arena};
    for (size_t i = 0; i < term->factors.count; i++) {
        const NamedFactor factor = term->factors.items[i];
        if (factor.is_bit) {
            text_join(&bits, ring->is_bits ? " and " : "*", factor.name);
            continue;
        }
        const char *element = factor.fits ? factor.name
                                          : string_format(arena, "%s mod %s", factor.name,
                                                          number_operand(arena, ring->size));
        const char *power = word_power(speller, ring, element, factor.exponent);
        product = product ? word_product(speller, ring, product, power) : power;
    }
    if (product && bits.length)
        text_join(&bits, ring->is_bits ? " and " : "*", bracketed(arena, product));
    return bits.length ? text_string(&bits) : product ? product : "1";
}

static bool is_element(NamedTerms terms) {
    const NamedTerm *term = terms.items;
    return terms.count == 1 && (!term->factors.count ||
                                (term->factors.count == 1 && int_is_one(term->coefficient) &&
                                 term->factors.items->exponent == 1 && term->factors.items->fits));
}

const char *spell_sum(Speller *speller, const Ring *ring, NamedTerms terms, size_t more) {
    Arena *arena = speller->algebra->arena;
    if (!terms.count) return "0";
    if (is_element(terms))
        return terms.items->factors.count ? terms.items->factors.items->name
                                          : spell_number(arena, terms.items->coefficient);
    const bool by_xor = ring_adds_by_xor(ring);
    Text text = {.arena = arena};
    for (size_t i = 0; i < terms.count; i++) {
        const char *word = by_xor ? word_term(speller, ring, &terms.items[i]) : NULL;
        if (word)
            text_join(&text, " xor ", terms.count > 1 ? bracketed(arena, word) : word);
        else
            add_signed_term(&text, ring, &terms.items[i]);
    }
    if (more)
        text_printf(&text, " %s … (%zu more term%s)", by_xor ? "xor" : "+", more, plural(more));
    if (by_xor || ring->kind == RING_INTEGERS) return text_string(&text);
    return string_format(arena, "%s mod %s", bracketed(arena, text_string(&text)),
                         number_operand(arena, ring->size));
}

const char *spell_inverse(Speller *speller, Poly value, const char *name, int at_zero) {
    Arena *arena = speller->algebra->arena;
    const Ring *field = value.ring;
    const bool is_binary = field->kind == RING_BINARY;
    const char *inverse =
        is_binary ? string_format(arena, "gfinverse(%s, %s)", name, polynomial_text(arena, field))
                  : string_format(arena, "inverse(%s, %s)", name, spell_number(arena, field->size));
    Interval range;
    if ((is_binary && !at_zero) ||
        (poly_bounds(speller->algebra, value, &range) && rat_sign(range.low) > 0))
        return inverse;
    return string_format(arena, "%d if %s = 0 else %s", at_zero, name, inverse);
}

const char *spell_atom(Speller *speller, const Variable *atom, StringVector operands) {
    Arena *arena = speller->algebra->arena;
    const char *const *names = operands.items;
    if (atom->op == EXPR_ALIAS) return names[0];
    if (is_reciprocal(atom)) return spell_inverse(speller, atom->operands.items[0], names[0], 1);
    if (atom->op == EXPR_POWMOD)
        return string_format(arena, "%s**%s mod %s", names[0], names[1], names[2]);
    if (atom->op == EXPR_INDEX) return string_format(arena, "%s[%s]", names[0], names[1]);
    Text list = {.arena = arena};
    if (operator_traits(atom->op)->is_infix) {
        for (size_t i = 0; i < operands.count; i++)
            text_join(&list, string_format(arena, " %s ", operator_name(atom->op)), names[i]);
        return text_string(&list);
    }
    for (size_t i = 0; i < operands.count; i++) text_join(&list, ", ", names[i]);
    if (atom->op == EXPR_TABLE) return string_format(arena, "[%s]", text_string(&list));
    return string_format(arena, "%s(%s)", atom->op == EXPR_MAP ? "draw" : operator_name(atom->op),
                         text_string(&list));
}
