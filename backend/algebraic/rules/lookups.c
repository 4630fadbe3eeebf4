// Looking an item up at an index that varies, without a case for each index.
//
// The items of an array that a comprehension has filled are alike but for a constant, or a
// variable, here and there. So they are cut into *columns*, with one piece from each item, and each
// column is looked up by itself: down through the operands of atoms, to the constants and the
// variables that differ. The columns add up to the items however they are cut, so shapes only guide
// the cutting. An item that is unlike the rest leaves a *hole* in each column, and is put right
// afterwards.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

enum { DEEPEST_COLUMN = 12, MOST_ODD_ITEMS = 3 };

typedef struct {
    const Rules *rules;
    size_t count; // of each column; a hole has no ring
    Poly index;
    size_t depth;
} LookUp;

Poly poly_table(const Rules *rules, const Poly *items, size_t count) {
    Algebra *algebra = rules->algebra;
    Poly *own = NEW_ARRAY(algebra->scratch, Poly, count);
    for (size_t i = 0; i < count; i++)
        own[i] = items[i].ring ? poly_as_operand(rules, items[i]) : poly_zero(algebra->integers);
    return poly_variable(algebra, algebra->integers, atom_of(algebra, EXPR_TABLE, own, count));
}

Poly poly_below(const Rules *rules, Poly place, size_t count) {
    Algebra *algebra = rules->algebra;
    Interval range;
    if (count == 1) return poly_zero(algebra->integers);
    if (!poly_bounds(algebra, place, &range) ||
        !PROVIDED("the least place is in the array", rat_below(range.low, count)) ||
        !PROVIDED("the greatest place is in the array", rat_below(range.high, count)))
        place = poly_convert(rules, place, ring_of(algebra, RING_MODULAR, int_of_size(count)));
    return poly_as_operand(rules, place);
}

Poly poly_entry(const Rules *rules, Poly table, Poly index) {
    Algebra *algebra = rules->algebra;
    const PolyVector items = poly_as_variable(algebra, table)->operands;
    Int place;
    index = poly_below(rules, index, items.count);
    if (poly_is_constant(index, &place)) return items.items[int_small(place)];
    return poly_of_atom(algebra, atom_of(algebra, EXPR_INDEX, (Poly[]){table, index}, 2));
}

static Poly listed(LookUp look_up, const Poly *items) {
    const Poly table = poly_table(look_up.rules, items, look_up.count);
    poly_as_variable(look_up.rules->algebra, table)->is_plain = true;
    return poly_entry(look_up.rules, table, look_up.index);
}

static size_t first_item(LookUp look_up, const Poly *items, size_t from) {
    while (from < look_up.count && !items[from].ring) from++;
    return from;
}

static bool are_all_equal(LookUp look_up, const Poly *items) {
    const size_t first = first_item(look_up, items, 0);
    budget_tick(look_up.count / 4);
    for (size_t i = first; i < look_up.count; i++)
        if (items[i].ring && !poly_equal(items[i], items[first])) return false;
    return true;
}

// Among words, only a slope of 1 is tried.
static Poly look_up_constants(LookUp look_up, const Ring *ring, const Poly *items) {
    Algebra *algebra = look_up.rules->algebra;
    Arena *arena = algebra->scratch;
    const size_t first = first_item(look_up, items, 0),
                 next = first_item(look_up, items, first + 1);
    if (are_all_equal(look_up, items)) return items[first];
    const Int start = poly_coefficient(items[first], 0),
              slope = ring->kind == RING_BINARY || next > first + 1
                          ? INT_ONE
                          : ring_add(arena, ring, poly_coefficient(items[next], 0),
                                     ring_negate(arena, ring, start));
    Int offset = INT_ZERO;
    for (size_t i = first; i < look_up.count; i = first_item(look_up, items, i + 1)) {
        const Int rise =
                      ring_multiply(arena, ring, slope, ring_reduce(arena, ring, int_of_size(i))),
                  own = ring_add(arena, ring, poly_coefficient(items[i], 0),
                                 ring_negate(arena, ring, rise));
        if (i == first) offset = own;
        if (!PROVIDED("the constants lie on one line", int_equal(own, offset)))
            return poly_convert(look_up.rules, listed(look_up, items), ring);
    }
    return poly_add(algebra, poly_constant(algebra, ring, offset), int_keep(algebra->arena, slope),
                    poly_convert(look_up.rules, look_up.index, ring));
}

static uint64_t monomial_shape(const Algebra *algebra, size_t number);

