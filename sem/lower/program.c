// Whole programs: the subjects of directives, and their meanings.
//
// Each mention of a program has its own places and chains of calls. Programs that turn out alike
// get one `meaning`, which is what the engines' caches go by.
#include "sem/ir/encode.h"
#include "sem/lower/lower.h"

#include <string.h>

// Encoding a longer program would cost more than a cache is likely to save.
enum { MOST_STEPS_ENCODED = 1000000 };

// Without a code, the meaning is one of its own.
static size_t number_code(Lowering *lowering, const Text *code, Program *program) {
    Catalogue *catalogue = &lowering->catalogue;
    const char *bytes =
        code ? code->bytes : string_format(lowering->arena, "own %zu", catalogue->firsts.count);
    const size_t number = string_set_copy(lowering->arena, &catalogue->codes, bytes,
                                          code ? code->length : strlen(bytes));
    if (number == catalogue->firsts.count)
        PUSH(lowering->arena, catalogue->firsts, program);
    else if (program)
        program->is_repeated = catalogue->firsts.items[number]->is_repeated = true;
    return number + 1;
}

static void number_program(Lowering *lowering, Program *program, bool is_long) {
    Encoder encoder = {.bytes.arena = arena_new()};
    text_add(&encoder.bytes, "program");
    if (!is_long) encode_block(&encoder, program->block);
    program->meaning = number_code(lowering, is_long ? NULL : &encoder.bytes, program);
    arena_free(encoder.bytes.arena);
}

void number_prior(Lowering *lowering, Directive *directive) {
    Encoder encoder = {.bytes.arena = arena_new()};
    text_add(&encoder.bytes, "prior");
    encode_number(&encoder, directive->given ? directive->given->meaning : 0);
    if (directive->assuming) encode_expr(&encoder, directive->assuming);
    directive->prior_meaning = number_code(lowering, &encoder.bytes, NULL);
    arena_free(encoder.bytes.arena);
}

// The judge may never look inside the calls of such a program.
static bool may_stay_folded(const Lowering *lowering, const Program *program) {
    const Directive *directive = lowering->directive;
    return lowering->space == SPACE_LOCAL &&
           (directive->kind == DIRECTIVE_LOCAL ||
            (directive->kind == DIRECTIVE_RELATION && program->abridgement &&
             !directive_has_prober(directive) && !directive_has_cheats(directive)));
}

// A body has been charged for only once if it has a contract.
static void unfold_within_limit(Lowering *lowering, Program *program) {
    const Meter *meter = &lowering->meter;
    if (program->footprint->bulk.statements > lowering->step_limit + meter->steps + meter->excused)
        lower_refuse_size(lowering, program->span);
    program_unfold(lowering->arena, program);
}

static void finish_program(Lowering *lowering, Program *program, size_t steps) {
    if (lowering->diagnostics->reports) program->outline.count = 0;
    program_survey(lowering->arena, program, lowering->wants_contracts);
    const bool is_long = program->footprint->bulk.statements > LONGEST_SHORT_PROGRAM;
    if (!is_long || !may_stay_folded(lowering, program)) unfold_within_limit(lowering, program);
    number_program(lowering, program, is_long || steps > MOST_STEPS_ENCODED);
}

// Each program has the whole limit on unrolling to itself, unless a fold multiplies it. Where a
// file has `assert local`, its relations are checked for locality too, so that they can share
// their routines with it.
const Program *lower_subject(Lowering *lowering, const Node *node, CellSpace space) {
    const Meter outer = lowering->meter;
    const bool stands_alone = !lowering->scope.sight.in_block;
    if (stands_alone) lowering->meter = (Meter){0};
    const size_t before = lowering->meter.unrolled;
    const DirectiveKind kind = lowering->directive->kind;

    Program *program = NEW(lowering->arena, Program);
    program->span = node->span;
    lowering->program = program;
    lowering->space = space;
    lowering->wants_contracts =
        space == SPACE_LOCAL && kind != DIRECTIVE_LOCAL && kind != DIRECTIVE_RUN;
    lowering->checks_locality = space == SPACE_LOCAL && lowering->has_local_claims &&
                                (kind == DIRECTIVE_LOCAL || kind == DIRECTIVE_RELATION);
    lowering->has_cheats = space == SPACE_LOCAL && directive_has_cheats(lowering->directive);
    lowering->has_probes = space == SPACE_LOCAL && directive_has_prober(lowering->directive);
    program->outline = lower_to_block(lowering, node);
    lowering->program = NULL;
    lowering->checks_locality = lowering->has_probes = false;
    finish_program(lowering, program, lowering->meter.unrolled - before);
    if (stands_alone) lowering->meter = outer;
    return program;
}
