// Statements of the reference semantics: each splits the inners by what the observer sees.
#include "tests/support/reference.h"

#include "base/budget.h"

enum { MOST_ITERATIONS = 24 };

// A world after a step, with what was seen there.
typedef struct {
    RatVector seen;
    World world;
    size_t slots;
} Seen;

typedef VECTOR(Seen) Sights;

static Inners run_block(Reference *reference, Block block, Inners inners);

static int order_tuples(const Rat *a, const Rat *b, size_t count) {
    int order = 0;
    for (size_t i = 0; i < count && !order; i++) order = rat_compare(a[i], b[i]);
    return order;
}

static int order_seen(const void *left, const void *right) {
    const Seen *a = left, *b = right;
    const int order = order_tuples(a->seen.items, b->seen.items, a->seen.count);
    return order ? order : order_tuples(a->world.values, b->world.values, a->slots);
}

// Appends one inner for each thing seen, adding up equal worlds.
static void group(Reference *reference, Sights sights, Inners *inners) {
    sort_items(sights.items, sights.count, sizeof(Seen), order_seen);
    budget_tick(sights.count);
    for (size_t i = 0; i < sights.count; i++) {
        const Seen *now = &sights.items[i];
        if (!i || order_tuples(now->seen.items, now[-1].seen.items, now->seen.count))
            PUSH(reference->arena, *inners, (Worlds){0});
        Worlds *inner = &inners->items[inners->count - 1];
        if (i && !order_seen(now, now - 1))
            inner->items[inner->count - 1].probability =
                rat_add(reference->arena, inner->items[inner->count - 1].probability,
                        now->world.probability);
        else
            PUSH(reference->arena, *inner, now->world);
    }
}

static Seen looked_at(Reference *reference, World world) {
    Seen seen = {{0}, world, reference->slots};
    for (size_t slot = 0; slot < reference->slots; slot++)
        PUSH(reference->arena, seen.seen,
             reference->cells[slot] && observer_sees(reference->observer, reference->cells[slot])
                 ? world.values[slot]
                 : RAT_ZERO);
    return seen;
}

// Every combination of one draw from each of the statement's values.
static Sights draw_all(Reference *reference, const Stmt *stmt, World world) {
    Sights sights = {0};
    PUSH(reference->arena, sights, (Seen){{0}, world, reference->slots});
    for (size_t i = 0; i < stmt->count; i++) {
        const Draws draws = reference_draws(reference, world.values, stmt->values[i]);
        Sights longer = {0};
        for (size_t k = 0; k < sights.count * draws.count; k++) {
            const Draw draw = draws.items[k % draws.count];
            Seen seen = sights.items[k / draws.count];
            seen.seen.capacity = seen.seen.count;
            PUSH(reference->arena, seen.seen, draw.value);
            seen.world.probability =
                rat_mul(reference->arena, seen.world.probability, draw.probability);
            PUSH(reference->arena, longer, seen);
        }
        sights = longer;
    }
    return sights;
}

static World assigned(Reference *reference, const Stmt *stmt, Seen drawn) {
    Rat *values = arena_copy(reference->arena, drawn.world.values, reference->slots, sizeof(Rat));
    bool *written = NEW_ARRAY(reference->arena, bool, reference->slots);
    for (size_t i = 0; i < stmt->count; i++) {
        const Cell *cell = reference_target(reference, drawn.world.values, stmt->targets[i]);
        Int position;
        if (!cell || written[reference_slot(reference, cell)] ||
            !domain_position(reference->arena, cell->domain, drawn.seen.items[i], &position)) {
            reference->end = REFERENCE_FAULT;
            break;
        }
        const size_t slot = reference_slot(reference, cell);
        values[slot] = drawn.seen.items[i];
        written[slot] = true;
        reference->cells[slot] = cell;
    }
    return (World){values, drawn.world.probability};
}

