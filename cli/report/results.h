// What came of a run: its files, their obligations and their judgements. The command fills these
// in, and the reports only read them.
#ifndef SPC_CLI_REPORT_RESULTS_H
#define SPC_CLI_REPORT_RESULTS_H

#include "backend/judge/obligation.h"

#define SPC_VERSION "0.3.0"

typedef struct {
    const Directive *directive;
    Judgement *judgements; // one for each observer; `assert local` has one
    size_t observer_count;
    // Set once all the judgements are in.
    Verdict verdict;
    const char *attack_path, *waves_path; // or NULL
} Result;

typedef struct {
    const char *name, *text;
    Rat value;
    bool is_number;
} SweptValue;

// A file, compiled once; in a sweep, once for each run. It lives in its arena, which is freed once
// the report has taken it in. Its path and source last until then for the file's last run.
typedef struct {
    Arena *arena;
    const char *path;
    VECTOR(SweptValue) swept;
    const Source *source; // NULL if it could not be read
    Diagnostics diagnostics;
    size_t printed; // how many diagnostics have gone to standard error
    NodeVector items;
    const Module *module; // NULL after an error
    VECTOR(Result) results;
    bool is_last_run;
} Unit;

// The options that a report follows, or mentions.
typedef struct {
    Engine engine;
    double timeout;
    size_t max_memory;
    Split split;
    bool explain, quiet, stats;
} ReportOptions;

typedef struct {
    size_t verdicts[VERDICT_KINDS]; // of obligations; a finished show or print is not one
    size_t errors, limits;          // among the diagnostics
    size_t results;
} Tally;

typedef struct {
    Arena *arena;
    ReportOptions options;
    Unit general;        // diagnostics that belong to no file
    Tally tally;         // of the units so far
    void *draft;         // what the format keeps of them; NULL before the first
    size_t runs, reuses; // of programs that occur more than once
    bool colour, error_colour;
    size_t columns, error_columns; // of the terminals that the two streams are; 0 for none
} Report;

// A show, a print or a run that came to an end: it has an output in place of a verdict.
bool is_finished_output(const Result *result);
void tally_unit(Tally *tally, const Unit *unit);
// With the diagnostics that belong to no file.
Tally tally_report(const Report *report);
// The verdict that matters most, with errors and limits among the diagnostics counted in.
Verdict worst_verdict(Tally tally);
const Observer *result_observer(const Result *result, size_t position);
// `observer_count` if no observer has this verdict.
size_t first_observer_with(const Result *result, Verdict verdict);

#endif
