// The shapes of calls, and the claims that they stand for.
#include "backend/judge/shape.h"
#include "sem/ir/clone.h"
#include "sem/ir/interval.h"
#include "sem/ir/outline.h"

#include <string.h>

// Writes cells by their order of first use.
typedef struct {
    Encoder encoder;
    const Observer *observer;
    Shaper *shaper; // for the calls in an outline
    PointerSet cells;
} ShapeCode;

static void encode_shaped_cell(Encoder *encoder, const Cell *cell) {
    ShapeCode *code = (ShapeCode *)encoder;
    const size_t known = code->cells.pointers.count;
    const size_t number = pointer_set_add(encoder->bytes.arena, &code->cells, cell);
    encode_number(encoder, number);
    if (number < known) return;
    encode_number(encoder, observer_sees(code->observer, cell));
    encode_domain(encoder, cell->domain);
    if (encoder->tells_performers) encode_watchers(encoder, cell->watchers);
}

static size_t number_inner_call(Encoder *encoder, const Stmt *call) {
    return shape_of(((ShapeCode *)encoder)->shaper, call);
}

// The actuals come first, so the code says which cells are from outside, and the part of each. For
// a cheat it also has all that decides her picks.
static size_t find_shape(Shaper *shaper, const Stmt *call) {
    Arena *scratch = arena_new();
    const bool cheats = shaper->observer->cheats != NULL;
    ShapeCode code = {{{.arena = scratch}, encode_shaped_cell, number_inner_call, cheats},
                      shaper->observer,
                      shaper};
    encode_number(&code.encoder, 2 * call->count + call_has_contract(call));
    encode_number(&code.encoder, cheats && call->is_trusted);
    for (size_t i = 0; i < call->count; i++) encode_expr(&code.encoder, call->values[i]);
    encode_block(&code.encoder, call_arm(scratch, call, ARM_BODY));
    encode_block(&code.encoder, call_arm(scratch, call, ARM_CONTRACT));
    const size_t shape = string_set_copy(shaper->sorter.arena, &shaper->shapes,
                                         code.encoder.bytes.bytes, code.encoder.bytes.length);
    arena_free(scratch);
    return shape;
}

size_t shape_of(Shaper *shaper, const Stmt *call) {
    const size_t class = call_class(&shaper->sorter, call);
    if (class == shaper->by_class.count) PUSH(shaper->sorter.arena, shaper->by_class, 0);
    if (!shaper->by_class.items[class]) {
        const size_t shape = find_shape(shaper, call);
        shaper->by_class.items[class] = shape + 1;
    }
    return shaper->by_class.items[class] - 1;
}

typedef struct {
    Cloner cloner;
    size_t globals;
} Globaliser;

static const Cell *as_global(Cloner *cloner, const Cell *cell) {
    Cell *copy = arena_copy(cloner->arena, cell, 1, sizeof *cell);
    copy->id = cell_id(SPACE_GLOBAL, ((Globaliser *)cloner)->globals++);
    return copy;
}

// The cells from outside the call become globals, so the claim is about all their values.
Directive shape_claim(Arena *arena, const Stmt *call) {
    Globaliser globaliser = {{arena, arena_new(), as_global, 0}, 0};
    Stmt *alone = clone_stmt(&globaliser.cloner, call);
    arena_free(globaliser.cloner.scratch);
    alone->first_inner_id = (uint32_t)cell_id(SPACE_LOCAL, 0);
    const Span span = call->routine->contract;
    Program *programs = NEW_ARRAY(arena, Program, 2);
    for (RoutineArm arm = ARM_BODY; arm <= ARM_CONTRACT; arm++) {
        programs[arm] = (Program){span, .local_count = call->routine->id_count / SPACE_COUNT,
                                  .outline = call_arm(arena, alone, arm)};
        program_survey(arena, &programs[arm], true);
    }
    return (Directive){DIRECTIVE_RELATION, span, .relation = RELATION_EQUAL,
                       .spec = &programs[ARM_CONTRACT], .impl = &programs[ARM_BODY]};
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

static Text code_of(Arena *arena, const Observer *observer, Block block) {
    ShapeCode code = {{{.arena = arena}, encode_named_cell}, observer};
    encode_block(&code.encoder, block);
    return code.encoder.bytes;
}

bool programs_are_alike(const Observer *observer, const Program *a, const Program *b) {
    Arena *arena = arena_new();
    const Block left = without_idle_checks(arena, a->block),
                right = without_idle_checks(arena, b->block);
    bool are_alike = left.count == right.count;
    if (are_alike) {
        const Text first = code_of(arena, observer, left), second = code_of(arena, observer, right);
        are_alike =
            first.length == second.length && !memcmp(first.bytes, second.bytes, first.length);
    }
    arena_free(arena);
    return are_alike;
}
