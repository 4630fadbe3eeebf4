// Bugs that are linked into the real command. The solver spoils each certificate on its way to the
// checker; the diagrams take `bitor` for `xor`.
#include "backend/refine/refine.h"
#include "backend/symbolic/word.h"

// The linker's --wrap fixes these names.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
Decision __real_refine(Arena *arena, const Hyper *spec, const Hyper *impl, Effort effort);
Decision __wrap_refine(Arena *arena, const Hyper *spec, const Hyper *impl, Effort effort);
Word __real_word_operate(WordContext *words, ExprKind kind, Word a, Word b, Dd *faults);
Word __wrap_word_operate(WordContext *words, ExprKind kind, Word a, Word b, Dd *faults);

Word __wrap_word_operate(WordContext *words, ExprKind kind, Word a, Word b, Dd *faults) {
    return __real_word_operate(words, kind == EXPR_BITOR ? EXPR_XOR : kind, a, b, faults);
}

Decision __wrap_refine(Arena *arena, const Hyper *spec, const Hyper *impl, Effort effort) {
    const Decision decision = __real_refine(arena, spec, impl, effort);
    const Transfers matrix = decision.certificate.matrix;
    const Gain gain = decision.certificate.gain;
    if (matrix.count) matrix.items[0].share = rat_times(arena, matrix.items[0].share, int_of(2));
    for (size_t i = 0; i < gain.state_count * gain.guess_count; i++) gain.values[i] = RAT_ONE;
    return decision;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
