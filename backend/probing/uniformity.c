// `uniform_shares`. The gadget is run on fresh sharings of its inputs, and everything but its
// outputs is then forgotten. Those are uniform sharings just if dealing them out afresh changes
// nothing, which is a claim with `~` for the engines.
#include "backend/passes/localise.h"
#include "backend/probing/probing.h"

typedef struct {
    Arena *arena;
    Program program;
} Writer;

static void add_draw(Writer *writer, const Cell *cell, const Expr *value, bool births) {
    const Expr *target = expr_cell(writer->arena, writer->program.span, cell);
    Stmt *draw = stmt_new(writer->arena, STMT_DRAW, writer->program.span, &target, &value, 1);
    draw->births = births;
    PUSH(writer->arena, writer->program.block, draw);
}

// Adds the share to the first of its row, or takes it away.
static void move_share(Writer *writer, const Sharing *sharing, const Cell *share, ExprKind sign) {
    Arena *arena = writer->arena;
    const Span span = writer->program.span;
    const Cell *first = sharing->shares.items[0];
    const Expr *value =
                   expr_new(arena, sharing->is_additive ? sign : EXPR_XOR, span,
                            OPERANDS(expr_cell(arena, span, first), expr_cell(arena, span, share))),
               *size = expr_constant(arena, span, SORT_NUMBER, rat_of_int(first->domain->size));
    add_draw(writer, first,
             sharing->is_additive ? expr_new(arena, EXPR_MOD, span, OPERANDS(value, size)) : value,
             false);
}

// The first share must hold the value. The others are overwritten.
static void deal(Writer *writer, const Sharing *sharing) {
    for (size_t i = 1; i < sharing->shares.count; i++) {
        const Cell *share = sharing->shares.items[i];
        add_draw(writer, share, expr_uniform(writer->arena, writer->program.span, share->domain),
                 false);
        move_share(writer, sharing, share, EXPR_SUBTRACT);
    }
}

static bool is_dealt(const Sharing *sharing) {
    return sharing->is_input && !sharing->shares.items[0]->watchers.everyone;
}

static const Program *finished(const Writer *writer) {
    Block block = writer->program.block;
    block.capacity = block.count; // the writer goes on to append to it
    return program_with_block(writer->arena, &writer->program, block);
}

static Writer on_fresh_inputs(Arena *arena, const Measure *condition) {
    const Program *gadget = condition->program;
    Writer writer = {arena, {gadget->span, .local_count = gadget->local_count}};
    CellSet outputs = {.arena = arena};
    for (size_t i = 0; i < condition->sharings.count; i++) {
        const Sharing *sharing = &condition->sharings.items[i];
        if (is_dealt(sharing)) deal(&writer, sharing);
        if (sharing->is_output) cell_set_add_all(&outputs, sharing->shares);
    }
    for (size_t i = 0; i < gadget->block.count; i++)
        PUSH(arena, writer.program.block, gadget->block.items[i]);
    const Program *whole = finished(&writer);
    const CellVector written = whole->footprint->written;
    CellVector copies = {0};
    writer.program = *without_effect(arena, whole, &copies, false);
    for (size_t i = 0; i < written.count; i++)
        if (cell_set_has(&outputs, written.items[i]))
            add_draw(&writer, written.items[i], expr_cell(arena, gadget->span, copies.items[i]),
                     false);
    return writer;
}

static void deal_outputs(Writer *writer, const Measure *condition) {
    for (size_t i = 0; i < condition->sharings.count; i++) {
        const Sharing *sharing = &condition->sharings.items[i];
        for (size_t k = 1; sharing->is_output && k < sharing->shares.count; k++)
            move_share(writer, sharing, sharing->shares.items[k], EXPR_ADD);
        if (sharing->is_output) deal(writer, sharing);
    }
}

// NULL for a cell that is in no row; and `*index` is then left alone.
static const Sharing *row_of(const Measure *condition, const Cell *cell, size_t *index) {
    for (size_t i = 0; i < condition->sharings.count; i++)
        for (size_t k = 0; k < condition->sharings.items[i].shares.count; k++)
            if (condition->sharings.items[i].shares.items[k] == cell) {
                *index = k;
                return &condition->sharings.items[i];
            }
    return NULL;
}

static void take_example(Arena *arena, Uniformity *uniformity, const Counterexample *example) {
    const Case *ending = &example->cases.items[0];
    const State start =
        example->cases_by_start ? example->starts.items[ending->start].state : (State){0};
    size_t index = 0;
    for (size_t i = 0; i < start.count; i++) {
        Setting setting = start.items[i];
        const Sharing *row = row_of(uniformity->condition, setting.cell, &index);
        if (row && is_dealt(row) && index) continue;
        if (row && is_dealt(row))
            setting.cell = arena_copy(
                arena, &(Cell){setting.cell->id, row->name, setting.cell->domain}, 1, sizeof(Cell));
        PUSH(arena, uniformity->secrets, setting);
    }
    for (size_t i = 0; i < ending->final.count; i++) {
        const Sharing *row = row_of(uniformity->condition, ending->final.items[i].cell, &index);
        if (row && row->is_output) PUSH(arena, uniformity->shares, ending->final.items[i]);
    }
    uniformity->likelihoods[example->reversed] = example->safer;
    uniformity->likelihoods[!example->reversed] = example->leakier;
}

bool shares_are_uniform(Job *job, const Measure *measure) {
    Arena *arena = job->wants.attack ? job->halt->arena : job->arena;
    const Frame frame = frame_for_cells(job->arena, job->claim.directive, &the_outsider,
                                        measure->program, (CellVector){0});
    rule_out_faults(job, &frame, measure->program);
    Writer writer = on_fresh_inputs(arena, measure);
    const Program *gadget = finished(&writer);
    deal_outputs(&writer, measure);
    const Directive directive = {DIRECTIVE_RELATION, measure->span, .relation = RELATION_FUNCTIONAL,
                                 .spec = finished(&writer), .impl = gadget};
    Limits limits = limits_for_part(job, job->limits.rounds);
    limits.cache = NULL;
    const Judgement part = prove_part(
        job,
        (Claim){job->claim.module, &directive, &the_outsider, CALLS_KEPT, .is_faultless = true},
        (Wants){.example = job->wants.example}, limits);
    if (!is_decided(&part)) adopt_part(job, &part);
    credit_part(job, &part);
    Uniformity uniformity = {measure};
    if (part.example) take_example(job->halt->arena, &uniformity, part.example);
    if (part.verdict == VERDICT_FAILS && job->wants.attack) {
        uniformity.programs[0] = directive.spec;
        uniformity.programs[1] = gadget;
    }
    PUSH(job->halt->arena, job->judgement->uniformities, uniformity);
    return part.verdict == VERDICT_HOLDS;
}
