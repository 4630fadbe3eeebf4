// Lowering a proc's body, and its contract, once for each signature.
//
// What a body lowers to depends on its arguments and on a few flags, and these make the signature.
// Lowering also has effects beside the IR. Those that a later call can repeat are kept in a
// Lowered; a body with any other, such as a warning, is not shared.
#include "base/limits.h"
#include "sem/ir/signature.h"
#include "sem/lower/lower.h"

enum { LEAST_ROOM = 16 };

// Listing the cells of an array may cost about what lowering the body would, and no more.
static Signer sign_call(const Lowering *lowering, Arena *scratch, const Binding *proc,
                        const Binding *parameters) {
    Signer signer = {.encoder.bytes.arena = scratch,
                     .room = proc->body_steps ? LEAST_ROOM + proc->body_steps : SIZE_MAX};
    sign_address(&signer, proc);
    const size_t context[] = {lowering->space,       lowering->guards > 0,
                              lowering->in_contract, lowering->checks_locality,
                              lowering->has_cheats,  lowering->is_trusted,
                              lowering->has_probes};
    for (size_t i = 0; i < COUNT_OF(context); i++) encode_number(&signer.encoder, context[i]);
    for (size_t i = 0; i < child_count(child(proc->routine, 1)); i++) {
        if (parameters[i].expr) sign_expr(&signer, parameters[i].expr);
        if (parameters[i].domain) sign_domain(&signer, parameters[i].domain);
        if (parameters[i].design) sign_address(&signer, parameters[i].design);
        if (parameters[i].passed) sign_address(&signer, parameters[i].passed);
    }
    return signer;
}

// A cell that the body may also reach by its name, or through a large array, cannot be renamed.
static bool can_be_renamed(const Lowered *lowered, const Signer *signer) {
    const Stmt *first = lowered->routine->first;
    for (size_t i = 0; i < signer->actuals.count; i++) {
        const Expr *actual = signer->actuals.items[i];
        if (actual->kind == EXPR_CELL && actual->cell != first->values[i]->cell &&
            (signer->has_large_array ||
             (lowered->names_globals && cell_space(actual->cell) == SPACE_GLOBAL)))
            return false;
    }
    return true;
}

static bool can_share(const Lowering *lowering, const Lowered *lowered, const Signer *signer) {
    const Directive *directive = lowering->directive;
    const bool must_name_violations = lowered->violations && directive->kind == DIRECTIVE_LOCAL &&
                                      directive->violation_count < VIOLATIONS_KEPT;
    return lowered->routine && !must_name_violations &&
           (lowered->has_all_contracts || !lowering->wants_contracts) &&
           (!lowered->directive || lowered->directive == directive) &&
           lowering->depth + lowered->depth <= LIMIT_NESTING && can_be_renamed(lowered, signer);
}

static Stmt *new_call(const Lowering *lowering, ExprVector actuals, size_t first_local) {
    Stmt *call = stmt_new(lowering->arena, STMT_CALL, lowering->call->span, NULL, actuals.items,
                          actuals.count);
    call->first_inner_id = (uint32_t)cell_id(lowering->space, first_local);
    return call;
}

static void repeat_effects(Lowering *lowering, const Lowered *lowered, const Stmt *call) {
    lower_charge_saved(lowering, call->span, lowered);
    if (lowering->depth + lowered->depth > lowering->deepest)
        lowering->deepest = lowering->depth + lowered->depth;
    lowering->program->local_count += call->routine->id_count / SPACE_COUNT;
    if (lowering->program->local_count > LIMIT_EXPANSION_IN_LOOPS)
        lower_refuse_size(lowering, call->span);
    lowering->violations += lowered->violations;
    if (lowering->directive->kind == DIRECTIVE_LOCAL)
        lowering->directive->violation_count += lowered->violations;
    lowering->scope.tables |= lowered->tables;
    lowering->scope.globals_named += lowered->names_globals;
    lowering->picks += lowered->directive != NULL;
    const size_t now = ++lowering->clock;
    for (size_t i = 0; i < call->count; i++)
        if (call->routine->uses[i] & USE_ASSIGNED)
            history_of(lowering, call->values[i]->cell)->assigned_at = now;
}

static void emit_shared(Lowering *lowering, const Lowered *lowered, Signer *signer) {
    const Stmt *first = lowered->routine->first;
    for (size_t i = signer->actuals.count; i < first->count; i++)
        PUSH(signer->encoder.bytes.arena, signer->actuals, first->values[i]);
    Stmt *call = new_call(lowering, signer->actuals, lowering->program->local_count);
    call->routine = lowered->routine;
    repeat_effects(lowering, lowered, emit(lowering, call));
}

static Block lower_unreached(Lowering *lowering, const Node *node, Diagnostics *diagnostics) {
    Diagnostics *outer = lowering->diagnostics;
    const bool was_in_contract = lowering->in_contract, checked = lowering->checks_locality;
    lowering->diagnostics = diagnostics;
    lowering->in_contract = true;
    lowering->checks_locality = false;
    lowering->guards++;
    const Block block = lower_to_block(lowering, node);
    lowering->guards--;
    lowering->checks_locality = checked;
    lowering->in_contract = was_in_contract;
    lowering->diagnostics = outer;
    return block;
}

