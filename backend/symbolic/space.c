// Gives each new variable a rank, which fixes its place in the order for good.
#include "backend/symbolic/space.h"

// A rank is a layer, then a position, then the variable's number, which puts newer ones higher.
enum {
    FIELD_BITS = 24,
    NARROW_LAYER = (1 << 16) - 1,
    ALWAYS_INTERLEAVED = 5,
    USUALLY_INTERLEAVED = 3
};

static const uint64_t FIELD_MASK = ((uint64_t)1 << FIELD_BITS) - 1;

static size_t widest_assigned(const Plan *plans, size_t count) {
    size_t widest = 0;
    for (const Plan *plan = plans; plan < plans + count; plan++)
        for (size_t i = 0; i < plan->steps.count; i++)
            stmt_visit_writes(plan->steps.items[i]->stmt, widen_to_cell, &widest);
    return widest;
}

Space space_new(Halt *halt, const Plan *plans, size_t count, VariableOrder order) {
    const Frame *frame = plans[0].frame;
    const size_t widest = widest_assigned(plans, count);
    Arena *arena = arena_new();
    Space space = {{dd_new(), arena, halt, {0}}, frame, .narrowest_interleaved = SIZE_MAX};
    if ((widest >= USUALLY_INTERLEAVED) == (order == ORDER_LIKELY) && widest > 1)
        space.narrowest_interleaved = widest < ALWAYS_INTERLEAVED ? widest : ALWAYS_INTERLEAVED;
    space.alignment = align_plans(arena, plans, count, space.narrowest_interleaved);
    space.levels = find_levels(arena, space.alignment, plans, count, space.narrowest_interleaved);
    space.initial = NEW_ARRAY(arena, Word, frame->kept.count);
    space.final = NEW_ARRAY(arena, Word, frame->kept.count);
    PUSH(arena, space.known, true);
    PUSH(arena, space.words_of, 0);
    return space;
}

void space_advance(Space *space) {
    if (!space->following) space->cursor = ++space->top;
}

void space_follow(Space *space, Word near) {
    for (size_t i = 0; i < near.width; i++) {
        const uint64_t position = dd_rank(space->words.dd, near.bits[i]) >> FIELD_BITS & FIELD_MASK;
        if (position > space->cursor) space->cursor = position;
    }
}

Seat cell_seat(const Space *space, const Cell *cell) {
    Seat seat = {cell_offset(space->alignment, cell), false};
    if (seat.offset != OFFSET_OF_SELECTOR)
        seat.is_a_level = level_of(space->levels, cell, &seat.offset);
    return seat;
}

Seat expr_seat(const Space *space, const Expr *expr) {
    if (expr->kind == EXPR_CELL) return cell_seat(space, expr->cell);
    Seat seat = {expr_offset(space->alignment, expr), false};
    seat.is_a_level = level_of(space->levels, expr, &seat.offset);
    return seat;
}

// High bits at the root make circuits cheapest to build. But sums over them count the low bits that
// give each carry, with a leaf for each count; from the low end a carry is simply known.
static uint64_t layer_of(const Space *space, int64_t offset, size_t bit) {
    const uint64_t layer = alignment_layer(space->alignment, offset, bit);
    if (layer >= NARROW_LAYER) return NARROW_LAYER;
    return alignment_has_carries(space->alignment) ? NARROW_LAYER - 1 - layer : layer;
}

Dd space_add_bit(Space *space, size_t bit, Extent extent, Dd anchor, bool known, Variables *list) {
    Diagrams *dd = space->words.dd;
    if (dd_variable_count(dd) >= DD_MOST_VARIABLES)
        halt_with(space->words.halt, HALT_UNSUPPORTED, space->words.place,
                  "it needs more than %d diagram variables", DD_MOST_VARIABLES);
    const bool is_selector = extent.seat.offset == OFFSET_OF_SELECTOR,
               interleaved = !is_selector && (extent.seat.is_a_level ||
                                              extent.width >= space->narrowest_interleaved);
    const uint64_t layer = interleaved ? layer_of(space, extent.seat.offset, bit) : NARROW_LAYER;
    uint64_t place = layer << FIELD_BITS | (is_selector ? FIELD_MASK : space->cursor & FIELD_MASK);
    const uint64_t beside = dd_rank(dd, anchor) >> FIELD_BITS;
    if (!dd_is_leaf(dd, anchor) && (!interleaved || beside >> FIELD_BITS == layer)) place = beside;
    const Variable variable = dd_add_variable(dd, place << FIELD_BITS | dd_variable_count(dd));
    PUSH(space->words.arena, space->known, known);
    PUSH(space->words.arena, space->words_of, variable);
    PUSH(space->words.arena, *list, variable);
    return dd_variable(dd, variable);
}

