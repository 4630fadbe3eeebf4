// One walk that sorts each step by who performs it, and puts picks in place of hers.
#include "sem/ir/cheat.h"

#include "base/budget.h"
#include "sem/ir/encode.h"
#include "sem/ir/initial_reads.h"
#include "sem/ir/interval.h"
#include "sem/ir/performer.h"

enum { WIDEST_GUARD = 40 };

typedef struct {
    Arena *arena, *scratch;
    const Module *module;
    const Observer *cheat;
    size_t local_count;
    Doubt *doubt;
    PointerSet snapshots; // of her own cells, taken where those hold nothing
    CellVector originals; // of each
} Caster;

static Block slice(Block block, size_t first, size_t end) {
    return (Block){block.items + first, end - first, 0};
}

static Stmt *placed(Stmt *stmt, const Stmt *place) {
    stmt->call = place->call;
    return stmt;
}

// Whether it is hers. If that is in doubt, it counts as honest.
static bool is_hers(const Caster *caster, const Stmt *step, const char *advice) {
    arena_reset(caster->scratch);
    const Casting casting = cast_step(caster->scratch, step, caster->cheat);
    const char *const *names = caster->module->agents.items, *message = NULL;
    if (caster->doubt->message) return casting.is_hers;
    if (casting.unseen)
        message =
            string_format(caster->arena, "%s cannot perform this step, since she does not see %s",
                          names[casting.cheat], casting.unseen->name);
    else if (casting.is_in_doubt)
        message = string_format(
            caster->arena,
            "both %s, who cheats, and %s could perform this step, and it matters which; %s'by "
            "%s'%s",
            names[casting.cheat], names[casting.honest], advice, names[casting.cheat],
            casting.is_random ? ", or leave the coin to no one in a declaration without a value"
                              : "");
    if (message) *caster->doubt = (Doubt){step->span, step->call, message};
    return casting.is_hers;
}

static bool performs(const Caster *caster, const Stmt *step) {
    return is_hers(caster, step, "say who does, as with ");
}

static bool decides(const Caster *caster, const Stmt *compound, const Expr *guard) {
    const Stmt test = {STMT_OBSERVE, .span = guard->span, .call = compound->call, .count = 1,
                       .values = &guard};
    return is_hers(caster, &test, "branch on a variable that is assigned ");
}

static Stmt *add_draw(const Caster *caster, Block *into, const Stmt *place, const Expr *target,
                      const Expr *value) {
    Stmt *draw = stmt_new(caster->arena, STMT_DRAW, place->span, &target, &value, 1);
    PUSH(caster->arena, *into, placed(draw, place));
    return draw;
}

static Stmt *add_pick(const Caster *caster, Block *into, const Stmt *place, const Cell *cell,
                      const Stmt *source) {
    Stmt *pick = add_draw(caster, into, place, expr_cell(caster->arena, place->span, cell),
                          expr_uniform(caster->arena, place->span, cell->domain));
    pick->is_pick = true;
    pick->source = source;
    pick->births = source && source->births;
    return pick;
}

static Stmt *add_clearing(const Caster *caster, Block *into, const Stmt *place, const Cell *cell) {
    Arena *arena = caster->arena;
    Stmt *clearing = add_draw(caster, into, place, expr_cell(arena, place->span, cell),
                              expr_lowest(arena, place->span, cell->domain));
    clearing->is_bookkeeping = true;
    return clearing;
}

static void add_her_step(const Caster *caster, Block *into, const Stmt *step) {
    Stmt *note = placed(stmt_new(caster->arena, STMT_EVALUATE, step->span, NULL, NULL, 0), step);
    note->is_bookkeeping = true;
    note->source = step;
    PUSH(caster->arena, *into, note);
}

// She picks a new cell, which should have got this value.
static const Expr *add_choice(Caster *caster, Block *into, const Stmt *place, const Expr *value,
                              const Domain *domain) {
    Arena *arena = caster->arena;
    Cell *cell = NEW(arena, Cell);
    *cell = (Cell){cell_id(SPACE_LOCAL, caster->local_count++),
                   span_excerpt(arena, value->span, WIDEST_GUARD),
                   domain,
                   {.everyone = true}};
    const Expr *target = expr_cell(arena, value->span, cell);
    Stmt *step = placed(stmt_new(arena, STMT_DRAW, place->span, &target, &value, 1), place);
    step->births = true;
    step->by = place->by;
    step->is_choice = true;
    add_her_step(caster, into, step);
    add_pick(caster, into, step, cell, step);
    return target;
}

