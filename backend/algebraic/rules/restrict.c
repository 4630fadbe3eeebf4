// Values in place of variables, in every atom as well. The values may come from a guard that is
// taken to be true: each of its equations gives one variable in terms of those that are still free,
// so no definition leads back to itself. What has been worked out is remembered until the next
// definition.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

typedef struct {
    Poly definition; // no ring if there is none
    bool is_final;   // nothing is put into the definition
    Poly value;      // no ring if the variable stays as it is
    size_t as_of;    // the count of definitions when that was found
} Binding;

struct Restriction {
    const Rules *rules;
    Arena *arena;
    PointerSet variables;
    VECTOR(Binding) bindings;
    size_t definitions;
    bool is_substitution; // its definition is no equation, so it is not applied to what it has made
};

Restriction *restriction_new(const Rules *rules, Arena *arena) {
    return arena_copy(arena, &(Restriction){rules, arena}, 1, sizeof(Restriction));
}

// Valid until the next call.
static Binding *binding_of(Restriction *restriction, const Variable *variable) {
    const size_t number = pointer_set_add(restriction->arena, &restriction->variables, variable);
    if (number == restriction->bindings.count)
        PUSH(restriction->arena, restriction->bindings, (Binding){{0}});
    return &restriction->bindings.items[number];
}

static void define(Restriction *restriction, const Variable *variable, Poly value, bool is_final) {
    *binding_of(restriction, variable) = (Binding){poly_in(restriction->arena, value), is_final};
    restriction->definitions++;
}

void restrict_to(Restriction *restriction, const Variable *variable, Poly value) {
    define(restriction, variable, value, true);
}

void restrict_to_constant(Restriction *restriction, const Variable *variable, Rat value) {
    restrict_to(restriction, variable, poly_of_value(restriction->rules, value));
}

bool is_restricted(const Restriction *restriction, const Variable *variable) {
    const size_t number = pointer_set_find(&restriction->variables, variable);
    return number < restriction->bindings.count &&
           restriction->bindings.items[number].definition.ring;
}

// No ring if no operand changes. A reciprocal's field is that of its operand.
static Poly rebuilt(Restriction *restriction, const Variable *atom) {
    const Rules *rules = restriction->rules;
    Poly *operands = NEW_ARRAY(rules->algebra->scratch, Poly, atom->operands.count);
    bool has_changed = false;
    for (size_t i = 0; i < atom->operands.count; i++) {
        const Poly operand = atom->operands.items[i];
        operands[i] = restricted(restriction, operand);
        if (is_reciprocal(atom)) operands[i] = poly_convert(rules, operands[i], operand.ring);
        has_changed |= !poly_equal(operands[i], operand);
    }
    if (!has_changed) return (Poly){0};
    const Poly value = poly_operate(rules, atom->op, operands, atom->operands.count);
    const Variable *same = PROVIDED("the definitions are equations", !restriction->is_substitution)
                               ? poly_as_variable(rules->algebra, value)
                               : NULL;
    const Poly assumed = same ? binding_of(restriction, same)->definition : (Poly){0};
    return assumed.ring && poly_is_constant(assumed, &(Int){0}) ? assumed : value;
}

// No ring if the variable stays as it is.
static Poly value_of(Restriction *restriction, const Variable *variable) {
    if (variable->kind != VARIABLE_ATOM && !is_restricted(restriction, variable)) return (Poly){0};
    const Binding known = *binding_of(restriction, variable);
    if (known.is_final) return known.definition;
    if (known.as_of == restriction->definitions) return known.value;
    const Poly value = poly_in(restriction->arena, known.definition.ring
                                                       ? restricted(restriction, known.definition)
                                                       : rebuilt(restriction, variable));
    Binding *binding = binding_of(restriction, variable);
    binding->value = value;
    binding->as_of = restriction->definitions;
    return value;
}

static bool changes(Restriction *restriction, size_t number) {
    const Monomial monomial = restriction->rules->algebra->monomials.items[number];
    budget_tick(2 * monomial.count);
    for (size_t i = 0; i < monomial.count; i++)
        if (value_of(restriction, monomial.factors[i].variable).ring) return true;
    return false;
}

