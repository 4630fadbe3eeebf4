// Steps that share a value of some local are in one part. Parts are told apart by their encodings,
// so a block that is repeated is found once, with its count.
#include "backend/noise/search.h"
#include "base/forest.h"
#include "sem/ir/encode.h"

enum { MOST_JOINT_STARTS = 1 << 14, WIDEST_JOINT_CENTRE = 16 };

typedef struct {
    size_t *leaders; // by step
    size_t *writers; // by local: the step that gave it its value, from 1
    size_t step;
} Joiner;

static void join_writer(void *context, const Cell *cell) {
    Joiner *joiner = context;
    if (cell_space(cell) == SPACE_GLOBAL) return;
    size_t *writer = &joiner->writers[cell->id / SPACE_COUNT];
    if (*writer) forest_join(joiner->leaders, joiner->step, *writer - 1);
    *writer = joiner->step + 1;
}

// The steps of each part, under the step that leads it.
static Steps *group_steps(Arena *arena, const Plan *plan, size_t locals) {
    const Steps steps = plan->steps;
    Joiner joiner = {forest_new(arena, steps.count), NEW_ARRAY(arena, size_t, locals)};
    for (; joiner.step < steps.count; joiner.step++) {
        const Stmt *stmt = steps.items[joiner.step]->stmt;
        if (steps.items[joiner.step]->is_initial) continue;
        stmt_visit_reads(stmt, join_writer, &joiner);
        for (size_t i = 0; stmt->targets && i < stmt->count; i++)
            if (stmt->targets[i]->kind == EXPR_CELL)
                joiner.writers[stmt->targets[i]->cell->id / SPACE_COUNT] = 0;
        stmt_visit_writes(stmt, join_writer, &joiner);
    }
    Steps *groups = NEW_ARRAY(arena, Steps, steps.count);
    for (size_t s = 0; s < steps.count; s++)
        if (!steps.items[s]->is_initial)
            PUSH(arena, groups[forest_root(joiner.leaders, s)], steps.items[s]);
    return groups;
}

typedef struct {
    Encoder encoder;
    Part part;
    PointerSet locals;
} Describer;

static void encode_by_order(Encoder *encoder, const Cell *cell) {
    Describer *describer = (Describer *)encoder;
    const bool is_input = cell_space(cell) == SPACE_GLOBAL;
    encode_number(encoder, is_input + 2 * pointer_set_add(encoder->bytes.arena,
                                                          is_input ? &describer->part.inputs
                                                                   : &describer->locals,
                                                          cell));
    encode_domain(encoder, cell->domain);
}

static size_t noises_in(const Expr *expr) {
    size_t count = expr_is_noise(expr->kind);
    for (size_t i = 0; expr->random && i < expr->count; i++) count += noises_in(expr->operands[i]);
    return count;
}

static void describe_steps(Describer *describer, Steps steps) {
    Encoder *encoder = &describer->encoder;
    Part *part = &describer->part;
    encode_number(encoder, steps.count);
    for (size_t s = 0; s < steps.count; s++) {
        const Step *step = steps.items[s];
        const Stmt *stmt = step->stmt;
        encode_number(encoder, 2 * (size_t)step->kind + step->unseen);
        encode_number(encoder, stmt->count);
        for (size_t i = 0; i < stmt->count; i++) {
            Interval bounds = interval_point(RAT_ZERO);
            if (stmt->targets) encode_expr(encoder, stmt->targets[i]);
            encode_expr(encoder, stmt->values[i]);
            part->noises += noises_in(stmt->values[i]);
            if (step->kind == STEP_OBSERVE && part->noises)
                part->shows_noise |=
                    !expr_bounds(encoder->bytes.arena, NULL, stmt->values[i], &bounds) ||
                    !interval_is_bounded(bounds);
        }
        part->sights += !step->unseen && step_width(step);
        encode_number(encoder, step->seen.count);
        for (size_t i = 0; i < step->seen.count; i++) {
            encode_by_order(encoder, step->seen.items[i]);
            part->shows_noise |= step->seen.items[i]->domain->is_unbounded;
        }
        part->is_safe = part->is_safe && step->kind != STEP_LOOP && stmt_is_safe(stmt);
        encode_number(encoder, stmt->arm_count);
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            describe_steps(describer, step->routes[arm].steps);
    }
}

