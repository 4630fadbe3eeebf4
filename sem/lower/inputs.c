// The arguments of a cycle, taken apart into bits.
//
// Where the text shows the bits of a number, each input gets its own: a uniform word is so many
// coins, and another instance's output is wired bit for bit. Any other number is first put in a
// cell.
#include <string.h>

#include "sem/lower/lower.h"

typedef struct {
    Lowering *lowering;
    const Chip *chip;
    const Bus *port;
    const Expr **bits; // of this port
    Span span;
} Feed;

static const Expr *number_of(const Feed *feed, Int value) {
    return expr_constant(feed->lowering->arena, feed->span, SORT_NUMBER, rat_of_int(value));
}

static bool fits_port(const Feed *feed, Rat value) {
    return rat_is_integer(value) && rat_sign(value) >= 0 &&
           int_bits(value.num) <= feed->port->width;
}

static bool feed_constant(const Feed *feed, const Expr *constant) {
    const Rat value = constant->value;
    const size_t width = feed->port->width;
    if (!fits_port(feed, value)) {
        lower_error(
            feed->lowering, feed->span, "the input '%s' has %zu bit%s, so it cannot be %s",
            feed->port->name, width, plural(width),
            string_clip(feed->lowering->arena, rat_string(feed->lowering->arena, value), 40));
        return false;
    }
    const Expr *levels[] = {expr_constant(feed->lowering->arena, feed->span, SORT_BOOL, RAT_ZERO),
                            expr_constant(feed->lowering->arena, feed->span, SORT_BOOL, RAT_ONE)};
    for (size_t i = 0; i < width; i++) feed->bits[i] = levels[int_bit(value.num, i)];
    return true;
}

static bool feed_zeros(const Feed *feed) {
    return feed_constant(feed, number_of(feed, INT_ZERO));
}

static bool feed_coins(const Feed *feed, const Expr *value) {
    if (value->kind != EXPR_UNIFORM || !domain_is_naturals(value->domain) ||
        !int_is_power_of_two(value->domain->size) ||
        domain_width(value->domain) > feed->port->width)
        return false;
    const Expr *coin = expr_uniform(feed->lowering->arena, feed->span, feed->lowering->bools);
    feed_zeros(feed);
    for (size_t i = 0; i < domain_width(value->domain); i++) feed->bits[i] = coin;
    return true;
}

static bool is_bit(const Expr *expr) {
    return expr->sort == SORT_BOOL || (expr->kind == EXPR_CONSTANT && rat_below(expr->value, 2));
}

// A bit times a power of two, at a place that no other term has taken.
static bool feed_term(const Feed *feed, const Expr *term) {
    size_t place = 0;
    if (term->kind == EXPR_CONSTANT && rat_is_zero(term->value)) return true;
    if (term->kind == EXPR_MULTIPLY && term->count == 2) {
        const bool is_weight_first = term->operands[0]->kind == EXPR_CONSTANT;
        const Expr *weight = term->operands[!is_weight_first];
        if (weight->kind != EXPR_CONSTANT || !rat_is_integer(weight->value) ||
            rat_sign(weight->value) <= 0 || !int_is_power_of_two(weight->value.num))
            return false;
        place = int_bits(weight->value.num) - 1;
        term = term->operands[is_weight_first];
    }
    if (!is_bit(term) || place >= feed->port->width || feed->bits[place]->kind != EXPR_CONSTANT ||
        !rat_is_zero(feed->bits[place]->value))
        return false;
    feed->bits[place] = term;
    return true;
}

static bool feed_terms(const Feed *feed, const Expr *value) {
    const bool is_sum = value->kind == EXPR_ADD;
    bool is_fed = feed_zeros(feed);
    for (size_t i = 0; is_fed && i < (is_sum ? value->count : 1); i++)
        is_fed = feed_term(feed, is_sum ? value->operands[i] : value);
    return is_fed;
}

static bool feed_visible_bits(const Feed *feed, const Expr *value);

// A choice between two such numbers, or their xor, is made for each bit.
static bool feed_pair(const Feed *feed, const Expr *value) {
    Arena *arena = feed->lowering->arena;
    const size_t guards = value->kind == EXPR_CONDITIONAL, width = feed->port->width;
    if ((!guards && value->kind != EXPR_XOR) || value->count != guards + 2 || value->random)
        return false;
    Feed other = *feed;
    other.bits = NEW_ARRAY(arena, const Expr *, width);
    if (!feed_visible_bits(feed, value->operands[guards]) ||
        !feed_visible_bits(&other, value->operands[guards + 1]))
        return false;
    for (size_t i = 0; i < width; i++) {
        const Expr *operands[] = {value->operands[0], feed->bits[i], other.bits[i]};
        feed->bits[i] = expr_new(arena, value->kind, feed->span, operands + !guards, value->count);
    }
    return true;
}

static bool feed_visible_bits(const Feed *feed, const Expr *value) {
    value = past_alias_of_outputs(feed->lowering, value);
    if (value->kind == EXPR_CONSTANT)
        return fits_port(feed, value->value) && feed_constant(feed, value);
    return feed_pair(feed, value) || feed_terms(feed, value);
}

