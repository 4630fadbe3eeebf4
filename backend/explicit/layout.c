#include "backend/explicit/layout.h"

#include <string.h>

enum { WORD_BITS = 64 };

typedef struct {
    Arena *arena;
    Layout layout;
    size_t bits;          // handed out so far
    size_t clock;         // mentions of cells so far
    size_t *last_mention; // by cell id
    bool *placed, *kept;
    VECTOR(Field) spare[WIDEST_PACKED_FIELD + 1]; // by width
} Packer;

// Fields fill each word from the top, so that keys sort in the order of declaration.
static Field fresh_field(Packer *packer, size_t width) {
    const bool wide = width > WIDEST_PACKED_FIELD;
    const size_t used = packer->bits % WORD_BITS;
    if (used && (wide || used + width > WORD_BITS)) packer->bits += WORD_BITS - used;
    const size_t word = packer->bits / WORD_BITS;
    const size_t shift = wide ? 0 : WORD_BITS - packer->bits % WORD_BITS - width;
    packer->bits += wide ? (width + WORD_BITS - 1) / WORD_BITS * WORD_BITS : width;
    return width ? (Field){(uint32_t)word, (uint32_t)shift, (uint32_t)width, false} : (Field){0};
}

static void place(Packer *packer, const Cell *cell) {
    const size_t width = domain_width(cell->domain);
    const bool packed = width <= WIDEST_PACKED_FIELD;
    Field field = packed && packer->spare[width].count
                      ? packer->spare[width].items[--packer->spare[width].count]
                      : fresh_field(packer, width);
    field.is_plain = packed && domain_is_naturals(cell->domain);
    packer->layout.fields[cell->id] = field;
    packer->placed[cell->id] = true;
}

static void place_kept(Packer *packer, const Frame *frame, size_t id_bound) {
    packer->layout.fields = NEW_ARRAY(packer->arena, Field, id_bound);
    packer->placed = NEW_ARRAY(packer->arena, bool, id_bound);
    for (size_t i = 0; i < frame->kept.count; i++) {
        if (frame->kept.items[i].copy) place(packer, frame->kept.items[i].copy);
        place(packer, frame->kept.items[i].cell);
    }
    packer->kept = arena_copy(packer->arena, packer->placed, id_bound, sizeof(bool));
}

static Layout finish(Packer *packer) {
    packer->layout.words = packer->bits ? (packer->bits + WORD_BITS - 1) / WORD_BITS : 1;
    return packer->layout;
}

Layout layout_for_frame(Arena *arena, const Frame *frame) {
    size_t id_bound = (frame->kept.count + 1) * SPACE_COUNT;
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].cell->id >= id_bound) id_bound = frame->kept.items[i].cell->id + 1;
    Packer packer = {.arena = arena};
    place_kept(&packer, frame, id_bound);
    return finish(&packer);
}

static void visit_all(CellVector cells, CellVisitor *visit, Packer *packer) {
    for (size_t i = 0; i < cells.count; i++) visit(packer, cells.items[i]);
}

// Visits the cells of each step in the order of the text, writes first: a field that a step frees
// is not reused by that same step. Every life ends with a mention in some `dying` list.
static void visit_mentions(Steps steps, CellVisitor *born, CellVisitor *dying, Packer *packer) {
    for (size_t i = 0; i < steps.count; i++) {
        const Step *step = steps.items[i];
        if (step->kind == STEP_DRAW) stmt_visit_writes(step->stmt, born, packer);
        for (size_t arm = 0; step->routes && arm < step->stmt->arm_count; arm++) {
            visit_all(step->routes[arm].dying, dying, packer);
            visit_mentions(step->routes[arm].steps, born, dying, packer);
        }
        visit_all(step->dying, dying, packer);
    }
}

static void note_mention(void *context, const Cell *cell) {
    Packer *packer = context;
    packer->last_mention[cell->id] = ++packer->clock;
}

static void place_if_new(void *context, const Cell *cell) {
    Packer *packer = context;
    packer->clock++;
    if (!packer->placed[cell->id]) place(packer, cell);
}

static void free_if_last(void *context, const Cell *cell) {
    Packer *packer = context;
    const Field field = packer->layout.fields[cell->id];
    if (++packer->clock == packer->last_mention[cell->id] && !packer->kept[cell->id] &&
        field.width <= WIDEST_PACKED_FIELD)
        PUSH(packer->arena, packer->spare[field.width], field);
}

Layout layout_for_plan(Arena *arena, const Plan *plan) {
    Packer packer = {.arena = arena, .last_mention = NEW_ARRAY(arena, size_t, plan->id_bound)};
    place_kept(&packer, plan->frame, plan->id_bound);
    visit_mentions(plan->steps, note_mention, note_mention, &packer);
    packer.clock = 0;
    visit_mentions(plan->steps, place_if_new, free_if_last, &packer);
    return finish(&packer);
}

static size_t wide_words(Field field) {
    return (field.width + WORD_BITS - 1) / WORD_BITS;
}

Rat layout_read(Arena *arena, const Layout *layout, const Cell *cell, const uint64_t *key) {
    const Field field = layout->fields[cell->id];
    mpz_t wide;
    const Int position = field.width <= WIDEST_PACKED_FIELD
                             ? int_of((int64_t)field_bits(field, key))
                             : int_from_mpz(arena, mpz_roinit_n(wide, key + field.word,
                                                                (mp_size_t)wide_words(field)));
    return domain_value(arena, cell->domain, position);
}

void layout_write(const Layout *layout, const Cell *cell, Int position, uint64_t *key) {
    const Field field = layout->fields[cell->id];
    if (field.width <= WIDEST_PACKED_FIELD) {
        key[field.word] ^= (field_bits(field, key) ^ (uint64_t)int_small(position)) << field.shift;
        return;
    }
    IntView view;
    mpz_srcptr wide = int_view(position, &view);
    for (size_t i = 0; i < wide_words(field); i++)
        key[field.word + i] = mpz_getlimbn(wide, (mp_size_t)i);
}

void layout_mark(const Layout *layout, CellVector cells, uint64_t *mask) {
    for (size_t i = 0; i < cells.count; i++) {
        const Field field = layout->fields[cells.items[i]->id];
        if (field.width <= WIDEST_PACKED_FIELD)
            mask[field.word] |= (((uint64_t)1 << field.width) - 1) << field.shift;
        else
            memset(mask + field.word, 0xff, wide_words(field) * sizeof *mask);
    }
}

uint64_t *layout_mask(Arena *arena, const Layout *layout, CellVector cells) {
    uint64_t *mask = NEW_ARRAY(arena, uint64_t, layout->words);
    layout_mark(layout, cells, mask);
    return mask;
}

State layout_state(Arena *arena, const Layout *layout, CellVector cells, const uint64_t *key) {
    State state = {0};
    for (size_t i = 0; i < cells.count; i++)
        PUSH(arena, state,
             (Setting){cells.items[i], layout_read(arena, layout, cells.items[i], key)});
    return state;
}