static void add_parts(Search *search, size_t locals) {
    Arena *arena = search->arena, *scratch = arena_new();
    const Steps *groups = group_steps(arena, &search->plan, locals);
    StringSet shapes = {0}, wholes = {0};
    for (size_t g = 0; g < search->plan.steps.count; g++) {
        if (!groups[g].count) continue;
        arena_reset(scratch);
        Describer describer = {{{scratch}, encode_by_order},
                               {groups[g], .times = 1, .is_safe = true}};
        describe_steps(&describer, groups[g]);
        Part part = describer.part;
        part.shape = string_set_copy(arena, &shapes, describer.encoder.bytes.bytes,
                                     describer.encoder.bytes.length);
        Encoder whole = {.bytes.arena = scratch};
        encode_number(&whole, part.shape);
        for (size_t i = 0; i < part.inputs.pointers.count; i++)
            encode_number(&whole, column_cell(&part.inputs, i)->id);
        const size_t number =
            string_set_copy(arena, &wholes, whole.bytes.bytes, whole.bytes.length);
        if (number < search->parts.count) {
            search->parts.items[number].times++;
            continue;
        }
        part.inputs = (PointerSet){0};
        for (size_t i = 0; i < describer.part.inputs.pointers.count; i++) {
            const Cell *cell = column_cell(&describer.part.inputs, i);
            pointer_set_add(arena, &part.inputs, cell);
            PUSH(arena, input_of(search, cell)->parts, number);
        }
        find_shift(arena, &part);
        PUSH(arena, search->parts, part);
    }
    arena_free(scratch);
    search->is_inexact = NEW_ARRAY(arena, bool, shapes.slices.count);
}

Search *search_new(Arena *arena, const Question *question, const Program *program) {
    Search *search = NEW(arena, Search);
    *search = (Search){question,
                       arena,
                       {question->frame->observer},
                       .inputs = NEW_ARRAY(arena, Input, question->halt->module->globals.count)};
    search->plan = plan_program(arena, &search->frame, program);
    search->positions = NEW_ARRAY(arena, Int, search->plan.id_bound);
    add_parts(search, program->local_count);
    list_permitted(search);
    find_records(search);
    return search;
}

const RunResult *run_part(const Search *search, const Part *part, Rows rows) {
    return run_closely(
        search->question,
        (RunOrder){search->question->halt, &search->plan, part->steps, INPUTS_LISTED, rows},
        &search->is_inexact[part->shape]);
}

static CellVector inputs_of(Arena *arena, const Part *part) {
    CellVector cells = {0};
    for (size_t i = 0; i < part->inputs.pointers.count; i++)
        PUSH(arena, cells, column_cell(&part->inputs, i));
    return cells;
}

// Noise that is only compared costs much for each start, and those share their first steps. Without
// a step, each start is in many pairs. But noise that is shown is cut at the centres of all of
// them.
static bool is_best_run_jointly(const Search *search, const Part *part) {
    size_t starts = 1;
    for (size_t i = 0; i < part->inputs.pointers.count && starts <= MOST_JOINT_STARTS; i++) {
        const Cell *cell = column_cell(&part->inputs, i);
        if (input_of(search, cell)->record ||
            !int_below(cell->domain->size,
                       part->shows_noise ? WIDEST_JOINT_CENTRE : MOST_JOINT_STARTS))
            return false;
        starts *= (size_t)int_small(cell->domain->size);
    }
    return !part->shift.count && (part->noises > 1 || !search->question->measure->second) &&
           starts <= MOST_JOINT_STARTS;
}

// Its inputs take all their values, each apart from the others.
static bool is_unconstrained(const Search *search, const Part *part) {
    for (size_t i = 0; i < part->inputs.pointers.count; i++)
        if (is_constrained(search, column_cell(&part->inputs, i))) return false;
    return true;
}

void survey_parts(Search *search, bool wants_joint_runs) {
    Arena *arena = search->arena;
    const Part **surveyed = NEW_ARRAY(arena, const Part *, search->parts.count); // by shape
    for (Part *part = search->parts.items; part < search->parts.items + search->parts.count;
         part++) {
        const bool is_joint = wants_joint_runs && is_best_run_jointly(search, part),
                   is_free = is_unconstrained(search, part);
        if (is_free && surveyed[part->shape]) part->joint = surveyed[part->shape]->joint;
        if ((is_free && surveyed[part->shape]) ||
            (PROVIDED("the part cannot fault", part->is_safe) && !is_joint))
            continue;
        if (is_free) surveyed[part->shape] = part;
        JointRun *joint = NEW(arena, JointRun);
        joint->roster = starts_over(search, inputs_of(arena, part));
        const Rows rows = roster_rows(&joint->roster);
        for (size_t r = 0; !is_joint && r < rows.count; r++)
            arena_free(
                run_part(search, part,
                         (Rows){rows.columns, 1, rows.values + r * rows.columns->pointers.count})
                    ->pool.arena);
        if (!is_joint) continue;
        joint->ending = run_part(search, part, rows);
        joint->rows = outputs_of(arena, joint->ending);
        part->joint = joint;
    }
}