// `arm` keeps only the worlds whose selector has that value; SIZE_MAX keeps all.
static Inners run_action(Reference *reference, const Stmt *stmt, Inners inners, size_t arm) {
    Inners result = {0};
    for (size_t f = 0; f < inners.count && reference->end != REFERENCE_FAULT; f++) {
        Sights all = {0};
        for (size_t w = 0; w < inners.items[f].count; w++) {
            const Sights sights = draw_all(reference, stmt, inners.items[f].items[w]);
            for (size_t k = 0; k < sights.count; k++) {
                Seen seen = sights.items[k];
                if (stmt->kind == STMT_DRAW)
                    seen = looked_at(reference, assigned(reference, stmt, seen));
                if (stmt->kind == STMT_EVALUATE) seen.seen.count = 0;
                if (arm == SIZE_MAX || rat_equal(seen.seen.items[0], rat_of_size(arm)))
                    PUSH(reference->arena, all, seen);
            }
        }
        group(reference, all, &result);
    }
    return result;
}

static void append(Reference *reference, Inners *inners, Inners more) {
    for (size_t i = 0; i < more.count; i++) PUSH(reference->arena, *inners, more.items[i]);
}

// Locals from `first_local` on go out of scope, and then only the visible state is seen.
static Inners run_atomically(Reference *reference, Block block, Inners inners, size_t first_local) {
    const size_t first_slot = 2 * reference->directive->global_count + first_local;
    Inners result = {0};
    for (size_t f = 0; f < inners.count; f++) {
        const Inners inside = run_block(reference, block, (Inners){&inners.items[f], 1, 1});
        Sights all = {0};
        for (size_t g = 0; g < inside.count; g++)
            for (size_t w = 0; w < inside.items[g].count; w++) {
                const World world = inside.items[g].items[w];
                Rat *values =
                    arena_copy(reference->arena, world.values, reference->slots, sizeof(Rat));
                for (size_t slot = first_slot; slot < reference->slots; slot++)
                    values[slot] = RAT_ZERO;
                PUSH(reference->arena, all,
                     looked_at(reference, (World){values, world.probability}));
            }
        group(reference, all, &result);
    }
    return result;
}

static Inners run_branch(Reference *reference, const Stmt *stmt, Inners inners) {
    Inners result = {0};
    for (size_t arm = 0; arm < stmt->arm_count; arm++)
        append(
            reference, &result,
            run_block(reference, stmt->arms[arm].block, run_action(reference, stmt, inners, arm)));
    return result;
}

static Inners run_loop(Reference *reference, const Stmt *stmt, Inners inners) {
    Inners result = {0};
    for (int round = 0; inners.count; round++) {
        if (round == MOST_ITERATIONS && !reference->end) reference->end = REFERENCE_ENDLESS;
        if (round == MOST_ITERATIONS) break;
        append(reference, &result, run_action(reference, stmt, inners, 0));
        inners = run_block(reference, stmt->arms[0].block, run_action(reference, stmt, inners, 1));
    }
    return result;
}

static Inners run_stmt(Reference *reference, const Stmt *stmt, Inners inners) {
    switch (stmt->kind) {
    case STMT_DRAW:
    case STMT_OBSERVE:
    case STMT_EVALUATE: return run_action(reference, stmt, inners, SIZE_MAX);
    case STMT_BRANCH: return run_branch(reference, stmt, inners);
    case STMT_LOOP: return run_loop(reference, stmt, inners);
    case STMT_ATOMIC:
        return run_atomically(reference, stmt->arms[0].block, inners,
                              stmt->first_inner_id / SPACE_COUNT);
    case STMT_CALL: break;
    }
    UNREACHABLE("only an outline has calls");
}

static Inners run_block(Reference *reference, Block block, Inners inners) {
    for (size_t i = 0; i < block.count; i++) inners = run_stmt(reference, block.items[i], inners);
    return inners;
}

