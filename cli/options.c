// One table of options, each with its help and the function that reads its value.
#include "cli/options.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "parser/parse.h"

enum { MOST_JOBS = 256, DEFAULT_MEBIBYTES = 4096, MOST_MEBIBYTES = 1 << 30, MOST_SHARDS = 1000000 };

enum { EDITOR_SECONDS = 10 };

typedef struct Option Option;

typedef struct {
    Diagnostics *diagnostics;
    Options *options;
    const Option *option;
} Reading;

// A flag has no `value` and sets the bool at `offset`. For the others `read` returns false if the
// value is not what `value` describes.
struct Option {
    const char *name, *value, *help;
    bool (*read)(const Reading *, const char *);
    size_t offset;
};

// Reads a whole number from 1 to `most`, and leaves `*text` after it.
static bool take_count(const char **text, size_t most, size_t *count) {
    for (*count = 0; **text >= '0' && **text <= '9' && *count <= most; ++*text)
        *count = *count * 10 + (size_t)(**text - '0');
    return *count >= 1 && *count <= most;
}

// The position of `text` among the option's choices, "a|b|c"; -1 if it is none of them.
static int choice_of(const Reading *reading, const char *text) {
    const char *choices = reading->option->value;
    for (int position = 0; *choices; position++) {
        const size_t length = strcspn(choices, "|");
        if (strlen(text) == length && !strncmp(choices, text, length)) return position;
        choices += length + (choices[length] == '|');
    }
    return -1;
}

static bool read_format(const Reading *reading, const char *text) {
    const int choice = choice_of(reading, text);
    if (choice >= 0) reading->options->format = (Format)choice;
    return choice >= 0;
}

static bool read_emit(const Reading *reading, const char *text) {
    reading->options->emit = (Emit)(choice_of(reading, text) + 1);
    return reading->options->emit != EMIT_NOTHING;
}

static bool read_engine(const Reading *reading, const char *text) {
    return engine_named(text, &reading->options->engine);
}

static bool read_colour(const Reading *reading, const char *text) {
    const int choice = choice_of(reading, text);
    if (choice >= 0) reading->options->colour = (Colour)choice;
    return choice >= 0;
}

const Source *option_source(Arena *arena, const char *option, const char *name, const char *text) {
    Source *source =
        source_from_bytes(arena, string_format(arena, "%s %s", option, name), text, strlen(text));
    source->is_option = true;
    return source;
}

static bool read_definition(const Reading *reading, const char *text) {
    Arena *arena = reading->diagnostics->arena;
    const char *equals = strchr(text, '=');
    if (!equals || equals == text) return false;
    const char *name = string_format(arena, "%.*s", (int)(equals - text), text);
    const Source *source = option_source(arena, "-D", name, equals + 1);
    PUSH(arena, reading->options->definitions,
         (Definition){name, parse_value(arena, reading->diagnostics, source), false});
    return true;
}

static bool read_sweep(const Reading *reading, const char *text) {
    return add_axis(reading->diagnostics, reading->options, text);
}

static bool read_strictness(const Reading *reading, const char *text) {
    if (text && strcmp(text, "all") != 0) return false;
    if (text || !reading->options->strictness)
        reading->options->strictness = text ? STRICT_ALL : STRICT_RELEASED;
    return true;
}

static bool read_layout(const Reading *reading, const char *text) {
    if (text && strcmp(text, "check") != 0) return false;
    if (text || !reading->options->layout)
        reading->options->layout = text ? LAYOUT_CHECK : LAYOUT_WRITE;
    return true;
}

static bool read_attack(const Reading *reading, const char *text) {
    reading->options->attack_directory = text;
    return *text != '\0';
}

static bool read_dependency_file(const Reading *reading, const char *text) {
    const size_t length = strlen(text);
    reading->options->dependency_file = text;
    return length > 2 && !strcmp(text + length - 2, ".d") && text[length - 3] != '/';
}

static bool read_pattern(const Reading *reading, const char *text) {
    PUSH(reading->diagnostics->arena, reading->options->patterns, text);
    return true;
}

static bool read_timeout(const Reading *reading, const char *text) {
    char *end = NULL;
    reading->options->timeout = strtod(text, &end);
    return !text[strspn(text, "0123456789.")] && !*end && reading->options->timeout > 0;
}

static bool read_memory(const Reading *reading, const char *text) {
    return take_count(&text, MOST_MEBIBYTES, &reading->options->max_memory) && !*text;
}