Word space_add_word(Space *space, Extent extent, const Word *anchors, bool known, Variables *list) {
    const size_t width = extent.width;
    Dd *bits = NEW_ARRAY(space->words.arena, Dd, width + 1);
    for (size_t i = 0; i < width; i++)
        bits[i] =
            space_add_bit(space, i, extent, anchors ? word_bit(*anchors, i) : DD_ZERO, known, list);
    for (size_t i = 1; i < width; i++)
        space->words_of.items[dd_root(space->words.dd, bits[i])] =
            dd_root(space->words.dd, bits[0]);
    return word_from_bits(bits, width + 1);
}

Word space_state_word(Space *space, size_t kept, bool is_final, const Word *anchors) {
    assert(kept < space->frame->kept.count);
    Word *word = is_final ? &space->final[kept] : &space->initial[kept];
    if (word->width) return *word;
    const Cell *cell = space->frame->kept.items[kept].cell;
    const bool visible = observer_sees(space->frame->observer, cell);
    space->cursor = ++space->top;
    // She learns a final value only by seeing it assigned, which has its own variables.
    const Extent extent = {domain_width(cell->domain), cell_seat(space, cell)};
    *word = space_add_word(space, extent, anchors, visible && !is_final,
                           visible ? &space->visible : &space->hidden);
    space_pin(space, *word);
    return *word;
}

void space_pin(Space *space, Word word) {
    PUSH(space->words.arena, space->pinned, word.table);
    for (size_t i = 0; i < word.width; i++) PUSH(space->words.arena, space->pinned, word.bits[i]);
}

Variables space_variables(const Space *space) {
    Variables all = {0};
    for (Variable variable = 1; variable < dd_variable_count(space->words.dd); variable++)
        PUSH(space->words.arena, all, variable);
    return all;
}

Variables variables_join(Space *space, Variables a, Variables b) {
    Variables all = {0};
    for (size_t i = 0; i < a.count + b.count; i++)
        PUSH(space->words.arena, all, i < a.count ? a.items[i] : b.items[i - a.count]);
    return all;
}

Variables space_state_variables(Space *space, bool is_final) {
    const Diagrams *dd = space->words.dd;
    Variables list = {0};
    for (size_t i = 0; i < space->frame->kept.count; i++) {
        const Word word = is_final ? space->final[i] : space->initial[i];
        for (size_t bit = 0; bit < word.width; bit++)
            if (!dd_is_leaf(dd, word.bits[bit]))
                PUSH(space->words.arena, list, dd_root(dd, word.bits[bit]));
    }
    return list;
}

const bool *leaning_start(Space *space, Dd where, unsigned leaning) {
    Diagrams *dd = space->words.dd;
    const Variables inputs = space_state_variables(space, false);
    for (size_t i = inputs.count; i-- > 0;) {
        const Dd variable = dd_variable(dd, inputs.items[i]);
        const bool value = leaning > LEAN_HIGH ? hash_mix(leaning, i << 8) & 1 : leaning;
        const Dd narrowed = dd_and(dd, where, value ? variable : dd_not(dd, variable));
        if (narrowed != DD_ZERO) where = narrowed;
    }
    return dd_pick(space->words.arena, dd, where);
}

State space_state(Space *space, bool is_final, const bool *assignment) {
    WordContext *words = &space->words;
    State state = {0};
    for (size_t i = 0; i < space->frame->kept.count; i++) {
        const Kept *kept = &space->frame->kept.items[i];
        const bool wanted =
            is_final ? kept->assigned || !space->frame->every_prior : kept_initial(kept) != NULL;
        if (!wanted) continue;
        const Word position = is_final && kept->assigned ? space->final[i] : space->initial[i];
        const Rat value = domain_value(words->arena, kept->cell->domain,
                                       word_evaluate(words, position, assignment).num);
        PUSH(words->arena, state, (Setting){kept->cell, value});
    }
    return state;
}