// A hash that leaves out constants and coefficients, and which input or coin is meant.
static uint64_t variable_shape(const Algebra *algebra, Variable *variable) {
    if (variable->shape) return variable->shape;
    uint64_t shape = hash_mix(variable->kind + 1, variable->op);
    if (variable->kind == VARIABLE_INPUT) shape = hash_mix(shape, variable->is_secret);
    if (is_atom(variable, EXPR_TABLE)) return variable->shape = hash_mix(shape, variable->id) | 1;
    for (size_t k = 0; k < variable->operands.count; k++) {
        shape = hash_mix(shape, k);
        FOR_TERMS(term, variable->operands.items[k])
        shape += term.monomial ? monomial_shape(algebra, term.monomial) : 0;
    }
    return variable->shape = shape | 1;
}

static uint64_t monomial_shape(const Algebra *algebra, size_t number) {
    const Monomial monomial = algebra->monomials.items[number];
    uint64_t shape = 0;
    budget_tick(1);
    for (size_t i = 0; i < monomial.count; i++)
        shape += hash_mix(variable_shape(algebra, monomial.factors[i].variable),
                          monomial.factors[i].exponent);
    return hash_mix(shape, monomial.count);
}

static Poly look_through(LookUp look_up, const Poly *items);

// Some operators take their last operand to be a constant, and a table is no value.
static bool may_vary(const Variable *atom, size_t operand) {
    const bool has_parameter =
        operator_form(atom->op) == FORM_TERNARY || atom->op == EXPR_GFINVERSE;
    return atom->op == EXPR_INDEX ? operand > 0
                                  : !has_parameter || operand + 1 < atom->operands.count;
}

static bool is_function(const Variable *atom) {
    return atom->kind == VARIABLE_ATOM && atom->op != EXPR_MAP && !atom->is_share &&
           operator_form(atom->op) != FORM_FORMULA && !is_reciprocal(atom);
}

static bool have_one_operator(LookUp look_up, const Variable *const *column,
                              const Variable *model) {
    for (size_t i = 0; i < look_up.count; i++) {
        const Variable *atom = column[i] ? column[i] : model;
        if (!is_function(atom) || atom->op != model->op ||
            atom->operands.count != model->operands.count)
            return false;
        for (size_t k = 0; k < atom->operands.count; k++)
            if (!may_vary(atom, k) &&
                !PROVIDED("the atoms have one table or modulus",
                          poly_equal(atom->operands.items[k], model->operands.items[k])))
                return false;
    }
    return true;
}

// look-up: [f(a0), f(a1), ...][i] ↦ f([a0, a1, ...][i])
static Poly look_up_variables(LookUp look_up, const Variable *const *column) {
    Algebra *algebra = look_up.rules->algebra;
    Poly *items = NEW_ARRAY(algebra->scratch, Poly, look_up.count);
    for (size_t i = 0; i < look_up.count; i++)
        if (column[i]) items[i] = poly_variable(algebra, algebra->integers, column[i]);
    const size_t first = first_item(look_up, items, 0);
    const Variable *model = column[first];
    if (are_all_equal(look_up, items)) return items[first];
    if (look_up.depth++ == DEEPEST_COLUMN || !have_one_operator(look_up, column, model))
        return listed(look_up, items);
    Poly *operands = NEW_ARRAY(algebra->scratch, Poly, model->operands.count);
    for (size_t k = 0; k < model->operands.count; k++) {
        for (size_t i = 0; i < look_up.count; i++)
            if (column[i]) items[i] = column[i]->operands.items[k];
        operands[k] = look_through(look_up, items);
    }
    return poly_operate(look_up.rules, model->op, operands, model->operands.count);
}

typedef struct {
    size_t item, monomial;
    Int coefficient;
    uint64_t shape; // 0 for a monomial that most items have
} Piece;

typedef VECTOR(Piece) Pieces;

// The items of one ring, as their terms.
typedef struct {
    const Ring *ring;
    bool *is_hole;
    size_t present;
    Pieces common; // by monomial
    Pieces *own;   // for each item, by shape
} Cut;

static int order_pieces(const void *left, const void *right) {
    const Piece *a = left, *b = right;
    if (a->shape != b->shape) return a->shape < b->shape ? -1 : 1;
    return a->monomial != b->monomial ? order_sizes(&a->monomial, &b->monomial)
                                      : order_sizes(&a->item, &b->item);
}