static const Cell *original_of(const Caster *caster, const Cell *cell) {
    const size_t number = pointer_set_find(&caster->snapshots, cell);
    return number < caster->originals.count ? caster->originals.items[number] : cell;
}

// A parameter reads what its argument read, so one answer serves a variable and its snapshots.
static void add_questions(const Caster *caster, Block *into, const Stmt *place, Block honest) {
    arena_reset(caster->scratch);
    const CellVector read = cells_asked_for(caster->scratch, honest, caster->cheat);
    CellSet asked = {.arena = caster->scratch};
    for (size_t i = 0; i < read.count; i++)
        cell_set_add(&asked, original_of(caster, read.items[i]));
    cells_sort(asked.cells);
    for (size_t i = 0; i < asked.cells.count; i++)
        add_pick(caster, into, place, asked.cells.items[i], NULL)->is_bookkeeping =
            place->kind == STMT_EVALUATE && !place->opens_trust;
    for (size_t i = 0; i < read.count; i++) {
        const Cell *original = original_of(caster, read.items[i]);
        if (original != read.items[i])
            add_draw(caster, into, place, expr_cell(caster->arena, place->span, read.items[i]),
                     expr_cell(caster->arena, place->span, original))
                ->is_bookkeeping = true;
    }
}

static void add_snapshots(Caster *caster, Block *into, const Stmt *draw) {
    for (size_t i = 0; i < draw->count; i++) {
        if (!is_cheats_own(caster->cheat, draw->targets[i]->cell)) continue;
        PUSH(caster->arena, caster->originals, original_of(caster, draw->values[i]->cell));
        pointer_set_add(caster->arena, &caster->snapshots, draw->targets[i]->cell);
        assert(caster->snapshots.pointers.count == caster->originals.count);
    }
    PUSH(caster->arena, *into, draw);
}

static void add_honest(const Caster *caster, Block *into, const Stmt *place, Block honest) {
    add_questions(caster, into, place, honest);
    for (size_t i = 0; i < honest.count; i++) PUSH(caster->arena, *into, honest.items[i]);
}

// The indices that she has picked in one step. Targets that share an index share her pick of it.
typedef struct {
    const Stmt *step;
    bool is_for_no_one; // the array at hand is the trusted party's
    StringSet codes;
    ExprVector picks;
} Indices;

// She sends an index that those who get the element cannot work out.
static bool sends_index(const Caster *caster, const Indices *indices, const Expr *index) {
    CellSet reads = {.arena = caster->arena};
    expr_visit_reads(index, cell_set_add, &reads);
    for (size_t i = 0; i < reads.cells.count; i++)
        if (is_cheats_own(caster->cheat, reads.cells.items[i])) return true;
    return indices->is_for_no_one && first_private(reads.cells);
}

static const Expr *picked_element(Caster *caster, Block *into, Indices *indices,
                                  const Expr *target) {
    Arena *arena = caster->arena;
    if (target->kind != EXPR_INDEX) return target;
    const Expr *array = picked_element(caster, into, indices, target->operands[0]),
               *index = target->operands[1], *row = array;
    size_t depth = 0;
    for (; row->kind == EXPR_INDEX; depth++) row = row->operands[0];
    for (; depth; depth--) row = row->operands[0];
    if (sends_index(caster, indices, index)) {
        Encoder code = {.bytes.arena = arena};
        encode_number(&code, row->count);
        encode_expr(&code, index);
        const size_t number =
            string_set_add(arena, &indices->codes, code.bytes.bytes, code.bytes.length);
        if (number == indices->picks.count)
            PUSH(arena, indices->picks,
                 add_choice(caster, into, indices->step, index,
                            domain_naturals(arena, SORT_NUMBER, int_of_size(row->count))));
        index = indices->picks.items[number];
    }
    return expr_new(arena, EXPR_INDEX, target->span, OPERANDS(array, index));
}

