// Sequences and control flow.
#include "base/limits.h"
#include "sem/lower/lower.h"

Arena *borrow_arena(Lowering *lowering) {
    return lowering->spare_arenas.count
               ? lowering->spare_arenas.items[--lowering->spare_arenas.count]
               : arena_new();
}

void return_arena(Lowering *lowering, Arena *arena) {
    arena_reset(arena);
    PUSH(lowering->arena, lowering->spare_arenas, arena);
}

Stmt *emit(Lowering *lowering, Stmt *stmt) {
    lower_charge(lowering, stmt->span, 1);
    stmt->call = lowering->call;
    stmt->is_trusted = lowering->is_trusted;
    stmt->by = (uint16_t)lowering->performer;
    PUSH(lowering->block_arena, *lowering->block, stmt);
    return stmt;
}

Stmt *emit_birth(Lowering *lowering, Span span, const Expr *target, const Expr *value) {
    Stmt *birth = emit(lowering, stmt_new(lowering->arena, STMT_DRAW, span, &target, &value, 1));
    birth->births = true;
    return birth;
}

Block lower_to_block(Lowering *lowering, const Node *node) {
    Block block = {0}, *outer = lowering->block;
    Arena *outer_arena = lowering->block_arena;
    lowering->block = &block;
    lowering->block_arena = borrow_arena(lowering);
    if (node) lower_statement(lowering, node);
    lowering->block = outer;
    // A call leaves an empty draw where it needed no snapshot.
    size_t kept = 0;
    for (size_t i = 0; i < block.count; i++)
        if (block.items[i]->count || block.items[i]->arms || block.items[i]->kind == STMT_CALL)
            block.items[kept++] = block.items[i];
    block = (Block){arena_copy(lowering->arena, block.items, kept, sizeof(Stmt *)), kept, kept};
    return_arena(lowering, lowering->block_arena);
    lowering->block_arena = outer_arena;
    return block;
}

typedef VECTOR(Arm) ArmVector;

static void add_arm(Lowering *lowering, ArmVector *arms, const char *label, const Node *node) {
    lowering->guards++;
    PUSH(lowering->arena, *arms, (Arm){label, lower_to_block(lowering, node)});
    lowering->guards--;
}

static Stmt *emit_compound(Lowering *lowering, StmtKind kind, Span span, const Expr *selector,
                           ArmVector arms) {
    Stmt *stmt = stmt_new(lowering->arena, kind, span, NULL, &selector, selector ? 1 : 0);
    stmt->arm_count = (uint32_t)arms.count;
    stmt->arms = arms.items;
    return emit(lowering, stmt);
}

static const Expr *arm_number(Lowering *lowering, Span span, size_t number) {
    return expr_constant(lowering->arena, span, SORT_NUMBER, rat_of_size(number));
}

static void check_reader(Lowering *lowering, const Expr *expr, Span span, const char *what) {
    if (expr && lowering->checks_locality)
        check_locality(lowering, stmt_new(lowering->arena, STMT_OBSERVE, span, NULL, &expr, 1),
                       what);
}

static const Expr *lower_guard(Lowering *lowering, const Node *node) {
    const Expr *guard = with_outputs_as_nets(lowering, lower_condition(lowering, node), NULL);
    check_reader(lowering, guard, node->span, "guard");
    return guard;
}

static const char *if_arm_label(Lowering *lowering, const Node *node, size_t at) {
    if (at + 1 >= child_count(node))
        return at < child_count(node) ? "the 'else' branch runs" : "no branch runs";
    if (at == 0) return "the 'then' branch runs";
    return string_format(lowering->arena, "the branch 'elif %s' runs",
                         lower_excerpt(lowering, child(node, at)->span));
}

// Arms behind constant guards are chosen or dropped here, so `if i > 0` works in an unrolled loop.
static void lower_if(Lowering *lowering, const Node *node) {
    ExprVector guards = {0};
    ArmVector arms = {0};
    size_t at = 0;
    for (; at + 1 < child_count(node); at += 2) {
        bool holds = false;
        const bool is_plain = peek_condition(lowering, child(node, at), &holds);
        if (holds) break;
        if (is_plain) continue;
        const Expr *guard = lower_guard(lowering, child(node, at));
        if (guard && guard->kind == EXPR_CONSTANT && rat_is_one(guard->value)) break;
        if (guard && guard->kind == EXPR_CONSTANT) continue;
        PUSH(lowering->arena, guards, guard);
        add_arm(lowering, &arms, if_arm_label(lowering, node, at), child(node, at + 1));
    }
    const Node *last =
        at < child_count(node) ? child(node, at + (at + 1 < child_count(node))) : NULL;
    if (!guards.count) {
        if (last) lower_statement(lowering, last);
        return;
    }
    add_arm(lowering, &arms, if_arm_label(lowering, node, at), last);
    const Span head = span_join(node->span, child(node, 0)->span);
    const Expr *selector = arm_number(lowering, head, guards.count);
    for (size_t i = guards.count; i-- > 0;)
        selector = lower_build(lowering, EXPR_CONDITIONAL, head,
                               OPERANDS(guards.items[i], arm_number(lowering, head, i), selector));
    if (selector) emit_compound(lowering, STMT_BRANCH, head, selector, arms);
}

