// Atoms are shared by hashing, so the same operation on the same values is the same variable.
#include "backend/algebraic/poly/algebra.h"
#include "base/budget.h"

// Every walk over atoms recurses; this keeps it far inside the stack.
enum { DEEPEST_ATOM = 40000 };

// Of the part without coins, all that matters is whether it is secret. Groups bound the depth.
static void inherit(Algebra *algebra, Variable *atom, Poly operand, VariableVector *with_coins) {
    for (int coins = 0; coins < 2; coins++)
        FOR_TERMS(term, poly_part(algebra, operand, coins ? WITH_COINS : COIN_FREE)) {
            if (!coins && atom->is_secret) break;
            const Monomial monomial = algebra->monomials.items[term.monomial];
            budget_tick(1);
            for (size_t i = 0; i < monomial.count; i++) {
                Variable *variable = monomial.factors[i].variable;
                atom->is_secret |= variable->is_secret;
                atom->is_stale |= variable->is_stale;
                if (variable->has_coins) PUSH(algebra->scratch, *with_coins, variable);
            }
        }
    for (size_t i = 0; i < operand.count; i++) {
        const size_t depth =
            algebra->groups.items[operand.entries[i].key / (operand.ring->is_bits ? 1 : GROUP_SIZE)]
                .depth;
        if (depth >= atom->depth) atom->depth = depth + 1;
    }
}

static Variable *add_atom(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    assert(count > 0);
    Variable atom = {VARIABLE_ATOM, .owner = OWNER_NONE, .op = op};
    VariableVector with_coins = {0};
    for (size_t i = 0; i < count; i++) {
        PUSH(algebra->arena, atom.operands, poly_keep(algebra, operands[i]));
        inherit(algebra, &atom, operands[i], &with_coins);
        const size_t last_pick = poly_last_pick(algebra, operands[i]);
        if (last_pick > atom.last_pick) atom.last_pick = last_pick;
    }
    if (atom.depth > DEEPEST_ATOM)
        halt_with(algebra->halt, HALT_UNSUPPORTED, (Span){0},
                  "its values are nested more than %d operations deep", DEEPEST_ATOM);
    algebra->has_reciprocals |= is_reciprocal(&atom);
    atom.has_coins = with_coins.count > 0;
    atom.is_bounded = atom_bounds(algebra, &atom, &atom.range);
    Variable *made = variable_new(algebra, atom);
    for (size_t i = 0; i < with_coins.count; i++)
        PUSH(algebra->arena, with_coins.items[i]->atoms_using, made);
    return made;
}

static uint64_t poly_hash(Poly poly) {
    uint64_t hash = int_hash(poly.ring->size);
    for (size_t i = 0; i < poly.count; i++)
        hash = hash_mix(hash + poly.entries[i].key, poly.ring->is_bits
                                                        ? poly.entries[i].mask
                                                        : int_hash(poly.entries[i].coefficient));
    return hash;
}

static uint64_t atom_hash(ExprKind op, const Poly *operands, size_t count) {
    uint64_t hash = op;
    for (size_t i = 0; i < count; i++) hash = hash_mix(hash, poly_hash(operands[i]));
    return hash;
}

static Variable *find_atom(const Algebra *algebra, uint64_t hash, ExprKind op, const Poly *operands,
                           size_t count) {
    IndexProbe probe = index_probe(&algebra->atoms, hash);
    for (size_t at = 0; index_next(&probe, &at);) {
        Variable *known = algebra->variables.items[at];
        bool same = known->op == op && known->operands.count == count;
        for (size_t i = 0; same && i < count; i++)
            same = poly_equal(known->operands.items[i], operands[i]);
        if (same) return known;
    }
    return NULL;
}

Variable *atom_known(const Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    return find_atom(algebra, atom_hash(op, operands, count), op, operands, count);
}

Variable *atom_of(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    const uint64_t hash = atom_hash(op, operands, count);
    Variable *atom = find_atom(algebra, hash, op, operands, count);
    if (atom) return atom;
    atom = add_atom(algebra, op, operands, count);
    index_add(algebra->arena, &algebra->atoms, hash, atom->id);
    return atom;
}

const Subgroup *subgroup_of(const Algebra *algebra, const Variable *variable) {
    if (!is_atom(variable, EXPR_POWMOD)) return NULL;
    const Poly *operands = variable->operands.items;
    Int base, modulus;
    if (!poly_is_constant(operands[0], &base) || !poly_is_constant(operands[2], &modulus))
        return NULL;
    for (size_t i = 0; i < algebra->subgroups.count; i++) {
        const Subgroup *group = algebra->subgroups.items[i];
        if (operands[1].ring == group->exponents && int_equal(base, group->generator) &&
            int_equal(modulus, group->modulus))
            return group;
    }
    return NULL;
}

Poly poly_of_atom(Algebra *algebra, const Variable *atom) {
    return poly_variable(algebra, atom->is_bit ? algebra->bits : algebra->integers, atom);
}

Poly poly_opened(const Algebra *algebra, Poly poly) {
    const Variable *name = poly_as_variable(algebra, poly);
    return is_atom(name, EXPR_ALIAS) && !name->is_share
               ? poly_opened(algebra, name->operands.items[0])
               : poly;
}
