// Directives and their clauses.
#include <string.h>

#include "sem/lower/lower.h"

enum { WIDEST_TEXT = 200 };

// At the top level the same text means the same thing; under a fold's variable it may not.
static void **memo_slot(Lowering *lowering, char tag, Span span) {
    if (lowering->scope.sight.in_block) return NEW(lowering->arena, void *);
    Memo *memo = &lowering->memo;
    const char *key = string_format(lowering->arena, "%c%s", tag, span_text(lowering->arena, span));
    const size_t number = string_set_add(lowering->arena, &memo->texts, key, strlen(key));
    if (number == memo->results.count)
        PUSH(lowering->arena, memo->results, NEW(lowering->arena, void *));
    return memo->results.items[number];
}

// An inline block is not shared, so that a report points into the directive that failed.
const Program *lower_subject(Lowering *lowering, const Node *node, CellSpace space) {
    const bool shared = node->kind == NODE_NAME || node->kind == NODE_CALL || space == SPACE_PRIOR;
    void *own = NULL;
    void **slot = shared ? memo_slot(lowering, space == SPACE_PRIOR ? 'g' : 'p', node->span) : &own;
    if (!*slot) *slot = lower_program(lowering, node, space);
    Program *program = *slot;
    program->uses++;
    return program;
}

static const Expr *lower_assumption(Lowering *lowering, const Node *node) {
    void **slot = memo_slot(lowering, 'a', node->span);
    if (*slot) return *slot;
    const Expr *condition = lower_condition(lowering, node);
    if (condition) *slot = expr_at(lowering->arena, condition, condition->span);
    return *slot;
}

static const Node *find_clause(const Node *clauses, NodeKind kind) {
    for (size_t i = 0; i < child_count(clauses); i++)
        if (child(clauses, i)->kind == kind) return child(clauses, i);
    return NULL;
}

static const char *clause_conflict(const Directive *directive, const Node *clauses,
                                   const Node *clause) {
    if (find_clause(clauses, clause->kind) != clause) return "this clause is given twice";
    const bool is_relation = directive->kind == DIRECTIVE_RELATION;
    if (clause->kind == NODE_OBSERVERS && directive->kind == DIRECTIVE_LOCAL)
        return "'assert local' is about all the agents, so it takes no 'for'";
    if (clause->kind == NODE_BY && !is_relation) return "'by' goes only with 'assert S [= I'";
    if (clause->kind != NODE_ALONE) return NULL;
    if (!is_relation) return "'alone' goes only with an assertion between two programs";
    if (find_clause(clauses, NODE_GIVEN) || find_clause(clauses, NODE_BY))
        return "'alone' means every prior, but 'given' and 'by' use one";
    return NULL;
}

static void lower_clauses(Lowering *lowering, Directive *directive, const Node *clauses) {
    for (size_t i = 0; i < child_count(clauses); i++) {
        const Node *clause = child(clauses, i);
        const char *conflict = clause_conflict(directive, clauses, clause);
        if (conflict) {
            lower_error(lowering, clause->span, "%s", conflict);
        } else if (clause->kind == NODE_ASSUMING) {
            directive->assuming = lower_assumption(lowering, child(clause, 0));
            directive->assuming_span = clause->span;
        } else if (clause->kind == NODE_GIVEN) {
            directive->given = lower_subject(lowering, child(clause, 0), SPACE_PRIOR);
        } else if (clause->kind == NODE_BY) {
            directive->by = lower_order(lowering, child(clause, 0));
        }
    }
    directive->alone = find_clause(clauses, NODE_ALONE) != NULL;
    if (directive->kind != DIRECTIVE_LOCAL)
        directive->observers = lower_observers(lowering, find_clause(clauses, NODE_OBSERVERS));
}

static const char *claim_text(Lowering *lowering, const char *prefix, Span span) {
    return string_format(lowering->arena, "%s%s", prefix,
                         span_excerpt(lowering->arena, span, WIDEST_TEXT));
}

