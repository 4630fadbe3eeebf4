// The decision diagrams and the circuits on them, against truth tables.
#include "backend/symbolic/word.h"
#include "sem/ir/operators.h"
#include "tests/unit/suites.h"

enum { VARIABLES = 6, ROWS = 1 << VARIABLES };

// The variables are numbered from 1, and ranked out of order.
static Diagrams *new_diagrams(void) {
    static const uint64_t ranks[VARIABLES] = {30, 10, 60, 20, 50, 40};
    Diagrams *dd = dd_new();
    for (size_t i = 0; i < VARIABLES; i++) dd_add_variable(dd, ranks[i]);
    return dd;
}

static const bool *row_assignment(Arena *arena, size_t row) {
    bool *assignment = NEW_ARRAY(arena, bool, VARIABLES + 1);
    for (size_t i = 0; i < VARIABLES; i++) assignment[i + 1] = row >> i & 1;
    return assignment;
}

static Dd from_table(Arena *arena, Diagrams *dd, const Rat *table) {
    Variable all[VARIABLES] = {1, 2, 3, 4, 5, 6};
    Dd f = DD_ZERO;
    for (size_t row = 0; row < ROWS; row++)
        f = dd_if(dd, dd_agrees(dd, (Variables){all, VARIABLES, 0}, row_assignment(arena, row)),
                  dd_leaf(dd, table[row]), f);
    return f;
}

// It ignores some variables, and has some very large values.
static Rat *random_table(Arena *arena, uint64_t *seed, uint64_t values) {
    Rat *table = rat_zeros(arena, ROWS);
    const size_t some = random_below(seed, ROWS), used = some | random_below(seed, ROWS);
    const Rat unit = values > 2 && random_below(seed, 2)
                         ? (Rat){int_power_of_two(arena, 70), int_of(3)}
                         : RAT_ONE;
    for (size_t row = 0; row < ROWS; row++)
        table[row] = row & ~used ? table[row & used]
                                 : rat_times(arena, unit, int_of_size(random_below(seed, values)));
    return table;
}

static Rat ratio(Arena *arena, Rat a, Rat b) {
    return rat_is_zero(b) ? b : rat_div(arena, a, b);
}

static Rat larger(Arena *arena, Rat a, Rat b) {
    (void)arena;
    return rat_max(a, b);
}

static Rat differ(Arena *arena, Rat a, Rat b) {
    (void)arena;
    return rat_of(!rat_equal(a, b));
}

static Rat tally(Arena *arena, Rat a, Rat b) {
    const Rat sum = rat_add(arena, a, b);
    return rat_compare(sum, rat_of(2)) > 0 ? rat_of(2) : sum;
}

static Rat (*const combiners[])(Arena *, Rat, Rat) = {
    [DD_ADD] = rat_add, [DD_MULTIPLY] = rat_mul, [DD_MAX] = larger, [DD_TALLY] = tally,
    [DD_OR] = larger,   [DD_XOR] = differ,       [DD_RATIO] = ratio};

// Comparing the diagrams, not their values, also shows that equal functions are one diagram.
START_TEST(operations_match_their_tables) {
    Arena *arena = arena_new();
    Diagrams *dd = new_diagrams();
    uint64_t seed = 1;
    for (unsigned round = 0; round < 240; round++) {
        const unsigned operation = round % COUNT_OF(combiners);
        const uint64_t values = operation == DD_OR || operation == DD_XOR ? 2 : 4;
        const Rat *a = random_table(arena, &seed, values), *b = random_table(arena, &seed, values);
        Rat *expected = rat_zeros(arena, ROWS);
        for (size_t row = 0; row < ROWS; row++)
            expected[row] = combiners[operation](arena, a[row], b[row]);
        const Dd result =
            dd_apply(dd, operation, from_table(arena, dd, a), from_table(arena, dd, b));
        ck_assert_uint_eq(result, from_table(arena, dd, expected));
        for (size_t row = 0; row < ROWS; row += 7)
            ck_assert(
                rat_equal(dd_evaluate(dd, result, row_assignment(arena, row)), expected[row]));
        ck_assert(result == DD_ZERO ||
                  !rat_is_zero(dd_evaluate(dd, result, dd_pick(arena, dd, result))));
    }
}
END_TEST