static CellVector sent_among(const Caster *caster, const Expr *target) {
    CellSet all = {.arena = caster->arena};
    CellVector sent = {0};
    target_visit_cells(target, cell_set_add, &all);
    for (size_t i = 0; i < all.cells.count; i++)
        if (!is_cheats_own(caster->cheat, all.cells.items[i]))
            PUSH(caster->arena, sent, all.cells.items[i]);
    return sent;
}

// Indices are worked out before any target changes, so those targets come first.
static void add_her_draw(Caster *caster, Block *into, const Stmt *step) {
    Arena *arena = caster->arena;
    const bool sends_whole_arrays = needs_of(caster->scratch, step).unaddressed != NULL;
    ExprVector elements = {0}, values = {0};
    CellSet picked = {.arena = arena};
    Indices indices = {step};
    for (size_t i = 0; i < step->count; i++) {
        const Expr *target = step->targets[i];
        const CellVector sent = sent_among(caster, target);
        if (step->births && !sent.count)
            add_clearing(caster, into, step, target->cell)->births = true;
        if (target->kind == EXPR_CELL || sends_whole_arrays || !sent.count) {
            cell_set_add_all(&picked, sent);
            continue;
        }
        indices.is_for_no_one = !sent.items[0]->watchers.everyone && !sent.items[0]->watchers.count;
        PUSH(arena, elements, picked_element(caster, into, &indices, target));
        PUSH(arena, values, add_choice(caster, into, step, step->values[i], target_domain(target)));
    }
    add_her_step(caster, into, step);
    const size_t together = indices.picks.count ? 1 : elements.count; // her picks may meet
    for (size_t i = 0; i < elements.count; i += together)
        PUSH(arena, *into,
             placed(stmt_new(arena, STMT_DRAW, step->span, elements.items + i, values.items + i,
                             together),
                    step));
    for (size_t i = 0; i < picked.cells.count; i++)
        add_pick(caster, into, step, picked.cells.items[i], step);
}

// What she reveals changes no state, and she knows it already.
static void add_simple(Caster *caster, Block *into, const Stmt *step, Block honest) {
    if (!performs(caster, step))
        add_honest(caster, into, step, honest);
    else if (step->kind == STMT_DRAW)
        add_her_draw(caster, into, step);
    else
        add_her_step(caster, into, step);
}

// The draws of the shares, and last their assignment.
static void add_shares(Caster *caster, Block *into, Block parts) {
    const Stmt *last = parts.items[parts.count - 1];
    Stmt *step = arena_copy(caster->arena, last, 1, sizeof *last);
    step->values = NEW_ARRAY(caster->arena, const Expr *, step->count);
    assert(parts.count == step->count + 1);
    for (size_t i = 0; i < step->count; i++) step->values[i] = parts.items[i]->values[0];
    step->is_prelude = true; // its first value is not what its first target should get
    add_simple(caster, into, step, parts);
}

// The draw of the code, and the assignment.
static void add_shuffle(Caster *caster, Block *into, Block parts) {
    assert(parts.count == 2);
    add_simple(caster, into, shuffle_as_draws(caster->arena, parts.items[1]), parts);
}

static void add_declaration(Caster *caster, Block *into, Block births) {
    Block honest = {0}, hers = {0};
    for (size_t i = 0; i < births.count; i++) {
        const Stmt *birth = births.items[i];
        Block *side = (birth->is_unset ? is_cheats_own(caster->cheat, birth->targets[0]->cell)
                                       : performs(caster, birth))
                          ? &hers
                          : &honest;
        PUSH(caster->arena, *side, birth);
    }
    add_honest(caster, into, births.items[0], honest);
    for (size_t i = 0; i < hers.count; i++) add_her_draw(caster, into, hers.items[i]);
}

// Each value is a step of its own: an assertion, or an argument of a call.
static void add_checks(const Caster *caster, Block *into, const Stmt *stmt) {
    for (size_t i = 0; i < stmt->count; i++) {
        Stmt *check = arena_copy(caster->arena, stmt, 1, sizeof *stmt);
        check->values += i;
        check->count = 1;
        const Stmt *only = check;
        if (!stmt_is_safe(check) && !performs(caster, check))
            add_honest(caster, into, check, (Block){&only, 1, 1});
    }
}

