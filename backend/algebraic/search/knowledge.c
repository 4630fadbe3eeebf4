// What is known stays so. That an atom is unknown is remembered until the next addition.
#include "backend/algebraic/search/knowledge.h"
#include "base/budget.h"

static const size_t KNOWN = SIZE_MAX;

static size_t *mark_of(Knowledge *knowledge, const Variable *variable) {
    while (knowledge->marks.count <= variable->id)
        PUSH(knowledge->algebra->arena, knowledge->marks, 0);
    return &knowledge->marks.items[variable->id];
}

static GroupMarks *marks_of_group(Knowledge *knowledge, size_t group) {
    while (knowledge->groups.count <= group)
        PUSH(knowledge->algebra->arena, knowledge->groups, (GroupMarks){0});
    return &knowledge->groups.items[group];
}

void knowledge_add(Knowledge *knowledge, const Variable *variable) {
    *mark_of(knowledge, variable) = KNOWN;
    knowledge->additions++;
    knowledge->coin_free_additions += !variable->has_coins;
    marks_of_group(knowledge, variable->monomial / GROUP_SIZE)->unknown &=
        ~((uint64_t)1 << variable->monomial % GROUP_SIZE);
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

static bool is_unknown_monomial(Knowledge *knowledge, size_t number) {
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

// A lone coin becomes known only by being added, and what has no coins only through what has none.
static uint64_t unknown_in_group(Knowledge *knowledge, size_t group, uint64_t asked) {
    const MonomialClass kind = knowledge->algebra->groups.items[group].kind;
    const size_t additions = kind == CLASS_COIN    ? 0
                             : kind == CLASS_MIXED ? knowledge->additions
                                                   : knowledge->coin_free_additions;
    GroupMarks *marks = marks_of_group(knowledge, group);
    if (marks->additions != additions) *marks = (GroupMarks){marks->known, 0, additions};
    for (uint64_t open = asked & ~(marks->known | marks->unknown); open; open &= open - 1) {
        const size_t bit = (size_t)__builtin_ctzll(open);
        *(is_unknown_monomial(knowledge, group * GROUP_SIZE + bit) ? &marks->unknown
                                                                   : &marks->known) |= (uint64_t)1
                                                                                       << bit;
    }
    return asked & marks->unknown;
}

Poly knowledge_strip(Knowledge *knowledge, Poly poly) {
    Entry *entries = arena_alloc(knowledge->algebra->scratch, poly.count, sizeof *entries);
    size_t count = 0;
    budget_tick(poly.ring->is_bits + poly.count);
    for (size_t i = 0; i < poly.count; i++) {
        Entry entry = poly.entries[i];
        if (poly.ring->is_bits) entry.mask = unknown_in_group(knowledge, entry.key, entry.mask);
        if (poly.ring->is_bits ? entry.mask != 0 : is_unknown_monomial(knowledge, entry.key))
            entries[count++] = entry;
    }
    return (Poly){poly.ring, count, entries};
}

bool is_unknown_coin(void *knowledge, Variable *coin) {
    return !knowledge_has(knowledge, coin);
}
