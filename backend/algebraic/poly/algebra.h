// Values as sparse polynomials, and their plain arithmetic. Nothing here depends on a tactic.
//
// A variable is a number: an input, a coin, or an *atom*, which is any other operation on values.
// In a polynomial it stands for its image in that polynomial's ring, and the polynomial's own value
// is the least natural representative. Equal polynomials have equal values; the converse may fail.
//
// Results live in `scratch` until algebra_tidy, and poly_keep copies one that must last. Large
// coefficients, variables and monomials last as long as the algebra.
#ifndef SPC_BACKEND_ALGEBRAIC_POLY_ALGEBRA_H
#define SPC_BACKEND_ALGEBRAIC_POLY_ALGEBRA_H

#include "backend/algebraic/poly/ring.h"
#include "backend/passes/halt.h"
#include "sem/ir/interval.h"

// Monomials are numbered, 0 being the constant 1. Over the bits an entry holds a whole group of 64:
// a wire of a large circuit is a sum of thousands.
enum { GROUP_SIZE = 64 };

typedef struct {
    size_t key; // a monomial, or over the bits a group
    union {
        Int coefficient;
        uint64_t mask;
    };
} Entry;

typedef struct {
    const Ring *ring;
    size_t count;
    const Entry *entries; // by ascending key, and none is 0
} Poly;

typedef VECTOR(Poly) PolyVector;

typedef enum { VARIABLE_INPUT, VARIABLE_COIN, VARIABLE_ATOM } VariableKind;

// Whose coin it is. A shared one stands for the same final value in both programs.
typedef enum { OWNER_SPEC, OWNER_IMPL, OWNER_BOTH, OWNER_NONE } Owner;

static inline bool is_one_program(Owner owner) {
    return owner == OWNER_SPEC || owner == OWNER_IMPL;
}

typedef struct Variable {
    VariableKind kind;
    size_t id, monomial, depth; // `monomial` is the variable alone
    Interval range;             // holds in every run; `low` and `high` only if `is_bounded`
    bool is_bounded, is_bit;
    bool has_coins, is_secret; // it depends on a coin, or on a hidden input
    const Cell
        *cell; // of an input, or the one that a shared coin stands for; NULL if that is an order
    // A cheat's *pick* is an input that she knows, and picks are numbered from 1 in order of time.
    // This is the latest that the variable is or depends on; or 0.
    size_t last_pick;

    Owner owner;
    Int size;       // a coin is uniform on 0..size-1; 0 if it is some other source of randomness
    bool is_unit;   // it is uniform on 1..size instead, the units of a field
    bool is_tossed; // by the program itself, and not made by a substitution
    bool is_scaled, is_fixed; // it was made to stand for a product, or for a masked value
    bool is_share;            // an ALIAS for what an atomic block has masked, which must stay whole

    // An atom is 0 where its operator faults. ALIAS is a *name* for its operand's value. MAP is a
    // draw, whose first operand is a source of randomness that stands for the outcome.
    // INVERSE of one operand is its *reciprocal* in that operand's field: the inverse, or 1 for 0.
    // EQUAL compares with 0, and AND has any number of bits: these two are the *tests*.
    // A TABLE is only ever an operand, and the index of an INDEX is always within it.
    // The last operand of these is the length n of a permutation, and their value is its code:
    // COMPOSED is the first after the second; INVERTED is the inverse; and ARRANGED begins with the
    // items of a table, unless two are equal. LOGARITHM has a constant, a base and a modulus.
    ExprKind op;
    PolyVector operands;
    Poly assumed; // the constant that the assumption makes it; no ring if there is none

    uint64_t shape;          // see lookups.c; or 0
    bool has_distinct_items; // of a TABLE, once that has been shown
    bool is_plain;           // of a TABLE: a look-up has found nothing that its items share

    bool is_stale;   // it is, or depends on, a coin that has been replaced
    Poly definition; // of a replaced coin
    Poly current;    // a stale variable's value as it was last rewritten; no ring if never
    SizeVector monomials_using;
    VECTOR(struct Variable *) atoms_using;

    uint64_t visited_at, valued_at;
    Rat value;
} Variable;

