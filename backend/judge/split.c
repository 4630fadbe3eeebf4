// Cuts an obligation into parts, so that it holds just when every part does.
//
// An obligation says "for each observer", and a prober's says "for each set of probes". Both can be
// dealt out. What says "for some", as `assert not` does, goes whole to one part.
#include "backend/judge/obligation.h"

static bool has_measure(const Expr *formula) {
    for (size_t i = 0; i < formula->count; i++)
        if (has_measure(formula->operands[i])) return true;
    return formula->kind == EXPR_MEASURE;
}

static bool is_conjunction(const Expr *formula) {
    if (formula->kind != EXPR_AND) return formula->kind == EXPR_MEASURE || !has_measure(formula);
    for (size_t i = 0; i < formula->count; i++)
        if (!is_conjunction(formula->operands[i])) return false;
    return true;
}

// Whether there are neighbours is a question about all observers together.
static bool is_for_each_observer(const Directive *directive) {
    for (size_t i = 0; i < directive->measures.count; i++)
        if (measure_family(directive->measures.items[i]) == FAMILY_PRIVACY) return false;
    return !directive->negated &&
           (directive->kind == DIRECTIVE_RELATION || directive->kind == DIRECTIVE_CHECK);
}

const Directive *directive_part(Arena *arena, const Directive *directive, Split split,
                                size_t offset) {
    if (split.count < 2) return directive;
    if (!is_for_each_observer(directive)) return split_takes(split, offset) ? directive : NULL;
    const bool is_for_each_set = directive->kind == DIRECTIVE_RELATION ||
                                 (directive->measures.count && is_conjunction(directive->formula));
    Directive *part = arena_copy(arena, directive, 1, sizeof *directive);
    part->observers = (ObserverVector){0};
    for (size_t i = 0; i < directive->observers.count; i++) {
        const Observer *observer = &directive->observers.items[i];
        const bool is_shared = observer->is_prober && observer->probes && is_for_each_set;
        part->splits_probes |= is_shared;
        if (is_shared || split_takes(split, offset + i)) PUSH(arena, part->observers, *observer);
    }
    part->observers_left_out = directive->observers.count - part->observers.count;
    if (part->observers_left_out || part->splits_probes) part->split = split;
    return part->observers.count ? part : NULL;
}
