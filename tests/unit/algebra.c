// The algebraic engine against the explicit one, and its checker against corrupted certificates.
#include "tests/support/contrast.h"
#include "tests/support/harness.h"
#include "tests/unit/rounds.h"
#include "tests/unit/suites.h"

typedef struct {
    Generator *generator;
    size_t size;
    bool is_binary;
} Dialect;

static const char *random_sum(const Dialect *dialect, const char *a, const char *b) {
    Generator *generator = dialect->generator;
    // Now and then the other ring's addition slips in.
    if (dialect->is_binary != (dialect->size == 4 && !random_choice(generator, 12)))
        return string_format(generator->arena, "(%s xor %s)", a, b);
    return string_format(generator->arena, "((%s %s %s) mod Q)", a, random_pick(generator, "+|+|-"),
                         b);
}

static const char *product(const Dialect *dialect, const char *a, const char *b) {
    return string_format(dialect->generator->arena,
                         dialect->is_binary ? "gfmul(%s, %s, 7)" : "((%s * %s) mod Q)", a, b);
}

static const char *random_value(const Dialect *dialect, const char *leaves, int depth) {
    Generator *generator = dialect->generator;
    if (!depth || !random_choice(generator, 4)) return random_pick(generator, leaves);
    const char *a = random_value(dialect, leaves, depth - 1),
               *b = random_value(dialect, leaves, depth - 1);
    switch (random_choice(generator, 10)) {
    case 0:
        return string_format(generator->arena, "(%s %s %s)", a, random_pick(generator, "<|="), b);
    case 1:
        return string_format(generator->arena, "(%s if %s = 1 else %s)", a,
                             random_pick(generator, leaves), b);
    case 2:
    case 3:
    case 4: return product(dialect, a, b);
    default: return random_sum(dialect, a, b);
    }
}

// The mask may have been used before, and its coefficient may be no unit.
static const char *random_masked(const Dialect *dialect, const char *mask) {
    Generator *generator = dialect->generator;
    if (!random_choice(generator, 5)) mask = random_pick(generator, "r|s|t");
    if (!random_choice(generator, 5))
        mask = product(dialect, random_pick(generator, "2|3|x|r"), mask);
    return random_sum(
        dialect, random_value(dialect, random_choice(generator, 3) ? "x|y|1|v" : "x|y|r|s|t", 2),
        mask);
}

static const char *random_step(const Dialect *dialect, const char *mask) {
    Generator *generator = dialect->generator;
    const char *value = random_masked(dialect, mask);
    switch (random_choice(generator, 8)) {
    case 0: return string_format(generator->arena, "vis{A} m%s: Z := %s", mask, value);
    case 1:
        return string_format(generator->arena, "if %s = 0 then reveal %s fi",
                             random_pick(generator, "v|r|x"), value);
    case 2:
        return string_format(generator->arena, "reveal %s", random_value(dialect, "r|s|t|v", 1));
    default: return string_format(generator->arena, "reveal %s", value);
    }
}

static const char *random_protocol(const Dialect *dialect, const char *common) {
    Generator *generator = dialect->generator;
    Text text = {.arena = generator->arena};
    text_add(&text, "{ ");
    for (const char *mask = "rst"; *mask; mask++) {
        const char *watcher = random_pick(generator, "hid|hid|hid|hid|hid|vis{A}");
        text_printf(&text, "%s %c: %s; ", watcher, *mask,
                    random_pick(generator, dialect->is_binary
                                               ? "Z|Z|Z|Z|Z|Z|Z|0..Q-2|bool"
                                               : "Z|Z|Z|Z|Z|Z|Z|Z|0..Q-2|0..Q|1..Q"));
    }
    for (size_t i = 0, steps = 1 + random_choice(generator, 3); i < steps; i++)
        text_printf(&text, "%s; ", random_step(dialect, (const char *[]){"r", "s", "t"}[i % 3]));
    if (!random_choice(generator, 4)) text_printf(&text, "z := %s; ", random_masked(dialect, "t"));
    text_printf(&text, "%s }", common);
    return text_string(&text);
}

static const char *random_file(Generator *generator) {
    Dialect dialect = {generator, 2 + random_choice(generator, 5), false};
    dialect.is_binary = dialect.size == 4 && random_choice(generator, 2);
    const char *value = random_value(&dialect, "x|y|v|1", 2),
               *how = random_pick(generator, "z := |z := |reveal |v := |x := ");
    const char *common = random_choice(generator, 4)
                             ? string_format(generator->arena, "%s%s", how, value)
                             : random_pick(generator, "skip|z :in uniform(Z)");
    const char *spec = random_choice(generator, 4)
                           ? string_format(generator->arena, "{ %s }", common)
                           : random_protocol(&dialect, common);
    const char *impl = random_protocol(&dialect, common),
               *relation = random_pick(generator, "[=|[=|[=|=|~|[<");
    return string_format(
        generator->arena,
        "const Q = %zu; type Z = 0..Q-1; agent A; hid x, y, z: Z; vis{A} v: Z;\nassert %s %s %s "
        "for A, outsider%s;",
        dialect.size, spec, relation, impl,
        random_pick(generator, "|||| assuming x = y| assuming (x + v) mod Q = 1| assuming x != 0"));
}

enum { PROVED, REFUTED, LEFT_OVER };

