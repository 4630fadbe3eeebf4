// A step that changes many inputs, each by itself, has exponentially many paths. But if the program
// also treats those inputs apart, and the measure adds up, the worst pair is made of the worst for
// each *block* of inputs, taken in the same direction.
#include "backend/noise/inline.h"
#include "backend/noise/search.h"
#include "base/forest.h"

enum { PROGRAM, STEP, SIDES };

typedef struct {
    Block statements[SIDES];
    Frame frame;
} InputBlock;

typedef VECTOR(InputBlock) InputBlocks;

// Its items are the globals, the prior, and then the locals and the statements of each side.
typedef struct {
    size_t *parents;
    size_t first_local, joined;
} Linker;

static void link_cell(void *context, const Cell *cell) {
    const Linker *linker = context;
    forest_join(linker->parents, linker->joined,
                cell->id / SPACE_COUNT +
                    (cell_space(cell) == SPACE_GLOBAL ? 0 : linker->first_local));
}

// `firsts` gets the item of each side's first statement.
static size_t *linked(Arena *arena, const Question *question, const Program *const sides[SIDES],
                      size_t firsts[SIDES + 1]) {
    const size_t prior = question->halt->module->globals.count;
    firsts[SIDES] = prior + 1;
    for (size_t side = 0; side < SIDES; side++) {
        firsts[side] = firsts[SIDES] + sides[side]->local_count;
        firsts[SIDES] = firsts[side] + sides[side]->block.count;
    }
    Linker linker = {forest_new(arena, firsts[SIDES]), .joined = prior};
    const CellVector given = footprint_of(arena, question->frame->given)->touched;
    for (size_t i = 0; i < given.count; i++) link_cell(&linker, given.items[i]);
    if (question->frame->assuming) expr_visit_reads(question->frame->assuming, link_cell, &linker);
    for (size_t side = 0; side < SIDES; side++)
        for (size_t s = 0; s < sides[side]->block.count; s++) {
            linker.first_local = firsts[side] - sides[side]->local_count;
            linker.joined = firsts[side] + s;
            stmt_visit_reads(sides[side]->block.items[s], link_cell, &linker);
            stmt_visit_writes(sides[side]->block.items[s], link_cell, &linker);
        }
    return linker.parents;
}

// The first has all in which neighbours cannot differ.
static InputBlocks blocks_of(Arena *arena, const Question *question, const Program *program) {
    const Frame *frame = question->frame;
    const Program *step = question->measure->second, *const sides[] = {program,
                                                                       step ? step
                                                                            : NEW(arena, Program)};
    size_t firsts[SIDES + 1], *parents = linked(arena, question, sides, firsts),
                              *numbers = NEW_ARRAY(arena, size_t, firsts[SIDES]);
    InputBlocks blocks = {0};
    PUSH(arena, blocks, (InputBlock){.frame.observer = frame->observer});
    const CellVector varied =
        step ? footprint_of(arena, step)->written : footprint_of(arena, program)->touched;
    for (size_t i = 0; i < varied.count; i++) {
        size_t *number = &numbers[forest_root(parents, varied.items[i]->id / SPACE_COUNT)];
        if (*number) continue;
        *number = blocks.count;
        PUSH(arena, blocks, (InputBlock){.frame.observer = frame->observer});
    }
    blocks.items[numbers[forest_root(parents, question->halt->module->globals.count)]].frame =
        (Frame){frame->observer, frame->given, frame->assuming, frame->assuming_span};
    for (const Kept *kept = frame->kept.items; kept < frame->kept.items + frame->kept.count; kept++)
        PUSH(arena,
             blocks.items[numbers[forest_root(parents, kept->cell->id / SPACE_COUNT)]].frame.kept,
             *kept);
    for (size_t side = 0; side < SIDES; side++)
        for (size_t s = 0; s < sides[side]->block.count; s++)
            PUSH(arena,
                 blocks.items[numbers[forest_root(parents, firsts[side] + s)]].statements[side],
                 sides[side]->block.items[s]);
    return blocks;
}

