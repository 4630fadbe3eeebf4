// The result of a masked circuit is the sum of its shares, in which every mask cancels. Once that
// is proved of all that a test bench shows and leaves behind, the masks may as well be 0, and what
// is left for the engines is a circuit of the secrets alone.
#include "backend/passes/benches.h"
#include "backend/probing/sets.h"

typedef struct {
    const Program *program;
    const Observer *observer;
    bool is_unmasked;
} Inspection;

static void inspect(void *context) {
    Inspection *inspection = context;
    inspection->is_unmasked = blast_is_unmasked(inspection->program, inspection->observer);
}

const Program *as_engines_take_it(Job *job, const Program *program) {
    if (!program || !footprint_of(job->arena, program)->bulk.has_devices) return program;
    Arena *arena = arena_for_calls(job);
    program = without_idle_nets(arena, with_bodies(job, program));
    const Bulk *bulk = &program->footprint->bulk;
    Inspection inspection = {program, job->claim.observer, false};
    if (bulk->coin_bits && !bulk->has_loops && !job->claim.observer->cheats && allows_algebra(job))
        try_extra(job, 0, inspect, &inspection);
    if (!inspection.is_unmasked) return program;
    const Frame frame = frame_for_cells(job->arena, job->claim.directive, job->claim.observer,
                                        program, (CellVector){0});
    if (!job->claim.is_faultless) rule_out_faults(job, &frame, program);
    uses_add(job->halt->arena, &job->judgement->tactics, (Use){"unmask", 1});
    return with_coins_fixed(arena, program, &(PointerSet){0});
}
