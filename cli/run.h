// One run of the command: its files, their obligations, and what came of them.
#ifndef SPC_CLI_RUN_H
#define SPC_CLI_RUN_H

#include "cli/options.h"

typedef struct {
    const Directive *directive;
    View *views; // one for each observer; `assert local` has one
    size_t view_count;
    // Set once all the views are in.
    Verdict verdict;
    const char *attack_path; // or NULL
} Result;

typedef struct {
    const char *path;
    Diagnostics diagnostics;
    size_t printed; // how many diagnostics have gone to standard error
    NodeVector items;
    const Module *module; // NULL after an error
    VECTOR(Result) results;
} Unit;

// Everything lives in `arena`, or in the regions of `regions`, until the run ends.
typedef struct {
    Arena *arena;
    Options options;
    Unit general; // diagnostics that belong to no file
    VECTOR(Unit *) units;
    VECTOR(Region *) regions;
    StringSet attack_names;
    size_t runs, reuses; // of programs that occur more than once
    bool colour, error_colour;
} Session;

// run.c: does all that the options ask for.
ExitStatus run_session(Session *session);

// inputs.c: adds a unit for each file that the paths name, and compiles it.
void load_units(Session *session);
// select.c: gives each unit a result for every directive that is to be checked.
void select_obligations(Session *session);
// pool.c: judges them all, calling `finished` on this thread for each result in order.
void judge_all(Session *session, void (*finished)(Session *, Unit *, Result *));
// attacks.c
void write_attack(Session *session, Unit *unit, Result *result);

// The observer whom a view is for.
const Observer *view_observer(const Result *result, size_t view);
// The first view with this verdict; `view_count` if there is none.
size_t first_view(const Result *result, Verdict verdict);

#endif
