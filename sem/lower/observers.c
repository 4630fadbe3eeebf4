// Agents, coalitions and the `for` clause.
#include <string.h>

#include "base/limits.h"
#include "sem/lower/lower.h"

static void add_agents(Lowering *lowering, const Expr *expr, SizeVector *agents) {
    if (!expr->rank) PUSH(lowering->arena, *agents, (size_t)int_small(expr->value.num));
    lower_charge(lowering, expr->span, expr->count);
    for (size_t i = 0; i < expr->count; i++) add_agents(lowering, expr->operands[i], agents);
}

static bool add_watcher(Lowering *lowering, const Terms *terms, const Node *body,
                        const Expr *filter) {
    (void)filter;
    return lower_agents(lowering, body, terms->context);
}

bool lower_agents(Lowering *lowering, const Node *node, SizeVector *agents) {
    if (node->kind == NODE_GENERATOR)
        return lower_terms(lowering, node, (Terms){add_watcher, agents, false});
    const Expr *expr = lower_agent(lowering, node);
    if (expr) add_agents(lowering, expr, agents);
    return expr != NULL;
}

const Expr *lower_agent(Lowering *lowering, const Node *node) {
    const Expr *found = peek_reference(lowering, node);
    if (found && found->sort == SORT_AGENT && !found->open && found->kind != EXPR_INDEX)
        return found;
    const Binding *named =
        node->kind == NODE_NAME ? scope_find(&lowering->scope, node->text) : NULL;
    if (node->kind != NODE_NAME ||
        (named && named->kind != BINDING_TYPE && named->kind != BINDING_PROC)) {
        const Expr *expr = lower_operand(lowering, node);
        if (!expr || expr->sort == SORT_AGENT) return require_constant(lowering, expr, "an agent");
    }
    lower_error(lowering, node->span, "'%s' is not an agent", lower_excerpt(lowering, node->span));
    return NULL;
}

_Noreturn static void too_many_observers(Lowering *lowering, Span span) {
    lower_give_up(lowering, span,
                  string_format(lowering->arena,
                                "too many observers: the limit is %d for one directive",
                                LIMIT_OBSERVERS));
}

static bool has_agent_named_outsider(Lowering *lowering) {
    const Binding *binding = scope_find(&lowering->scope, "outsider");
    return binding && binding->expr && binding->expr->sort == SORT_AGENT;
}

static void add_observer(Lowering *lowering, Span span, ObserverVector *observers,
                         const size_t *agents, size_t count) {
    if (observers->count == LIMIT_OBSERVERS) too_many_observers(lowering, span);
    lower_charge(lowering, span, 1 + count / 8);
    Text names = {.arena = lowering->arena};
    for (size_t i = 0; i < count; i++)
        text_join(&names, ", ", lowering->module->agents.items[agents[i]]);
    const char *name =
        count == 0
            ? (has_agent_named_outsider(lowering) ? "an observer who is no agent" : "outsider")
        : count == 1 ? text_string(&names)
                     : string_format(lowering->arena, "{%s}", text_string(&names));
    PUSH(lowering->arena, *observers,
         (Observer){name, count, arena_copy(lowering->arena, agents, count, sizeof *agents)});
}

// Steps to the next ascending choice of `size` among `total`; false after the last.
static bool next_combination(size_t *chosen, size_t size, size_t total) {
    size_t at = size;
    while (at > 0 && chosen[at - 1] == total - size + at - 1) at--;
    if (at == 0) return false;
    chosen[at - 1]++;
    for (; at < size; at++) chosen[at] = chosen[at - 1] + 1;
    return true;
}

// The agents from whom coalitions are formed: those of an array, or all.
static bool lower_members(Lowering *lowering, const Node *call, SizeVector *members) {
    for (size_t i = 0; argument_count(call) < 2 && i < lowering->module->agents.count; i++)
        PUSH(lowering->arena, *members, i);
    if (argument_count(call) >= 2 && !lower_agents(lowering, child(child(call, 1), 1), members))
        return false;
    sort_distinct(members);
    return true;
}

static void add_coalitions(Lowering *lowering, const Node *call, ObserverVector *observers) {
    Int largest = INT_ZERO;
    SizeVector members = {0};
    if (argument_count(call) &&
        !lower_integer(lowering, child(child(call, 1), 0), "the size of a coalition", &largest))
        return;
    if (!lower_members(lowering, call, &members)) return;
    const size_t total = members.count;
    if (int_sign(largest) <= 0 || !total || argument_count(call) > 2)
        lower_error(lowering, call->span,
                    "'coalitions(k)' and 'coalitions(k, P)' need k >= 1 and at least one agent");
    size_t *chosen = NEW_ARRAY(lowering->arena, size_t, total),
           *agents = NEW_ARRAY(lowering->arena, size_t, total);
    for (size_t size = 1; size <= total && int_compare(int_of_size(size), largest) <= 0; size++) {
        for (size_t i = 0; i < size; i++) chosen[i] = i;
        do {
            for (size_t i = 0; i < size; i++) agents[i] = members.items[chosen[i]];
            add_observer(lowering, call->span, observers, agents, size);
        } while (next_combination(chosen, size, total));
    }
}

