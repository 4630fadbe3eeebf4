// The command line. One table gives both the parsing and the help.
#ifndef SPC_CLI_OPTIONS_H
#define SPC_CLI_OPTIONS_H

#include "base/budget.h"
#include "cli/report/results.h"
#include "sem/lower/analyse.h"

typedef enum { STATUS_HOLDS, STATUS_FAILS, STATUS_ERROR, STATUS_UNDECIDED } ExitStatus;

typedef enum {
    FORMAT_TEXT,
    FORMAT_JSON,
    FORMAT_SARIF,
    FORMAT_JUNIT,
    FORMAT_CSV,
    FORMAT_HTML
} Format;
typedef enum { EMIT_NOTHING, EMIT_AST, EMIT_IR } Emit;
typedef enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER } Colour;

typedef enum { LAYOUT_NONE, LAYOUT_WRITE, LAYOUT_CHECK } LayoutJob;
typedef enum { STRICT_OFF, STRICT_RELEASED, STRICT_ALL } Strictness;

// A constant of `--sweep`, and its values in ascending order.
typedef struct {
    const char *name;
    VECTOR(SweptValue) values;
} Axis;

// Strings point into argv or the arena given to parse_options.
typedef struct {
    StringVector paths, patterns;
    DefinitionVector definitions;
    VECTOR(Axis) axes;
    Strictness strictness;
    Format format;
    Emit emit;
    LayoutJob layout;
    Colour colour;
    Engine engine;
    const char *attack_directory, *dependency_file;
    double timeout; // 0 for none
    size_t max_memory, jobs;
    uint64_t seed;
    Split shard, split;
    bool explain, quiet, stats, trace, list, serves, help, version;
} Options;

// Returns false after reporting a mistake in usage.
bool parse_options(Diagnostics *diagnostics, int count, char *const *arguments, Options *options);
void add_help(Text *text);
// That much time, or any if it is 0, and the memory of `--max-memory`.
Bounds bounds_under(const Options *options, double seconds);
// As `--strict` has it.
Severity severity_under(const Options *options, const Diagnostic *diagnostic);
// The value that `option` gives to a constant, as a source.
const Source *option_source(Arena *arena, const char *option, const char *name, const char *text);

// sweep.c: reads `NAME=SET` into a new axis. Returns false if it has no such shape.
bool add_axis(Diagnostics *diagnostics, Options *options, const char *text);

#endif