static Relation relation_of(const Node *node) {
    switch (node->kind) {
    case NODE_SAME_AS: return RELATION_EQUAL;
    case NODE_STRICTLY_REFINED_BY: return RELATION_STRICT;
    case NODE_AGREES_WITH: return RELATION_FUNCTIONAL;
    default: return RELATION_REFINES;
    }
}

// Each step is placed at its operator, unless it is the only one.
static void lower_chain(Lowering *lowering, const Directive *common, const Node *chain) {
    const bool single = child_count(chain) == 3;
    if (common->negated && !single)
        lower_error(lowering, child(chain, 3)->span,
                    "'assert not' takes one step, not a derivation");
    for (size_t at = 1; at < child_count(chain); at += 2) {
        const Node *left = child(chain, at - 1), *relation = child(chain, at),
                   *right = child(chain, at + 1);
        const bool reversed = relation->kind == NODE_REFINES;
        Directive *step = arena_copy(lowering->arena, common, 1, sizeof *common);
        step->is_step = !single;
        if (!single) step->span = span_join(relation->span, right->span);
        step->text =
            claim_text(lowering, common->negated ? "not " : "", span_join(left->span, right->span));
        step->relation = relation_of(relation);
        step->spec_span = (reversed ? right : left)->span;
        step->impl_span = (reversed ? left : right)->span;
        step->spec = lower_subject(lowering, reversed ? right : left, SPACE_LOCAL);
        step->impl = lower_subject(lowering, reversed ? left : right, SPACE_LOCAL);
        if (step->by && step->relation != RELATION_REFINES)
            lower_error(lowering, relation->span, "'by' goes only with '[='");
        PUSH(lowering->arena, lowering->module->directives, step);
    }
}

static void refuse_variable(void *context, const Cell *cell) {
    Lowering *lowering = context;
    lower_error(lowering, lowering->directive->formula->span,
                "'%s' has no value outside a measure; try 'prob(P, G)' or 'expect(P, E)'",
                cell->name);
}

static void lower_formula(Lowering *lowering, Directive *directive, const Node *node) {
    lowering->in_formula = true;
    directive->formula =
        (directive->kind == DIRECTIVE_CHECK ? lower_condition : lower_value)(lowering, node);
    lowering->in_formula = false;
    if (directive->formula) expr_visit_reads(directive->formula, refuse_variable, lowering);
}

static DirectiveKind directive_kind(const Node *node) {
    switch (node->kind) {
    case NODE_CHECK: return DIRECTIVE_CHECK;
    case NODE_SHOW: return DIRECTIVE_SHOW;
    case NODE_PRINT: return DIRECTIVE_PRINT;
    default: return child(node, 1)->kind == NODE_LOCAL ? DIRECTIVE_LOCAL : DIRECTIVE_RELATION;
    }
}

void lower_directive(Lowering *lowering, const Node *node) {
    const Node *subject = child(node, 1);
    Directive *directive = NEW(lowering->arena, Directive);
    *directive = (Directive){.kind = directive_kind(node),
                             .span = node->span,
                             .label = child(node, 0) ? child(node, 0)->text : NULL,
                             .negated = node->kind == NODE_ASSERT_NOT,
                             .global_count = lowering->module->globals.count,
                             .declaration_count = lowering->module->declarations.count};
    directive->text = claim_text(lowering, directive->negated ? "not " : "", subject->span);
    lowering->directive = directive;
    lower_clauses(lowering, directive, child(node, 2));
    if (directive->kind == DIRECTIVE_RELATION) {
        lower_chain(lowering, directive, subject);
        return;
    }
    if (directive->kind == DIRECTIVE_LOCAL) {
        lowering->checks_locality = true;
        directive->spec = lower_program(lowering, child(subject, 0), SPACE_LOCAL);
        lowering->checks_locality = false;
    } else if (directive->kind == DIRECTIVE_SHOW) {
        directive->spec = lower_subject(lowering, subject, SPACE_LOCAL);
    } else {
        lower_formula(lowering, directive, subject);
    }
    PUSH(lowering->arena, lowering->module->directives, directive);
}
