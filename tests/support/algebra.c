// Builds the question that the judge would ask, or an algebra with nothing in it.
#include "tests/support/algebra.h"

static Halt *halt_new(const Module *module) {
    Arena *arena = arena_new();
    return arena_copy(arena, &(Halt){.arena = arena, .module = module}, 1, sizeof(Halt));
}

const Question *question_of(const char *text) {
    const Module *module = compile_or_fail(text);
    Arena *arena = arena_new();
    const Directive *directive = module->directives.items[0];
    Frame *frame = NEW(arena, Frame);
    *frame = frame_for_relation(arena, module, directive, directive->observers.items,
                                directive->given ? SCOPE_ONE_PRIOR : SCOPE_EVERY_CONTEXT);
    const Question question = {QUESTION_RELATION,
                               arena,
                               halt_new(module),
                               frame,
                               {directive->spec, directive->impl},
                               .relation = RELATION_REFINES};
    return arena_copy(arena, &question, 1, sizeof question);
}

Comparison *comparison_of(const char *text, const Tactic *tactic) {
    const Question *question = question_of(text);
    return compare_programs(question, question->frame, tactic,
                            NEW_ARRAY(arena_new(), size_t, RULE_COUNT));
}

HaltKind halt_of(Halt *halt, void (*function)(void *), void *argument) {
    const Stop stop = budget_run((Bounds){0}, function, argument);
    ck_assert(!stop || stop == STOP_GAVE_UP);
    return stop ? halt->kind : HALT_NONE;
}

Judgement judge_by(const Tactic *tactic, const Module *module, size_t observer) {
    return judge_within((Limits){ENGINE_ALGEBRAIC, tactic ? tactic->name : NULL},
                        (Wants){.example = true}, module, 0, observer);
}

bool is_by_algebra(const Judgement *judgement) {
    return is_decided(judgement) && judgement->engines == 1U << ENGINE_ALGEBRAIC;
}

const Rules *rules_alone(unsigned families, size_t largest_factor) {
    Algebra *algebra = algebra_new(halt_new(NULL));
    const Rules rules = {algebra, families, largest_factor,
                         NEW_ARRAY(algebra->arena, size_t, RULE_COUNT)};
    return arena_copy(algebra->arena, &rules, 1, sizeof rules);
}

Variable *input_new(Algebra *algebra, Interval range, bool is_secret) {
    return variable_new(algebra, (Variable){VARIABLE_INPUT, .range = range, .is_bounded = true,
                                            .is_secret = is_secret, .owner = OWNER_NONE});
}
