// Folds prose at spaces, and indents what follows. A line of code with a caret under it is never
// folded: both are cut to the same window.
#include "cli/report/wording.h"
#include <string.h>

enum { FEWEST_COLUMNS = 30 };

// The length in bytes of a colour's escape sequence, or of a character.
static size_t unit_length(const char *at) {
    size_t length = *at == '\033' ? strcspn(at, "m\n") + (at[strcspn(at, "m\n")] == 'm') : 1;
    while (*at != '\033' && !starts_character(at[length])) length++;
    return length;
}

// Where the line has come to after so many columns, or ends.
static const char *after_columns(const char *at, size_t columns) {
    while (*at && *at != '\n' && (columns || *at == '\033')) {
        columns -= *at != '\033';
        at += unit_length(at);
    }
    return at;
}

static const char *line_end(const char *line) {
    return line + strcspn(line, "\n");
}

static void add_folded(Text *text, const char *line, size_t columns) {
    const size_t own = strspn(line, " "), indent = own + 2 < columns / 2 ? own + 2 : 2;
    const char *end = line_end(line);
    for (size_t room = columns; after_columns(line, room) < end; room = columns - indent) {
        const char *cut = after_columns(line, room), *first = line + strspn(line, " ");
        while (cut > first && *cut != ' ') cut--;
        if (cut <= first) cut = after_columns(line, room);
        const char *last = cut;
        while (last > line && last[-1] == ' ') last--;
        text_append(text, line, (size_t)(last - line));
        line = cut + strspn(cut, " ");
        if (line == end) return;
        text_add(text, "\n");
        text_repeat(text, " ", indent);
    }
    text_append(text, line, (size_t)(end - line));
}

// The width of the margin, if the line is a caret under code; otherwise 0.
static size_t caret_margin(const char *line) {
    const size_t spaces = strspn(line, " ");
    return line[spaces] == '|' && line[spaces + 1 + strspn(line + spaces + 1, " ")] == '^'
               ? spaces + 2
               : 0;
}

static void add_window(Text *text, const char *line, size_t margin, size_t skipped, size_t columns,
                       bool is_code) {
    const char *first = after_columns(line + margin, skipped + (skipped > 0)),
               *end = line_end(line);
    const size_t room = columns - margin - (skipped > 0);
    const bool is_cut = after_columns(first, room) < end;
    text_append(text, line, margin);
    if (skipped) text_add(text, is_code ? "…" : " ");
    text_append(text, first, (size_t)(after_columns(first, room - is_cut) - first));
    text_add(text, is_cut && is_code ? "…\n" : "\n");
}

const char *wrapped(Arena *arena, const char *text, size_t columns) {
    if (columns < FEWEST_COLUMNS) return text;
    Text result = {.arena = arena};
    while (*text) {
        const char *next = line_end(text) + (*line_end(text) != '\0');
        const size_t margin = caret_margin(next);
        if (margin && margin < columns / 2 && (size_t)(line_end(text) - text) >= margin) {
            const size_t caret = strspn(next + margin, " "), room = columns - margin;
            const size_t skipped = after_columns(text, columns) < line_end(text) && caret > room / 3
                                       ? caret - room / 4
                                       : 0;
            add_window(&result, text, margin, skipped, columns, true);
            add_window(&result, next, margin, skipped, columns, false);
            next = line_end(next) + (*line_end(next) != '\0');
        } else {
            add_folded(&result, text, columns);
            text_add(&result, *line_end(text) ? "\n" : "");
        }
        text = next;
    }
    return text_string(&result);
}
