// The rules: named identities that turn operators into polynomials, and polynomials into others.
//
// Each stands in its file under a comment "name: pattern ↦ result", with its side conditions marked
// PROVIDED. Those of coins.c replace coins, and the checker tests each use of them. The others keep
// the value at every permitted initial state, whichever of them are switched on; but
// `restrict` keeps it only where its guard is true, and `zero-test` but for a chance that it
// charges. Results last as the polynomials of algebra.h do.
#ifndef SPC_BACKEND_ALGEBRAIC_RULES_RULES_H
#define SPC_BACKEND_ALGEBRAIC_RULES_RULES_H

#include "backend/algebraic/poly/algebra.h"

// clang-format off
typedef enum {
    RULE_REDUCE, RULE_WIDEN, RULE_PARITY, RULE_OPPOSITE, RULE_NAME, // convert.c
    RULE_CHANGE_FIELD,
    RULE_NAME_FACTOR, RULE_NAME_COINS, RULE_BIT_SQUARE,             // product.c
    RULE_ASSUMED, RULE_DIFFERENCE, RULE_ZERO_PRODUCT, RULE_MODULO,  // operators.c
    RULE_INJECTIVE,
    RULE_MASK, RULE_SCALE, RULE_RENUMBER, RULE_PACK, RULE_COMPOSE,  // coins.c
    RULE_FLIP,
    RULE_EXCLUDE, RULE_ONE_HOT,                                     // outcomes.c
    RULE_ARRANGE, RULE_CANCEL_INVERSE,                              // orders.c
    RULE_EXPONENT, RULE_LOGARITHM,                                  // powers.c
    RULE_DIGITS, RULE_JOIN,                                         // digits.c
    RULE_XOR, RULE_DISTRIBUTE, RULE_DISJOINT, RULE_FIELD,           // words.c
    RULE_RECIPROCAL, RULE_CANCEL_RECIPROCAL,                        // reciprocal.c
    RULE_FROBENIUS, RULE_NAME_SECRET, RULE_INTERPOLATE,             // fields.c
    RULE_SHARE, RULE_CANCEL_MASKS,                                  // shares.c
    RULE_TABULATE, RULE_SPREAD, RULE_LOOK_UP, RULE_CASES,           // each in a file of its own
    RULE_UNNAME, RULE_RESTRICT, RULE_SPLIT, RULE_SYMMETRIC,
    RULE_UNIT_DRAW, RULE_NARROW, RULE_SOLVE,                                  // in run/
    RULE_ZERO_TEST,                                                 // in check/
    RULE_COUNT
} Rule;
// clang-format on

const char *rule_name(Rule rule);

// Families of rules that may be switched on. The others always are.
typedef enum {
    RULES_EXPANDING = 1, // distribute, reciprocal
    RULES_SCALING = 2,   // unit-draw, zero-product, scale
    RULES_SHIFTING = 4,  // spread, disjoint
    RULES_FIELDS = 8,    // frobenius, name-secret, interpolate
    RULES_PROBING = 16,  // name-coins, share, cancel-masks
    RULES_UNNAMING = 32, // unname
    RULES_ARRANGING =
        64,             // look-up, exclude, one-hot, symmetric, join; and a long `and` is one test
    RULES_POWERS = 128, // exponent, logarithm
} RuleFamily;

// The size above which a factor has a name, where RULES_ARRANGING is on.
enum { ARRANGING_FACTOR = 16 };

typedef struct {
    Algebra *algebra;
    unsigned families;     // that are on
    size_t largest_factor; // in terms; a larger one gets a name before it is multiplied
    size_t *uses;          // by rule
} Rules;

// Counts a use of the rule, and returns its result.
static inline Poly fired(const Rules *rules, Rule rule, Poly result) {
    rules->uses[rule]++;
    return result;
}

// convert.c
// The image of the polynomial's value in another ring.
Poly poly_convert(const Rules *rules, Poly poly, const Ring *ring);
// The same, but nothing is spread.
Poly poly_convert_whole(const Rules *rules, Poly poly, const Ring *ring);
// Whether that needs no name for the whole of it.
bool poly_converts_plainly(Algebra *algebra, Poly poly, const Ring *ring);
// A ring of which all the values are elements.
const Ring *common_ring(Algebra *algebra, const Poly *polys, size_t count);
// Whether a word is only an xor of constants and variables, each perhaps times bits.
bool is_linear_word(const Algebra *algebra, Poly poly);
// The ring for words of this size: the field in which these are multiplied, or else the usual one.
const Ring *word_ring(Algebra *algebra, Int size, const Poly *polys, size_t count);
// A word that multiplies nothing is the same in each field of its size, and goes to the usual one.
Poly poly_in_usual_ring(const Rules *rules, Poly poly);

