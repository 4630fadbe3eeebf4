// Building strings in an arena, and making users' text safe to print.
#ifndef SPC_BASE_TEXT_H
#define SPC_BASE_TEXT_H

#include <stdarg.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/hash.h"

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

// Start one as `Text text = {.arena = arena}`.
typedef struct {
    Arena *arena;
    char *bytes;
    size_t length, capacity;
} Text;

void text_append(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_repeat(Text *text, const char *string, size_t times);
void text_vprintf(Text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
// Adds `separator` unless the text is empty, then `string`.
void text_join(Text *text, const char *separator, const char *string);
void text_add_code_point(Text *text, uint32_t code_point);
// The text so far, NUL-terminated; valid until the next addition.
const char *text_string(const Text *text);

const char *string_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
const char *string_copy(Arena *arena, const char *string);
// At most `width` characters, the last being an ellipsis if some were cut.
const char *string_clip(Arena *arena, const char *string, size_t width);
// The number of characters.
size_t string_width(const char *string);
// Valid UTF-8 on one line: stray bytes, controls and invisible characters become \xNN or \u{N}.
const char *string_printable(Arena *arena, const char *string);
void text_add_printable(Text *text, const char *bytes, size_t length);
// A path as a URI has it, with %XX for each byte that may not stand there.
void text_add_uri_path(Text *text, const char *path);
// Start one zeroed.
typedef struct {
    StringSet taken;
    SizeVector copies; // of each, so far
} UniqueNames;

// A copy of `name`, with a number from 2 up between `before` and `after` if the name is taken.
const char *unique_name(Arena *arena, UniqueNames *names, const char *name, const char *before,
                        const char *after);

// "" for one, "s" for any other count.
const char *plural(size_t count);

// False for the later bytes of a UTF-8 character.
static inline bool starts_character(char byte) {
    return ((unsigned char)byte & 0xc0) != 0x80;
}

// Decodes one character; returns its length in bytes, or 0 if the bytes are not UTF-8.
size_t utf8_decode(const char *bytes, size_t length, uint32_t *code_point);
// The name of a character that shows nothing or reorders its neighbours; otherwise NULL.
const char *invisible_name(uint32_t code_point);

#endif