static Poly restricted_term(Restriction *restriction, const TermCursor *term) {
    const Rules *rules = restriction->rules;
    Algebra *algebra = rules->algebra;
    const Ring *ring = term->poly.ring;
    const Monomial monomial = algebra->monomials.items[term->monomial];
    Poly product = poly_term(algebra, ring, 0, term->coefficient);
    for (size_t i = 0; i < monomial.count && product.count; i++) {
        const Factor factor = monomial.factors[i];
        const Poly value = value_of(restriction, factor.variable),
                   base = value.ring ? poly_convert(rules, value, ring)
                                     : poly_variable(algebra, ring, factor.variable);
        product = poly_multiply(rules, product, poly_power(rules, base, factor.exponent));
    }
    return product;
}

Poly restricted(Restriction *restriction, Poly poly) {
    Algebra *algebra = restriction->rules->algebra;
    if (!restriction->definitions) return poly;
    const Variable *alone = poly_as_variable(algebra, poly);
    if (alone) return value_of(restriction, alone).ring ? value_of(restriction, alone) : poly;
    PolyVector terms = {0};
    FOR_TERMS(term, poly) {
        if (!changes(restriction, term.monomial)) continue;
        PUSH(algebra->scratch, terms,
             poly_subtract(algebra, restricted_term(restriction, &term),
                           poly_term(algebra, poly.ring, term.monomial, term.coefficient)));
    }
    return poly_add(algebra, poly, INT_ONE, poly_sum(algebra, poly.ring, terms.items, terms.count));
}

Poly poly_substituted(const Rules *rules, Poly poly, const Variable *variable, Poly value) {
    Restriction *restriction = restriction_new(rules, rules->algebra->scratch);
    restriction->is_substitution = true;
    restrict_to(restriction, variable, value);
    return poly_convert(rules, restricted(restriction, poly), poly.ring);
}

static bool is_later(const Variable *a, const Variable *b) {
    return a->last_pick != b->last_pick ? a->last_pick > b->last_pick : a->id > b->id;
}

// restrict: x, where u × x + f = 0 ↦ -f / u
static bool solve(Restriction *restriction, Poly zero, size_t earliest) {
    const Rules *rules = restriction->rules;
    Algebra *algebra = rules->algebra;
    const Variable *best = NULL;
    zero = poly_unname(rules, restricted(restriction, zero));
    for (size_t at = zero.count; at-- > 0;)
        FOR_TERMS(term, ((Poly){zero.ring, 1, zero.entries + at})) {
            const Variable *variable = monomial_variable(algebra, term.monomial);
            if (variable && variable->kind != VARIABLE_ATOM && variable->last_pick >= earliest &&
                (!best || is_later(variable, best)) && poly_isolates(algebra, zero, variable))
                best = variable;
        }
    if (best)
        define(restriction, best, fired(rules, RULE_RESTRICT, poly_root(algebra, zero, best)),
               false);
    return best != NULL;
}

bool restrict_by_root(Restriction *restriction, Poly zero, size_t after) {
    return solve(restriction, zero, after + 1);
}

static void take_as_true(Restriction *restriction, const Variable *bit, bool solves_any) {
    Algebra *algebra = restriction->rules->algebra;
    if (is_atom(bit, EXPR_EQUAL)) {
        assert(!bit->operands.items[1].count);
        solve(restriction, bit->operands.items[0], !solves_any);
    }
    for (size_t i = 0; i < bit->operands.count; i++)
        if (PROVIDED("only a conjunction or a name says that its operands are true",
                     bit->op == EXPR_AND || bit->op == EXPR_ALIAS))
            restrict_by(restriction, bit->operands.items[i], solves_any);
    if (!is_restricted(restriction, bit))
        restrict_to(restriction, bit, poly_constant(algebra, algebra->bits, INT_ONE));
}

// A sum of bits is 1 only if each factor that all its terms have is.
void restrict_by(Restriction *restriction, Poly bit, bool solves_any) {
    const Rules *rules = restriction->rules;
    Algebra *algebra = rules->algebra;
    bit = poly_convert(rules, restricted(restriction, bit), algebra->bits);
    const Variable *opposite = poly_as_variable(algebra, poly_opposite(algebra, bit));
    if (opposite) restrict_to(restriction, opposite, poly_zero(algebra->bits));
    TermCursor first = {.poly = bit};
    if (!next_term(&first)) return;
    const Monomial monomial = algebra->monomials.items[first.monomial];
    for (size_t i = 0; i < monomial.count; i++) {
        const Variable *factor = monomial.factors[i].variable;
        if (PROVIDED("every term has the factor",
                     poly_length(poly_quotient(algebra, bit, factor->monomial)) ==
                         poly_length(bit)))
            take_as_true(restriction, factor, solves_any);
    }
}