// Over the blocks so far, in one direction.
typedef struct {
    Real ends[2];
    Neighbours told; // the observation is that of the first block to have one
    bool is_rough, has_neighbours, is_stuck;
} Total;

static void add_neighbours(Arena *arena, Neighbours *told, const Neighbours *more) {
    Neighbours both = told->observation ? *told : *more;
    if (told->observation && more->observation) both.other_parts += 1 + more->other_parts;
    for (size_t side = 0; side < 2; side++) {
        both.states[side] = told->states[side];
        for (size_t i = 0; i < more->states[side].count; i++)
            PUSH(arena, both.states[side], more->states[side].items[i]);
    }
    *told = both;
}

static void add_block(const Question *question, const Program *program, const InputBlock *block,
                      Directions directions, Total *total) {
    Arena *arena = arena_new();
    Measure measure = *question->measure;
    if (measure.second)
        measure.second = program_with_block(arena, measure.second, block->statements[STEP]);
    Question own = *question;
    own.frame = &block->frame;
    own.measure = &measure;
    Answer answer = {0};
    total->is_stuck |=
        !weigh_program(arena, &own, program_with_block(arena, program, block->statements[PROGRAM]),
                       directions, &answer);
    real_add(question->arena, &total->ends[false], RAT_ONE, &answer.value);
    real_add(question->arena, &total->ends[true], RAT_ONE,
             answer.is_enclosed ? &answer.upper : &answer.value);
    total->is_rough |= answer.is_rough;
    total->has_neighbours |= !answer.has_no_neighbours;
    if (answer.neighbours) add_neighbours(question->halt->arena, &total->told, answer.neighbours);
    arena_free(arena);
}

static int order_settings(const void *left, const void *right) {
    return order_sizes(&((const Setting *)left)->cell->id, &((const Setting *)right)->cell->id);
}

static void answer_by_blocks(const Question *question, const Program *program, InputBlocks blocks,
                             Answer *answer) {
    Arena *arena = question->arena;
    const bool has_step = question->measure->second;
    const Real zero = real_of(RAT_ZERO);
    Total totals[2] = {{{zero, zero}}, {{zero, zero}}};
    for (size_t k = 0; k < 1U + has_step; k++)
        for (size_t b = 0; b < blocks.count; b++)
            add_block(question, program, &blocks.items[b],
                      !has_step ? BOTH_DIRECTIONS
                      : k       ? BACKWARDS
                                : FORWARDS,
                      &totals[k]);
    answer->has_no_neighbours = !totals[0].has_neighbours || totals[0].is_stuck;
    if (!PROVIDED("each block has some step", !totals[0].is_stuck))
        totals[0] = totals[1] = (Total){{zero, zero}};
    const Enclosure values[] = {enclosure_between(arena, totals[0].ends[false],
                                                  totals[0].ends[true]),
                                enclosure_between(arena, totals[1].ends[false],
                                                  totals[1].ends[true])},
                    worst = enclosure_max(arena, &values[0], &values[1]);
    answer_value(question, answer, &worst);
    answer->is_rough = answer->is_enclosed && (totals[0].is_rough || totals[1].is_rough);
    int order = 0;
    real_compare(arena, &values[0].low, &values[1].low, &order);
    const Neighbours *told = &totals[order < 0].told;
    for (size_t side = 0; side < 2; side++)
        sort_items(told->states[side].items, told->states[side].count, sizeof(Setting),
                   order_settings);
    answer->neighbours = arena_copy(question->halt->arena, told, 1, sizeof *told);
}

void answer_privacy(const Question *question, Answer *answer) {
    Arena *arena = arena_new();
    const Program *program = inline_locals(arena, question->programs[0], question->frame->observer);
    const InputBlocks blocks =
        is_additive(question) ? blocks_of(arena, question, program) : (InputBlocks){0};
    if (blocks.count > 2)
        answer_by_blocks(question, program, blocks, answer);
    else
        weigh_program(arena, question, program, BOTH_DIRECTIONS, answer);
    if (answer->neighbours && !answer->neighbours->observation) answer->neighbours = NULL;
}
