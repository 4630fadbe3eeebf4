// The shapes of calls, and the claims that they stand for.
#include "backend/judge/shape.h"
#include "sem/ir/clone.h"
#include "sem/ir/interval.h"

#include <string.h>

static bool is_inner(const Shaper *shaper, const Cell *cell) {
    return cell_space(cell) != SPACE_GLOBAL && cell->id >= shaper->first_inner_id &&
           cell->id < shaper->end_inner_id;
}

static void encode_shaped_cell(Encoder *encoder, const Cell *cell) {
    Shaper *shaper = encoder->context;
    Arena *arena = encoder->bytes.arena;
    while (shaper->numbers.count <= cell->id) PUSH(arena, shaper->numbers, 0);
    encode_number(encoder, shaper->numbers.items[cell->id]);
    if (shaper->numbers.items[cell->id]) return;
    PUSH(arena, shaper->cells, cell);
    shaper->numbers.items[cell->id] = (uint32_t)shaper->cells.count;
    encode_number(encoder,
                  2 * (size_t)is_inner(shaper, cell) + observer_sees(shaper->observer, cell));
    encode_domain(encoder, cell->domain);
}

static void begin_shape(Shaper *shaper, size_t first_inner_id, size_t end_inner_id) {
    while (shaper->cells.count)
        shaper->numbers.items[shaper->cells.items[--shaper->cells.count]->id] = 0;
    encoder_reset(&shaper->encoder);
    shaper->encoder.encode_cell = encode_shaped_cell;
    shaper->encoder.context = shaper;
    shaper->first_inner_id = first_inner_id;
    shaper->end_inner_id = end_inner_id;
}

Slice shape_of(Shaper *shaper, const Stmt *call) {
    assert(call->kind == STMT_CALL && call->arm_count == 2);
    begin_shape(shaper, call->first_inner_id, call->end_inner_id);
    for (size_t arm = 0; arm < 2; arm++) encode_block(&shaper->encoder, call->arms[arm].block);
    return (Slice){shaper->encoder.bytes.bytes, shaper->encoder.bytes.length};
}

typedef struct {
    Cloner cloner;
    const Shaper *shaper;
    Cell *cells;
} Reshaper;

static const Cell *shaped_cell(Cloner *cloner, const Cell *cell) {
    const Reshaper *reshaper = (const Reshaper *)cloner;
    return &reshaper->cells[reshaper->shaper->numbers.items[cell->id] - 1];
}

// The cells from outside the call become globals, so the claim is about all their values.
Directive shape_claim(Shaper *shaper, const Stmt *call) {
    Arena *arena = shaper->encoder.bytes.arena;
    Reshaper reshaper = {{arena, shaped_cell, call->first_inner_id - SPACE_LOCAL},
                         shaper,
                         NEW_ARRAY(arena, Cell, shaper->cells.count)};
    size_t globals = 0, locals = 0;
    for (size_t i = 0; i < shaper->cells.count; i++) {
        const Cell *cell = shaper->cells.items[i];
        const size_t id = is_inner(shaper, cell) ? cell->id - reshaper.cloner.id_offset
                                                 : cell_id(SPACE_GLOBAL, globals++);
        if (is_inner(shaper, cell) && id / SPACE_COUNT >= locals) locals = id / SPACE_COUNT + 1;
        reshaper.cells[i] = (Cell){
            id, cell->name, cell->domain, {.everyone = observer_sees(shaper->observer, cell)}};
    }
    Program *programs = NEW_ARRAY(arena, Program, 2);
    for (size_t arm = 0; arm < 2; arm++) {
        const Block outline = clone_block(&reshaper.cloner, call->arms[arm].block);
        programs[arm] = (Program){call->span, outline_expand(arena, outline, NULL, NULL), locals,
                                  outline, .meaning = 0};
    }
    return (Directive){DIRECTIVE_RELATION, call->span, .relation = RELATION_EQUAL,
                       .spec = &programs[1], .impl = &programs[0]};
}

static void encode_named_cell(Encoder *encoder, const Cell *cell) {
    encode_number(encoder, cell_space(cell) == SPACE_GLOBAL ? cell->id + 1 : 0);
    encode_shaped_cell(encoder, cell);
}

static Block without_idle_checks(Arena *arena, Block block) {
    Block kept = {0};
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        if (stmt->kind == STMT_EVALUATE && stmt_is_safe(stmt)) continue;
        if (stmt->arms) {
            Stmt *copy = arena_copy(arena, stmt, 1, sizeof *stmt);
            copy->arms = NEW_ARRAY(arena, Arm, stmt->arm_count);
            for (size_t arm = 0; arm < stmt->arm_count; arm++)
                copy->arms[arm].block = without_idle_checks(arena, stmt->arms[arm].block);
            stmt = copy;
        }
        PUSH(arena, kept, stmt);
    }
    return kept;
}

bool programs_are_alike(Arena *arena, const Observer *observer, const Program *a,
                        const Program *b) {
    const Block blocks[] = {without_idle_checks(arena, a->block),
                            without_idle_checks(arena, b->block)};
    if (blocks[0].count != blocks[1].count) return false;
    Text codes[2];
    for (size_t side = 0; side < 2; side++) {
        Shaper shaper = {.encoder.bytes.arena = arena, .observer = observer};
        begin_shape(&shaper, 0, SIZE_MAX);
        shaper.encoder.encode_cell = encode_named_cell;
        encode_block(&shaper.encoder, blocks[side]);
        codes[side] = shaper.encoder.bytes;
    }
    return codes[0].length == codes[1].length &&
           !memcmp(codes[0].bytes, codes[1].bytes, codes[0].length);
}