static void algebra_agrees(Generator *generator, Census *census) {
    const char *text = random_file(generator);
    const Module *module = compile_or_fail(text);
    for (size_t observer = 0; observer < 2; observer++) {
        const Judgement listed = judge_with(ENGINE_EXPLICIT, module, 0, observer),
                        judgement = judge_with(ENGINE_ALGEBRAIC, module, 0, observer);
        if (judgement.verdict == VERDICT_UNDECIDED) continue;
        ck_assert_msg(judgement.verdict == listed.verdict, "%d, not %d, for observer %zu in\n%s",
                      (int)judgement.verdict, (int)listed.verdict, observer, text);
        if (judgement.verdict != VERDICT_ERROR)
            census->cases[judgement.engines != 1U << ENGINE_ALGEBRAIC ? LEFT_OVER
                          : judgement.verdict == VERDICT_HOLDS        ? PROVED
                                                                      : REFUTED]++;
    }
}

START_TEST(functions_of_masked_values) {
    assert_all_hold(
        "const Q = 2**61 - 1; type F = 0..Q-1; hid x, y: F;"
        "assert skip [= { hid r, s: F; reveal (x + r) * (y + s) mod Q };"
        "assert skip [= { hid r: F; hid t: F := (x + r) mod Q; reveal t mod 2, t**2 mod Q };"
        "assert { hid r: F; reveal r * r mod Q } = { hid r: F; reveal (x + r) * (x + r) mod Q };"
        "assert not skip [= { hid r: F; reveal (x + r) * (x + r) mod Q, r };"
        "assert { hid r, s: F; reveal (x - r - s) mod Q; reveal r; reveal s } = { reveal x };");
}
END_TEST

START_TEST(polynomial_programs) {
    const Census census = run_rounds(600, algebra_agrees);
    for (size_t kind = PROVED; kind <= LEFT_OVER; kind++) ck_assert_uint_ge(census.cases[kind], 50);
}
END_TEST

static void algebra_agrees_on_anything(Generator *generator, Census *census) {
    const char *declarations = random_declarations(generator),
               *claim = random_claim(generator, random_pick(generator, "[=|=|~"));
    const char *text = string_format(generator->arena, "%s assert %s for A %s;", declarations,
                                     claim, random_prior(generator));
    const Module *module = compile_or_fail(text);
    const Judgement judgement = judge_with(ENGINE_ALGEBRAIC, module, 0, 0);
    if (judgement.verdict != VERDICT_UNDECIDED)
        ck_assert_msg(judgement.verdict == judge_with(ENGINE_EXPLICIT, module, 0, 0).verdict,
                      "%d in\n%s", (int)judgement.verdict, text);
    census->cases[judgement.verdict]++;
}

START_TEST(programs_of_every_kind) {
    const Census census = run_rounds(300, algebra_agrees_on_anything);
    ck_assert(census.cases[VERDICT_HOLDS] >= 20 && census.cases[VERDICT_FAILS] >= 20);
}
END_TEST

// A proof with two substitutions, and an observation that takes both of the specification's.
static Contrast *sample_proof(Derivation *derivation) {
    Contrast *contrast =
        contrast_of("const Q = 2**61 - 1; type Z = 0..Q-1; hid x, y, w: Z;"
                    "assert { reveal (x + y) mod Q, (y + w) mod Q } [= { hid r, s: Z; reveal "
                    "(x + 3 * r) mod Q, (x * w + r * y + s) mod Q, (x - w) mod Q };");

    size_t stuck = 0;
    ck_assert(derive(contrast->algebra, contrast->parties[0].view, contrast->parties[1].view,
                     OWNER_IMPL, derivation, &stuck));
    return contrast;
}

static bool is_accepted(Contrast *contrast, const Derivation *derivation) {
    return substitutions_are_valid(contrast->algebra) &&
           derivation_is_valid(contrast->algebra, derivation, contrast->parties[0].view,
                               contrast->parties[1].view, OWNER_IMPL);
}

static Poly plus(Algebra *algebra, Poly poly, const Variable *variable) {
    return poly_keep(algebra,
                     poly_add(algebra, poly, INT_ONE, poly_variable(algebra, poly.ring, variable)));
}

enum { CORRUPTIONS = 10 };

static void corrupt(Contrast *contrast, Derivation *derivation, int how) {
    Algebra *algebra = contrast->algebra;
    Substitution *step = algebra->substitutions.items;
    Variable *secret = algebra->variables.items[0];
    Deduction *deduction =
        &derivation->deductions
             .items[derivation->conclusions.items[2] - contrast->parties[0].view.count];
    ck_assert(secret->kind == VARIABLE_INPUT && algebra->substitutions.count == 2 &&
              deduction->premises.count > 0);
    Premise *premise = deduction->premises.items;
    switch (how) {
    case 0: step->replaced->definition = plus(algebra, step->replaced->definition, secret); break;
    case 1: step->value = plus(algebra, step->value, step->replaced); break;
    case 2: step->replaced->size = int_of(5); break;
    case 3: step[1].fresh = step->fresh; break;
    case 4: algebra->substitutions.count--; break;
    case 5: premise->multiplier = plus(algebra, premise->multiplier, secret); break;
    case 6: premise->fact = derivation->conclusions.items[2]; break;
    case 7: deduction->premises.count--; break;
    case 8: derivation->conclusions.items[2] = derivation->conclusions.items[0]; break;
    default: derivation->conclusions.count--;
    }
}

START_TEST(corrupted_certificates) {
    for (int how = 0; how < CORRUPTIONS; how++) {
        Derivation derivation;
        Contrast *contrast = sample_proof(&derivation);
        ck_assert(is_accepted(contrast, &derivation));
        corrupt(contrast, &derivation, how);
        ck_assert_msg(!is_accepted(contrast, &derivation), "corruption %d was accepted", how);
    }
}
END_TEST

SUITE(algebra, functions_of_masked_values, polynomial_programs, programs_of_every_kind,
      corrupted_certificates)
