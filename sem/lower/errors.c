// Errors and limits during lowering.
#include <string.h>

#include "base/budget.h"
#include "base/library.h"
#include "base/limits.h"
#include "sem/lower/lower.h"

enum { WIDEST_EXCERPT = 40 };

Diagnostic *lower_error(Lowering *lowering, Span span, const char *format, ...) {
    Text message = {.arena = lowering->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    Diagnostic *error =
        diagnose(lowering->diagnostics, SEVERITY_ERROR, span, "%s", text_string(&message));
    note_calls(lowering->diagnostics, error, lowering->module, lowering->call);
    return error;
}

void lower_give_up(Lowering *lowering, Span span, const char *message) {
    Diagnostic *limit = diagnose(lowering->limits, SEVERITY_LIMIT, span, "%s", message);
    note_calls(lowering->limits, limit, lowering->module, lowering->call);
    budget_stop(STOP_GAVE_UP);
}

void lower_charge(Lowering *lowering, Span span, size_t steps) {
    if (steps > lowering->step_limit - lowering->steps)
        lower_give_up(lowering, span,
                      string_format(lowering->arena,
                                    "too large once loops and calls are unrolled: "
                                    "the limit is %zu steps",
                                    lowering->step_limit));
    lowering->steps += steps;
    budget_tick(steps);
}

void lower_descend(Lowering *lowering, Span span) {
    lower_charge(lowering, span, 1);
    if (++lowering->depth > LIMIT_NESTING)
        lower_give_up(lowering, span,
                      string_format(lowering->arena,
                                    "nested too deeply through calls: the limit is %d levels",
                                    LIMIT_NESTING));
}

void lower_ascend(Lowering *lowering) {
    lowering->depth--;
}

const char *lower_excerpt(Lowering *lowering, Span span) {
    return span_excerpt(lowering->arena, span, WIDEST_EXCERPT);
}

static bool declares(const Node *item, const char *name) {
    for (size_t i = 0; i < declared_count(item); i++)
        if (!strcmp(declared_name(item, i)->text, name)) return true;
    return false;
}

// The part of the standard library that declares `name`, or NULL.
static const char *library_with(Arena *arena, const char *name) {
    for (const Library *library = standard_library; library->name; library++) {
        const char *text =
            string_format(arena, "%.*s", (int)library->length, (const char *)library->bytes);
        if (strstr(text, string_format(arena, "\nproc %s(", name)) ||
            strstr(text, string_format(arena, "\ndef %s(", name)))
            return library->name;
    }
    return NULL;
}

static const char *hint_for(Lowering *lowering, const char *name) {
    static const char *const words[] = {
        "true",    "false",     "bool",      "skip",    "reveal",   "outsider", "coalitions",
        "uniform", "min",       "max",       "abs",     "len",      "sum",      "all",
        "any",     "bitand",    "bitor",     "bayes",   "gain",     "expect",   "prob",
        "shannon", "guessing",  "guesswork", "probes",  "glitches", "inverse",  "isprime",
        "gfmul",   "gfinverse", "table",     "circuit", "capacity", "epsilon",  "distance",
        "rounds",  "columns",   "normalise"};

    if (is_measure_name(name)) return "; measures belong in 'check' and 'print'";
    for (size_t i = 0; i < lowering->later.count; i++)
        if (declares(lowering->later.items[i], name))
            return string_format(lowering->arena, " yet; move its declaration, at %s, above this",
                                 span_place(lowering->arena, lowering->later.items[i]->span));
    if (foreign_word_advice(name))
        return string_format(lowering->arena, "; %s", foreign_word_advice(name));
    const char *library = library_with(lowering->arena, name);
    if (library) return string_format(lowering->arena, "; write 'import std.%s;' above", library);
    const char *similar = scope_suggest(&lowering->scope, name, words, COUNT_OF(words));
    return similar ? string_format(lowering->arena, "; did you mean '%s'?", similar) : "";
}

// A hint takes a search, so there is none for an error that will not be shown.
void report_unknown_name(Lowering *lowering, const Node *name, const char *what) {
    lowering->unknown_names++;
    lower_error(lowering, name->span, "'%s' is not %s%s", name->text, what,
                lowering->diagnostics->errors < LIMIT_ERRORS ? hint_for(lowering, name->text) : "");
}
