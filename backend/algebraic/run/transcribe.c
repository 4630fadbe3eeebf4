// Statements and control flow.
#include "backend/algebraic/run/translator.h"
#include "base/budget.h"
#include "base/limits.h"

Poly input_value(Inputs *inputs, const Cell *cell) {
    Algebra *algebra = inputs->rules->algebra;
    while (inputs->values.count <= cell->id) PUSH(algebra->arena, inputs->values, (Poly){0});
    Poly *value = &inputs->values.items[cell->id];
    if (value->ring) return *value;
    const Interval range = input_range(inputs, cell);
    if (rat_equal(range.low, range.high) && range.integer) {
        *value = poly_keep(algebra, poly_of_integer(algebra, range.low.num));
        return *value;
    }
    const Variable *input =
        variable_new(algebra, (Variable){VARIABLE_INPUT, .range = range, .is_bounded = true,
                                         .is_secret = !observer_sees(inputs->frame->observer, cell),
                                         .cell = cell, .owner = OWNER_NONE});
    *value = poly_keep(
        algebra, poly_variable(algebra, input->is_bit ? algebra->bits : algebra->integers, input));
    return *value;
}

bool consult(const Translator *translator, Occasion occasion, Poly *values, size_t count) {
    Guide *guide = translator->order.guide;
    if (!guide || !guide->advise(guide, occasion, values, count)) return false;
    for (size_t i = 0; i < count; i++) values[i] = poly_rewrite(translator->rules, values[i]);
    return true;
}

static Poly *held_in(const Translator *translator, const Cell *cell) {
    return &translator->cells[plan_slot(&translator->transcript->plan, cell)];
}

static void store(Translator *translator, const Cell *cell, Poly value) {
    poly_release(translator->rules->algebra, *held_in(translator, cell));
    *held_in(translator, cell) = poly_hold(value);
}

Poly read_cell(Translator *translator, const Cell *cell) {
    const Rules *rules = translator->rules;
    const Poly held = translator->cells ? *held_in(translator, cell) : (Poly){0};
    // Only code that cannot be reached reads a local that has no value.
    if (!held.ring)
        return cell_space(cell) == SPACE_GLOBAL ? input_value(translator->inputs, cell)
                                                : poly_zero(rules->algebra->bits);
    const Poly value = value_rewrite(rules, held);
    if (value.entries != held.entries) store(translator, cell, value);
    return value;
}

static void record(Translator *translator, const Cell *cell, size_t position, Poly value) {
    Algebra *algebra = translator->rules->algebra;
    value = select_value(translator, translator->path, value, poly_zero(algebra->bits));
    PUSH(algebra->arena, translator->transcript->seen,
         (Seen){translator->step, translator->round, cell, position, poly_keep(algebra, value),
                !poly_is_constant(translator->path, &(Int){0}), algebra->pick_count});
}

static void observe(Translator *translator, const Cell *cell, size_t position, Poly value) {
    const Poly opened = value =
        poly_unname(translator->rules, value_rewrite(translator->rules, value));
    consult(translator, OCCASION_OBSERVATION, &value, 1);
    record(translator, cell, position, poly_unname_anew(translator->rules, value, opened));
}

// She sees what is in her own cells. The plan leaves it out if she can work it out, but once it has
// become a coin that is no longer plain.
static void offer_own_value(Translator *translator, const Expr *target) {
    if (target->kind != EXPR_CELL || translator->step->unseen ||
        !observer_sees(translator->inputs->frame->observer, target->cell))
        return;
    Poly value = read_cell(translator, target->cell);
    if (consult(translator, OCCASION_OWN_VALUE, &value, 1) || translator->order.lists_own_values)
        record(translator, target->cell, OWN_VALUE, poly_unname(translator->rules, value));
}

static void run_draw(Translator *translator, const Step *step) {
    const Rules *rules = translator->rules;
    const Stmt *stmt = step->stmt;
    Arena *scratch = rules->algebra->scratch;
    Picks *targets = NEW_ARRAY(scratch, Picks, stmt->count);
    Poly *values = NEW_ARRAY(scratch, Poly, stmt->count);
    for (size_t i = 0; i < stmt->count; i++) {
        targets[i] = translate_picks(translator, stmt->targets[i]);
        values[i] = translate(translator, stmt->values[i]);
        if (step->unseen && rules->families & RULES_PROBING)
            values[i] = poly_as_share(rules, values[i]);
    }
    for (size_t i = 0; i < stmt->count; i++)
        for (const Pick *pick = targets[i].items;
             pick && pick < targets[i].items + targets[i].count; pick++) {
            const Cell *cell = pick->item->cell;
            store(translator, cell,
                  stmt->targets[i]->kind == EXPR_CELL
                      ? values[i]
                      : poly_gathered(rules, select_value(translator, pick->picked, values[i],
                                                          read_cell(translator, cell))));
        }
    for (size_t i = 0; i < step->seen.count; i++)
        observe(translator, step->seen.items[i], i, read_cell(translator, step->seen.items[i]));
    for (size_t i = 0; i < stmt->count; i++) offer_own_value(translator, stmt->targets[i]);
}

static void run_steps(Translator *translator, Steps steps);

static Poly run_selector(Translator *translator, const Step *step) {
    translator->step = step;
    if (translator->order.checks_faults) require_safety(translator, step->stmt);
    const Poly selector = translate(translator, step->stmt->values[0]);
    if (!step->unseen) observe(translator, NULL, 0, selector);
    return selector;
}

