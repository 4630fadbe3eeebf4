// Source text and places in it.
//
// However a file was saved, its Source holds valid UTF-8 with "\n" line ends, so nothing after this
// module knows about encodings. Everything lives in the arena that was passed in.
#ifndef SPC_BASE_SOURCE_H
#define SPC_BASE_SOURCE_H

#include <stdint.h>
#include <stdio.h>

#include "base/arena.h"
#include "base/text.h"

typedef struct Source {
    const char *path; // as the user should see it
    const char *text;
    size_t length;
    VECTOR(uint32_t) line_starts;
    VECTOR(uint32_t) milestones; // characters before each stride of bytes, for very long lines
    VECTOR(uint32_t) additions;  // where a letter of a ligature, but the first, has been spelt out
    bool is_library, is_option;  // it is in the executable; it was on the command line
    const char *target;          // where the path leads, if it is an imported link; or NULL
    const struct Source *alias;  // the same file, imported from another folder; or NULL
} Source;

// Byte offsets into a source. A span without a source is no place at all.
typedef struct {
    const Source *source;
    uint32_t begin, end;
} Span;

// Both count from 1; columns count characters.
typedef struct {
    size_t line, column;
} Position;

// Decodes UTF-8, UTF-16 or UTF-32; a byte that is not UTF-8 is read as Windows-1252.
Source *source_from_bytes(Arena *arena, const char *path, const char *bytes, size_t length);
// These return NULL and set errno on failure: EFBIG past `most_bytes`.
Source *source_from_stream(Arena *arena, const char *path, FILE *stream, size_t most_bytes);
Source *source_from_file(Arena *arena, const char *path, size_t most_bytes);
// Appends what a stream holds, undecoded. Returns an errno as above, or 0.
int bytes_from_stream(Text *text, FILE *stream, size_t most_bytes);
// A file's `bytes`, spaced as `text` is. That is their decoded text with other blanks within its
// lines and at its end. The encoding, the marks, each line end and the spelling of all else are
// kept.
Text bytes_respaced(Arena *arena, const Text *bytes, const Text *text);

// The file that `path` names when `source` mentions it: beside the source, or beside its target.
const char *source_neighbour(Arena *arena, const Source *source, const char *path);
// The second of those, which it is if that exists. NULL if the source is no link.
const char *source_first_choice(Arena *arena, const Source *source, const char *path);
// Whether both paths lead to a file, and not to the same one.
bool paths_are_rivals(const char *first, const char *second);
// The error for a path in a source that names `first` there, and its rival `second` in an alias.
const char *rivalry_message(Arena *arena, const char *first, const char *second);

Position span_start(Span span);
Position span_end(Span span);
// The whole line on which the span begins, without its line end.
Span span_line(Span span);
Span span_join(Span first, Span last);
bool span_contains(Span outer, Span inner);
// The text as written.
const char *span_text(Arena *arena, Span span);
// The text on one printable line, without comments, clipped to `width` characters.
const char *span_excerpt(Arena *arena, Span span, size_t width);
// "path:line:column", printable.
const char *span_place(Arena *arena, Span span);

#endif
