// Statements and control flow.
//
// The rule is applied as the run goes. An observation that has an unseen mask becomes a coin. So
// does a value that the observer works out from coins of her own, if it is not linear: otherwise
// her shares, and those that depend on them, would grow with each gate.
#include "backend/algebraic/transcript.h"
#include "base/budget.h"
#include "base/limits.h"

static void store(Translator *translator, const Cell *cell, Poly value) {
    poly_release(translator->algebra, translator->cells[cell->id]);
    translator->cells[cell->id] = poly_hold(value);
}

Poly read_cell(Translator *translator, const Cell *cell) {
    Algebra *algebra = translator->algebra;
    const Poly held = translator->cells ? translator->cells[cell->id] : (Poly){0};
    // Only code that cannot be reached reads a local that has no value.
    if (!held.ring)
        return cell_space(cell) == SPACE_GLOBAL ? input_value(algebra, translator->inputs, cell)
                                                : (Poly){algebra->bits, 0, NULL};
    const Poly value = poly_rewrite(algebra, held);
    if (value.entries != held.entries) store(translator, cell, value);
    return value;
}

static void record(Translator *translator, const Cell *cell, size_t position, Poly value) {
    Algebra *algebra = translator->algebra;
    value = select_value(translator, translator->path, value, (Poly){algebra->bits, 0, NULL});
    PUSH(algebra->arena, translator->transcript->seen,
         (Seen){translator->step, cell, position, poly_keep(algebra, value),
                !poly_is_constant(translator->path, &(Int){0})});
}

// Returns the coin that `value` has become.
static Poly make_seen_coin(Translator *translator, Poly value, Variable *mask) {
    Algebra *algebra = translator->algebra;
    Variable *fresh = coin_new(algebra, translator->owner, mask->size);
    replace_coin(algebra, value, mask, fresh);
    knowledge_add(&translator->transcript->knowledge, fresh);
    return poly_variable(algebra, value.ring, fresh);
}

static void observe(Translator *translator, const Cell *cell, size_t position, Poly value) {
    Algebra *algebra = translator->algebra;
    Knowledge *knowledge = &translator->transcript->knowledge;
    value = poly_rewrite(algebra, value);
    const Variable *alone = poly_as_variable(algebra, value);
    if (alone && alone->kind == VARIABLE_COIN) {
        knowledge_add(knowledge, alone);
    } else if (translator->masking <= MASKING_ALL) {
        Variable *mask = find_mask(algebra, value, translator->owner, is_unknown_coin, knowledge);
        if (mask) value = make_seen_coin(translator, value, mask);
    }
    record(translator, cell, position, value);
}

static void simplify_own_value(Translator *translator, const Cell *cell) {
    Algebra *algebra = translator->algebra;
    if (!poly_has(algebra, translator->cells[cell->id], MIXED) ||
        !observer_sees(translator->inputs->frame->observer, cell))
        return;
    const Poly value = read_cell(translator, cell);
    if (!poly_has(algebra, value, MIXED) ||
        !knowledge_covers(&translator->transcript->knowledge, value))
        return;
    Variable *mask = find_mask(algebra, value, translator->owner, is_unfixed_coin, NULL);
    if (mask) record(translator, cell, 0, make_seen_coin(translator, value, mask));
}

// A share that is built up a mask at a time gets one name, not one for each step.
static Poly as_share(Algebra *algebra, Poly value) {
    Poly opened = value;
    FOR_TERMS(term, poly_part(algebra, value, MIXED)) {
        const Variable *name = monomial_variable(algebra, term.monomial);
        if (name && name->op == EXPR_ALIAS && name->operands.items[0].ring == value.ring)
            opened = poly_add(algebra, opened, term.coefficient,
                              poly_subtract(algebra, name->operands.items[0],
                                            poly_variable(algebra, value.ring, name)));
    }
    if (!poly_has(algebra, opened, LONE_COINS) || poly_has(algebra, opened, MIXED) ||
        poly_length(opened) < 2)
        return value;
    Variable *share = atom_of(algebra, EXPR_ALIAS, &opened, 1);
    share->is_share = true;
    return poly_variable(algebra, value.ring, share);
}

static void run_draw(Translator *translator, const Step *step) {
    const Stmt *stmt = step->stmt;
    Arena *scratch = translator->algebra->scratch;
    Picks *targets = NEW_ARRAY(scratch, Picks, stmt->count);
    Poly *values = NEW_ARRAY(scratch, Poly, stmt->count);
    for (size_t i = 0; i < stmt->count; i++) {
        targets[i] = translate_picks(translator, stmt->targets[i]);
        values[i] = translate(translator, stmt->values[i]);
        if (step->unseen && translator->masking == MASKING_NONE)
            values[i] = as_share(translator->algebra, values[i]);
    }
    for (size_t i = 0; i < stmt->count; i++)
        for (const Pick *pick = targets[i].items;
             pick && pick < targets[i].items + targets[i].count; pick++) {
            const Cell *cell = pick->item->cell;
            store(translator, cell,
                  stmt->targets[i]->kind == EXPR_CELL
                      ? values[i]
                      : select_value(translator, pick->picked, values[i],
                                     read_cell(translator, cell)));
        }
    for (size_t i = 0; i < step->seen.count; i++)
        observe(translator, step->seen.items[i], i, read_cell(translator, step->seen.items[i]));
    for (size_t i = 0; !step->unseen && translator->masking <= MASKING_ALL && i < stmt->count; i++)
        if (stmt->targets[i]->kind == EXPR_CELL)
            simplify_own_value(translator, stmt->targets[i]->cell);
}

