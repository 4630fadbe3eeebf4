// What an unknown name may have been meant for: a later declaration, a word of another language, a
// part of the library, or a name that is spelt nearly the same.
#include <string.h>

#include "ast/measures.h"
#include "ast/words.h"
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

// Another word, such as `then`, would have been a syntax error in a name's place.
static StringVector words_like_names(Arena *arena) {
    StringVector words = {0};
    for (const LanguageWord *word = language_words; word->spelling; word++)
        if (word_is_called(word) || word->class == WORD_CONSTANT || word->class == WORD_STATEMENT ||
            (word->class == WORD_TYPE && word->is_reserved))
            PUSH(arena, words, word->spelling);
    return words;
}

static const char *hint_for(const Names *names, const char *name) {
    Arena *arena = names->diagnostics->arena;
    if (is_measure_name(name)) return "; measures belong in 'check' and 'print'";
    for (size_t i = 0; i < names->later.count; i++)
        if (declares(names->later.items[i], name))
            return string_format(arena, " yet; move its declaration, at %s, above this",
                                 span_place(arena, names->later.items[i]->span));
    if (foreign_word_advice(name)) return string_format(arena, "; %s", foreign_word_advice(name));
    const char *library = library_with(arena, name);
    if (library) return string_format(arena, "; write 'import std.%s;' above", library);
    const StringVector words = words_like_names(arena);
    const char *similar = scope_suggest(names->scope, name, words.items, words.count);
    return similar ? string_format(arena, "; did you mean '%s'?", similar) : "";
}

// A hint takes a search, so there is none for an error that will not be shown.
Diagnostic *diagnose_unknown_name(const Names *names, const Node *name, const char *what) {
    return diagnose(names->diagnostics, SEVERITY_ERROR, name->span, "'%s' is not %s%s", name->text,
                    what,
                    names->diagnostics->errors < LIMIT_ERRORS ? hint_for(names, name->text) : "");
}