// The cell's type refuses a number that does not fit.
static bool feed_word(const Feed *feed, const Expr *value) {
    Lowering *lowering = feed->lowering;
    Arena *arena = lowering->arena;
    const size_t width = feed->port->width;
    Cell *cell = NEW(arena, Cell);
    *cell = (Cell){0, string_format(arena, "%s.%s", feed->chip->device->name, feed->port->name),
                   domain_naturals(arena, SORT_NUMBER, int_power_of_two(arena, width)),
                   .role = ROLE_INPUT, .cycle = (uint32_t)feed->chip->device->cycles};
    const Expr *word = emit_net(lowering, feed->span, cell, value),
               *two = number_of(feed, int_of(2));
    for (size_t i = 0; i < width; i++) {
        const Expr *weight = number_of(feed, int_power_of_two(arena, i));
        lower_charge(lowering, feed->span, 1 + i / 512);
        feed->bits[i] = expr_new(
            arena, EXPR_MOD, feed->span,
            OPERANDS(i ? expr_new(arena, EXPR_DIV, feed->span, OPERANDS(word, weight)) : word,
                     two));
    }
    return true;
}

static bool feed_array(const Feed *feed, const Expr *array) {
    Lowering *lowering = feed->lowering;
    const size_t width = feed->port->width;
    ExprVector items = {0};
    if (!list_elements(lowering, array, &items)) return false;
    if (items.count != width) {
        lower_error(lowering, feed->span, "the input '%s' has %zu bit%s, but '%s' has %zu item%s",
                    feed->port->name, width, plural(width), lower_excerpt(lowering, feed->span),
                    items.count, plural(items.count));
        return false;
    }
    for (size_t i = 0; i < width; i++) {
        if (items.items[i]->kind == EXPR_CONSTANT && !is_bit(items.items[i]))
            return lower_refuse(lowering, array, "has an item that is not a bit");
        feed->bits[i] = items.items[i];
    }
    return true;
}

static void hash_read(void *hash, const Cell *cell) {
    *(uint64_t *)hash = hash_mix(*(uint64_t *)hash + 1, cell->id);
}

static void note_supply(const Feed *feed, const Expr *value) {
    Supply *supply = &feed->chip->supplies[feed->port - feed->chip->design->inputs.items];
    uint64_t reads = 0;
    expr_visit_reads(value, hash_read, &reads);
    *supply = (Supply){reads, reads && reads != supply->reads};
}

static bool feed_port(const Feed *feed, const Node *node) {
    Lowering *lowering = feed->lowering;
    const Expr *value = lower_operand(lowering, node);
    if (!value) return false;
    if (value->sort == SORT_SYMBOL || value->sort == SORT_AGENT)
        return lower_refuse(lowering, value, "is not a number, or an array of bits");
    note_supply(feed, value);
    if (value->rank) return feed_array(feed, value);
    if (value->kind == EXPR_CONSTANT) return feed_constant(feed, value);
    if (feed->port->width > 1)
        return feed_coins(feed, value) || feed_visible_bits(feed, value) || feed_word(feed, value);
    feed->bits[0] = value;
    return true;
}

static const Bus *named_input(Lowering *lowering, const Design *design, const Node *argument) {
    if (argument->kind != NODE_NAMED) {
        lower_error(lowering, argument->span, "a cycle takes each input by its name: '%s: …'",
                    design->inputs.count ? design->inputs.items[0].name : "a");
        return NULL;
    }
    bool is_input = false;
    const Bus *port = find_port(lowering, design, child(argument, 0), &is_input);
    if (port && !is_input)
        lower_error(lowering, argument->span, "'%s' is an output; read it after the cycle",
                    port->name);
    return is_input ? port : NULL;
}

static bool require_all_given(Lowering *lowering, const Design *design, const Node *call,
                              const Expr *const *bits) {
    Text missing = {.arena = lowering->arena};
    size_t count = 0;
    for (size_t i = 0; i < design->inputs.count; i++)
        if (!bits[design->inputs.items[i].first] && count++ < 8)
            text_join(&missing, "', '", design->inputs.items[i].name);
    if (count)
        lower_error(lowering, call->span, "nothing drives the input%s '%s'%s of '%s' in this cycle",
                    plural(count), text_string(&missing), count > 8 ? " and more" : "",
                    design->name);
    return !count;
}

bool lower_inputs(Lowering *lowering, const Chip *chip, const Node *call, const Expr **bits) {
    for (size_t i = 0; i < (call->kind == NODE_NAME ? 0 : child_count(child(call, 1))); i++) {
        const Node *argument = child(child(call, 1), i);
        const Bus *port = named_input(lowering, chip->design, argument);
        if (!port) return false;
        if (bits[port->first]) {
            lower_error(lowering, argument->span, "the input '%s' is given twice", port->name);
            return false;
        }
        if (!feed_port(&(Feed){lowering, chip, port, bits + port->first, child(argument, 1)->span},
                       child(argument, 1)))
            return false;
    }
    return require_all_given(lowering, chip->design, call, bits);
}