static Cut cut_items(LookUp look_up, const Ring *ring, const Poly *items) {
    Algebra *algebra = look_up.rules->algebra;
    Arena *arena = algebra->scratch;
    Cut cut = {ring, NEW_ARRAY(arena, bool, look_up.count),
               .own = NEW_ARRAY(arena, Pieces, look_up.count)};
    Pieces all = {0};
    for (size_t i = 0; i < look_up.count; i++) {
        cut.is_hole[i] = !items[i].ring;
        if (cut.is_hole[i]) continue;
        cut.present++;
        FOR_TERMS(term, items[i]) PUSH(arena, all, (Piece){i, term.monomial, term.coefficient});
    }
    budget_tick(4 * all.count);
    sort_items(all.items, all.count, sizeof(Piece), order_pieces);
    for (size_t first = 0, end = 0; first < all.count; first = end) {
        const size_t monomial = all.items[first].monomial;
        while (end < all.count && all.items[end].monomial == monomial) end++;
        const bool is_common = !monomial || 2 * (end - first) > cut.present;
        for (Piece *piece = all.items + first; piece < all.items + end; piece++) {
            if (!is_common) piece->shape = monomial_shape(algebra, monomial) | 1;
            PUSH(arena, *(is_common ? &cut.common : &cut.own[piece->item]), *piece);
        }
    }
    for (size_t i = 0; i < look_up.count; i++)
        sort_items(cut.own[i].items, cut.own[i].count, sizeof(Piece), order_pieces);
    return cut;
}

static int order_factors(const void *left, const void *right) {
    const Variable *a = ((const Factor *)left)->variable, *b = ((const Factor *)right)->variable;
    return a->shape != b->shape ? (a->shape < b->shape ? -1 : 1) : order_sizes(&a->id, &b->id);
}

static Monomial by_shape(Algebra *algebra, size_t number) {
    const Monomial monomial = algebra->monomials.items[number];
    if (monomial.count < 2) return monomial;
    Factor *factors =
        arena_copy(algebra->scratch, monomial.factors, monomial.count, sizeof(Factor));
    sort_items(factors, monomial.count, sizeof(Factor), order_factors);
    return (Monomial){monomial.count, factors};
}

// Shapes are only hashes, so this also compares all that the columns rely on.
static bool are_alike(Algebra *algebra, Pieces a, Pieces b) {
    if (a.count != b.count) return false;
    for (size_t k = 0; k < a.count; k++) {
        const Monomial left = by_shape(algebra, a.items[k].monomial),
                       right = by_shape(algebra, b.items[k].monomial);
        if (a.items[k].shape != b.items[k].shape || left.count != right.count) return false;
        for (size_t i = 0; i < left.count; i++)
            if (left.factors[i].exponent != right.factors[i].exponent) return false;
    }
    return true;
}

// The items that are unlike the majority, which is found by Boyer and Moore's vote.
static SizeVector odd_items(LookUp look_up, const Cut *cut) {
    Algebra *algebra = look_up.rules->algebra;
    size_t model = 0;
    for (size_t i = 0, lead = 0; i < look_up.count; i++) {
        if (cut->is_hole[i]) continue;
        if (!lead) model = i;
        lead = are_alike(algebra, cut->own[model], cut->own[i]) ? lead + 1 : lead - 1;
    }
    SizeVector odd = {0};
    for (size_t i = 0; i < look_up.count; i++)
        if (!cut->is_hole[i] && !are_alike(algebra, cut->own[model], cut->own[i]))
            PUSH(algebra->scratch, odd, i);
    return odd;
}

static Poly *zero_column(LookUp look_up, const Cut *cut) {
    Poly *column = NEW_ARRAY(look_up.rules->algebra->scratch, Poly, look_up.count);
    budget_tick(look_up.count);
    for (size_t i = 0; i < look_up.count; i++)
        if (!cut->is_hole[i]) column[i] = poly_zero(cut->ring);
    return column;
}

static Poly look_up_common(LookUp look_up, const Cut *cut) {
    Algebra *algebra = look_up.rules->algebra;
    PolyVector terms = {0};
    for (size_t at = 0; at < cut->common.count;) {
        const size_t monomial = cut->common.items[at].monomial;
        Poly *coefficients = zero_column(look_up, cut);
        for (; at < cut->common.count && cut->common.items[at].monomial == monomial; at++) {
            const Piece piece = cut->common.items[at];
            if (!cut->is_hole[piece.item])
                coefficients[piece.item] = poly_term(algebra, cut->ring, 0, piece.coefficient);
        }
        PUSH(algebra->scratch, terms,
             poly_multiply(look_up.rules, look_up_constants(look_up, cut->ring, coefficients),
                           poly_term(algebra, cut->ring, monomial, INT_ONE)));
    }
    return poly_sum(algebra, cut->ring, terms.items, terms.count);
}

