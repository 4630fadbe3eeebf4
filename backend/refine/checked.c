// The one gate between the solvers and a verdict.
#include "backend/refine/refine.h"

Decision refine_checked(Arena *arena, Halt *halt, const Hyper *spec, const Hyper *impl,
                        Effort effort) {
    const Decision decision = refine(arena, spec, impl, effort);
    if (!decision.decided && effort != EFFORT_CHEAP)
        halt_with(halt, HALT_REJECTED, (Span){0}, "the solver found no certificate");
    if (decision.decided && !certificate_is_valid(spec, impl, &decision.certificate))
        halt_with(halt, HALT_REJECTED, (Span){0}, "the checker rejected the solver's %s",
                  decision.certificate.refines ? "refinement matrix" : "gain function");
    return decision;
}
