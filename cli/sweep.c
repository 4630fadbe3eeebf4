// `--sweep`. A set is read as the type of a variable, so it may be written in every way that a type
// may. A bare list, or a range with a step, is first rewritten as such a set.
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

// Where `wanted` first stands outside all brackets; or the end.
static const char *find_outermost(const char *text, const char *wanted) {
    for (int depth = 0; *text && (depth || strncmp(text, wanted, strlen(wanted)) != 0); text++)
        depth += (strchr("({[", *text) != NULL) - (strchr(")}]", *text) != NULL);
    return text;
}

static bool read_number(Diagnostics *diagnostics, const char *name, const char *begin,
                        const char *end, Rat *number) {
    const Module *module = module_for(
        diagnostics, name, string_format(diagnostics->arena, "{%.*s}", (int)(end - begin), begin));
    const Domain *domain = module ? module->globals.items[0]->domain : NULL;
    if (domain && domain->sort != SORT_NUMBER)
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0},
                 "--sweep %s: a range and its step are numbers",
                 string_printable(diagnostics->arena, name));
    if (domain) *number = domain->runs[0].low;
    return domain && domain->sort == SORT_NUMBER;
}

// Adds the values of `low..high:step`. Returns false after an error.
static bool add_steps(Diagnostics *diagnostics, const char *name, const char *item, Text *values) {
    Arena *arena = diagnostics->arena;
    const char *dots = find_outermost(item, ".."), *colon = find_outermost(item, ":");
    Rat low = RAT_ZERO, high = RAT_ZERO, step = RAT_ZERO;
    if (dots < colon && !(read_number(diagnostics, name, item, dots, &low) &&
                          read_number(diagnostics, name, dots + 2, colon, &high) &&
                          read_number(diagnostics, name, colon + 1, colon + strlen(colon), &step)))
        return false;
    if (rat_sign(step) <= 0 || rat_compare(low, high) > 0) {
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0},
                 "--sweep %s: write LOW..HIGH:STEP, with LOW <= HIGH and a step above 0",
                 string_printable(arena, name));
        return false;
    }
    // One value too many is enough for the error about the number of runs.
    for (size_t count = 0; count <= LIMIT_SWEEP_RUNS && rat_compare(low, high) <= 0;
         count++, low = rat_add(arena, low, step))
        text_join(values, ", ", rat_string(arena, low));
    return true;
}

// NULL after an error.
static const char *as_set(Diagnostics *diagnostics, const char *name, const char *text) {
    const char *first = text + strspn(text, " ");
    const bool is_one_item = !*find_outermost(text, ",") && !*find_outermost(text, ":");
    if (is_one_item &&
        (*find_outermost(text, "..") || *first == '{' || !strncmp(first, "bool", 4) || !*first))
        return text;
    Text values = {.arena = diagnostics->arena};
    for (const char *end = NULL; !end || *end; text = end + 1) {
        end = find_outermost(text, ",");
        const char *item = string_format(values.arena, "%.*s", (int)(end - text), text);
        if (!*find_outermost(item, ":"))
            text_join(&values, ", ", item);
        else if (!add_steps(diagnostics, name, item, &values))
            return NULL;
    }
    return string_format(values.arena, "{%s}", text_string(&values));
}

bool add_axis(Diagnostics *diagnostics, Options *options, const char *text) {
    Arena *arena = diagnostics->arena;
    const char *equals = strchr(text, '=');
    if (!equals || equals == text) return false;
    Axis axis = {string_format(arena, "%.*s", (int)(equals - text), text), {0}};
    const char *set = as_set(diagnostics, axis.name, equals + 1);
    const Module *module = set ? module_for(diagnostics, axis.name, set) : NULL;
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
