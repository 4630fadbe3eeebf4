/*
 * The search for a smallest set of probes that breaks a claim. Private to judge/.
 */
#ifndef SPC_BACKEND_JUDGE_SETS_H
#define SPC_BACKEND_JUDGE_SETS_H

#include "backend/algebraic/netlist.h"
#include "backend/judge/job.h"
#include "base/limits.h"

typedef struct {
    size_t count;
    size_t wires[LIMIT_PROBES];
} ProbeSet;

typedef struct Hunt {
    const Wiring *wiring;
    const Netlist *netlist; // or NULL, and then every set goes to `decide`
    // Whether sets without a coin in common are safe together if each of them is.
    bool is_additive;
    // Whether a set may depend on these shares of the netlist. Threads call it at once.
    bool (*allows)(const struct Hunt *hunt, const ProbeSet *set, const uint64_t *needs);
    // Decides whether a set that the sieve has not cleared is safe, or stops the job; `needs` may
    // be NULL. Each thread has a job of its own. If it is NULL, any such set counts as broken.
    bool (*decide)(const struct Hunt *hunt, Job *job, const ProbeSet *set, const uint64_t *needs);
} Hunt;

// Looks among the sets of `fewest` to `most` probes, and returns whether one is broken. Smaller
// sets must be safe. Stops the job if none is broken and one cannot be decided.
bool find_broken_set(Job *job, const Hunt *hunt, size_t fewest, size_t most, ProbeSet *found);

// probes.c
// NULL if algebra cannot run the program, or another engine has been forced.
const Netlist *try_netlist(Job *job, NetlistOrder order);
// Halts as undecided unless every wire has a value in every run. The program must have no fault.
void require_wire_values(Job *job, const Wiring *wiring);
// Starts the view's account of one probed program.
Probing *add_probing(Job *job, const Wiring *wiring);
void note_probes(Job *job, Probing *probing, const Wiring *wiring, const ProbeSet *set);

#endif
