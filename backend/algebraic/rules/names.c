// The names of the rules, as `--stats` and `--trace` give them.
#include "backend/algebraic/rules/rules.h"

const char *rule_name(Rule rule) {
    static const char *const names[RULE_COUNT] = {
        [RULE_REDUCE] = "reduce",
        [RULE_WIDEN] = "widen",
        [RULE_PARITY] = "parity",
        [RULE_OPPOSITE] = "opposite",
        [RULE_CHANGE_FIELD] = "change-field",
        [RULE_NAME] = "name",
        [RULE_NAME_FACTOR] = "name-factor",
        [RULE_BIT_SQUARE] = "bit-square",
        [RULE_TABULATE] = "tabulate",
        [RULE_ASSUMED] = "assumed",
        [RULE_DIFFERENCE] = "difference",
        [RULE_ZERO_PRODUCT] = "zero-product",
        [RULE_MODULO] = "modulo",
        [RULE_XOR] = "xor",
        [RULE_DISTRIBUTE] = "distribute",
        [RULE_FIELD] = "field",
        [RULE_MASK] = "mask",
        [RULE_SCALE] = "scale",
        [RULE_RECIPROCAL] = "reciprocal",
        [RULE_CANCEL_RECIPROCAL] = "cancel-reciprocal",
        [RULE_SPREAD] = "spread",
        [RULE_DISJOINT] = "disjoint",
        [RULE_FROBENIUS] = "frobenius",
        [RULE_NAME_SECRET] = "name-secret",
        [RULE_INTERPOLATE] = "interpolate",
        [RULE_DIGITS] = "digits",
        [RULE_CASES] = "cases",
        [RULE_NAME_COINS] = "name-coins",
        [RULE_SHARE] = "share",
        [RULE_CANCEL_MASKS] = "cancel-masks",
        [RULE_UNIT_DRAW] = "unit-draw",
        [RULE_SOLVE] = "solve",
        [RULE_UNNAME] = "unname",
        [RULE_RESTRICT] = "restrict",
        [RULE_SPLIT] = "split",
        [RULE_ZERO_TEST] = "zero-test",
    };
    assert(names[rule]);
    return names[rule];
}