// Nothing is freed inside a branch, so the values from before it need no copies.
static void run_branch(Translator *translator, const Step *step) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    const CellVector cells = step->touched;
    const Poly selector = run_selector(translator, step), path = translator->path;
    Poly *before = NEW_ARRAY(algebra->scratch, Poly, cells.count),
         *merged = NEW_ARRAY(algebra->scratch, Poly, cells.count);
    for (size_t i = 0; i < cells.count; i++) before[i] = read_cell(translator, cells.items[i]);
    translator->depth++;
    for (size_t arm = 0; arm < step->stmt->arm_count; arm++) {
        const Poly taken = is_number(rules, poly_rewrite(rules, selector), arm);
        translator->path = poly_multiply(rules, poly_rewrite(rules, path), taken);
        if (!translator->path.count) continue;
        for (size_t i = 0; i < cells.count; i++) store(translator, cells.items[i], before[i]);
        run_steps(translator, step->routes[arm].steps);
        for (size_t i = 0; i < cells.count; i++) {
            if (!held_in(translator, cells.items[i])->ring) continue;
            const Poly now = read_cell(translator, cells.items[i]);
            merged[i] = merged[i].ring
                            ? select_value(translator, taken, now, poly_rewrite(rules, merged[i]))
                            : now;
        }
    }
    translator->depth--;
    translator->path = path;
    for (size_t i = 0; i < cells.count; i++) store(translator, cells.items[i], merged[i]);
}

static void run_loop(Translator *translator, const Step *step) {
    const RoundTag outer = translator->round;
    for (size_t round = 0;; round++) {
        Int goes_on;
        translator->round = round_tag(outer, round);
        if (round > LIMIT_ITERATIONS || !poly_is_constant(run_selector(translator, step), &goes_on))
            halt_with(translator->rules->algebra->halt, HALT_UNSUPPORTED, step->stmt->span,
                      "it runs a loop only if the number of rounds is fixed");
        if (int_is_zero(goes_on)) break;
        run_steps(translator, step->routes[0].steps);
    }
    translator->round = outer;
}

static void run_observation(Translator *translator, const Step *step) {
    const Stmt *stmt = step->stmt;
    for (size_t i = 0; i < stmt->count; i++)
        observe(translator, step->seen.count ? step->seen.items[i] : NULL, i,
                translate(translator, stmt->values[i]));
}

static void run_steps(Translator *translator, Steps steps) {
    Algebra *algebra = translator->rules->algebra;
    for (size_t i = 0; i < steps.count; i++) {
        const Step *step = steps.items[i];
        if (i + LOOK_AHEAD < steps.count) fetch_ahead(steps.items + i, 1);
        if (step->in_prior) continue;
        translator->step = step;
        if (step->stmt->span.source) budget_note(step->stmt->span, algebra->monomial_index.count);
        if (translator->order.checks_faults && !step->routes)
            require_safety(translator, step->stmt);
        switch (step->kind) {
        case STEP_DRAW: run_draw(translator, step); break;
        case STEP_OBSERVE: run_observation(translator, step); break;
        case STEP_BRANCH: run_branch(translator, step); break;
        case STEP_LOOP: run_loop(translator, step); break;
        case STEP_EVALUATE: break;
        case STEP_ASSUME: UNREACHABLE("only the prior has an assumption");
        }
        for (size_t d = 0; d < step->dying.count; d++)
            store(translator, step->dying.items[d], (Poly){0});
        if (!translator->depth) algebra_tidy(algebra);
    }
}

static Translator translator_for(Inputs *inputs, Transcript *transcript, RunOrder order,
                                 Arena *cells) {
    Algebra *algebra = inputs->rules->algebra;
    return (Translator){inputs->rules,
                        inputs,
                        transcript,
                        order,
                        NEW_ARRAY(cells, Poly, transcript->plan.first_slots[SPACE_COUNT]),
                        .path = poly_keep(algebra, poly_constant(algebra, algebra->bits, INT_ONE))};
}

Transcript *transcribe(Inputs *inputs, const Program *program, RunOrder order) {
    assert(is_one_program(order.owner));
    Algebra *algebra = inputs->rules->algebra;
    const Frame *frame = inputs->frame;
    Transcript *transcript = NEW(algebra->arena, Transcript);
    *transcript = (Transcript){order.owner, program, plan_program(algebra->arena, frame, program),
                               .start = algebra->pick_count};
    Arena *cells = arena_new();
    Translator translator = translator_for(inputs, transcript, order, cells);
    run_steps(&translator, transcript->plan.steps);
    for (size_t i = 0; i < frame->kept.count; i++)
        PUSH(algebra->arena, transcript->finals,
             poly_keep(algebra, read_cell(&translator, frame->kept.items[i].cell)));
    arena_free(cells);
    return transcript;
}

Poly value_at_end(Inputs *inputs, Transcript *transcript, RunOrder order, const Expr *expr) {
    Translator translator =
        translator_for(inputs, transcript, order, inputs->rules->algebra->arena);
    for (size_t i = 0; i < transcript->finals.count; i++)
        store(&translator, inputs->frame->kept.items[i].cell, transcript->finals.items[i]);
    return translate(&translator, expr);
}
