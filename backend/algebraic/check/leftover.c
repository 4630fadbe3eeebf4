// Writes polynomials as a program again: it draws the coins that still matter, computes the atoms,
// shows the residues, and assigns the final state. A coin that is shown and that nothing else holds
// is independent of all the rest, and is left out.
#include "backend/algebraic/check/leftover.h"

enum { MOST_TERMS = 2000000 };

typedef struct {
    Algebra *algebra;
    Arena *arena;
    Program *program;
    const Expr **names; // by variable
    Span span;
    const Call *call;
    size_t terms;
    Leftover leftover;
} Builder;

static const Expr *constant(const Builder *builder, Int value) {
    return expr_constant(builder->arena, builder->span, SORT_NUMBER,
                         rat_of_int(int_keep(builder->arena, value)));
}

static const Expr *apply(const Builder *builder, ExprKind kind, const Expr *const *operands,
                         size_t count) {
    return expr_new(builder->arena, kind, builder->span, operands, count);
}

static const Expr *multiply(const Builder *builder, const Ring *ring, const Expr *a, const Expr *b,
                            bool by_bit) {
    if (!a) return b;
    if (ring->is_bits) return apply(builder, EXPR_AND, OPERANDS(a, b));
    if (by_bit)
        return apply(builder, EXPR_CONDITIONAL, OPERANDS(b, a, constant(builder, INT_ZERO)));
    if (ring->kind == RING_BINARY)
        return apply(builder, EXPR_GFMUL, OPERANDS(a, b, constant(builder, ring->polynomial)));
    return apply(builder, EXPR_MULTIPLY, OPERANDS(a, b));
}

static const Stmt *emit(const Builder *builder, StmtKind kind, const Expr *const *targets,
                        const Expr *const *values, size_t count) {
    Stmt *stmt = stmt_new(builder->arena, kind, builder->span, targets, values, count);
    stmt->call = builder->call;
    stmt->births = targets && count && cell_space(targets[0]->cell) != SPACE_GLOBAL;
    PUSH(builder->arena, builder->program->block, stmt);
    return stmt;
}

static const Expr *declare(const Builder *builder, Interval range, const Expr *value) {
    const Run run = {rat_keep(builder->arena, range.low), rat_keep(builder->arena, range.high),
                     INT_ZERO};
    Cell *cell = NEW(builder->arena, Cell);
    *cell = (Cell){cell_id(SPACE_LOCAL, builder->program->local_count++),
                   "mask",
                   domain_new(builder->arena, SORT_NUMBER, &run, 1),
                   {0}};
    const Expr *target = expr_cell(builder->arena, builder->span, cell);
    if (!value) value = expr_uniform(builder->arena, builder->span, cell->domain);
    emit(builder, STMT_DRAW, &target, &value, 1);
    return target;
}

static const Expr *power(const Builder *builder, const Ring *ring, const Expr *base,
                         size_t exponent) {
    if (exponent == 1) return base;
    if (ring->kind == RING_INTEGERS)
        return apply(builder, EXPR_POWER, OPERANDS(base, constant(builder, int_of_size(exponent))));
    if (ring->kind == RING_MODULAR)
        return apply(builder, EXPR_POWMOD,
                     OPERANDS(base, constant(builder, int_of_size(exponent)),
                              constant(builder, ring->size)));
    const Expr *half = expr_bound(builder->arena, builder->span, SORT_NUMBER),
               *square = multiply(builder, ring, half, half, false);
    return apply(builder, EXPR_LET,
                 OPERANDS(half, power(builder, ring, base, exponent / 2),
                          exponent % 2 ? multiply(builder, ring, square, base, false) : square));
}

// A coefficient near the modulus is written as a small negative one.
static Int signed_coefficient(Arena *arena, const Ring *ring, Int coefficient) {
    const bool is_high = ring->kind == RING_MODULAR &&
                         int_compare(int_add(arena, coefficient, coefficient), ring->size) > 0;
    return is_high ? int_sub(arena, coefficient, ring->size) : coefficient;
}

