// `--fmt` for a buffer. The formatter keeps every line, so each one that changes is an edit of its
// own, which leaves the editor's marks and cursor where they were.
#include <string.h>

#include "cli/layout/layout.h"
#include "cli/lsp/server.h"

// Takes a line off the text, and returns it without its end.
static Slice take_line(Slice *rest) {
    Slice line = {rest->bytes, 0};
    while (line.length < rest->length && line.bytes[line.length] != '\n' &&
           line.bytes[line.length] != '\r')
        line.length++;
    const size_t taken =
        line.length + (line.length < rest->length) + !strncmp(line.bytes + line.length, "\r\n", 2);
    *rest = (Slice){rest->bytes + taken, rest->length - taken};
    return line;
}

static bool has_line_end(Slice rest) {
    const size_t length = rest.length;
    return take_line(&rest).length < length;
}

// `old` starts at that line.
static void add_edit(json_t *edits, size_t line, Slice old, Slice new) {
    if (old.length == new.length && !memcmp(old.bytes, new.bytes, old.length)) return;
    size_t last = line;
    for (; has_line_end(old); last++) take_line(&old);
    json_array_append_new(edits,
                          json_pack("{s{so so} ss%}", "range", "start", position_new(line, 0),
                                    "end", position_new(last, utf16_length(old.bytes, old.length)),
                                    "newText", new.bytes, new.length));
}

// A file with a syntax error has its mark already, and many editors format at each save.
json_t *answer_formatting(Request *request) {
    Arena *arena = request->arena;
    const Text *text = &request->document->text;
    Text laid = {.arena = arena};
    if (!lay_out_text(
            &laid, &(Diagnostics){.arena = arena},
            source_from_bytes(arena, request->document->path, text_string(text), text->length)))
        return NULL;
    laid = bytes_respaced(arena, text, &laid);
    Slice old = {text_string(text), text->length}, new = {text_string(&laid), laid.length};
    json_t *edits = json_array();
    size_t line = 0;
    for (; has_line_end(old) && has_line_end(new); line++)
        add_edit(edits, line, take_line(&old), take_line(&new));
    add_edit(edits, line, old, new);
    return edits;
}
