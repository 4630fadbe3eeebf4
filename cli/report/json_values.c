// Text, numbers, states and places as JSON, and the printing of a value.
#include <string.h>

#include "cli/report/json.h"

json_t *json_text(const char *text) {
    json_t *string = json_string(text);
    if (string) return string;
    Text mended = {.arena = arena_new()};
    for (size_t at = 0, length = strlen(text); at < length;) {
        uint32_t character = 0;
        const size_t size = utf8_decode(text + at, length - at, &character);
        text_add_code_point(&mended, size ? character : 0xfffd);
        at += size ? size : 1;
    }
    string = json_string(text_string(&mended));
    arena_free(mended.arena);
    return string;
}

// A line end is always a whole piece of layout, since strings have theirs escaped.
static int print_indented(const char *bytes, size_t length, void *depth) {
    fwrite(bytes, 1, length, stdout);
    if (length == 1 && *bytes == '\n') printf("%*s", (int)*(const size_t *)depth, "");
    return 0;
}

void print_and_release(json_t *value, size_t depth) {
    json_dump_callback(value, print_indented, &depth,
                       JSON_INDENT(1) | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(6));
    json_decref(value);
}

void put(json_t *object, const char *key, json_t *value) {
    json_object_set_new(object, key, value);
}

json_t *json_count(size_t count) {
    return json_integer((json_int_t)count);
}

json_t *json_exact(const Writer *writer, Rat value) {
    return json_string(rat_string(writer->arena, value));
}

json_t *json_decimal(const Writer *writer, Rat value) {
    enum { DIGITS = 15 };
    return json_string(decimal_string(writer->arena, value, DIGITS));
}

json_t *json_state(const Writer *writer, State state) {
    json_t *object = json_object();
    for (size_t i = 0; i < state.count; i++)
        put(object, state.items[i].cell->name,
            json_string(setting_value(writer->arena, writer->module, state.items[i])));
    return object;
}

// A place that is not in any file has line and column 0.
json_t *json_place(const char *path, Span span) {
    const Position position = span.source ? span_start(span) : (Position){0, 0};
    return json_pack("{so so so}", "path", json_text(span.source ? span.source->path : path),
                     "line", json_count(position.line), "column", json_count(position.column));
}

// The end is just past the last character.
json_t *json_stretch(const char *path, Span span) {
    const Position end = span.source ? span_end(span) : (Position){0, 0};
    json_t *object = json_place(path, span);
    put(object, "end_line", json_count(end.line));
    put(object, "end_column", json_count(end.column));
    return object;
}

json_t *json_strings(StringVector strings) {
    json_t *list = json_array();
    for (size_t i = 0; i < strings.count; i++)
        json_array_append_new(list, json_text(strings.items[i]));
    return list;
}
