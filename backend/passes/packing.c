// Gives each cell a field. Kept cells are placed first; the others reuse the fields of the dead.
#include "backend/passes/packing.h"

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
