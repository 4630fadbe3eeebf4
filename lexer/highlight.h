// Which stretches of a source are comments, words of the language, numbers and quoted text.
#ifndef SPC_LEXER_HIGHLIGHT_H
#define SPC_LEXER_HIGHLIGHT_H

#include "base/source.h"

typedef enum { HUE_PLAIN, HUE_COMMENT, HUE_WORD, HUE_NUMBER, HUE_STRING } Hue;

// A Hue for each byte, in `arena`. The source need not be valid.
const uint8_t *highlight(Arena *arena, const Source *source);

#endif