// A contract is never run for its own sake, so an assertion in it is not known to be reached. If
// it does not fit a call that its body fits, the call goes without. Only a name that is not
// declared is an error, since it is one at every call.
static bool lower_contract(Lowering *lowering, const Node *node, Block *block) {
    Diagnostics muted = {.arena = lowering->arena};
    const size_t unknown_names = lowering->unknown_names;
    *block = lower_unreached(lowering, node, &muted);
    if (lowering->unknown_names != unknown_names) {
        lower_unreached(lowering, node, lowering->diagnostics);
        return false;
    }
    for (size_t i = 0; i < muted.list.count; i++) {
        if (muted.list.items[i]->severity == SEVERITY_WARNING) continue;
        note_calls(lowering->diagnostics,
                   advise(lowering->diagnostics, node->span,
                          "this contract does not fit the call, so the body is used: %s",
                          muted.list.items[i]->message),
                   lowering->module, lowering->call);
        break;
    }
    return !muted.reports;
}

// Returns false if the body has an error.
static bool lower_arms(Lowering *lowering, Binding *proc, Routine *routine) {
    const size_t reports = lowering->diagnostics->reports, before = lowering->meter.unrolled;
    routine->arms[ARM_BODY] = lower_to_block(lowering, child(proc->routine, 2));
    const size_t body_steps = lowering->meter.unrolled - before;
    if (body_steps > proc->body_steps) proc->body_steps = body_steps;
    if (lowering->diagnostics->reports != reports) return false;
    if (child_count(proc->routine) <= 3 || !lowering->wants_contracts) return true;
    const Node *contract = child(proc->routine, 3);
    if (lower_contract(lowering, contract, &routine->arms[ARM_CONTRACT])) {
        routine->contract = contract->span;
        lowering->meter.unrolled -= body_steps;
    } else {
        routine->arms[ARM_CONTRACT].count = 0;
    }
    return true;
}

typedef struct {
    Signer *signer;
    size_t first_inner_id;
    PointerSet tables;
} Lister;

static void list_in_expr(Lister *lister, const Expr *expr) {
    if (!expr->stateful || expr->kind == EXPR_ALIAS) return;
    if (expr->kind == EXPR_CELL &&
        (cell_space(expr->cell) == SPACE_GLOBAL || expr->cell->id < lister->first_inner_id))
        signer_list(lister->signer, expr);
    const size_t known = lister->tables.pointers.count;
    if (expr->kind == EXPR_TABLE && pointer_set_add(lister->signer->encoder.bytes.arena,
                                                    &lister->tables, expr->operands) < known)
        return;
    for (size_t i = 0; i < expr->count; i++) list_in_expr(lister, expr->operands[i]);
}

// Adds to the actuals the cells from outside that the signature has not listed.
static void list_in_block(Lister *lister, Block block) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        for (size_t i = 0; i < stmt->count; i++) {
            list_in_expr(lister, stmt->values[i]);
            if (stmt->targets) list_in_expr(lister, stmt->targets[i]);
        }
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            list_in_block(lister, stmt->arms[arm].block);
    }
}

static void emit_first(Lowering *lowering, Routine *routine, Signer *signer, size_t first_local,
                       size_t called_at) {
    Stmt *call = new_call(lowering, signer->actuals, first_local);
    call->routine = routine;
    routine->first = emit(lowering, call);
    routine->id_count = (uint32_t)(SPACE_COUNT * (lowering->program->local_count - first_local));
    routine->uses = NEW_ARRAY(lowering->arena, uint8_t, call->count);
    for (size_t i = 0; i < call->count; i++)
        if (call->values[i]->kind == EXPR_CELL &&
            history_of(lowering, call->values[i]->cell)->assigned_at > called_at)
            routine->uses[i] = USE_ASSIGNED;
    routine_survey(signer->encoder.bytes.arena, routine);
}

static Lowered lower_afresh(Lowering *lowering, Binding *proc, Signer *signer) {
    const Lowering before = *lowering;
    const size_t first_local = lowering->program->local_count,
                 remarks = lowering->diagnostics->remarks;
    Routine *routine = NEW(lowering->arena, Routine);
    lowering->scope.tables = 0;
    lowering->deepest = lowering->depth;
    const bool fine = lower_arms(lowering, proc, routine);
    const Lowered lowered = {lowering->diagnostics->remarks == remarks &&
                                     lowering->unknown_names == before.unknown_names &&
                                     lowering->hardware_uses == before.hardware_uses
                                 ? routine
                                 : NULL,
                             lowering->meter.unrolled - before.meter.unrolled,
                             lowering->deepest - lowering->depth,
                             lowering->violations - before.violations,
                             lowering->scope.tables,
                             lowering->picks != before.picks ? lowering->directive : NULL,
                             lowering->scope.globals_named != before.scope.globals_named,
                             lowering->wants_contracts,
                             lowering->meter.granted > before.meter.granted};
    lowering->scope.tables |= before.scope.tables;
    if (before.deepest > lowering->deepest) lowering->deepest = before.deepest;
    if (!fine) return lowered;
    Lister lister = {signer, cell_id(lowering->space, first_local)};
    if (lowered.names_globals || signer->has_large_array)
        for (size_t arm = 0; arm < COUNT_OF(routine->arms); arm++)
            list_in_block(&lister, routine->arms[arm]);
    emit_first(lowering, routine, signer, first_local, before.clock);
    return lowered;
}

void lower_routine_call(Lowering *lowering, Binding *proc, const Binding *parameters) {
    Arena *scratch = borrow_arena(lowering);
    Signer signer = sign_call(lowering, scratch, proc, parameters);
    const size_t number = string_set_copy(lowering->arena, &lowering->signatures,
                                          signer.encoder.bytes.bytes, signer.encoder.bytes.length);
    if (number == lowering->lowered.count) PUSH(lowering->arena, lowering->lowered, (Lowered){0});
    if (can_share(lowering, &lowering->lowered.items[number], &signer)) {
        emit_shared(lowering, &lowering->lowered.items[number], &signer);
    } else {
        const Lowered lowered = lower_afresh(lowering, proc, &signer);
        lowering->lowered.items[number] = lowered;
    }
    return_arena(lowering, scratch);
}
