// One run of the command: its files, their obligations, and what came of them.
//
// Units are compiled, judged, reported and freed a batch at a time, so memory follows the largest
// of them. Small ones share a batch, which lets the threads work on several at once.
#ifndef SPC_CLI_SESSION_H
#define SPC_CLI_SESSION_H

#include <sys/stat.h>
#include <time.h>

#include "cli/options.h"
#include "cli/progress.h"
#include "parser/imports.h"

// A file that the paths name, or a folder that could not be listed.
typedef struct {
    const char *path;
    const char *identity; // if it was found in a folder; or NULL
    bool is_standard_input;
    int failure;  // the errno of reading it; or 0
    Stop stop;    // that cut the reading short
    Arena *arena; // of the source; NULL while that is not read, and once its runs are reported
    const Source *source;
} Input;

typedef struct {
    VECTOR(Input) files;
    size_t next;       // the first that has runs to come
    size_t *positions; // of that file's next run, on each axis
    bool *matters;     // for each axis: that file has its constant
    bool *swept;       // for each axis: some file has it
    ImportLog imports;
    bool knows_every_import;
} Inputs;

typedef struct {
    Arena *arena;
    VECTOR(Unit *) units;
    VECTOR(Region *) regions; // of the judgements
    size_t first_file;
    size_t bytes, judgements;
} Batch;

// What `--only` and `--shard` have met so far.
typedef struct {
    bool *matched; // for each pattern
    size_t directives, obligations, wanted, taken;
    bool has_broken_unit;
    bool is_refused; // an option names nothing, so no more is judged
} Selection;

// All but the batch and the sources lives in `arena` until the run ends.
typedef struct {
    Arena *arena;
    Options options;
    Report report;
    Inputs inputs;
    Batch batch;
    Selection selection;
    UniqueNames attack_names;
    Watcher *watcher;
    StringSet warnings;      // so far, so that a sweep gives each once
    struct timespec started; // by the clock that dates files
    StringSet dependencies;  // the files and folders that have been read, but for imports
} Session;

// session.c: does all that the options ask for.
ExitStatus run_session(Session *session);
// By the tally of the report so far.
ExitStatus status_of(const Session *session);
// Adds the errors and the warnings that a result brings to light.
void diagnose_result(Unit *unit, const Result *result);
// Ends the report, even one of nothing but a mistake in the options.
void finish_report(Session *session);

// inputs.c: lists the files that the paths name.
void find_inputs(Session *session);
// units.c: compiles the next run of the next file. There must be one.
Unit *next_unit(Session *session);
// Says so if a bound has stopped the compiler.
void report_stop(const Options *options, Diagnostics *diagnostics, Stop stop);
// Frees the sources of the files that have had all their runs, from `first` on.
void release_sources(Session *session, size_t first);

// select.c: gives the unit a result for every directive that is to be checked.
void select_obligations(Session *session, Unit *unit);
// Reports the options that name nothing, as far as that can be known by now.
void check_selection(Session *session);
// pool.c: judges the batch, calling `finished` on this thread for each result in order.
void judge_all(Session *session, void (*finished)(Session *, Unit *, Result *));
// warnings.c: adds those that only a verdict brings to light.
void warn_about_result(Unit *unit, const Result *result);
// Drops repeats from the unit's new warnings, applies --strict to the rest, and prints them.
void publish_diagnostics(Session *session, Unit *unit);
// attacks.c
void write_attack(Session *session, Unit *unit, Result *result);
// dependencies.c: `--deps`.
void write_dependencies(Session *session);
// reformat.c: `--fmt`, in place of run_session.
ExitStatus reformat_files(Session *session);

// files.c: makes the file's folders, and leaves no half-written file. Returns an errno, or 0.
int write_whole(Arena *arena, const char *path, const char *contents);
// Gives a regular file new contents, all at once or not at all. It keeps its mode, its owner as far
// as that is allowed, and the symbolic links to it. `read` is its status when it was read.
// Returns why that cannot be done, or NULL.
const char *replace_file(Arena *arena, const char *path, const struct stat *read,
                         const Text *contents);

#endif