typedef VECTOR(Variable *) VariableVector;

typedef struct {
    Variable *variable;
    size_t exponent;
} Factor;

typedef struct {
    size_t count;
    const Factor *factors; // by ascending id
} Monomial;

// All the monomials of a group are of one class.
typedef enum { CLASS_PLAIN, CLASS_NAME, CLASS_COIN, CLASS_MIXED, CLASS_COUNT } MonomialClass;

typedef struct {
    MonomialClass kind; // no coins; an ALIAS without coins; one coin alone; or any other
    uint64_t stale;
    size_t depth;                       // of the deepest atom in any of them
    uint64_t valued_at, valued, values; // over the bits, in that valuation
} Group;

// Coins that are replaced together, by others that have as many values in all.
typedef struct {
    enum { REGROUP_RENUMBER, REGROUP_PACK, REGROUP_COMPOSE } kind;
    VariableVector replaced, fresh;
} Regrouping;

// The powers of the generator modulo a prime. There is one for each element of a prime field.
typedef struct {
    Int modulus, generator;
    const Ring *exponents;
} Subgroup;

// `fresh` is `value`, which was a unit times `replaced` plus something else. If it `scales`,
// `fresh` is instead `replaced` times `value`, wherever that is not 0. In a regrouping they are the
// first of their lists, and `value` is that of a lone fresh coin.
typedef struct {
    Variable *fresh, *replaced;
    Poly value;
    bool scales;
    const Regrouping *regrouping; // or NULL
} Substitution;

typedef struct {
    Arena *arena, *scratch;
    Halt *halt;
    bool has_reciprocals;
    size_t pick_count;
    size_t shortest_order; // the least length of a permutation that has been met; or 0

    const Ring *integers, *bits;
    VECTOR(struct RingEntry *) rings;
    VECTOR(Int) moduli, polynomials; // that the programs use, the commonest polynomial first

    VariableVector variables;
    Index atoms;
    VECTOR(Monomial) monomials;
    Index monomial_index;
    VECTOR(Group) groups;
    size_t next_monomial[CLASS_COUNT];

    StringSet tables; // the functions that have been interpolated, and their coefficients
    VECTOR(const Int *) coefficients;

    PointerSet tests; // that have been split on, and two restrictions for where each passes
    VECTOR(struct Restriction *) passes;

    VECTOR(const Subgroup *) subgroups;
    bool has_hard_logarithms; // their values are not known, so valuations may be wrong

    VECTOR(Substitution) substitutions;
    VECTOR(void *) garbage;
    uint64_t visit, valuation;
    size_t rewrite_depth;
} Algebra;

// For FOR_TERMS.
typedef struct {
    Poly poly;
    size_t at;
    uint64_t rest;
    size_t monomial;
    Int coefficient;
} TermCursor;

static inline bool next_term(TermCursor *cursor) {
    if (!cursor->rest && cursor->at == cursor->poly.count) return false;
    if (!cursor->poly.ring->is_bits) {
        cursor->monomial = cursor->poly.entries[cursor->at].key;
        cursor->coefficient = cursor->poly.entries[cursor->at++].coefficient;
        return true;
    }
    if (!cursor->rest) cursor->rest = cursor->poly.entries[cursor->at++].mask;
    cursor->monomial = cursor->poly.entries[cursor->at - 1].key * GROUP_SIZE +
                       (size_t)__builtin_ctzll(cursor->rest);
    cursor->coefficient = INT_ONE;
    cursor->rest &= cursor->rest - 1;
    return true;
}

#define FOR_TERMS(term, polynomial)                                                                \
    for (TermCursor term = {.poly = (polynomial)}; next_term(&(term));)

// rings.c. Words of one size have a *usual* ring: the commonest field of that size, if any.
const Ring *ring_of(Algebra *algebra, RingKind kind, Int size);
// GF(2**k), given by an irreducible polynomial of degree k, from 2 up.
const Ring *binary_field(Algebra *algebra, Int polynomial);
// For a size that is a power of two, the ring that the programs seem to mean.
const Ring *ring_preferred(Algebra *algebra, Int size);
// Whether it is a field, other than the bits.
bool ring_is_field(const Ring *ring);
// The usual field of that size, if the programs work in one; or NULL.
const Ring *field_in_use(Algebra *algebra, Int size);