static void lower_program_choice(Lowering *lowering, const Node *node) {
    const bool biased = node->kind == NODE_BIASED;
    const Expr *probability = biased ? lower_number(lowering, child(node, 0)) : NULL;
    check_reader(lowering, probability, child(node, 0)->span, "probability");
    ArmVector arms = {0};
    ExprVector numbers = {0};
    for (size_t i = biased; i < child_count(node); i++) {
        PUSH(lowering->arena, numbers, arm_number(lowering, node->span, arms.count));
        add_arm(lowering, &arms,
                string_format(lowering->arena, "alternative %zu runs", arms.count + 1),
                child(node, i));
    }
    const Expr *selector =
        biased && numbers.count == 2
            ? build_biased(lowering, node->span, probability, numbers.items[0], numbers.items[1])
            : lower_build(lowering, EXPR_SET, node->span, numbers.items, numbers.count);
    if (selector) emit_compound(lowering, STMT_BRANCH, node->span, selector, arms);
}

// A test bench may wait for an output, as long as that is the same in every run.
static void unroll_while(Lowering *lowering, const Node *node, const Expr *guard) {
    const size_t reports = lowering->diagnostics->reports;
    while (guard && guard->kind == EXPR_CONSTANT && rat_is_one(guard->value)) {
        lower_statement(lowering, child(node, 1));
        if (lowering->diagnostics->reports != reports) return;
        guard = lower_guard(lowering, child(node, 0));
    }
    if (guard && guard->kind != EXPR_CONSTANT)
        lower_refuse(lowering, guard,
                     "comes to depend on data, so the number of cycles is not fixed; use 'for'");
}

static void lower_while(Lowering *lowering, const Node *node) {
    const size_t uses = lowering->hardware_uses;
    const Expr *guard = lower_guard(lowering, child(node, 0));
    if (guard && guard->kind == EXPR_CONSTANT && lowering->hardware_uses != uses) {
        unroll_while(lowering, node, guard);
        return;
    }
    ArmVector arms = {0};
    lowering->loops++;
    add_arm(lowering, &arms, "the loop goes on", child(node, 1));
    lowering->loops--;
    if (guard)
        emit_compound(lowering, STMT_LOOP, span_join(node->span, child(node, 0)->span), guard,
                      arms);
}

static void lower_atomic(Lowering *lowering, const Node *node) {
    const size_t first_inner_id = cell_id(lowering->space, lowering->program->local_count);
    const bool checked = lowering->checks_locality, was_trusted = lowering->is_trusted;
    lowering->checks_locality = false;
    lowering->is_trusted = lowering->has_cheats;
    ArmVector arms = {0};
    const Span outer = lowering->brackets;
    if (!span_contains(node->span, lowering->program->span)) lowering->brackets = node->span;
    PUSH(lowering->arena, arms, (Arm){"", lower_to_block(lowering, child(node, 0))});
    lowering->brackets = outer;
    lowering->checks_locality = checked;
    lowering->is_trusted = was_trusted;
    Stmt *atomic = emit_compound(lowering, STMT_ATOMIC, node->span, NULL, arms);
    atomic->first_inner_id = (uint32_t)first_inner_id;
    check_locality(lowering, atomic, "atomic block");
}

void mark_trust(Lowering *lowering, Span span) {
    const Expr *nothing = arm_number(lowering, span, 0);
    Stmt *mark = emit(lowering, stmt_new(lowering->arena, STMT_EVALUATE, span, NULL, &nothing, 1));
    mark->is_bookkeeping = mark->opens_trust = true;
}

static void lower_trusted(Lowering *lowering, const Node *node) {
    const bool checked = lowering->checks_locality, was_trusted = lowering->is_trusted;
    const Span outer = lowering->trust;
    if (lowering->has_cheats && !was_trusted) mark_trust(lowering, node->span);
    lowering->checks_locality = false;
    lowering->is_trusted = lowering->has_cheats;
    lowering->trust = node->span;
    lower_statement(lowering, child(node, 0));
    lowering->checks_locality = checked;
    lowering->is_trusted = was_trusted;
    lowering->trust = outer;
}

static bool is_written_in(Span block, const Node *node) {
    return block.source && span_contains(block, node->span);
}