static void run_steps(Translator *translator, Steps steps);

static Poly run_selector(Translator *translator, const Step *step) {
    translator->step = step;
    if (translator->algebra->checks_faults) require_safety(translator, step->stmt);
    const Poly selector = translate(translator, step->stmt->values[0]);
    if (!step->unseen) observe(translator, NULL, 0, selector);
    return selector;
}

// Nothing is freed inside a branch, so the values from before it need no copies.
static void run_branch(Translator *translator, const Step *step) {
    Algebra *algebra = translator->algebra;
    const CellVector cells = step->touched;
    const Poly selector = run_selector(translator, step), path = translator->path;
    Poly *before = NEW_ARRAY(algebra->scratch, Poly, cells.count),
         *merged = NEW_ARRAY(algebra->scratch, Poly, cells.count);
    for (size_t i = 0; i < cells.count; i++) before[i] = read_cell(translator, cells.items[i]);
    translator->depth++;
    for (size_t arm = 0; arm < step->stmt->arm_count; arm++) {
        const Poly taken = is_number(algebra, poly_rewrite(algebra, selector), arm);
        translator->path = poly_multiply(algebra, poly_rewrite(algebra, path), taken);
        if (!translator->path.count) continue;
        for (size_t i = 0; i < cells.count; i++) store(translator, cells.items[i], before[i]);
        run_steps(translator, step->routes[arm].steps);
        for (size_t i = 0; i < cells.count; i++) {
            if (!translator->cells[cells.items[i]->id].ring) continue;
            const Poly now = read_cell(translator, cells.items[i]);
            merged[i] = merged[i].ring
                            ? select_value(translator, taken, now, poly_rewrite(algebra, merged[i]))
                            : now;
        }
    }
    translator->depth--;
    translator->path = path;
    for (size_t i = 0; i < cells.count; i++) store(translator, cells.items[i], merged[i]);
}

static void run_loop(Translator *translator, const Step *step) {
    for (size_t round = 0;; round++) {
        Int goes_on;
        if (round > LIMIT_ITERATIONS || !poly_is_constant(run_selector(translator, step), &goes_on))
            halt_with(translator->algebra->halt, HALT_UNSUPPORTED, step->stmt->span,
                      "it runs a loop only if the number of rounds is fixed");
        if (int_is_zero(goes_on)) return;
        run_steps(translator, step->routes[0].steps);
    }
}

static void run_observation(Translator *translator, const Step *step) {
    const Stmt *stmt = step->stmt;
    for (size_t i = 0; i < stmt->count; i++)
        observe(translator, step->seen.count ? step->seen.items[i] : NULL, i,
                translate(translator, stmt->values[i]));
}

static void run_steps(Translator *translator, Steps steps) {
    for (size_t i = 0; i < steps.count; i++) {
        const Step *step = steps.items[i];
        if (step->in_prior) continue;
        translator->step = step;
        if (step->stmt->span.source)
            budget_note(step->stmt->span, translator->algebra->monomial_index.count);
        if (translator->algebra->checks_faults && !step->routes)
            require_safety(translator, step->stmt);
        if (step->kind == STEP_DRAW) run_draw(translator, step);
        if (step->kind == STEP_OBSERVE) run_observation(translator, step);
        if (step->kind == STEP_BRANCH) run_branch(translator, step);
        if (step->kind == STEP_LOOP) run_loop(translator, step);
        for (size_t d = 0; d < step->dying.count; d++)
            store(translator, step->dying.items[d], (Poly){0});
        if (!translator->depth) algebra_tidy(translator->algebra);
    }
}

Transcript *transcribe(Algebra *algebra, Inputs *inputs, const Program *program, Owner owner,
                       Masking masking) {
    const Frame *frame = inputs->frame;
    Transcript *transcript = NEW(algebra->arena, Transcript);
    transcript->plan = plan_program(algebra->arena, frame, program);
    transcript->knowledge = (Knowledge){algebra, OWNER_NONE};
    Arena *cells = arena_new();
    Translator translator = {
        algebra,
        inputs,
        transcript,
        owner,
        masking,
        NEW_ARRAY(cells, Poly, transcript->plan.id_bound),
        .path = poly_keep(algebra, poly_constant(algebra, algebra->bits, INT_ONE))};
    run_steps(&translator, transcript->plan.steps);
    transcript->finals = NEW_ARRAY(algebra->arena, Poly, frame->kept.count);
    for (size_t i = 0; i < frame->kept.count; i++)
        transcript->finals[i] =
            poly_keep(algebra, read_cell(&translator, frame->kept.items[i].cell));
    arena_free(cells);
    return transcript;
}
