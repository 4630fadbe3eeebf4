// Random operators on random polynomials, against plain evaluation. Values of every range and ring
// meet, so each side condition is tried from both sides. The runs of programs are in rules.c.
#include "sem/ir/operators.h"
#include "tests/support/algebra.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

enum { POINTS = 12, INPUTS = 3, STEPS = 14, MOST_TERMS = 40 };

// A polynomial, and what plain evaluation gives at each point.
typedef struct {
    Poly poly;
    Rat at[POINTS];
    const char *text;
} Value;

typedef struct {
    Generator *generator;
    const Rules *rules;
    Algebra *algebra;
    Variable *inputs[INPUTS];
    VECTOR(Value) values; // the inputs first
    Text types;
} Lab;

static int pick_number(Generator *generator, const char *numbers) {
    return (int)strtol(random_pick(generator, numbers), NULL, 10);
}

static void add_input(Lab *lab, size_t number, int size) {
    Generator *generator = lab->generator;
    const int low = pick_number(generator, "0|0|0|0|1|1|-2"),
              high =
                  random_choice(generator, 2) ? size - 1 : pick_number(generator, "1|1|2|3|7|9|15");
    const bool is_halved = !random_choice(generator, 10);
    const Int unit = int_of(1 + is_halved);
    const Interval range = {rat_make(generator->arena, int_of(low), unit),
                            rat_make(generator->arena, int_of(high), unit), !is_halved};
    Variable *input = lab->inputs[number] = input_new(lab->algebra, range, true);
    Value value = {poly_variable(lab->algebra,
                                 input->is_bit ? lab->algebra->bits : lab->algebra->integers,
                                 input),
                   .text = string_format(generator->arena, "%c", "xyz"[number])};
    for (size_t p = 0; p < POINTS; p++)
        value.at[p] =
            rat_make(generator->arena,
                     int_of(low + (int)random_choice(generator, (size_t)(high - low) + 1)), unit);
    text_printf(&lab->types, "%s in (%d..%d)/%d ", value.text, low, high, 1 + is_halved);
    PUSH(generator->arena, lab->values, value);
}

static Value constant(const Lab *lab, int number) {
    Value value = {poly_of_integer(lab->algebra, int_of(number)),
                   .text = string_format(lab->generator->arena, "%d", number)};
    for (size_t p = 0; p < POINTS; p++) value.at[p] = rat_of(number);
    return value;
}

// The newer ones are likelier.
static Value earlier(const Lab *lab) {
    const size_t count = lab->values.count;
    return lab->values
        .items[count - 1 -
               random_choice(lab->generator, random_choice(lab->generator, 2) ? count : 2)];
}

static void enter(const Lab *lab, size_t point) {
    valuation_begin(lab->algebra);
    for (size_t i = 0; i < INPUTS; i++)
        variable_set(lab->algebra, lab->inputs[i], lab->values.items[i].at[point]);
}

// Where the operator faults, any value will do, and later ones are worked out from it.
static void assert_same(const Lab *lab, Value *value, const bool *faults, const char *what) {
    Interval range;
    const bool is_bounded = poly_bounds(lab->algebra, value->poly, &range);
    for (size_t p = 0; p < POINTS; p++) {
        enter(lab, p);
        const Rat found = poly_value(lab->algebra, value->poly);
        if (faults && faults[p]) value->at[p] = found;
        const bool is_within = (!range.integer || rat_is_integer(found)) &&
                               (!is_bounded || (rat_compare(range.low, found) <= 0 &&
                                                rat_compare(found, range.high) <= 0));
        if (!rat_equal(found, value->at[p]) || !is_within)
            ck_abort_msg("%s: %s is %s, %s, with %s", what, value->text,
                         rat_string(lab->generator->arena, found),
                         is_within ? "which is wrong" : "outside its bounds",
                         text_string(&lab->types));
    }
}

static Value image_in(const Lab *lab, Value value, const Ring *ring) {
    value.poly = poly_convert(lab->rules, value.poly, ring);
    value.text = string_format(lab->generator->arena, "image(%s, %s%s)", value.text,
                               int_string(lab->generator->arena, ring->size),
                               ring->kind == RING_BINARY ? " words" : "");
    for (size_t p = 0; p < POINTS; p++)
        value.at[p] = rat_of_int(ring_reduce(lab->generator->arena, ring, value.at[p].num));
    return value;
}

