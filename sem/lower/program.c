// Whole programs: the subjects of directives, the contracts inside them, and their meanings.
//
// Each mention of a program is lowered afresh, so its places and its names are its own. Programs
// that turn out alike get one `meaning`, which is what the engines' caches go by.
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
    const size_t length = code ? code->length : strlen(bytes);
    if (code && !string_set_has(&catalogue->codes, bytes, length))
        bytes = arena_copy(lowering->arena, bytes, length, 1);
    const size_t number = string_set_add(lowering->arena, &catalogue->codes, bytes, length);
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

// Each program has the whole limit on unrolling to itself, unless a fold multiplies it.
const Program *lower_subject(Lowering *lowering, const Node *node, CellSpace space) {
    const size_t steps_before = lowering->steps;
    const bool stands_alone = !lowering->scope.sight.in_block;
    if (stands_alone) lowering->steps = lowering->contract_steps = 0;
    const size_t first_step = lowering->steps;

    Program *program = NEW(lowering->arena, Program);
    program->span = node->span;
    lowering->program = program;
    lowering->space = space;
    lowering->wants_contracts = space == SPACE_LOCAL && !lowering->checks_locality;
    lowering->has_contracts = false;
    program->block = lower_to_block(lowering, node);
    lowering->program = NULL;
    if (lowering->has_contracts) {
        program->outline = program->block;
        program->block = outline_expand(lowering->arena, program->outline, NULL, NULL);
    }
    if (!lowering->has_contracts && !lowering->diagnostics->reports)
        program->footprint = footprint_of(lowering->arena, program);
    number_program(lowering, program, lowering->steps - first_step > MOST_STEPS_ENCODED);
    if (stands_alone) lowering->steps = steps_before;
    return program;
}

static void swap_step_counts(Lowering *lowering) {
    const size_t steps = lowering->steps;
    lowering->steps = lowering->contract_steps;
    lowering->contract_steps = steps;
}

static Block lower_unreached(Lowering *lowering, const Node *node, Diagnostics *diagnostics) {
    Diagnostics *outer = lowering->diagnostics;
    const bool is_outermost = !lowering->in_contract;
    if (is_outermost) swap_step_counts(lowering);
    lowering->diagnostics = diagnostics;
    lowering->in_contract = true;
    lowering->guards++;
    const Block block = lower_to_block(lowering, node);
    lowering->guards--;
    lowering->in_contract = !is_outermost;
    lowering->diagnostics = outer;
    if (is_outermost) swap_step_counts(lowering);
    return block;
}

// A contract is never run for its own sake: it has a count of steps of its own, and an assertion
// in it is not known to be reached. If it does not fit a call that its body fits, the call goes
// without. Only a name that is not declared is an error, since it is one at every call.
static bool lower_contract(Lowering *lowering, const Node *node, Block *block) {
    Diagnostics muted = {.arena = lowering->arena};
    const size_t unknown_names = lowering->unknown_names;
    *block = lower_unreached(lowering, node, &muted);
    if (lowering->unknown_names != unknown_names) {
        lower_unreached(lowering, node, lowering->diagnostics);
        return false;
    }
    for (size_t i = 0; i < muted.list.count; i++) {
        if (muted.list.items[i]->severity == SEVERITY_WARNING) continue;
        note_calls(lowering->diagnostics,
                   advise(lowering->diagnostics, node->span,
                          "this contract does not fit the call, so the body is used: %s",
                          muted.list.items[i]->message),
                   lowering->module, lowering->call);
        break;
    }
    return !muted.reports;
}

void lower_with_contract(Lowering *lowering, const Node *proc) {
    const size_t reports = lowering->diagnostics->reports;
    const size_t first_inner_id = cell_id(lowering->space, lowering->program->local_count);
    Arm arms[2] = {{"body", lower_to_block(lowering, child(proc, 2))}, {"contract", {0}}};
    if (lowering->diagnostics->reports != reports ||
        !lower_contract(lowering, child(proc, 3), &arms[1].block)) {
        for (size_t i = 0; i < arms[0].block.count; i++)
            PUSH(lowering->arena, *lowering->block, arms[0].block.items[i]);
        return;
    }
    Stmt *call = stmt_new(lowering->arena, STMT_CALL, child(proc, 3)->span, NULL, NULL, 0);
    call->arm_count = COUNT_OF(arms);
    call->arms = arena_copy(lowering->arena, arms, COUNT_OF(arms), sizeof(Arm));
    call->first_inner_id = (uint32_t)first_inner_id;
    call->end_inner_id = (uint32_t)cell_id(lowering->space, lowering->program->local_count);
    emit(lowering, call);
    lowering->has_contracts = true;
}
