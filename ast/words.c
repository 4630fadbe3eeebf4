// The table of words, made from words.def.
#include "ast/words.h"

#include <string.h>

const LanguageWord language_words[] = {
#define RESERVED(class, ...) {__VA_ARGS__, WORD_##class, true},
#define PREDEFINED(class, ...) {__VA_ARGS__, WORD_##class, false},
#include "ast/words.def"
    {.spelling = NULL}};

const LanguageWord *word_spelt(const char *spelling) {
    for (const LanguageWord *word = language_words; word->spelling; word++)
        if (!strcmp(word->spelling, spelling)) return word;
    return NULL;
}

bool word_is_called(const LanguageWord *word) {
    return word->class == WORD_FUNCTION || word->class == WORD_OBSERVER ||
           word->class == WORD_MEASURE;
}
