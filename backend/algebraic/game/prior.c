// A prior as statements in front of a program, so that a key among the globals is a coin. That is
// the second choice: a proof from every state says more, and only what has no coins gets a name.
#include "backend/algebraic/game/game.h"

const Program *program_after(Arena *arena, Block first, const Program *program) {
    Block whole = {0};
    for (size_t i = 0; i < first.count + program->block.count; i++)
        PUSH(arena, whole,
             i < first.count ? first.items[i] : program->block.items[i - first.count]);
    return program_with_block(arena, program, whole);
}

// What she sees of a uniform prior says nothing of the rest, so it may stay arbitrary.
static CellVector globals_to_draw(Arena *arena, const Question *question) {
    const Frame *frame = question->frame;
    CellSet all = {.arena = arena}, drawn = {.arena = arena};
    for (size_t i = 0; i < frame->kept.count; i++) cell_set_add(&all, frame->kept.items[i].cell);
    for (size_t k = 0; k < 2; k++)
        cell_set_add_all(&all, footprint_of(arena, question->programs[k])->touched);
    cell_set_add_all(&drawn, footprint_of(arena, frame->given)->touched);
    for (size_t i = 0; i < all.cells.count; i++)
        if (is_secret_from(frame->observer, all.cells.items[i]))
            cell_set_add(&drawn, all.cells.items[i]);
    return drawn.cells;
}

Block prior_of(Arena *arena, const Question *question) {
    const Frame *frame = question->frame;
    Block prior = {0};
    if (!PROVIDED("the claim is about one prior", !frame->every_prior) ||
        !PROVIDED("no assumption narrows the prior", !frame->assuming))
        return prior;
    Arm *unseen = NEW(arena, Arm);
    const CellVector globals = globals_to_draw(arena, question);
    for (size_t i = 0; i < globals.count; i++)
        PUSH(arena, unseen->block,
             assignment_of(arena, globals.items[i],
                           expr_uniform(arena, (Span){0}, globals.items[i]->domain)));
    for (size_t i = 0; frame->given && i < frame->given->block.count; i++)
        PUSH(arena, unseen->block, frame->given->block.items[i]);
    const Stmt atomic = {STMT_ATOMIC, .span = frame->given ? frame->given->span : (Span){0},
                         .arm_count = 1, .arms = unseen};
    if (globals.count) PUSH(arena, prior, arena_copy(arena, &atomic, 1, sizeof atomic));
    return prior;
}

const Question *question_with_prior(Arena *arena, const Question *question) {
    const Block prior = prior_of(arena, question);
    if (!prior.count) return NULL;
    Question *drawn = arena_copy(arena, question, 1, sizeof *question);
    Frame *frame = arena_copy(arena, question->frame, 1, sizeof *frame);
    CellSet written = {.arena = arena};
    stmt_visit_writes(prior.items[0], cell_set_add, &written);
    frame->kept.items = arena_copy(arena, frame->kept.items, frame->kept.count, sizeof(Kept));
    for (size_t i = 0; i < frame->kept.count; i++)
        frame->kept.items[i].assigned |= cell_set_has(&written, frame->kept.items[i].cell);
    drawn->frame = frame;
    for (size_t k = 0; k < 2 && question->programs[k]; k++)
        drawn->programs[k] = program_after(arena, prior, question->programs[k]);
    return drawn;
}
