// The words of the language, as words.def lists them.
#ifndef SPC_AST_WORDS_H
#define SPC_AST_WORDS_H

#include <stdbool.h>

typedef enum {
    WORD_DECLARATION,
    WORD_DIRECTIVE,
    WORD_CLAUSE,
    WORD_STATEMENT,
    WORD_CONDITIONAL,
    WORD_LOOP,
    WORD_OPERATOR,
    WORD_TYPE,
    WORD_CONSTANT,
    WORD_FUNCTION,
    WORD_OBSERVER,
    WORD_MEASURE,
} WordClass;

typedef struct {
    const char *spelling, *usage;
    const char *meaning; // in Markdown
    WordClass class;
    bool is_reserved;
} LanguageWord;

// A NULL spelling ends it.
extern const LanguageWord language_words[];

// NULL if there is none.
const LanguageWord *word_spelt(const char *spelling);
bool word_is_called(const LanguageWord *word);

#endif