static Value apply(const Lab *lab, ExprKind op, const Value operands[3]) {
    Arena *arena = lab->generator->arena;
    const OperatorForm form = operator_form(op);
    const size_t count = form == FORM_UNARY ? 1 : form == FORM_BINARY ? 2 : 3;
    Value value = {poly_operate(lab->rules, op,
                                (Poly[]){operands[0].poly, operands[1].poly, operands[2].poly},
                                count),
                   .text = string_format(arena, "%s(%.200s, %.200s, %s)", operator_name(op),
                                         operands[0].text, count > 1 ? operands[1].text : "",
                                         count > 2 ? operands[2].text : "")};
    bool faults[POINTS];
    for (size_t p = 0; p < POINTS; p++) {
        const Rat at[] = {operands[0].at[p], operands[1].at[p], operands[2].at[p]};
        faults[p] = count == 3 ? operate_ternary(arena, op, at, &value.at[p])
                               : operate(arena, op, at[0], at[1], &value.at[p]);
    }
    assert_same(lab, &value, faults, "operating");
    return value;
}

static Value random_value(const Lab *lab, int size) {
    static const ExprKind ops[] = {
        EXPR_ADD,      EXPR_ADD,       EXPR_ADD,    EXPR_SUBTRACT, EXPR_MULTIPLY, EXPR_MULTIPLY,
        EXPR_MULTIPLY, EXPR_MOD,       EXPR_MOD,    EXPR_MOD,      EXPR_MOD,      EXPR_DIV,
        EXPR_DIV,      EXPR_XOR,       EXPR_XOR,    EXPR_XOR,      EXPR_BITAND,   EXPR_BITAND,
        EXPR_BITOR,    EXPR_MIN,       EXPR_MAX,    EXPR_EQUAL,    EXPR_UNEQUAL,  EXPR_LESS,
        EXPR_AT_LEAST, EXPR_DIVIDE,    EXPR_POWER,  EXPR_POWMOD,   EXPR_INVERSE,  EXPR_GFMUL,
        EXPR_GFMUL,    EXPR_GFINVERSE, EXPR_NEGATE, EXPR_ABS};
    Generator *generator = lab->generator;
    const ExprKind op = ops[random_choice(generator, COUNT_OF(ops))];
    const Value number = constant(lab, random_choice(generator, 2)
                                           ? size
                                           : pick_number(generator, "0|1|2|2|2|3|4|4|6|8|-3")),
                field = constant(lab, pick_number(generator, size == 4 ? "7" : "11|11|13"));
    const bool wants_number = op == EXPR_MOD || op == EXPR_DIV || op == EXPR_INVERSE
                                  ? random_choice(generator, 8)
                                  : !random_choice(generator, 3);
    Value operands[3] = {earlier(lab), wants_number ? number : earlier(lab),
                         op == EXPR_GFMUL ? field : constant(lab, size)};
    if (op == EXPR_GFINVERSE) operands[1] = field;
    if (op == EXPR_POWER || op == EXPR_POWMOD)
        operands[1] =
            random_choice(generator, 4)
                ? constant(lab, pick_number(generator, op == EXPR_POWER ? "0|2|2|3" : "2|4|6|8"))
                : lab->values.items[0];
    return apply(lab, op, operands);
}

static void assert_kept(const Lab *lab, Value value, Poly poly, const char *what) {
    value.poly = poly;
    assert_same(lab, &value, NULL, what);
}

// What scales a coin must never be 0, and neither must what is made of that in turn.
static void assert_unit_inverses(const Lab *lab, Poly poly) {
    for (size_t depth = 0; depth < 2; depth++) {
        const Poly inverse = poly_unit_inverse(lab->rules, poly);
        for (size_t p = 0; p < POINTS; p++) {
            enter(lab, p);
            const Int a = poly_value(lab->algebra, poly).num,
                      b = poly_value(lab->algebra, inverse).num;
            ck_assert(!int_is_zero(b) &&
                      (int_is_zero(a) ||
                       int_is_one(ring_multiply(lab->generator->arena, poly.ring, a, b))));
        }
        poly = inverse;
    }
}

