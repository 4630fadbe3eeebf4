// A register with no `init` starts from a visible global, so a claim about every prior covers all
// its values. A measure would only be an average over them. Such a claim is judged once for each
// value of those that can reach anything, which a reset leaves none of.
#include "backend/judge/job.h"
#include "base/budget.h"

enum { MOST_UNKNOWNS = 8 };

typedef struct {
    CellSet needed;
    bool is_needed; // by the statement at hand
} Slicer;

static void note_target(void *context, const Cell *cell) {
    Slicer *slice = context;
    slice->is_needed |= cell_space(cell) == SPACE_GLOBAL || cell->watchers.everyone ||
                        cell->watchers.count || cell_set_has(&slice->needed, cell);
}

// Backwards, and taking all that a compound statement reads.
static void add_unknowns(Arena *arena, const Program *program, CellSet *unknowns) {
    Slicer slice = {{arena}};
    for (size_t s = program ? program->block.count : 0; s-- > 0;) {
        const Stmt *stmt = program->block.items[s];
        slice.is_needed = stmt->kind != STMT_DRAW && !stmt->is_cycle;
        if (!slice.is_needed) stmt_visit_writes(stmt, note_target, &slice);
        if (slice.is_needed) stmt_visit_reads(stmt, cell_set_add, &slice.needed);
    }
    for (size_t i = 0; i < slice.needed.cells.count; i++)
        if (slice.needed.cells.items[i]->role == ROLE_POWER_UP)
            cell_set_add(unknowns, slice.needed.cells.items[i]);
}

static CellVector unknowns_averaged(Job *job) {
    const Directive *directive = job->claim.directive;
    CellSet unknowns = {.arena = job->arena};
    bool averages = directive->by || (directive->within && directive->given);
    if (averages) {
        add_unknowns(job->arena, with_bodies(job, directive->spec), &unknowns);
        add_unknowns(job->arena, with_bodies(job, directive->impl), &unknowns);
    }
    for (size_t i = 0; directive->kind == DIRECTIVE_CHECK && i < directive->measures.count; i++) {
        const Measure *measure = directive->measures.items[i];
        if (measure_family(measure) == FAMILY_GADGET) continue;
        averages = true;
        add_unknowns(job->arena, measure->program, &unknowns);
        add_unknowns(job->arena, measure->second, &unknowns);
    }
    if (averages) add_unknowns(job->arena, directive->given, &unknowns);
    return unknowns.cells;
}

static Judgement prove_from(Job *job, State state) {
    Arena *arena = job->halt->arena;
    Directive *directive = arena_copy(arena, job->claim.directive, 1, sizeof *directive);
    const Span span = directive->span;
    ExprVector tests = {0};
    if (directive->assuming) PUSH(arena, tests, directive->assuming);
    for (size_t i = 0; i < state.count; i++)
        PUSH(arena, tests,
             expr_new(arena, EXPR_EQUAL, span,
                      OPERANDS(expr_cell(arena, span, state.items[i].cell),
                               expr_constant(arena, span, SORT_BOOL, state.items[i].value))));
    if (!directive->assuming) directive->assuming_span = span;
    directive->assuming = expr_new(arena, EXPR_AND, span, tests.items, tests.count);
    Claim claim = job->claim;
    claim.directive = directive;
    claim.has_power_up = true;
    Limits limits = limits_for_part(job, job->limits.rounds);
    limits.cache = NULL;
    Wants wants = job->wants;
    wants.emptiness = false;
    return prove_part(job, claim, wants, limits);
}

bool judge_each_power_up(Job *job) {
    if (job->claim.has_power_up || !job->claim.directive->devices.count) return false;
    const CellVector unknowns = unknowns_averaged(job);
    if (unknowns.count > MOST_UNKNOWNS)
        halt_with(
            job->halt, HALT_UNDECIDED, job->claim.directive->span,
            "this depends on what %zu registers start with, such as %s, and a measure must be "
            "taken for each of their values; reset them first, or give them 'init' values",
            unknowns.count, unknowns.items[0]->name);
    for (size_t choice = 0; unknowns.count; choice++) {
        State state = {0};
        for (size_t i = 0; i < unknowns.count; i++)
            PUSH(job->halt->arena, state,
                 (Setting){unknowns.items[i], rat_of_size(choice >> i & 1)});
        const Judgement part = prove_from(job, state);
        if (part.verdict == VERDICT_HOLDS && !((choice + 1) >> unknowns.count)) continue;
        adopt_part(job, &part);
        if (part.verdict == VERDICT_FAILS) job->judgement->power_up = state;
        return true;
    }
    return false;
}