static Poly look_up_column(LookUp look_up, const Cut *cut, size_t k) {
    const Rules *rules = look_up.rules;
    Algebra *algebra = rules->algebra;
    Poly *coefficients = zero_column(look_up, cut);
    Monomial *monomials = NEW_ARRAY(algebra->scratch, Monomial, look_up.count), model = {0};
    for (size_t i = 0; i < look_up.count; i++) {
        if (cut->is_hole[i]) continue;
        coefficients[i] = poly_term(algebra, cut->ring, 0, cut->own[i].items[k].coefficient);
        model = monomials[i] = by_shape(algebra, cut->own[i].items[k].monomial);
    }
    Poly product = look_up_constants(look_up, cut->ring, coefficients);
    const Variable **column = NEW_ARRAY(algebra->scratch, const Variable *, look_up.count);
    for (size_t f = 0; model.factors && f < model.count; f++) {
        for (size_t i = 0; i < look_up.count; i++)
            column[i] = monomials[i].factors ? monomials[i].factors[f].variable : NULL;
        const Poly base = poly_convert(rules, look_up_variables(look_up, column), cut->ring);
        product = poly_multiply(rules, product, poly_power(rules, base, model.factors[f].exponent));
    }
    return product;
}

// The items must be alike.
static Poly look_up_alike(LookUp look_up, const Cut *cut) {
    size_t model = 0;
    while (cut->is_hole[model]) model++;
    Poly sum = look_up_common(look_up, cut);
    for (size_t k = 0; k < cut->own[model].count; k++)
        sum = poly_add(look_up.rules->algebra, sum, INT_ONE, look_up_column(look_up, cut, k));
    return sum;
}

// All that the items do not have in common stays in one table.
static Poly look_up_unlike(LookUp look_up, const Cut *cut) {
    Algebra *algebra = look_up.rules->algebra;
    Poly *rests = zero_column(look_up, cut);
    for (size_t i = 0; i < look_up.count; i++)
        for (size_t k = 0; k < cut->own[i].count; k++)
            rests[i] = poly_add(algebra, rests[i], INT_ONE,
                                poly_term(algebra, cut->ring, cut->own[i].items[k].monomial,
                                          cut->own[i].items[k].coefficient));
    return poly_add(algebra, look_up_common(look_up, cut), INT_ONE,
                    poly_convert(look_up.rules, listed(look_up, rests), cut->ring));
}

// Where the index is that of a hole, the result is some function of it, and of the other items.
static Poly look_through(LookUp look_up, const Poly *items) {
    const Rules *rules = look_up.rules;
    Algebra *algebra = rules->algebra;
    if (are_all_equal(look_up, items)) return items[first_item(look_up, items, 0)];
    PolyVector present = {0};
    for (size_t i = 0; i < look_up.count; i++)
        if (items[i].ring) PUSH(algebra->scratch, present, poly_opened(algebra, items[i]));
    const Ring *ring = common_ring(algebra, present.items, present.count);
    Poly *own = NEW_ARRAY(algebra->scratch, Poly, look_up.count);
    for (size_t i = 0; i < look_up.count; i++)
        if (items[i].ring) own[i] = poly_convert(rules, items[i], ring);
    const Cut cut = cut_items(look_up, ring, own);
    const SizeVector odd = odd_items(look_up, &cut);
    if (odd.count > MOST_ODD_ITEMS || 2 * odd.count >= cut.present)
        return look_up_unlike(look_up, &cut);
    for (size_t k = 0; k < odd.count; k++) cut.is_hole[odd.items[k]] = true;
    Poly sum = look_up_alike(look_up, &cut);
    for (size_t k = 0; k < odd.count; k++) {
        LookUp there = look_up;
        there.index = poly_of_integer(algebra, int_of_size(odd.items[k]));
        const Poly is_there = poly_operate_on(rules, EXPR_EQUAL, look_up.index, there.index),
                   error = poly_subtract(algebra, own[odd.items[k]], look_up_alike(there, &cut));
        sum = poly_add(algebra, sum, INT_ONE,
                       poly_multiply(rules, poly_convert(rules, is_there, ring), error));
    }
    return sum;
}

Poly poly_item(const Rules *rules, const Poly *items, size_t count, Poly index) {
    assert(count && poly_is_integer(rules->algebra, index));
    Int place;
    index = poly_below(rules, index, count);
    if (poly_is_constant(index, &place)) return items[int_small(place)];
    return fired(rules, RULE_LOOK_UP, look_through((LookUp){rules, count, index}, items));
}