// product.c
Poly poly_multiply(const Rules *rules, Poly a, Poly b);
Poly poly_power(const Rules *rules, Poly base, size_t exponent);

// operators.c
// The value of one of the language's strict operators, with as few atoms as may be.
Poly poly_operate(const Rules *rules, ExprKind op, const Poly *operands, size_t count);
Poly poly_operate_on(const Rules *rules, ExprKind op, Poly a, Poly b);
Poly poly_of_value(const Rules *rules, Rat value);
// An operator where no ring's arithmetic will do.
Poly poly_opaque(const Rules *rules, ExprKind op, const Poly *operands, size_t count);
// The form in which a value is an operand of an atom about arrays or permutations.
Poly poly_as_operand(const Rules *rules, Poly value);

// lookups.c. An index must be an integer, and is taken modulo the length.
Poly poly_below(const Rules *rules, Poly place, size_t count);
Poly poly_item(const Rules *rules, const Poly *items, size_t count, Poly index);
// The same in two steps, which leave the items as they are.
Poly poly_table(const Rules *rules, const Poly *items, size_t count);
Poly poly_entry(const Rules *rules, Poly table, Poly index);

// orders.c, for codes of permutations of n items
Poly order_composed(const Rules *rules, Poly outer, Poly inner, size_t n);
// Only the permutation is sure to be the right one, not its code.
Poly order_inverted(const Rules *rules, Poly code, size_t n);
// One that begins with these places, if they differ.
Poly order_arranged(const Rules *rules, const Poly *places, size_t count, size_t n);
// Where the item is in the permutation of which the model is an item.
Poly order_place_of(const Rules *rules, const Variable *model, Poly item);
Poly operate_on_orders(const Rules *rules, ExprKind op, const Poly *operands, size_t count);
// Whether it is a PERMUTED that cannot fault, whose place is then below n.
bool is_item_of_order(const Algebra *algebra, const Variable *variable);
// The same, at a place that is a constant.
bool is_fixed_item(const Algebra *algebra, const Variable *variable, Int *place);
// The item's permutation, or else the inverse of that, if it is a coin with a value for each code.
Variable *coin_of_item(Algebra *algebra, const Variable *item);
bool are_items_of_one_order(Algebra *algebra, Poly a, Poly b);

// outcomes.c, with RULES_ARRANGING
// If the factor is a test, the polynomial without the terms that are 0 wherever it passes.
Poly poly_beside_test(const Rules *rules, Poly poly, Poly factor);
Poly poly_gather_outcomes(const Rules *rules, Poly poly);

// symmetric.c, with RULES_ARRANGING
Poly poly_unshuffle(const Rules *rules, Poly poly);

// distinct.c: true only if no two are ever equal.
bool polys_are_distinct(const Rules *rules, const Poly *places, size_t count);

// powers.c
// POWMOD or INVERSE. Returns false unless the base is in a group of prime order.
bool operate_in_group(const Rules *rules, ExprKind op, const Poly *operands, size_t count,
                      Poly *result);
Poly poly_merge_powers(const Rules *rules, Poly poly);
// The exponent of a power in such a group, which tells just as much; or else the value itself.
Poly poly_exponent(const Algebra *algebra, Poly value);
// The group that has both values, of which one must be no constant; or NULL.
const Subgroup *find_exponents(const Rules *rules, const Poly pair[2], Poly exponents[2]);
Poly poly_of_exponent(const Rules *rules, const Subgroup *group, Poly exponent);

// conjoin.c: the conjunction of these bits, as one variable.
Poly poly_conjoin(const Rules *rules, const Poly *bits, size_t count);

// tabulate.c: returns false unless the operands depend on just a few bits.
bool poly_tabulate(const Rules *rules, ExprKind op, const Poly *operands, size_t count,
                   Poly *result);

// words.c: `xor`, `bitand`, `bitor`, `min` and `max`; then `gfmul` and `gfinverse`.
Poly operate_bitwise(const Rules *rules, ExprKind op, const Poly operands[2]);
Poly operate_in_field(const Rules *rules, ExprKind op, const Poly *operands, size_t count);

// coins.c
// From here on `value` is the coin `fresh`.
void replace_coin(const Rules *rules, Poly value, Variable *mask, Variable *fresh);
// From here on `coin` times `factor` is `fresh`, unless it is 0.
void scale_coin(const Rules *rules, Poly factor, Variable *coin, Variable *fresh);
// From here on `coin` times `sign`, whose square is 1, is a new coin.
void flip_coin(const Rules *rules, Poly sign, Variable *coin);
// From here on each coin is the one at its place among as many new ones.
void renumber_coins(const Rules *rules, VariableVector coins, const Poly *places);
// From here on the coins are the digits of a new one, the lowest first.
void pack_coins(const Rules *rules, VariableVector coins);
// `outer` after `fresh`, or its inverse, after `inner`. All are codes of permutations of n items.
typedef struct {
    Poly outer;
    Variable *fresh;
    bool inverts;
    Poly inner;
    size_t n;
} Composition;
// From here on `coin` is the code of that.
void compose_coin(const Rules *rules, Variable *coin, Composition with);
// The same value in the same ring, in terms of coins that have not been replaced.
Poly poly_rewrite(const Rules *rules, Poly poly);
// The same, but a word may come back in another field of its size, and a lone variable in any ring.
Poly value_rewrite(const Rules *rules, Poly poly);

