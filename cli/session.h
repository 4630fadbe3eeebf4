// One run of the command: its files, their obligations, and what came of them.
#ifndef SPC_CLI_SESSION_H
#define SPC_CLI_SESSION_H

#include "cli/options.h"
#include "cli/progress.h"

// Everything lives in `arena`, or in the regions of `regions`, until the run ends.
typedef struct {
    Arena *arena;
    Options options;
    Report report;
    VECTOR(Region *) regions;
    StringSet attack_names;
    Watcher *watcher;
    bool *swept;        // for each axis: some file has that constant
    StringSet warnings; // so far, so that a sweep gives each once

} Session;

// session.c: does all that the options ask for.
ExitStatus run_session(Session *session);

// inputs.c: adds a unit for each file that the paths name, and compiles it.
void load_units(Session *session);
// select.c: gives each unit a result for every directive that is to be checked.
void select_obligations(Session *session);
// pool.c: judges them all, calling `finished` on this thread for each result in order.
void judge_all(Session *session, void (*finished)(Session *, Unit *, Result *));
// warnings.c: adds those that only a verdict brings to light.
void warn_about_result(Unit *unit, const Result *result);
// Drops repeats from the unit's new warnings, applies --strict to the rest, and prints them.
void publish_diagnostics(Session *session, Unit *unit);
// attacks.c
void write_attack(Session *session, Unit *unit, Result *result);

#endif