static bool read_jobs(const Reading *reading, const char *text) {
    return take_count(&text, MOST_JOBS, &reading->options->jobs) && !*text;
}

static bool read_seed(const Reading *reading, const char *text) {
    errno = 0;
    reading->options->seed = strtoull(text, NULL, 10);
    return *text && !text[strspn(text, "0123456789")] && !errno;
}

static bool read_share(const char *text, Split *split) {
    size_t number = 0;
    if (!take_count(&text, MOST_SHARDS, &number) || *text++ != '/') return false;
    split->number = number - 1;
    return take_count(&text, MOST_SHARDS, &split->count) && !*text && number <= split->count;
}

static bool read_shard(const Reading *reading, const char *text) {
    return read_share(text, &reading->options->shard);
}

static bool read_split(const Reading *reading, const char *text) {
    return read_share(text, &reading->options->split);
}

#define FLAG(field) NULL, offsetof(Options, field)

static const Option table[] = {
    {"-D", "NAME=VALUE", "override a constant", read_definition, 0},
    {"--sweep", "NAME=SET", "repeat for each value of a constant: 1..8, 2,3 or 0..1:0.1",
     read_sweep, 0},
    {"--seed", "N", "choose the coins of each 'run', from 0 to 2**64-1 (0)", read_seed, 0},
    {"--only", "PATTERN", "check what matches by label, text or file:line", read_pattern, 0},
    {"--shard", "K/N", "check the K-th of N shares, 1 <= K <= N", read_shard, 0},
    {"--split", "K/N", "or of N parts of each obligation's observers and probes", read_split, 0},
    {"--list", NULL, "list the obligations without checking them", FLAG(list)},
    {"--format", "text|json|sarif|junit|csv|html", "how to report (text)", read_format, 0},
    {"--explain", NULL, "print the simulator of each refinement that holds", FLAG(explain)},
    {"--attack", "DIR", "write a replayable attack for each failure that has one", read_attack, 0},
    {"--deps", "TARGET.d", "write a make rule: TARGET depends on every file read",
     read_dependency_file, 0},
    {"--strict", "[=all]", "make three warnings errors, or all of them", read_strictness, 0},
    {"--quiet", NULL, "leave out what holds, and the summary", FLAG(quiet)},
    {"--stats", NULL, "add the engines, their tactics and rules, and the time", FLAG(stats)},
    {"--trace", NULL, "tell standard error of each engine's turn, and its rules", FLAG(trace)},
    {"--color", "auto|always|never", "when to use colour (auto)", read_colour, 0},
    {"--engine", "auto|explicit|symbolic|algebraic|noise", "how to run programs (auto)",
     read_engine, 0},
    {"-j", "N", "check on N threads, 1 to 256 (1)", read_jobs, 0},
    {"--timeout", "SECONDS", "give up on an obligation after this time, above 0", read_timeout, 0},
    {"--max-memory", "MIB", "or past this many MiB (4096, or half of what there is)", read_memory,
     0},
    {"--emit", "ast|ir", "print the syntax tree or the IR, and stop", read_emit, 0},
    {"--fmt", "[=check]", "lay the files out in place, or list those that would change",
     read_layout, 0},
    {"--lsp", NULL, "be a language server, on standard input and output", FLAG(serves)},
    {"--help", NULL, "print this help", FLAG(help)},
    {"--version", NULL, "print the version", FLAG(version)},
};

Bounds bounds_under(const Options *options, double seconds) {
    return (Bounds){seconds, options->max_memory << 20, 0};
}

Severity severity_under(const Options *options, const Diagnostic *diagnostic) {
    const bool is_strict =
        options->strictness >= (diagnostic->is_advice ? STRICT_ALL : STRICT_RELEASED);
    return diagnostic->severity == SEVERITY_WARNING && is_strict ? SEVERITY_ERROR
                                                                 : diagnostic->severity;
}

// Such a value is attached to the option, or left out.
static bool is_optional(const Option *option) {
    return option->value && option->value[0] == '[';
}

void add_help(Text *text) {
    text_add(text, "usage: spc [options] FILE...\n\n"
                   "Checks the obligations in .sp files. A folder means every .sp file below it,\n"
                   "and - is standard input.\n\n");
    for (const Option *option = table; option < table + COUNT_OF(table); option++)
        text_printf(text, "  %-41s %s\n",
                    string_format(text->arena, "%s%s%s", option->name,
                                  is_optional(option) ? "" : " ",
                                  option->value ? option->value : ""),
                    option->help);
    text_add(text, "\nExit status: 0 all hold, 1 one fails, 2 an error, 3 one is undecided or a "
                   "limit was reached.\n");
}

