// URIs and positions. The protocol counts columns in UTF-16 code units, of the text as the editor
// has it: there a ligature is still one character.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/lsp/server.h"

const char *path_of_uri(Arena *arena, const char *uri) {
    const bool is_file = !strncmp(uri, "file:", strlen("file:"));
    Text path = {.arena = arena};
    if (is_file) uri += strlen("file:");
    if (is_file && !strncmp(uri, "//", 2)) uri += 2 + strcspn(uri + 2, "/");
    for (; *uri; uri++) {
        const bool is_escape = is_file && *uri == '%' && isxdigit((unsigned char)uri[1]) &&
                               isxdigit((unsigned char)uri[2]);
        const long byte = is_escape ? strtol((char[]){uri[1], uri[2], 0}, NULL, 16) : 0;
        text_append(&path, byte ? &(char){(char)byte} : is_file || *uri != '/' ? uri : "\\", 1);
        if (byte) uri += 2;
    }
    return text_string(&path);
}

const char *uri_of_path(Arena *arena, const char *path) {
    Text uri = {.arena = arena};
    text_add(&uri, "file://");
    if (*path != '/') path = string_format(arena, "%s/%s", file_location(arena, "."), path);
    text_add_uri_path(&uri, path);
    return text_string(&uri);
}

// The editor's own spelling of a folder is kept where it can be, lest it open a file twice.
const char *uri_of_source(const Server *server, Arena *arena, const Source *source) {
    const char *path = source->is_library ? library_copy(arena, source) : source->path;
    if (!path) return NULL;
    const Document *open = document_at(server, path);
    if (open) return open->uri;
    return uri_of_path(arena, strstr(path, "./") || strstr(path, "//") ? file_location(arena, path)
                                                                       : path);
}

static size_t units_of(char byte) {
    return (unsigned char)byte >= 0xf0 ? 2 : starts_character(byte);
}

size_t utf16_length(const char *bytes, size_t length) {
    size_t units = 0;
    for (size_t at = 0; at < length; at++) units += units_of(bytes[at]);
    budget_tick(length / 64);
    return units;
}

// The first of the source's additions that is at or after the offset.
static size_t next_addition(const Source *source, uint32_t offset) {
    size_t low = 0, high = source->additions.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (source->additions.items[middle] < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

json_t *position_new(size_t line, size_t column) {
    return json_pack("{sI sI}", "line", (json_int_t)line, "character", (json_int_t)column);
}

static json_t *position_of(const Source *source, uint32_t offset) {
    const Span place = {source, offset, offset};
    const uint32_t begin = span_line(place).begin;
    const size_t added = next_addition(source, offset) - next_addition(source, begin);
    return position_new(span_start(place).line - 1,
                        utf16_length(source->text + begin, offset - begin) - added);
}

json_t *range_of(Span span) {
    return json_pack("{so so}", "start", position_of(span.source, span.begin), "end",
                     position_of(span.source, span.end));
}

json_t *first_range(void) {
    return json_pack("{so so}", "start", position_new(0, 0), "end", position_new(0, 0));
}

json_t *location_of(const Server *server, Arena *arena, Span span) {
    const char *uri =
        span.source && !span.source->is_option ? uri_of_source(server, arena, span.source) : NULL;
    return uri ? json_pack("{ss so}", "uri", uri, "range", range_of(span)) : NULL;
}

static bool read_position(const json_t *position, size_t *line, size_t *column) {
    const json_t *down = json_object_get(position, "line"),
                 *across = json_object_get(position, "character");
    *line = (size_t)json_integer_value(down);
    *column = (size_t)json_integer_value(across);
    return json_is_integer(down) && json_is_integer(across) && json_integer_value(down) >= 0 &&
           json_integer_value(across) >= 0;
}

Span place_in(const Source *source, const json_t *position) {
    size_t line = 0, column = 0;
    if (!read_position(position, &line, &column)) return (Span){0};
    uint32_t at = line < source->line_starts.count ? source->line_starts.items[line]
                                                   : (uint32_t)source->length;
    for (size_t passed = 0, addition = next_addition(source, at);
         at < source->length && source->text[at] != '\n'; at++) {
        const bool is_added =
            addition < source->additions.count && source->additions.items[addition] == at;
        addition += is_added;
        passed += is_added ? 0 : units_of(source->text[at]);
        if (passed > column) break;
    }
    return (Span){source, at, at};
}

size_t offset_in(const Text *text, const json_t *position) {
    const char *bytes = text_string(text);
    size_t line = 0, column = 0, at = 0;
    if (!read_position(position, &line, &column)) return SIZE_MAX;
    for (; line && at < text->length; at++)
        line -= bytes[at] == '\n' || (bytes[at] == '\r' && bytes[at + 1] != '\n');
    for (size_t passed = 0; at < text->length && bytes[at] != '\n' && bytes[at] != '\r'; at++) {
        passed += units_of(bytes[at]);
        if (passed > column) break;
    }
    return at;
}
