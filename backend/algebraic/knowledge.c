// What is known stays so. That an atom is unknown is remembered until the next addition.
#include "backend/algebraic/knowledge.h"
#include "base/budget.h"

static const size_t KNOWN = SIZE_MAX;

static size_t *mark_of(Knowledge *knowledge, const Variable *variable) {
    while (knowledge->marks.count <= variable->id)
        PUSH(knowledge->algebra->arena, knowledge->marks, 0);
    return &knowledge->marks.items[variable->id];
}

void knowledge_add(Knowledge *knowledge, const Variable *variable) {
    *mark_of(knowledge, variable) = KNOWN;
    knowledge->additions++;
    knowledge->has_secrets |= variable->is_secret;
}

bool knowledge_has(Knowledge *knowledge, const Variable *variable) {
    if (variable->is_secret ? !knowledge->has_secrets : !variable->has_coins)
        return !variable->is_secret;
    const size_t mark = *mark_of(knowledge, variable);
    if (variable->kind != VARIABLE_ATOM)
        return mark == KNOWN ||
               (variable->kind == VARIABLE_COIN && variable->owner == knowledge->tosses);
    if (mark > knowledge->additions) return mark == KNOWN;
    bool known = true;
    for (size_t i = 0; known && i < variable->operands.count; i++)
        known = knowledge_covers(knowledge, variable->operands.items[i]);
    *mark_of(knowledge, variable) = known ? KNOWN : knowledge->additions + 1;
    return known;
}

static bool is_unknown_monomial(void *context, size_t number) {
    Knowledge *knowledge = context;
    const Monomial monomial = knowledge->algebra->monomials.items[number];
    for (size_t i = 0; i < monomial.count; i++)
        if (!knowledge_has(knowledge, monomial.factors[i].variable)) return true;
    return false;
}

bool knowledge_covers(Knowledge *knowledge, Poly poly) {
    budget_tick(1);
    FOR_TERMS(term, poly) if (is_unknown_monomial(knowledge, term.monomial)) return false;
    return true;
}

Poly knowledge_strip(Knowledge *knowledge, Poly poly) {
    return poly_filter(knowledge->algebra, poly, is_unknown_monomial, knowledge);
}

bool is_unknown_coin(void *knowledge, Variable *coin) {
    return !knowledge_has(knowledge, coin);
}