static const Expr *build_term(const Builder *builder, const Ring *ring, const TermCursor *term) {
    const Monomial monomial = builder->algebra->monomials.items[term->monomial];
    const Int coefficient = signed_coefficient(builder->arena, ring, term->coefficient);
    const Expr *product =
        int_is_one(coefficient) && monomial.count ? NULL : constant(builder, coefficient);
    for (size_t i = 0; i < monomial.count; i++) {
        const Variable *variable = monomial.factors[i].variable;
        const Expr *base = builder->names[variable->id];
        if (ring->kind == RING_BINARY &&
            !PROVIDED("a word is cut to its ring", variable_fits(variable, ring)))
            base = apply(builder, EXPR_MOD, OPERANDS(base, constant(builder, ring->size)));
        product =
            multiply(builder, ring, product,
                     power(builder, ring, base, monomial.factors[i].exponent), variable->is_bit);
    }
    return product;
}

static const Expr *build_poly(const Builder *builder, Poly poly) {
    const Variable *alone = poly_as_variable(builder->algebra, poly);
    if (alone) return builder->names[alone->id];
    ExprVector terms = {0};
    FOR_TERMS(term, poly) PUSH(builder->arena, terms, build_term(builder, poly.ring, &term));
    if (!terms.count) return constant(builder, INT_ZERO);
    if (ring_adds_by_xor(poly.ring)) return apply(builder, EXPR_XOR, terms.items, terms.count);
    const Expr *sum = apply(builder, EXPR_ADD, terms.items, terms.count);
    return poly.ring->kind == RING_INTEGERS
               ? sum
               : apply(builder, EXPR_MOD, OPERANDS(sum, constant(builder, poly.ring->size)));
}

static const Expr *build_atom(const Builder *builder, const Variable *atom, ExprVector operands) {
    if (atom->op == EXPR_ALIAS) return operands.items[0];
    if (!is_reciprocal(atom)) return apply(builder, atom->op, operands.items, operands.count);
    const Ring *field = atom->operands.items[0].ring;
    const bool is_binary = field->kind == RING_BINARY;
    return apply(
        builder, is_binary ? EXPR_GFINVERSE : EXPR_INVERSE,
        OPERANDS(apply(builder, EXPR_MAX, OPERANDS(operands.items[0], constant(builder, INT_ONE))),
                 constant(builder, is_binary ? field->polynomial : field->size)));
}

// An atom that may fault, or be no integer, has no plain place in a program.
static bool name_variable(Builder *builder, Variable *variable) {
    if (variable->kind == VARIABLE_INPUT) {
        builder->names[variable->id] = expr_cell(builder->arena, builder->span, variable->cell);
        return variable->range.integer;
    }
    if (!variable->is_bounded || !variable->range.integer ||
        (variable->kind == VARIABLE_ATOM && operator_form(variable->op) == FORM_FORMULA))
        return false;
    ExprVector operands = {0};
    for (size_t i = 0; i < variable->operands.count; i++) {
        builder->terms += poly_length(variable->operands.items[i]);
        if (builder->terms > MOST_TERMS) return false;
        PUSH(builder->arena, operands, build_poly(builder, variable->operands.items[i]));
    }
    const Expr *value = operands.count ? build_atom(builder, variable, operands) : NULL;
    builder->names[variable->id] = value;
    if (is_atom(variable, EXPR_TABLE)) return true;
    Interval ignored;
    if (value && !expr_bounds(builder->algebra->scratch, NULL, value, &ignored)) return false;
    builder->names[variable->id] = declare(builder, variable->range, value);
    PUSH(builder->algebra->arena, builder->leftover.locals, variable);
    return true;
}

static int order_variables(const void *left, const void *right) {
    return order_sizes(&(*(Variable *const *)left)->id, &(*(Variable *const *)right)->id);
}