unsigned lower_performer(Lowering *lowering, const Node *node) {
    const Expr *agent = lower_agent(lowering, node);
    if (!agent) return 0;
    if (is_written_in(lowering->trust, node) || is_written_in(lowering->brackets, node))
        advise(lowering->diagnostics, node->span,
               "no agent performs a step inside 'trusted' or atomic brackets, so this 'by' lets "
               "no one cheat; move the step out");
    if (!agent->rank && rat_below(agent->value, LIMIT_PERFORMERS))
        return (unsigned)int_small(agent->value.num) + 1;
    if (agent->rank)
        lower_error(lowering, node->span, "'by' takes one agent, not an array of them");
    else
        lower_error(lowering, node->span, "'by' takes one of the first %d agents",
                    LIMIT_PERFORMERS);
    return 0;
}

static void lower_performed(Lowering *lowering, const Node *node) {
    lowering->performer = lower_performer(lowering, child(node, 1));
    lower_statement(lowering, child(node, 0));
    lowering->performer = 0;
}

// A proc that shows something may well be called there, to hide just that. And brackets that are a
// whole side of a claim are what the claim is about.
void check_not_in_brackets(Lowering *lowering, const Node *node, const char *what) {
    if (is_written_in(lowering->brackets, node))
        advise(lowering->diagnostics, node->span,
               "%s inside atomic brackets shows nothing to anyone; move it after the '>>'", what);
}

static void lower_reveal(Lowering *lowering, const Node *node) {
    check_not_in_brackets(lowering, node, "a 'reveal'");
    ExprVector values = {0};
    for (size_t i = 0; i < child_count(node); i++)
        list_elements(lowering, lower_operand(lowering, child(node, i)), &values);
    Stmt *observe =
        stmt_new(lowering->arena, STMT_OBSERVE, node->span, NULL, values.items, values.count);
    check_locality(lowering, emit(lowering, observe), "reveal");
}

static void lower_block(Lowering *lowering, const Node *node) {
    const Sight outer = scope_enter_block(&lowering->scope);
    for (size_t i = 0; i < child_count(node); i++) {
        const size_t reports = lowering->diagnostics->reports;
        lower_statement(lowering, child(node, i));
        if (child(node, i)->kind == NODE_REQUIRE && lowering->diagnostics->reports != reports)
            break;
    }
    scope_leave(&lowering->scope, outer);
}

// One error in the body is enough: the other rounds would repeat it.
static bool lower_round(Lowering *lowering, void *context) {
    const Node *loop = *(const Node **)context, *binder = child(loop, 0);
    const char *name = child(binder, 0)->text;
    const Expr *value = scope_find(&lowering->scope, name)->expr;
    Call *round = NEW(lowering->arena, Call);
    *round = (Call){name, binder->span, lowering->call, value};
    const size_t reports = lowering->diagnostics->reports;
    lowering->call = round;
    lower_statement(lowering, child(loop, 1));
    lowering->call = round->caller;
    return lowering->diagnostics->reports == reports;
}

// A loop whose ends hang on an unknown parameter has one round, in which its name is unknown too.
static void lower_for(Lowering *lowering, const Node *node) {
    const size_t reports = lowering->diagnostics->reports;
    if (lower_each(lowering, child(node, 0), lower_round, &node) ||
        !lowering->has_unknown_parameters || lowering->diagnostics->reports != reports)
        return;
    const Sight outer = scope_enter_block(&lowering->scope);
    declare_value(lowering, child(child(node, 0), 0), NULL);
    lowering->guards++;
    lower_statement(lowering, child(node, 1));
    lowering->guards--;
    scope_leave(&lowering->scope, outer);
}

void lower_statement(Lowering *lowering, const Node *node) {
    lower_descend(lowering, node->span);
    switch (node->kind) {
    case NODE_SKIP: break;
    case NODE_NAME:
    case NODE_CALL:
        (names_chip(lowering, callee_name(node)) ? lower_cycle : lower_proc_call)(lowering, node);
        break;
    case NODE_CYCLE: lower_cycle(lowering, node); break;
    case NODE_BLOCK: lower_block(lowering, node); break;
    case NODE_ASSIGN: lower_assignment(lowering, node); break;
    case NODE_ADDITIVE:
    case NODE_SHARE: lower_shares(lowering, node); break;
    case NODE_REQUIRE: lower_assertion(lowering, node); break;
    case NODE_REVEAL: lower_reveal(lowering, node); break;
    case NODE_PERFORMED: lower_performed(lowering, node); break;
    case NODE_IF: lower_if(lowering, node); break;
    case NODE_CHOICE:
    case NODE_BIASED: lower_program_choice(lowering, node); break;
    case NODE_FOR: lower_for(lowering, node); break;
    case NODE_WHILE: lower_while(lowering, node); break;
    case NODE_ATOMIC: lower_atomic(lowering, node); break;
    case NODE_TRUSTED: lower_trusted(lowering, node); break;
    default: lower_declaration(lowering, node, NULL);
    }
    lower_ascend(lowering);
}
