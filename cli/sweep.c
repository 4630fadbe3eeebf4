// `--sweep`. A set is read as the type of a variable, so it may be written in every way that a type
// may.
#include "base/limits.h"
#include "cli/options.h"
#include "parser/imports.h"
#include "parser/parse.h"
#include <string.h>

static const Module *module_for(Diagnostics *diagnostics, const char *name, const char *set) {
    Arena *arena = diagnostics->arena;
    const char *path = string_format(arena, "--sweep %s", name);
    if (strchr(set, ';')) {
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0},
                 "%s: separate the values with commas, as in {1, 2}",
                 string_printable(arena, path));
        return NULL;
    }
    const char *text = string_format(arena, "hid swept:\n%s\n;", set);
    const Source *source = option_source(arena, "--sweep", name, text);
    const size_t reports = diagnostics->reports;
    const NodeVector items = parse_with_imports(arena, diagnostics, source, NULL);
    const Module *module = diagnostics->reports == reports
                               ? analyse(arena, diagnostics, source, items, (DefinitionVector){0})
                               : NULL;
    return diagnostics->reports == reports ? module : NULL;
}

static bool has_room(Diagnostics *diagnostics, const Options *options, const char *name, Int size) {
    size_t runs = 1;
    for (size_t i = 0; i < options->axes.count; i++) {
        runs *= options->axes.items[i].values.count;
        if (strcmp(options->axes.items[i].name, name) != 0) continue;
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "--sweep names %s twice",
                 string_printable(diagnostics->arena, name));
        return false;
    }
    if (int_below(size, LIMIT_SWEEP_RUNS / runs + 1)) return true;
    diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "--sweep asks for more than %d runs",
             LIMIT_SWEEP_RUNS);
    return false;
}

bool add_axis(Diagnostics *diagnostics, Options *options, const char *text) {
    Arena *arena = diagnostics->arena;
    const char *equals = strchr(text, '=');
    if (!equals || equals == text) return false;
    Axis axis = {string_format(arena, "%.*s", (int)(equals - text), text), {0}};
    const Module *module = module_for(diagnostics, axis.name, equals + 1);
    const Domain *domain = module ? module->globals.items[0]->domain : NULL;
    if (!domain || !has_room(diagnostics, options, axis.name, domain->size)) return true;
    for (int64_t i = 0; i < int_small(domain->size); i++) {
        const Rat value = domain_value(arena, domain, int_of(i));
        PUSH(arena, axis.values,
             (SweptValue){axis.name, value_string(arena, &module->symbols, domain->sort, value),
                          value, domain->sort == SORT_NUMBER});
    }
    PUSH(arena, options->axes, axis);
    return true;
}