// In the order in which the run made them, which is the order that suits diagrams.
static const Expr *build_value(Builder *builder, Poly poly) {
    VariableVector needed = {0};
    gather_variables(builder->algebra, poly, false, &needed);
    sort_items(needed.items, needed.count, sizeof(Variable *), order_variables);
    for (size_t i = 0; i < needed.count; i++)
        if (!name_variable(builder, needed.items[i])) return NULL;
    builder->terms += poly_length(poly);
    return builder->terms > MOST_TERMS ? NULL : build_poly(builder, poly);
}

// The bits of its coefficients, with those near the modulus taken as negative.
static size_t bulk_of(Algebra *algebra, Poly poly) {
    size_t bulk = 0;
    FOR_TERMS(term, poly)
    bulk += int_bits(signed_coefficient(algebra->scratch, poly.ring, term.coefficient));
    return bulk;
}

// A division that is exact is a product with a huge inverse, until the digits are opened.
static const Poly *lightened(const Rules *rules, const Poly *values, size_t count) {
    Algebra *algebra = rules->algebra;
    Poly *light = NEW_ARRAY(algebra->arena, Poly, count);
    for (size_t i = 0; i < count; i++) {
        const Poly opened = poly_open_digits(rules, values[i]);
        light[i] = 2 * bulk_of(algebra, opened) < bulk_of(algebra, values[i])
                       ? poly_keep(algebra, opened)
                       : values[i];
        algebra_tidy(algebra);
    }
    return light;
}

// Lone coins come last, when it is known whether anything else holds them.
static bool show_residues(Builder *builder, const Transcript *transcript, const Poly *residues,
                          bool coins) {
    const Span whole = builder->span;
    for (size_t i = 0; i < transcript->seen.count; i++) {
        const Variable *alone = poly_as_variable(builder->algebra, residues[i]);
        const bool is_coin = alone && alone->owner == transcript->owner;
        if (!residues[i].count || is_coin != coins ||
            (coins && PROVIDED("only a coin that nothing else holds is left out",
                               !builder->names[alone->id])))
            continue;
        const Stmt *stmt = transcript->seen.items[i].step->stmt;
        builder->span = stmt->span;
        builder->call = stmt->call;
        const Expr *value = build_value(builder, residues[i]);
        if (!value) return false;
        PUSH(builder->algebra->arena, builder->leftover.shown,
             (Shown){emit(builder, STMT_OBSERVE, NULL, &value, 1), residues[i]});
    }
    builder->span = whole;
    builder->call = NULL;
    return true;
}

Leftover leftover_of(Arena *arena, const Checker *checker, Owner owner, Span span) {
    Algebra *algebra = checker->rules.algebra;
    const Transcript *transcript = checker->transcripts[owner];
    const Frame *frame = transcript->plan.frame;
    assert(checker->residues[owner] || !transcript->view.count);
    const Poly *residues =
                   lightened(&checker->rules, checker->residues[owner], transcript->seen.count),
               *finals = lightened(&checker->rules, transcript->finals.items, frame->kept.count);
    Builder builder = {algebra, arena, NEW(arena, Program),
                       NEW_ARRAY(algebra->arena, const Expr *, algebra->variables.count), span};
    builder.program->span = span;
    algebra->visit++;
    if (!show_residues(&builder, transcript, residues, false)) return (Leftover){0};
    ExprVector targets = {0}, values = {0};
    for (size_t i = 0; i < frame->kept.count; i++) {
        if (!frame->kept.items[i].assigned) continue;
        const Expr *value = build_value(&builder, finals[i]);
        if (!value) return (Leftover){0};
        PUSH(arena, targets, expr_cell(arena, span, frame->kept.items[i].cell));
        PUSH(arena, values, value);
    }
    if (!show_residues(&builder, transcript, residues, true)) return (Leftover){0};
    if (targets.count) emit(&builder, STMT_DRAW, targets.items, values.items, targets.count);
    builder.program->footprint = footprint_of(arena, builder.program);
    builder.leftover.program = builder.program;
    return builder.leftover;
}
