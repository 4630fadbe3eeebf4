// A growing buffer, UTF-8 decoding, and the escapes that keep users' text from steering a terminal.
#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static char *make_room(Text *text, size_t length) {
    if (text->length + length >= text->capacity) {
        const size_t capacity = 2 * text->capacity + length + 1;
        char *bytes = arena_alloc(text->arena, capacity, 1);
        if (text->length) memcpy(bytes, text->bytes, text->length);
        text->bytes = bytes;
        text->capacity = capacity;
    }
    text->length += length;
    text->bytes[text->length] = '\0';
    return text->bytes + text->length - length;
}

void text_append(Text *text, const char *bytes, size_t length) {
    if (length) memcpy(make_room(text, length), bytes, length);
}

void text_add(Text *text, const char *string) {
    text_append(text, string, strlen(string));
}

void text_repeat(Text *text, const char *string, size_t times) {
    for (size_t i = 0; i < times; i++) text_add(text, string);
}

void text_vprintf(Text *text, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length > 0)
        vsnprintf(make_room(text, (size_t)length), (size_t)length + 1, format, arguments);
}

void text_printf(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(text, format, arguments);
    va_end(arguments);
}

void text_join(Text *text, const char *separator, const char *string) {
    if (text->length) text_add(text, separator);
    text_add(text, string);
}

void text_add_code_point(Text *text, uint32_t code_point) {
    static const uint32_t lead[] = {0x00, 0xc0, 0xe0, 0xf0};
    const size_t extra =
        (size_t)(code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    char *bytes = make_room(text, extra + 1);
    for (size_t i = extra; i > 0; i--, code_point >>= 6)
        bytes[i] = (char)(0x80 | (code_point & 0x3f));
    bytes[0] = (char)(lead[extra] | code_point);
}

const char *text_string(const Text *text) {
    return text->length ? text->bytes : "";
}

const char *string_format(Arena *arena, const char *format, ...) {
    Text text = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    return text_string(&text);
}

const char *string_copy(Arena *arena, const char *string) {
    return arena_copy(arena, string, strlen(string) + 1, 1);
}

size_t string_width(const char *string) {
    size_t width = 0;
    for (; *string; string++) width += starts_character(*string);
    return width;
}

const char *string_clip(Arena *arena, const char *string, size_t width) {
    if (string_width(string) <= width) return string;
    int length = 0;
    for (size_t seen = 0; (seen += starts_character(string[length])) < width;) length++;
    return string_format(arena, "%.*s…", length, string);
}

void text_add_uri_path(Text *text, const char *path) {
    for (; *path; path++) {
        const unsigned char byte = (unsigned char)*path;
        if (isalnum(byte) || strchr("/-._~", byte))
            text_append(text, path, 1);
        else
            text_printf(text, "%%%02X", byte);
    }
}

const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

size_t utf8_decode(const char *bytes, size_t length, uint32_t *code_point) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char lead = (unsigned char)bytes[0];
    *code_point = lead;
    if (lead < 0x80) return 1;
    const size_t extra = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc0 || lead > 0xf4 || extra >= length) return 0;
    uint32_t value = lead & (0x3fU >> extra);
    for (size_t i = 1; i <= extra; i++) {
        if (starts_character(bytes[i])) return 0;
        value = value << 6 | ((unsigned char)bytes[i] & 0x3fU);
    }
    if (value < smallest[extra] || value > 0x10ffff || (value & ~0x7ffU) == 0xd800) return 0;
    *code_point = value;
    return extra + 1;
}

const char *invisible_name(uint32_t code_point) {
    static const struct {
        uint32_t first, last;
        const char *name;
    } ranges[] = {
        {0x0000, 0x001f, "control character"},
        {0x007f, 0x009f, "control character"},
        {0x00ad, 0x00ad, "soft hyphen"},
        {0x034f, 0x034f, "combining grapheme joiner"},
        {0x061c, 0x061c, "Arabic letter mark"},
        {0x115f, 0x1160, "Hangul filler"},
        {0x17b4, 0x17b5, "Khmer inherent vowel"},
        {0x180b, 0x180f, "Mongolian format character"},
        {0x200b, 0x200b, "zero width space"},
        {0x200c, 0x200c, "zero width non-joiner"},
        {0x200d, 0x200d, "zero width joiner"},
        {0x200e, 0x200e, "left-to-right mark"},
        {0x200f, 0x200f, "right-to-left mark"},
        {0x2028, 0x2028, "line separator"},
        {0x2029, 0x2029, "paragraph separator"},
        {0x202a, 0x202c, "directional embedding"},
        {0x202d, 0x202d, "left-to-right override"},
        {0x202e, 0x202e, "right-to-left override"},
        {0x2060, 0x2060, "word joiner"},
        {0x2061, 0x2065, "invisible operator"},
        {0x2066, 0x206f, "directional isolate"},
        {0x3164, 0x3164, "Hangul filler"},
        {0xfe00, 0xfe0f, "variation selector"},
        {0xfeff, 0xfeff, "zero width no-break space"},
        {0xffa0, 0xffa0, "Hangul filler"},
        {0xfff9, 0xfffb, "annotation character"},
        {0xfffe, 0xffff, "non-character"},
        {0xe0000, 0xe0fff, "tag character"},
    };
    for (size_t i = 0; i < COUNT_OF(ranges) && ranges[i].first <= code_point; i++)
        if (code_point <= ranges[i].last) return ranges[i].name;
    return NULL;
}

void text_add_printable(Text *text, const char *bytes, size_t length) {
    for (size_t at = 0; at < length;) {
        uint32_t code_point = 0;
        const size_t size = utf8_decode(bytes + at, length - at, &code_point);
        if (size && !invisible_name(code_point))
            text_append(text, bytes + at, size);
        else if (size <= 1)
            text_printf(text, "\\x%02x", code_point);
        else
            text_printf(text, "\\u{%04x}", code_point);
        at += size ? size : 1;
    }
}

const char *string_printable(Arena *arena, const char *string) {
    Text text = {.arena = arena};
    text_add_printable(&text, string, strlen(string));
    return text_string(&text);
}

static size_t take_name(Arena *arena, UniqueNames *names, const char *name) {
    const size_t number = string_set_keep(arena, &names->taken, name);
    if (number == names->copies.count) PUSH(arena, names->copies, 0);
    return number;
}

const char *unique_name(Arena *arena, UniqueNames *names, const char *name, const char *before,
                        const char *after) {
    const size_t first = take_name(arena, names, name);
    size_t chosen = first;
    while (names->copies.items[chosen])
        chosen = take_name(
            arena, names,
            string_format(arena, "%s%s%zu%s", name, before, ++names->copies.items[first], after));
    names->copies.items[chosen] = 1;
    return names->taken.slices.items[chosen].bytes;
}
