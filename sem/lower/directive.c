// Directives and their clauses.
#include <string.h>

#include "sem/lower/lower.h"

enum { WIDEST_TEXT = 200 };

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
    if (clause->kind == NODE_WITHIN && !is_relation)
        return "'within' goes only with 'assert S [= I'";
    if (clause->kind == NODE_WITHIN &&
        (find_clause(clauses, NODE_BY) || find_clause(clauses, NODE_ALONE)))
        return "'within' measures refinement itself, so it takes no 'by' or 'alone'";
    if (clause->kind != NODE_ALONE) return NULL;
    if (!is_relation) return "'alone' goes only with an assertion between two programs";
    if (find_clause(clauses, NODE_GIVEN) || find_clause(clauses, NODE_BY))
        return "'alone' means every prior, but 'given' and 'by' use one";
    return NULL;
}

static const Expr *lower_distance(Lowering *lowering, const Node *node) {
    const Expr *distance = require_constant(lowering, lower_number(lowering, node), "a distance");
    if (distance && rat_sign(distance->value) < 0)
        return lower_refuse(lowering, distance, "is negative, and a distance cannot be");
    return distance;
}

static void lower_clauses(Lowering *lowering, Directive *directive, const Node *clauses) {
    for (size_t i = 0; i < child_count(clauses); i++) {
        const Node *clause = child(clauses, i);
        const char *conflict = clause_conflict(directive, clauses, clause);
        if (conflict) {
            lower_error(lowering, clause->span, "%s", conflict);
        } else if (clause->kind == NODE_ASSUMING) {
            directive->assuming = lower_condition(lowering, child(clause, 0));
            directive->assuming_span = clause->span;
        } else if (clause->kind == NODE_GIVEN) {
            directive->given = lower_subject(lowering, child(clause, 0), SPACE_PRIOR);
        } else if (clause->kind == NODE_WITHIN) {
            directive->within = lower_distance(lowering, child(clause, 0));
        } else if (clause->kind == NODE_BY) {
            directive->by = lower_order(lowering, child(clause, 0));
        }
    }
    number_prior(lowering, directive);
    directive->alone = find_clause(clauses, NODE_ALONE) != NULL;
    const Node *observers = find_clause(clauses, NODE_OBSERVERS);
    if (directive->kind != DIRECTIVE_LOCAL && (observers || directive->kind != DIRECTIVE_RUN))
        directive->observers = lower_observers(lowering, observers);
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

static const char *prober_conflict(const Directive *directive, const Observer *observer) {
    bool has_condition = false, needs_probes = false,
         has_other = directive->kind == DIRECTIVE_SHOW || directive->kind == DIRECTIVE_RUN;
    for (size_t i = 0; i < directive->measures.count; i++) {
        const MeasureTraits *traits = measure_traits(directive->measures.items[i]->kind);
        *(traits->family == FAMILY_GADGET ? &has_condition : &has_other) = true;
        needs_probes |= traits->needs_probes;
    }
    if (needs_probes && !observer->is_prober)
        return "'ni', 'sni' and 'pini' need 'for probes(t)' or 'for glitches(t)', or else "
               "'transitions' or 'robust'";
    if (has_condition && (directive->given || directive->assuming))
        return needs_probes ? "'ni', 'sni' and 'pini' are about all values of the shares, so they "
                              "take no 'given' or 'assuming'"
                            : "'uniform_shares' is about all values of the secrets, so it takes no "
                              "'given' or 'assuming'";
    if (!observer->is_prober) return NULL;
    if (directive->kind == DIRECTIVE_RELATION)
        has_other = directive->relation != RELATION_REFINES || directive->by || directive->alone ||
                    directive->within;
    return has_other ? "'probes', 'glitches', 'transitions' and 'robust' go only with a plain "
                       "'assert S [= I', and with "
                       "'ni', 'sni', 'pini' and 'uniform_shares'"
                     : NULL;
}

static void add_directive(Lowering *lowering, Directive *directive, bool follows_a_step) {
    for (size_t i = 0; i < directive->observers.count; i++) {
        const char *conflict = prober_conflict(directive, &directive->observers.items[i]);
        if (conflict) lower_error(lowering, directive->span, "%s", conflict);
    }
    directive->global_count = lowering->module->globals.count; // instances may have added some
    check_benches(lowering, directive);
    if (directive_has_cheats(directive)) survey_cheats(lowering, directive, follows_a_step);
    PUSH(lowering->arena, lowering->module->directives, directive);
}

// Each step is placed at its operator, unless it is the only one.
static void lower_chain(Lowering *lowering, const Directive *common, const Node *chain) {
    const bool single = child_count(chain) == 3;
    if (common->negated && !single)
        lower_error(lowering, child(chain, 3)->span,
                    "'assert not' takes one step, not a derivation");
    const Program *previous = lower_subject(lowering, child(chain, 0), SPACE_LOCAL);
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
        const Program *next = lower_subject(lowering, right, SPACE_LOCAL);
        step->devices = common->devices;
        step->names_designs = common->names_designs;
        if (at + 2 < child_count(chain))
            lowering->catalogue.firsts.items[next->meaning - 1]->is_repeated = true;
        step->spec = reversed ? next : previous;
        step->impl = reversed ? previous : next;
        previous = next;
        if ((step->by || step->within) && step->relation != RELATION_REFINES)
            lower_error(lowering, relation->span, "'%s' goes only with '[='",
                        step->by ? "by" : "within");
        add_directive(lowering, step, reversed ? at + 2 < child_count(chain) : at > 1);
        PUSH(lowering->arena, lowering->claims,
             (Claim){step, reversed ? right : left, reversed ? left : right});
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
    case NODE_RUN: return DIRECTIVE_RUN;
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
        directive->spec = lower_subject(lowering, child(subject, 0), SPACE_LOCAL);
    } else if (directive->kind == DIRECTIVE_SHOW || directive->kind == DIRECTIVE_RUN) {
        directive->spec = lower_subject(lowering, subject, SPACE_LOCAL);
        if (child_count(node) > 3) directive->shown = lower_shown(lowering, child(node, 3));
        if (directive->measures.count)
            directive->text =
                claim_text(lowering, "", span_join(subject->span, child(node, 3)->span));
    } else {
        lower_formula(lowering, directive, subject);
    }
    add_directive(lowering, directive, false);
}
