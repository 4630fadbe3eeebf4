// Errors and warnings about the source: collected here, printed by the caller.
#ifndef SPC_BASE_DIAGNOSTIC_H
#define SPC_BASE_DIAGNOSTIC_H

#include "base/source.h"
#include "base/text.h"

typedef enum {
    SEVERITY_WARNING,
    SEVERITY_LIMIT, // reads as an error, but the source may be right: it is only too large
    SEVERITY_ERROR,
} Severity;

typedef struct {
    Span span; // may be no place
    const char *message;
} Note;

typedef struct {
    Severity severity;
    Span span; // may be no place
    const char *message;
    VECTOR(Note) notes;
    bool is_advice; // a warning that only --strict=all makes an error
} Diagnostic;

// Start one as `Diagnostics diagnostics = {.arena = arena}`; messages are copied into the arena.
typedef struct {
    Arena *arena;
    VECTOR(Diagnostic *) list;
    size_t reports; // errors and limits reported, repeats included
    size_t remarks; // the same, with warnings
    size_t errors;  // those in the list
} Diagnostics;

// These count their reports, and keep none.
Diagnostics diagnostics_muted(Arena *arena);

// Returns NULL for a repeat of an earlier message at the same place, and past the error limit.
Diagnostic *diagnose(Diagnostics *diagnostics, Severity severity, Span span, const char *format,
                     ...) PRINTF_LIKE(4, 5);
// A warning that plain --strict leaves alone. There is none about the library.
Diagnostic *advise(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// Moves an error that lies in the library to the first of its notes that does not.
void diagnostic_blame_caller(Diagnostics *diagnostics, Diagnostic *diagnostic);
// Does nothing if `diagnostic` is NULL.
void diagnostic_note(Diagnostics *diagnostics, Diagnostic *diagnostic, Span span,
                     const char *format, ...) PRINTF_LIKE(4, 5);
bool diagnostics_have(const Diagnostics *diagnostics, Severity severity);
const char *severity_name(Severity severity);

// Appends the span's line and a caret under the span, each line starting with `indent`.
void text_add_caret(Text *text, Span span, const char *indent);

#endif