// Drops the worlds that break the assumption, rescales the rest, and notes their initial values.
static Inners settle_prior(Reference *reference, Inners inners) {
    const Directive *directive = reference->directive;
    Inners result = {0};
    Rat total = RAT_ZERO;
    for (size_t f = 0; f < inners.count; f++) {
        Worlds kept = {0};
        for (size_t w = 0; w < inners.items[f].count; w++) {
            const World world = inners.items[f].items[w];
            const Draws met = reference_draws(reference, world.values, directive->assuming);
            if (met.count && rat_is_zero(met.items[0].value)) continue;
            Rat *values = arena_copy(reference->arena, world.values, reference->slots, sizeof(Rat));
            for (size_t g = 0; g < directive->global_count; g++)
                values[directive->global_count + g] = values[g];
            PUSH(reference->arena, kept, (World){values, world.probability});
            total = rat_add(reference->arena, total, world.probability);
        }
        if (kept.count) PUSH(reference->arena, result, kept);
    }
    if (!result.count && !reference->end) reference->end = REFERENCE_FAULT;
    for (size_t f = 0; f < result.count; f++)
        for (size_t w = 0; w < result.items[f].count; w++)
            result.items[f].items[w].probability =
                rat_div(reference->arena, result.items[f].items[w].probability, total);
    return result;
}

Inners reference_run(Reference *reference, const Program *program) {
    Arena *arena = reference->arena;
    const Directive *directive = reference->directive;
    reference->slots = 2 * directive->global_count + program->local_count +
                       (directive->given ? directive->given->local_count : 0);
    reference->cells = NEW_ARRAY(arena, const Cell *, reference->slots);
    Block prior = {0};
    for (size_t g = 0; g < directive->global_count; g++) {
        const Expr *cell = expr_cell(arena, (Span){0}, reference->module->globals.items[g]);
        const Expr *uniform = expr_uniform(arena, (Span){0}, cell->cell->domain);
        PUSH(arena, prior, stmt_new(arena, STMT_DRAW, (Span){0}, &cell, &uniform, 1));
    }
    for (size_t i = 0; directive->given && i < directive->given->block.count; i++)
        PUSH(arena, prior, directive->given->block.items[i]);
    World blank = {rat_zeros(arena, reference->slots), RAT_ONE};
    Worlds only = {&blank, 1, 1};
    const Inners initial =
        settle_prior(reference, run_atomically(reference, prior, (Inners){&only, 1, 1}, 0));
    for (size_t slot = 2 * directive->global_count; slot < reference->slots; slot++)
        reference->cells[slot] = NULL;
    return run_block(reference, program->block, initial);
}

static uint64_t number_of(Reference *reference, const Rat *values) {
    uint64_t number = 0;
    for (size_t g = 0; g < reference->directive->global_count; g++) {
        const Domain *domain = reference->module->globals.items[g]->domain;
        Int position = INT_ZERO;
        domain_position(reference->arena, domain, values[g], &position);
        number = number * (uint64_t)int_small(domain->size) + (uint64_t)int_small(position);
    }
    return number;
}

Hyper *reference_hyper(Reference *reference, Inners inners, bool with_initial) {
    Hyper *hyper = hyper_new(2);
    Records records = {.words = 2};
    for (size_t f = 0; f < inners.count; f++) {
        const Worlds inner = inners.items[f];
        Int denominator = INT_ONE;
        for (size_t w = 0; w < inner.count; w++)
            denominator = int_lcm(reference->arena, denominator, inner.items[w].probability.den);
        for (size_t w = 0; w < inner.count; w++) {
            uint64_t *record = records_extend(&records, 1);
            record[0] = 0;
            record[1] = number_of(reference, inner.items[w].values);
            record[2] = with_initial ? number_of(reference, inner.items[w].values +
                                                                reference->directive->global_count)
                                     : 0;
            record[3] =
                weight_word(rat_scaled(reference->arena, inner.items[w].probability, denominator));
        }
        hyper_add_records(hyper, reference->arena, &records, (Rat){INT_ONE, denominator},
                          NO_HISTORY);
    }
    records_free(&records);
    return hyper;
}

Rat reference_bayes(Reference *reference, Inners inners) {
    const Hyper *hyper = reference_hyper(reference, inners, false);
    Rat total = RAT_ZERO;
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        Rat best = RAT_ZERO;
        for (size_t i = 0; i < fraction->count; i++)
            best = rat_max(best, rat_of_int(entry_weight(hyper, fraction, i)));
        total = rat_add(reference->arena, total, rat_mul(reference->arena, best, fraction->scale));
    }
    return total;
}