// algebra.c
Algebra *algebra_new(Halt *halt);
void algebra_tidy(Algebra *algebra);
// A copy that lasts until it is given to poly_release, and then until algebra_tidy.
Poly poly_hold(Poly poly);
void poly_release(Algebra *algebra, Poly poly);
Poly poly_keep(Algebra *algebra, Poly poly);
// A copy that lasts as long as that arena, and the algebra.
Poly poly_in(Arena *arena, Poly poly);
Variable *variable_new(Algebra *algebra, Variable variable);
Variable *coin_new(Algebra *algebra, Owner owner, Int size, bool is_unit);
// The next pick, of a value for the cell.
Variable *pick_new(Algebra *algebra, Owner owner, const Cell *cell);
// Whether the coin is uniform on the whole ring.
bool coin_fills(const Variable *coin, const Ring *ring);
// The same, or on all its units.
bool coin_spans(Algebra *algebra, const Variable *coin, const Ring *field);
size_t monomial_number(Algebra *algebra, const Factor *factors, size_t count);
size_t monomial_product(Algebra *algebra, const Ring *ring, size_t a, size_t b);
// The variable that a monomial is, alone; or NULL.
Variable *monomial_variable(const Algebra *algebra, size_t monomial);
// The first over the second; SIZE_MAX if that is no monomial.
size_t monomial_quotient(Algebra *algebra, size_t dividend, size_t divisor);
// Whether the variable is always an element of the ring, as it stands.
bool variable_fits(const Variable *variable, const Ring *ring);
// Appends each variable that the polynomial depends on, and that has not been met since `visit` was
// last raised. With `coins_only` it passes over what has no coins.
void gather_variables(Algebra *algebra, Poly poly, bool coins_only, VariableVector *found);
// These raise `visit` first. The second gathers the coins, and the atoms that have any.
VariableVector variables_under(Algebra *algebra, Poly poly);
VariableVector coins_under(Algebra *algebra, Poly poly);

// poly.c. Operands are over one ring, and a coefficient or a scale is an element of it.
Poly poly_term(Algebra *algebra, const Ring *ring, size_t monomial, Int coefficient);
Poly poly_constant(Algebra *algebra, const Ring *ring, Int value);
Poly poly_of_integer(Algebra *algebra, Int value);
// 1 where the bit is 0.
Poly poly_opposite(Algebra *algebra, Poly bit);
Poly poly_variable(Algebra *algebra, const Ring *ring, const Variable *variable);
// a + scale × b
Poly poly_add(Algebra *algebra, Poly a, Int scale, Poly b);
Poly poly_subtract(Algebra *algebra, Poly a, Poly b);
Poly poly_scale(Algebra *algebra, Int scale, Poly poly);
Poly poly_sum(Algebra *algebra, const Ring *ring, const Poly *polys, size_t count);
// The product, multiplied out.
Poly poly_expand(Algebra *algebra, Poly a, Poly b);
// The terms whose monomials are of the classes in `classes`, a bit for each.
Poly poly_part(Algebra *algebra, Poly poly, unsigned classes);
bool poly_has(const Algebra *algebra, Poly poly, unsigned classes);
enum {
    COIN_FREE = 1 << CLASS_PLAIN | 1 << CLASS_NAME,
    LONE_COINS = 1 << CLASS_COIN,
    MIXED = 1 << CLASS_MIXED,
    WITH_COINS = LONE_COINS | MIXED
};
// The terms that the monomial divides, divided by it.
Poly poly_quotient(Algebra *algebra, Poly poly, size_t monomial);
Int poly_coefficient(Poly poly, size_t monomial);
size_t poly_length(Poly poly);
bool poly_is_constant(Poly poly, Int *value);
// The variable whose value the polynomial has, if it is just that; or NULL.
Variable *poly_as_variable(const Algebra *algebra, Poly poly);
bool poly_equal(Poly a, Poly b);
// Divided by its first coefficient that is a unit, the constant aside; that goes into `*scale`.
Poly poly_monic(Algebra *algebra, Poly poly, Int *scale);