static void add_prober(Lowering *lowering, const Node *call, ObserverVector *observers) {
    const char *model = child(call, 0)->text;
    Int count = int_of(-1);
    if (argument_count(call) == 1 &&
        !lower_integer(lowering, child(child(call, 1), 0), "the number of probes", &count))
        return;
    if (!int_below(count, LIMIT_PROBES + 1)) {
        lower_error(lowering, call->span, "write '%s(t)', with t from 0 to %d", model,
                    LIMIT_PROBES);
        return;
    }
    const bool is_robust = !strcmp(model, "robust");
    const size_t probes = (size_t)int_small(count);
    PUSH(lowering->arena, *observers,
         (Observer){.name = string_format(lowering->arena, "%s(%zu)", model, probes),
                    .is_prober = true,
                    .probes = probes,
                    .glitches = is_robust || !strcmp(model, "glitches"),
                    .transitions = is_robust || !strcmp(model, "transitions")});
}

static void add_named(Lowering *lowering, const Node *node, ObserverVector *observers);

static bool add_generated(Lowering *lowering, const Terms *terms, const Node *body,
                          const Expr *filter) {
    (void)filter;
    const size_t reports = lowering->diagnostics->reports;
    add_named(lowering, body, terms->context);
    return lowering->diagnostics->reports == reports;
}

static void add_cheats(Lowering *lowering, const Node *call, ObserverVector *observers) {
    const size_t first = observers->count;
    if (!argument_count(call))
        lower_error(lowering, call->span, "say who cheats, as in 'cheating(A)'");
    for (size_t i = 0; i < argument_count(call); i++)
        add_named(lowering, child(child(call, 1), i), observers);
    for (size_t i = first; i < observers->count; i++) {
        Observer *observer = &observers->items[i];
        if (!observer->count || observer->cheats) {
            lower_error(lowering, call->span,
                        "'cheating' takes agents, sets of them and 'coalitions', and not '%s'",
                        observer->name);
            return;
        }
        observer->cheats = observer->name;
        observer->name = string_format(lowering->arena, "cheating(%s)", observer->cheats);
        observer->population = lowering->module->agents.count;
    }
}

static void add_named(Lowering *lowering, const Node *node, ObserverVector *observers) {
    SizeVector agents = {0};
    if (is_call_of_builtin(&lowering->scope, node, "cheating")) {
        add_cheats(lowering, node, observers);
    } else if (is_observer_call(&lowering->scope, node)) {
        (strcmp(child(node, 0)->text, "coalitions") != 0 ? add_prober : add_coalitions)(
            lowering, node, observers);
    } else if (node->kind == NODE_GENERATOR) {
        const size_t before = observers->count;
        if (lower_terms(lowering, node, (Terms){add_generated, observers, false}) &&
            observers->count == before)
            lower_error(lowering, node->span, "this names no observer");
    } else if (node->kind == NODE_NAME && !strcmp(node->text, "outsider") &&
               !has_agent_named_outsider(lowering)) {
        add_observer(lowering, node->span, observers, NULL, 0);
    } else if (node->kind == NODE_SET) {
        for (size_t i = 0; i < child_count(node); i++)
            lower_agents(lowering, child(node, i), &agents);
        sort_distinct(&agents);
        add_observer(lowering, node->span, observers, agents.items, agents.count);
    } else if (lower_agents(lowering, node, &agents)) {
        if (!agents.count) lower_error(lowering, node->span, "this array has no agents");
        for (size_t i = 0; i < agents.count; i++)
            add_observer(lowering, node->span, observers, &agents.items[i], 1);
    }
}

ObserverVector lower_observers(Lowering *lowering, const Node *clause) {
    const size_t agents = lowering->module->agents.count;
    ObserverVector observers = {0};
    if (clause) {
        for (size_t i = 0; i < child_count(clause); i++)
            add_named(lowering, child(clause, i), &observers);
        return observers;
    }
    if (lowering->default_observers.count != agents + 1) {
        for (size_t i = 0; i <= agents; i++)
            add_observer(lowering, lowering->directive->span, &observers, &i, i < agents);
        lowering->default_observers = observers;
    }
    return lowering->default_observers;
}