// reciprocal.c, in a field
// 1 where the value is not 0, and 0 where it is.
Poly poly_is_nonzero(const Rules *rules, Poly poly);
// One term that is never 0, and is the value's inverse wherever it has one.
Poly poly_unit_inverse(const Rules *rules, Poly poly);
// The inverse, and `at_zero` where there is none.
Poly poly_inverse(const Rules *rules, Poly poly, Int at_zero);
Poly poly_cancel_reciprocals(const Rules *rules, Poly poly);

// shifts.c
// The image among words under xor. It fails on what may be no natural number, or grows too long.
bool poly_spread(const Rules *rules, Poly poly, const Ring *words, Poly *result);
// In a field that `can_interpolate`, its moves of bits become polynomials.
Poly poly_without_moves(const Rules *rules, Poly poly);
bool polys_share_no_bit(Algebra *algebra, Poly a, Poly b);

// fields.c
enum { LARGEST_FIELD_INTERPOLATED = 256 };
// The ring may be NULL.
bool can_interpolate(const Rules *rules, const Ring *ring);
// The function with these values, one for each element of such a field, at the argument.
Poly poly_interpolate(const Rules *rules, const uint8_t *values, Poly argument);
// The item that `index` picks, if the table is such a function and no coin masks the index.
bool poly_look_up(const Rules *rules, const Expr *table, Poly index, Poly *value);
Poly poly_square(const Rules *rules, Poly word);
// With RULES_FIELDS, all that the word has without coins becomes one term.
Poly poly_name_secret(const Rules *rules, Poly word);

// digits.c
Poly poly_open_digits(const Rules *rules, Poly poly);
// `whole` div `place` mod `size`, where a 0 leaves that step out. A division by 1 keeps `whole` in
// one piece, so that the lowest digit can still be joined to the others.
Poly poly_digit(const Rules *rules, Poly whole, Int place, Int size);
// With RULES_ARRANGING, digits that stand at their places become one.
Poly poly_join_digits(const Rules *rules, Poly poly);

// The same value, with digits, the outcomes of an index and shuffled terms put back together.
static inline Poly poly_gathered(const Rules *rules, Poly poly) {
    return poly_unshuffle(rules, poly_gather_outcomes(rules, poly_join_digits(rules, poly)));
}

// cases.c: true only if it is 0 in every run. It gives up where there are too many cases.
bool poly_vanishes_by_cases(const Rules *rules, Poly poly);

// unname.c: the same value in the same ring, with names opened where that lets terms cancel.
Poly poly_unname(const Rules *rules, Poly poly);
// The same, unless it is still the one that was opened `before`.
Poly poly_unname_anew(const Rules *rules, Poly poly, Poly before);

// restrict.c: values that are put in place of variables. It lives in `arena`, and what it returns
// lasts no longer than that.
typedef struct Restriction Restriction;
Restriction *restriction_new(const Rules *rules, Arena *arena);
// The value is put in as it is.
void restrict_to(Restriction *restriction, const Variable *variable, Poly value);
void restrict_to_constant(Restriction *restriction, const Variable *variable, Rat value);
bool is_restricted(const Restriction *restriction, const Variable *variable);
// Takes the bit to be 1. Its equations are solved for picks, or with `solves_any` for anything.
void restrict_by(Restriction *restriction, Poly bit, bool solves_any);
// Solves `zero` = 0 for its latest pick that allows it, if that is later than `after`.
bool restrict_by_root(Restriction *restriction, Poly zero, size_t after);
// The value may come back in another ring.
Poly restricted(Restriction *restriction, Poly poly);
// The polynomial as a function of the variable, at that value, which the variable need not have.
Poly poly_substituted(const Rules *rules, Poly poly, const Variable *variable, Poly value);

// split.c
// The same value, as a sum over the outcomes of the tests that a cheat's picks enter.
Poly poly_split(const Rules *rules, Poly poly);
// True only if it is 0 in every run. It gives up where there are too many outcomes.
bool poly_vanishes_by_tests(const Rules *rules, Poly poly);

// shares.c
Poly poly_as_share(const Rules *rules, Poly value);
Poly poly_cancel_masks(const Rules *rules, Poly poly);

#endif
