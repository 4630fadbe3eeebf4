// The benchmarks' baseline. It takes spc's options and one file, and has the reference interpreter
// compute each hyper-distribution that the directives need. It decides nothing.
#include <stdio.h>

#include "base/limits.h"
#include "cli/options.h"
#include "parser/imports.h"
#include "tests/support/reference.h"

typedef struct {
    Diagnostics diagnostics;
    Options options;
    const Module *module;
    bool finished;
} Baseline;

static void compile(Baseline *baseline) {
    Diagnostics *diagnostics = &baseline->diagnostics;
    const Source *source =
        source_from_file(diagnostics->arena, baseline->options.paths.items[0], LIMIT_SOURCE_BYTES);
    if (!source) return;
    const NodeVector items = parse_with_imports(diagnostics->arena, diagnostics, source, NULL);
    if (diagnostics->reports) return;
    baseline->module =
        analyse(diagnostics->arena, diagnostics, source, items, baseline->options.definitions);
}

static bool run_for_each_observer(const Module *module, const Directive *directive,
                                  const Program *program) {
    for (size_t i = 0; program && i < directive->observers.count; i++) {
        Reference reference = {arena_new(), module, directive, &directive->observers.items[i],
                               .end = REFERENCE_DONE};
        reference_run(&reference, program);
        arena_free(reference.arena);
        if (reference.end) return false;
    }
    return true;
}

static bool run_directive(const Module *module, const Directive *directive) {
    for (size_t i = 0; i < directive->measures.count; i++)
        if (!run_for_each_observer(module, directive, directive->measures.items[i]->program))
            return false;
    return run_for_each_observer(module, directive, directive->spec) &&
           run_for_each_observer(module, directive, directive->impl);
}

static void run_file(void *context) {
    Baseline *baseline = context;
    compile(baseline);
    if (!baseline->module || baseline->diagnostics.reports) return;
    for (size_t i = 0; i < baseline->module->directives.count; i++)
        if (!run_directive(baseline->module, baseline->module->directives.items[i])) return;
    baseline->finished = true;
}

int main(int count, char **arguments) {
    memory_init();
    Baseline baseline = {.diagnostics.arena = arena_new()};
    if (parse_options(&baseline.diagnostics, count, arguments, &baseline.options) &&
        baseline.options.paths.count == 1)
        budget_run((Bounds){0}, run_file, &baseline);
    if (!baseline.finished) fputs("reference: could not run this to its end\n", stderr);
    return !baseline.finished;
}
