// Observers with probes. The judge calls these, and they prove a claim for each set of wires that
// the sieve does not clear. docs/semantics.md has the argument.
#ifndef SPC_BACKEND_PROBING_PROBING_H
#define SPC_BACKEND_PROBING_PROBING_H

#include "backend/judge/job.h"

// refinement.c
void judge_probes(Job *job);
// gadget.c: `ni`, `sni` or `pini`.
bool gadget_condition_holds(Job *job, const Measure *measure);
// unmasked.c: a test bench without its idle nets, and without its masks if they cancel. It shows
// the job's observer the same and ends the same. Any other program, and NULL, is returned as it is.
const Program *as_engines_take_it(Job *job, const Program *program);
// uniformity.c: `uniform_shares`, which needs no probes.
bool shares_are_uniform(Job *job, const Measure *measure);

// agreement.c: a question that may be about every run, put to the programs' circuits.
typedef struct {
    Answer answer; // if it is settled; a relation stands only once faults have been ruled out
    bool is_over;  // more work would not help
    bool has_unmasked;
    const char *method;      // the last that it tried
    const Program *unmasked; // if it is over and not settled, an equal implementation; or NULL
} Agreement;

bool suits_circuits(const Question *question);
// It takes about `share` ticks, or more for a truth table that will settle it. A fault halts.
Agreement try_circuits(Job *job, const Question *question, uint64_t share);

#endif
