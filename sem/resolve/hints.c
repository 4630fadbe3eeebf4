// What an unknown name may have been meant for: a later declaration, a word of another language, a
// part of the library, or a name that is spelt nearly the same.
#include <string.h>

#include "ast/measures.h"
#include "base/library.h"
#include "base/limits.h"
#include "sem/resolve/resolve.h"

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

static const char *hint_for(const Names *names, const char *name) {
    static const char *const words[] = {"true",
                                        "false",
                                        "bool",
                                        "skip",
                                        "reveal",
                                        "outsider",
                                        "coalitions",
                                        "uniform",
                                        "min",
                                        "max",
                                        "abs",
                                        "len",
                                        "sum",
                                        "all",
                                        "any",
                                        "bitand",
                                        "bitor",
                                        "bayes",
                                        "gain",
                                        "expect",
                                        "prob",
                                        "shannon",
                                        "guessing",
                                        "guesswork",
                                        "probes",
                                        "glitches",
                                        "inverse",
                                        "isprime",
                                        "gfmul",
                                        "gfinverse",
                                        "permutation",
                                        "table",
                                        "circuit",
                                        "capacity",
                                        "epsilon",
                                        "distance",
                                        "rounds",
                                        "columns",
                                        "normalise",
                                        "netlist",
                                        "transitions",
                                        "robust",
                                        "uniform_shares",
                                        "laplace",
                                        "gaussian",
                                        "renyi",
                                        "exposed",
                                        "shannon_capacity"};
    Arena *arena = names->diagnostics->arena;
    if (is_measure_name(name)) return "; measures belong in 'check' and 'print'";
    for (size_t i = 0; i < names->later.count; i++)
        if (declares(names->later.items[i], name))
            return string_format(arena, " yet; move its declaration, at %s, above this",
                                 span_place(arena, names->later.items[i]->span));
    if (foreign_word_advice(name)) return string_format(arena, "; %s", foreign_word_advice(name));
    const char *library = library_with(arena, name);
    if (library) return string_format(arena, "; write 'import std.%s;' above", library);
    const char *similar = scope_suggest(names->scope, name, words, COUNT_OF(words));
    return similar ? string_format(arena, "; did you mean '%s'?", similar) : "";
}

// A hint takes a search, so there is none for an error that will not be shown.
Diagnostic *diagnose_unknown_name(const Names *names, const Node *name, const char *what) {
    return diagnose(names->diagnostics, SEVERITY_ERROR, name->span, "'%s' is not %s%s", name->text,
                    what,
                    names->diagnostics->errors < LIMIT_ERRORS ? hint_for(names, name->text) : "");
}