// The rules that are applied to a whole polynomial.
static void try_whole_rules(Lab *lab, Value value, int size) {
    const Rules *rules = lab->rules;
    Generator *generator = lab->generator;
    bool is_whole = true, is_zero = true;
    for (size_t p = 0; p < POINTS; p++) is_whole &= rat_is_integer(value.at[p]);
    if (!is_whole) return;
    const Ring *ring =
        random_choice(generator, 2)
            ? ring_of(
                  lab->algebra, RING_MODULAR,
                  int_of(random_choice(generator, 2) ? size : pick_number(generator, "2|3|4|12")))
            : ring_of(lab->algebra, RING_BINARY, int_of(pick_number(generator, "4|8|8|16")));
    Value image = image_in(lab, value, ring);
    assert_same(lab, &image, NULL, "converting");
    if (!random_choice(generator, 4)) PUSH(generator->arena, lab->values, image);
    if (ring_is_field(ring)) assert_unit_inverses(lab, image.poly);
    assert_kept(lab, value, poly_open_digits(rules, value.poly), "opening digits");
    assert_kept(lab, image, poly_open_digits(rules, image.poly), "opening digits");
    assert_kept(lab, image, poly_without_moves(rules, image.poly), "interpolating");
    assert_kept(lab, value, poly_cancel_masks(rules, value.poly), "cancelling masks");
    for (size_t p = 0; p < POINTS; p++) is_zero &= rat_is_zero(value.at[p]);
    ck_assert_msg(!poly_vanishes_by_cases(rules, value.poly) || is_zero, "%s is not 0, with %s",
                  value.text, text_string(&lab->types));
}

static void rules_keep_values(Generator *generator, Census *census) {
    const Tactic *tactic = &tactics[random_choice(generator, COUNT_OF(tactics))];
    const int size = pick_number(generator, "4|5|5|6|7|8|8|8|9");
    Lab lab = {generator, rules_alone(tactic->families, tactic->largest_factor),
               .types.arena = generator->arena};
    Algebra *algebra = lab.algebra = lab.rules->algebra;
    PUSH(algebra->arena, algebra->moduli, int_of(size));
    for (int i = 0; i < 3; i++)
        PUSH(algebra->arena, algebra->polynomials, int_of((int[]){7, 11, 13}[i]));
    for (size_t i = 0; i < INPUTS; i++) add_input(&lab, i, size);
    for (size_t step = 0; step < STEPS; step++) {
        const Value value = random_value(&lab, size);
        bool is_small = poly_length(value.poly) <= MOST_TERMS;
        for (size_t p = 0; p < POINTS; p++) is_small &= int_bits(value.at[p].num) < 16;
        if (!is_small) continue;
        PUSH(generator->arena, lab.values, value);
        try_whole_rules(&lab, value, size);
    }
    for (size_t rule = 0; rule < RULE_COUNT; rule++)
        census->cases[rule] += lab.rules->uses[rule] > 0;
}

START_TEST(random_operators) {
    static const Rule expected[] = {
        RULE_REDUCE,      RULE_WIDEN,      RULE_PARITY,      RULE_OPPOSITE,    RULE_NAME,
        RULE_NAME_FACTOR, RULE_BIT_SQUARE, RULE_TABULATE,    RULE_DIFFERENCE,  RULE_MODULO,
        RULE_XOR,         RULE_DISTRIBUTE, RULE_FIELD,       RULE_RECIPROCAL,  RULE_SPREAD,
        RULE_DISJOINT,    RULE_FROBENIUS,  RULE_NAME_SECRET, RULE_INTERPOLATE, RULE_DIGITS,
        RULE_CASES};
    const Census census = run_rounds(2500, rules_keep_values);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        ck_assert_msg(census.cases[expected[i]] >= 3, "%s fired in %zu rounds",
                      rule_name(expected[i]), census.cases[expected[i]]);
}
END_TEST

SUITE(identities, random_operators)