static inline Poly poly_zero(const Ring *ring) {
    return (Poly){ring, 0, NULL};
}

// atom.c
Variable *atom_of(Algebra *algebra, ExprKind op, const Poly *operands, size_t count);
// The same, but NULL if there is none yet.
Variable *atom_known(const Algebra *algebra, ExprKind op, const Poly *operands, size_t count);

static inline bool is_atom(const Variable *variable, ExprKind op) {
    return variable && variable->kind == VARIABLE_ATOM && variable->op == op;
}

static inline bool is_pick(const Variable *variable) {
    return variable->kind == VARIABLE_INPUT && variable->last_pick;
}

static inline bool is_name_in(const Variable *variable, const Ring *ring) {
    return is_atom(variable, EXPR_ALIAS) && variable->operands.items[0].ring == ring;
}

static inline bool is_reciprocal(const Variable *variable) {
    return is_atom(variable, EXPR_INVERSE) && variable->operands.count == 1;
}

// Of an atom about permutations.
static inline size_t order_length(const Variable *atom) {
    return (size_t)int_small(poly_coefficient(atom->operands.items[atom->operands.count - 1], 0));
}

// The group of which the variable is a power, with its exponent in that group's ring; or NULL.
const Subgroup *subgroup_of(const Algebra *algebra, const Variable *variable);
Poly poly_of_atom(Algebra *algebra, const Variable *atom);
// The same value, which is not just a name.
Poly poly_opened(const Algebra *algebra, Poly poly);

// terms.c
size_t poly_last_pick(const Algebra *algebra, Poly poly);
bool poly_is_secret(const Algebra *algebra, Poly poly);
// A monomial, and the polynomial that multiplies it.
typedef struct {
    size_t monomial;
    Poly coefficient;
} Collected;

typedef VECTOR(Collected) Collection;
typedef bool VariableTest(const void *context, const Variable *variable);
// As a polynomial in the variables that pass the test, whose coefficients have all the others.
Collection poly_collect(Algebra *algebra, Poly poly, VariableTest *is_main, const void *context);
// Whether the variable is a term of its own with a unit coefficient, is nowhere else in the
// polynomial, and is not reduced by its ring. Each value of the rest then has one root at most.
bool poly_isolates(Algebra *algebra, Poly poly, const Variable *variable);
// The value that such a variable has where the polynomial is 0.
Poly poly_root(Algebra *algebra, Poly poly, const Variable *variable);

// bounds.c. These return false if no bounds are known; `integer` is set in any case.
bool poly_bounds(Algebra *algebra, Poly poly, Interval *range);
bool atom_bounds(Algebra *algebra, const Variable *atom, Interval *range);
bool poly_is_integer(const Algebra *algebra, Poly poly);
// Whether its value is always an element of the ring, as it stands.
bool poly_fits(Algebra *algebra, Poly poly, const Ring *ring);
// Whether the variable is never 0 in the ring, and neither is a product of such.
bool is_never_zero(const Variable *variable, const Ring *ring);
// The greatest monomial of such variables that divides every term.
size_t poly_common_units(Algebra *algebra, Poly poly);
// Divided by that, so it is 0 just where it was.
Poly poly_without_units(Algebra *algebra, Poly poly);

// valuation.c: the values at one point. An input or coin that has not been set is 0. A
// variable may not be given another value once it has been read.
void valuation_begin(Algebra *algebra);
void variable_set(const Algebra *algebra, Variable *variable, Rat value);
Rat variable_value(Algebra *algebra, Variable *variable);
Rat poly_value(Algebra *algebra, Poly poly);
Rat operator_value(Algebra *algebra, ExprKind op, const Poly *operands, size_t count);
// The same, given the values of the first three operands. The items of a table are worked out.
Rat operator_value_at(Algebra *algebra, ExprKind op, const Poly *operands, size_t count,
                      const Rat values[3]);

#endif