static Block cast_block(Caster *caster, Block block);

static Stmt *add_compound(const Caster *caster, Block *into, const Stmt *original,
                          const Expr *selector, size_t arm_count) {
    Stmt *stmt = stmt_new(caster->arena, original->kind, original->span, NULL, &selector, 1);
    stmt->arm_count = (uint32_t)arm_count;
    stmt->arms = NEW_ARRAY(caster->arena, Arm, arm_count);
    PUSH(caster->arena, *into, placed(stmt, original));
    return stmt;
}

static Arm cast_arm(Caster *caster, const Stmt *stmt, size_t arm) {
    return (Arm){stmt->arms[arm].label, cast_block(caster, stmt->arms[arm].block)};
}

static void ask_for_reads(const Caster *caster, Block *into, const Stmt *place, ExprVector exprs) {
    const Stmt *reader = &(Stmt){STMT_OBSERVE, .count = exprs.count, .values = exprs.items};
    add_questions(caster, into, place, (Block){&reader, 1, 1});
}

static const Expr *add_decision(Caster *caster, Block *into, const Stmt *stmt, const Expr *guard) {
    return add_choice(caster, into, stmt, guard,
                      domain_naturals(caster->arena, SORT_BOOL, int_of(2)));
}

// She decides a guard only once the earlier ones are seen to be false, so it opens a new branch.
static void add_guards(Caster *caster, Block *into, const Stmt *stmt, ExprVector guards,
                       const bool *hers, size_t first) {
    Arena *arena = caster->arena;
    size_t end = first + 1;
    assert(first < guards.count);
    while (end < guards.count && !hers[end]) end++;
    if (hers[first]) guards.items[first] = add_decision(caster, into, stmt, guards.items[first]);
    const Expr *selector = expr_constant(arena, stmt->span, SORT_NUMBER, rat_of_size(end - first));
    for (size_t i = end; i-- > first;)
        selector =
            expr_new(arena, EXPR_CONDITIONAL, stmt->span,
                     OPERANDS(guards.items[i],
                              expr_constant(arena, stmt->span, SORT_NUMBER, rat_of_size(i - first)),
                              selector));
    Arm *arms = add_compound(caster, into, stmt, selector, end - first + 1)->arms;
    for (size_t i = first; i < end + (end == guards.count); i++)
        arms[i - first] = cast_arm(caster, stmt, i);
    if (end == guards.count) return;
    arms[end - first].label = "no branch has run yet";
    add_guards(caster, &arms[end - first].block, stmt, guards, hers, end);
}

static void add_if(Caster *caster, Block *into, const Stmt *stmt) {
    ExprVector guards = {0}, honest = {0};
    bool *hers = NEW_ARRAY(caster->arena, bool, stmt->arm_count);
    for (const Expr *rest = stmt->values[0]; guards.count + 1 < stmt->arm_count;
         rest = rest->operands[2]) {
        assert(rest->kind == EXPR_CONDITIONAL);
        hers[guards.count] = decides(caster, stmt, rest->operands[0]);
        if (!hers[guards.count]) PUSH(caster->arena, honest, rest->operands[0]);
        PUSH(caster->arena, guards, rest->operands[0]);
    }
    ask_for_reads(caster, into, stmt, honest);
    add_guards(caster, into, stmt, guards, hers, 0);
}

static void add_program_choice(Caster *caster, Block *into, const Stmt *stmt) {
    const Expr *selector = stmt->values[0];
    if (decides(caster, stmt, selector)) {
        Arena *arena = caster->arena;
        const Run numbers = {RAT_ONE, rat_of(stmt->arm_count), INT_ZERO};
        const Expr *alternative =
            add_choice(caster, into, stmt, selector, domain_new(arena, SORT_NUMBER, &numbers, 1));
        selector =
            expr_new(arena, EXPR_SUBTRACT, stmt->span,
                     OPERANDS(alternative, expr_constant(arena, stmt->span, SORT_NUMBER, RAT_ONE)));
    } else {
        ask_for_reads(caster, into, stmt, (ExprVector){&selector, 1, 1});
    }
    Arm *arms = add_compound(caster, into, stmt, selector, stmt->arm_count)->arms;
    for (size_t i = 0; i < stmt->arm_count; i++) arms[i] = cast_arm(caster, stmt, i);
}