// `*value` is whatever is attached: "-j4", "--format=json".
static const Option *find_option(const char *argument, const char **value) {
    if (!strcmp(argument, "-h")) argument = "--help";
    if (!strcmp(argument, "-q")) argument = "--quiet";
    for (const Option *option = table; option < table + COUNT_OF(table); option++) {
        const size_t length = strlen(option->name);
        if (strncmp(argument, option->name, length) != 0) continue;
        const bool is_short = length == 2;
        *value = !argument[length] ? NULL : argument + length + !is_short;
        if (!argument[length] || (option->value && (is_short || argument[length] == '=')))
            return option;
    }
    return NULL;
}

// Returns how many arguments it took. `given` has a mark for each row of the table.
static int read_option(Reading reading, char *const *arguments, int left, bool *given) {
    Diagnostics *diagnostics = reading.diagnostics;
    const char *value = NULL;
    const Option *option = reading.option = find_option(arguments[0], &value);
    const bool takes_next = option && option->value && !is_optional(option) && !value && left > 1;
    if (takes_next) value = arguments[1];
    if (option) given[option - table] = true;
    if (!option)
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "unknown option '%s'; see 'spc --help'",
                 string_printable(diagnostics->arena, arguments[0]));
    else if (!option->value)
        *((bool *)reading.options + option->offset) = true;
    else if (!value && !is_optional(option))
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "%s needs %s", option->name,
                 option->value);
    else if (!option->read(&reading, value))
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "%s takes %s, not '%s' (%s)", option->name,
                 option->value, string_printable(diagnostics->arena, value), option->help);
    return 1 + takes_next;
}

// A container's limit is often far below the machine's memory.
static size_t default_mebibytes(void) {
    size_t available = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    FILE *file = fopen("/sys/fs/cgroup/memory.max", "r");
    char line[32];
    const size_t limit = file && fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
    if (file) fclose(file);
    if (limit && limit < available) available = limit;
    const size_t half = available >> 21;
    return half && half < DEFAULT_MEBIBYTES ? half : DEFAULT_MEBIBYTES;
}

// An option that the job at hand would ignore is refused, lest a script think that it had effect.
static void check_job(Diagnostics *diagnostics, const bool *given, const char *job,
                      const char *others) {
    Arena *arena = diagnostics->arena;
    const char *allowed = string_format(arena, " %s %s --help --version ", job, others);
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (given[i] && !strstr(allowed, string_format(arena, " %s ", table[i].name)))
            diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "%s does not go with %s",
                     table[i].name, job);
}

static void check_together(Diagnostics *diagnostics, const Options *options, const bool *given) {
    if (!diagnostics->reports && !options->paths.count && !options->serves && !options->help &&
        !options->version)
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "no file to check; see 'spc --help'");
    if (options->serves && options->paths.count)
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0},
                 "--lsp takes no file: the editor sends them");
    if (options->serves)
        check_job(diagnostics, given, "--lsp",
                  "-D --seed --strict --engine -j --timeout --max-memory --explain --stats");
    else if (options->layout)
        check_job(diagnostics, given, "--fmt", "--color --quiet");
    for (size_t a = 0; a < options->axes.count; a++)
        for (size_t d = 0; d < options->definitions.count; d++)
            if (!strcmp(options->axes.items[a].name, options->definitions.items[d].name))
                diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "%s has both -D and --sweep",
                         string_printable(diagnostics->arena, options->axes.items[a].name));
    if ((options->list || options->emit) && options->format != FORMAT_TEXT)
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "--list and --emit print only text");
}

bool parse_options(Diagnostics *diagnostics, int count, char *const *arguments, Options *options) {
    *options = (Options){.jobs = 1, .max_memory = default_mebibytes()};
    bool only_paths = false, given[COUNT_OF(table)] = {false};
    for (int at = 1; at < count;) {
        if (!only_paths && !strcmp(arguments[at], "--")) {
            only_paths = true;
            at++;
        } else if (only_paths || arguments[at][0] != '-' || !arguments[at][1]) {
            PUSH(diagnostics->arena, options->paths, arguments[at++]);
        } else {
            at += read_option((Reading){diagnostics, options, NULL}, arguments + at, count - at,
                              given);
        }
    }
    check_together(diagnostics, options, given);
    if (options->serves && options->timeout <= 0) options->timeout = EDITOR_SECONDS;
    return !diagnostics->reports;
}
