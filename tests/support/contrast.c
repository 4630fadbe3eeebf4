// Builds the question that the judge would ask.
#include "tests/support/contrast.h"

#include "tests/support/harness.h"

Contrast *contrast_with(const char *text, Tactic tactic) {
    const Module *module = compile_or_fail(text);
    Arena *arena = arena_new();
    const Directive *directive = module->directives.items[0];
    Frame *frame = NEW(arena, Frame);
    *frame = frame_for_relation(arena, module, directive, directive->observers.items,
                                SCOPE_EVERY_CONTEXT);
    const Halt halt = {.arena = arena, .module = module};
    const Question question = {QUESTION_RELATION,
                               arena,
                               arena_copy(arena, &halt, 1, sizeof halt),
                               frame,
                               {directive->spec, directive->impl},
                               .relation = RELATION_REFINES};
    return contrast_programs(arena_copy(arena, &question, 1, sizeof question), tactic);
}

Contrast *contrast_of(const char *text) {
    return contrast_with(text, (Tactic){SIZE_MAX, MASKING_ALL, .scales = true});
}
