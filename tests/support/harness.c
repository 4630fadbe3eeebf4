// Compiles text in memory and judges it, with a region for each test.
#include "tests/support/harness.h"

#include <stdlib.h>
#include <string.h>

#include "base/budget.h"
#include "parser/imports.h"

static void enter_region(void) {
    region_enter(region_new());
}

static void leave_region(void) {
    region_free(region_enter(NULL));
}

Suite *suite_of(const char *name, const TTest *const *tests) {
    Suite *suite = suite_create(name);
    TCase *all = tcase_create(name);
    tcase_add_checked_fixture(all, enter_region, leave_region);
    tcase_set_timeout(all, 0);
    for (; *tests; tests++) tcase_add_test(all, *tests);
    suite_add_tcase(suite, all);
    return suite;
}

typedef struct {
    const char *text;
    Compiled compiled;
} Compiling;

static void compile(void *context) {
    Compiling *compiling = context;
    Compiled *compiled = &compiling->compiled;
    Arena *arena = compiled->diagnostics.arena;
    const Source *source =
        source_from_bytes(arena, "test.sp", compiling->text, strlen(compiling->text));
    compiled->items = parse_with_imports(arena, &compiled->diagnostics, source, NULL);
    if (compiled->diagnostics.reports) return;
    const Module *module =
        analyse(arena, &compiled->diagnostics, source, compiled->items, (DefinitionVector){0});
    if (!compiled->diagnostics.reports) compiled->module = module;
}

Compiled compile_text(const char *text) {
    Compiling compiling = {text, {.diagnostics.arena = arena_new()}};
    budget_run((Bounds){0}, compile, &compiling);
    return compiling.compiled;
}

const Module *compile_or_fail(const char *text) {
    const Compiled compiled = compile_text(text);
    const size_t count = compiled.diagnostics.list.count;
    ck_assert_msg(compiled.module, "%s in\n%.3000s",
                  count ? compiled.diagnostics.list.items[count - 1]->message : "", text);
    return compiled.module;
}

const char *scratch_file(Arena *arena, const char *text) {
    const char *pattern =
        string_format(arena, "%s/spc-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    char *path = arena_copy(arena, pattern, strlen(pattern) + 1, 1);
    FILE *file = fdopen(mkstemp(path), "w");
    ck_assert(file && fputs(text, file) >= 0 && !fclose(file));
    return path;
}

Engine engine_called(const char *name) {
    Engine engine = ENGINE_AUTO;
    ck_assert(engine_named(name, &engine));
    return engine;
}

Judgement judge_within(Limits limits, Wants wants, const Module *module, size_t directive,
                       size_t observer) {
    const Directive *chosen = module->directives.items[directive];
    limits.bounds.bytes = (size_t)1 << 30;
    const Judgement judgement =
        prove(arena_new(), (Claim){module, chosen, observer_at(chosen, observer)}, wants, limits);
    ck_assert_msg(!judgement.rejection && judgement.halt.kind != HALT_INTERNAL, "%s in\n%.3000s",
                  judgement.rejection ? judgement.rejection : judgement.halt.message,
                  module->source->text);
    return judgement;
}

Judgement judge_with(Engine engine, const Module *module, size_t directive, size_t observer) {
    const bool explains = !module->directives.items[directive]->negated;
    return judge_within((Limits){engine}, (Wants){explains, explains, .table_size = SIZE_MAX},
                        module, directive, observer);
}

Rat printed_value(Engine engine, const Module *module, size_t directive) {
    const Judgement judgement = judge_with(engine, module, directive, 0);
    ck_assert_msg(judgement.verdict == VERDICT_HOLDS && judgement.value.exact &&
                      judgement.value.is_finite_number,
                  "%s has no exact value (%s) in\n%.3000s",
                  module->directives.items[directive]->text,
                  judgement.halt.message ? judgement.halt.message : "", module->source->text);
    return judgement.value.near;
}

void assert_all_hold(const char *text) {
    const Module *module = compile_or_fail(text);
    ck_assert_uint_gt(module->directives.count, 0);
    for (size_t d = 0; d < module->directives.count; d++) {
        const Directive *directive = module->directives.items[d];
        Obligation obligation = obligation_new(arena_new(), module, directive);
        for (size_t o = 0; o < observer_count(directive); o++)
            obligation.judgements[o] = judge_with(ENGINE_AUTO, module, d, o);
        obligation_end_phase(&obligation);
        ck_assert_msg(obligation.verdict == VERDICT_HOLDS, "%s has verdict %d in\n%.3000s",
                      directive->text, (int)obligation.verdict, text);
    }
}
