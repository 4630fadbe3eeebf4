// One run of the command: its files, their obligations, and what came of them.
#ifndef SPC_CLI_RUN_H
#define SPC_CLI_RUN_H

#include "cli/options.h"

// Everything lives in `arena`, or in the regions of `regions`, until the run ends.
typedef struct {
    Arena *arena;
    Options options;
    Report report;
    VECTOR(Region *) regions;
    StringSet attack_names;

} Session;

// session.c: does all that the options ask for.
ExitStatus run_session(Session *session);

// inputs.c: adds a unit for each file that the paths name, and compiles it.
void load_units(Session *session);
// select.c: gives each unit a result for every directive that is to be checked.
void select_obligations(Session *session);
// pool.c: judges them all, calling `finished` on this thread for each result in order.
void judge_all(Session *session, void (*finished)(Session *, Unit *, Result *));
// attacks.c
void write_attack(Session *session, Unit *unit, Result *result);

#endif