// What comes before the first test comes again at the end of each round.
static void add_loop(Caster *caster, Block *into, const Stmt *stmt) {
    const Expr *guard = stmt->values[0];
    const size_t first = into->count;
    if (decides(caster, stmt, guard))
        guard = add_decision(caster, into, stmt, guard);
    else
        ask_for_reads(caster, into, stmt, (ExprVector){&guard, 1, 1});
    Arm body = cast_arm(caster, stmt, 0);
    for (size_t i = first; i < into->count; i++) {
        Stmt *again = arena_copy(caster->arena, into->items[i], 1, sizeof(Stmt));
        again->births = false;
        PUSH(caster->arena, body.block, again);
    }
    add_compound(caster, into, stmt, guard, 1)->arms[0] = body;
}

// Where the statement of the text that begins at `first` ends.
static size_t statement_end(Block block, size_t first) {
    const Stmt *opener = block.items[first];
    size_t end = first + 1;
    while (end < block.count && (opener->opens_trust  ? block.items[end]->is_trusted
                                 : opener->is_prelude ? block.items[end - 1]->is_prelude
                                                      : block.items[end]->continues))
        end++;
    return end;
}

static void add_draws(Caster *caster, Block *into, Block parts) {
    const Stmt *first = parts.items[0];
    if (first->is_bookkeeping)
        add_snapshots(caster, into, first);
    else if (first->is_prelude)
        (first->is_shuffle ? add_shuffle : add_shares)(caster, into, parts);
    else if (first->births)
        add_declaration(caster, into, parts);
    else
        add_simple(caster, into, first, parts);
}

static void add_statement(Caster *caster, Block *into, Block parts) {
    const Stmt *first = parts.items[0];
    assert(!first->is_trusted && !first->continues);
    switch (first->kind) {
    case STMT_DRAW: add_draws(caster, into, parts); break;
    case STMT_OBSERVE: add_simple(caster, into, first, parts); break;
    case STMT_EVALUATE:
        if (first->opens_trust)
            add_honest(caster, into, first, slice(parts, 1, parts.count));
        else
            add_checks(caster, into, first);
        break;
    case STMT_BRANCH:
        (first->values[0]->random ? add_program_choice : add_if)(caster, into, first);
        break;
    case STMT_LOOP: add_loop(caster, into, first); break;
    case STMT_ATOMIC: add_honest(caster, into, first, parts); break;
    case STMT_CALL: UNREACHABLE("only an outline has calls");
    }
}

static void add_all(Caster *caster, Block *into, Block block) {
    for (size_t first = 0, end = 0; first < block.count; first = end) {
        budget_tick(8);
        end = statement_end(block, first);
        add_statement(caster, into, slice(block, first, end));
    }
}

static Block cast_block(Caster *caster, Block block) {
    Block cast = {0};
    add_all(caster, &cast, block);
    return cast;
}

static void clear_her_own(const Caster *caster, Block *into, Span span, CellVector globals) {
    for (size_t i = 0; i < globals.count; i++)
        if (is_cheats_own(caster->cheat, globals.items[i]))
            add_clearing(caster, into, &(Stmt){.span = span}, globals.items[i]);
}

Program program_as_played(Arena *arena, const Module *module, const Directive *directive,
                          const Observer *cheat, const Program *program, Doubt *doubt) {
    assert(cheat->cheats && !program->is_folded);
    Caster caster = {arena, arena_new(), module, cheat, program->local_count, doubt};
    CellSet assumed = {.arena = arena};
    if (directive->assuming) expr_visit_reads(directive->assuming, cell_set_add, &assumed);
    Program played = {program->span};
    clear_her_own(&caster, &played.block, program->span, footprint_of(arena, program)->touched);
    add_all(&caster, &played.block, program->block);
    clear_her_own(&caster, &played.block, program->span, assumed.cells);
    played.local_count = caster.local_count;
    played.footprint = footprint_of(arena, &played);
    arena_free(caster.scratch);
    return played;
}