START_TEST(abstraction_matches_its_table) {
    Arena *arena = arena_new();
    Diagrams *dd = new_diagrams();
    uint64_t seed = 2;
    for (unsigned round = 0; round < 200; round++) {
        const DdOperation operation = (DdOperation[]){DD_ADD, DD_MAX, DD_TALLY}[round % 3];
        const Rat *table = random_table(arena, &seed, operation == DD_TALLY ? 2 : 5);
        const size_t taken = random_below(&seed, ROWS);
        Variables variables = {0};
        for (Variable v = 0; v < VARIABLES; v++)
            if (taken >> v & 1) PUSH(arena, variables, v + 1);
        Rat *expected = rat_zeros(arena, ROWS);
        for (size_t k = 0; k < (size_t)ROWS * ROWS; k++)
            if (!((k / ROWS ^ k % ROWS) & ~taken))
                expected[k / ROWS] =
                    combiners[operation](arena, expected[k / ROWS], table[k % ROWS]);
        ck_assert_uint_eq(dd_abstract(dd, operation, from_table(arena, dd, table), variables),
                          from_table(arena, dd, expected));
    }
}
END_TEST

START_TEST(collection_keeps_just_what_was_walked) {
    Arena *arena = arena_new();
    Diagrams *dd = new_diagrams();
    uint64_t seed = 3;
    for (int round = 0; round < 20; round++) {
        const Rat *table = random_table(arena, &seed, 9);
        const Dd kept = from_table(arena, dd, table);
        for (int i = 0; i < 20; i++) from_table(arena, dd, random_table(arena, &seed, 9));
        ck_assert_uint_gt(dd_node_count(dd), 200);
        dd_begin_walk(dd);
        dd_walk(dd, kept);
        dd_collect(dd);
        ck_assert_uint_le(dd_node_count(dd), ROWS + 11);
        ck_assert_uint_eq(from_table(arena, dd, table), kept);
    }
}
END_TEST

static void multiply_out(void *context) {
    const size_t *pairs = context;
    Diagrams *dd = dd_new();
    Dd f = DD_ZERO;
    for (uint64_t i = 1; i <= *pairs; i++) {
        const Dd near = dd_variable(dd, dd_add_variable(dd, i)),
                 far = dd_variable(dd, dd_add_variable(dd, 1000 + i));
        f = dd_apply(dd, DD_OR, f, dd_and(dd, near, far));
    }
}

START_TEST(a_bad_order_meets_the_budget) {
    ck_assert_int_eq(budget_run((Bounds){.bytes = 1 << 20}, multiply_out, &(size_t){8}), STOP_NONE);
    ck_assert_int_eq(budget_run((Bounds){.bytes = 1 << 20}, multiply_out, &(size_t){40}),
                     STOP_MEMORY);
    ck_assert_int_eq(budget_run((Bounds){.work = 100000}, multiply_out, &(size_t){40}), STOP_WORK);
}
END_TEST

static void assert_circuit(WordContext *words, ExprKind kind, Word a, Word b) {
    Dd faults = DD_ZERO;
    const Word result = word_operate(words, kind, a, b, &faults);
    for (size_t row = 0; row < ROWS; row++) {
        const bool *assignment = row_assignment(words->arena, row);
        Rat expected;
        const bool faulty = operate(words->arena, kind, word_evaluate(words, a, assignment),
                                    word_evaluate(words, b, assignment), &expected);
        ck_assert_int_eq(faulty, rat_is_one(dd_evaluate(words->dd, faults, assignment)));
        ck_assert_msg(faulty || rat_equal(word_evaluate(words, result, assignment), expected),
                      "operator %d, row %zu", (int)kind, row);
    }
}

START_TEST(circuits_match_the_operators) {
    WordContext words = {new_diagrams(), arena_new(), NULL, {0}};
    Dd bits[VARIABLES];
    for (Variable v = 0; v < VARIABLES; v++) bits[v] = dd_variable(words.dd, v + 1);
    const Word operands[] = {word_from_bits(bits, 3),
                             word_from_bits(bits + 3, 3),
                             word_unsigned(&words, bits + 1, 5),
                             word_constant(&words, rat_of(3)),
                             word_constant(&words, rat_of(4)),
                             word_constant(&words, rat_of(-2)),
                             word_constant(&words, (Rat){INT_ONE, int_of(2)})};
    for (size_t row = 0; row < EXPR_KINDS; row++) {
        const ExprKind kind = (ExprKind)row;
        ck_assert_ptr_nonnull(operator_name(kind));
        const bool is_strict = kind != EXPR_NOT && (operator_form(kind) == FORM_UNARY ||
                                                    operator_form(kind) == FORM_BINARY);
        for (size_t k = 0; is_strict && k < COUNT_OF(operands) * COUNT_OF(operands); k++)
            assert_circuit(&words, kind, operands[k / COUNT_OF(operands)],
                           operands[k % COUNT_OF(operands)]);
    }
}
END_TEST

SUITE(diagrams, operations_match_their_tables, abstraction_matches_its_table,
      collection_keeps_just_what_was_walked, a_bad_order_meets_the_budget,
      circuits_match_the_operators)
