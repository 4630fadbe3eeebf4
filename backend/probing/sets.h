// The search for a smallest set of probes that breaks a claim. Private to probing/.
#ifndef SPC_BACKEND_PROBING_SETS_H
#define SPC_BACKEND_PROBING_SETS_H

#include "backend/probing/network.h"
#include "backend/probing/probing.h"
#include "base/limits.h"

typedef struct {
    size_t count;
    size_t wires[LIMIT_PROBES];
} ProbeSet;

// What makes a set of probes safe.
typedef struct Criterion {
    const Wiring *wiring;
    const Network *network; // or NULL, and then every set goes to `decide`
    // Whether sets without a coin in common are safe together if each of them is.
    bool is_additive;
    // Whether a set may depend on these shares of the network. Threads call it at once.
    bool (*allows)(const struct Criterion *criterion, const ProbeSet *set, const uint64_t *needs);
    // Whether a set that the sieve has not cleared is safe; `needs` may be NULL. The judgement
    // lives in `arena`. Threads call it at once. If it is NULL, any such set counts as broken.
    Judgement (*decide)(const struct Criterion *criterion, Arena *arena, Limits limits,
                        const ProbeSet *set, const uint64_t *needs);
} Criterion;

// One part of the sets of `fewest` to `most` probes.
typedef struct {
    size_t fewest, most;
    Split split;
} SetRange;

Split split_of_probes(const Job *job);
// Returns whether one of the sets is broken. Smaller sets must be safe, or be found broken by
// another part. Stops the job if none is broken and one cannot be decided.
bool find_broken_set(Job *job, const Criterion *criterion, SetRange range, ProbeSet *found);

// wiring.c
// The job's claim, for an observer who has no probes.
Claim without_probes(const Job *job);
// NULL if algebra cannot run the program, or another engine has been forced.
const Network *try_network(Job *job, NetworkOrder order);
// Halts as undecided unless every wire has a value in every run. The program must have no fault.
void require_wire_values(Job *job, const Wiring *wiring);
// Starts the judgement's account of one probed program.
Probing *add_probing(Job *job, const Wiring *wiring);
Probe probe_on(const Wire *wire);
void note_probes(Job *job, Probing *probing, const Wiring *wiring, const ProbeSet *set);

#endif
