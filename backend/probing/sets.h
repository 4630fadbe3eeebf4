// The search for a smallest set of probes that breaks a claim. Private to probing/.
#ifndef SPC_BACKEND_PROBING_SETS_H
#define SPC_BACKEND_PROBING_SETS_H

#include "backend/probing/bits/blast.h"
#include "backend/probing/bits/tester.h"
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
    const Network *network; // or NULL
    // Whether sets without a coin in common are safe together if each of them is.
    bool is_additive;
    // Whether a set may depend on these shares of the network. Threads call it at once.
    bool (*allows)(const struct Criterion *criterion, const ProbeSet *set, const uint64_t *needs);
    // Whether a set that the sieve has not cleared is safe; `needs` may be NULL. The judgement
    // lives in `arena`. Threads call it at once. If it is NULL, any such set counts as broken.
    Judgement (*decide)(const struct Criterion *criterion, Arena *arena, Limits limits,
                        const ProbeSet *set, const uint64_t *needs);
    // Between the two, the set is tested on these bits, unless they are NULL. This is as `allows`,
    // for globals in the order of their declaration.
    const Blast *blast;
    bool (*allows_cells)(const struct Criterion *criterion, const ProbeSet *set, CellVector needs);
    bool allows_no_secret;
    bool is_plain; // a set that really needs more than that is broken
    // If it is not plain: a specification, against which a set is broken if it tells apart two
    // states that look alike there; or NULL.
    const Program *spec;
    bool is_hasty; // only the quick methods on bits are tried
} Criterion;

// Whether the bits alone can show that a set is broken.
static inline bool bits_can_refute(const Criterion *criterion) {
    return criterion->is_plain || criterion->spec;
}

// One part of the sets of `fewest` to `most` probes.
typedef struct {
    size_t fewest, most;
    Split split;
} SetRange;

Split split_of_probes(const Job *job);
// Returns whether one of the sets is broken. Smaller sets must be safe, or be found broken by
// another part. Stops the job if none is broken and one cannot be decided.
bool find_broken_set(Job *job, const Criterion *criterion, SetRange range, ProbeSet *found);

// bitwise.c: sets of probes, on the bits of a blast.
typedef enum { FINDING_OPEN, FINDING_SAFE, FINDING_BROKEN } Finding;

// Each thread needs its own.
typedef struct {
    const Criterion *criterion;
    Arena *arena;
    Tester *tester;
    Literals literals;
    CellVector needs; // after a finding: what the set needs, or for a safe one what suffices
    size_t uses[METHOD_COUNT];
} BitJudge;

size_t bits_of_set(const Blast *blast, const ProbeSet *set);
BitJudge bit_judge_new(Arena *arena, const Criterion *criterion);
Finding judge_bits(BitJudge *judge, const ProbeSet *set);
// This is for the words of software. It takes the set's whole cone, as an engine would.
bool is_cleared_by_peeling(BitJudge *judge, const ProbeSet *set);
void credit_methods(Job *job, const size_t uses[METHOD_COUNT]);

// How the set tells two initial states apart, in the halt's arena; NULL if that is not found. It is
// for a plain criterion. `*is_kept` says which of the set's values it takes, as wiring_reveal
// wants.
const Counterexample *explain_bits(Job *job, const Criterion *criterion, const ProbeSet *set,
                                   const bool **is_kept);

// preparation.c
// The sieve is quicker than the sweep on a few rows for each probe, and much slower on many.
enum { MOST_ROWS_SIEVED = 16 };
// The job's claim, for an observer who has no probes.
Claim without_probes(const Job *job);
// False if another engine has been forced.
bool allows_algebra(const Job *job);
// These give NULL if they cannot run the program, or algebra is not allowed. Beside a blast of
// single bits a network is made only if it is cheap; and for a test bench, only if there are sets
// to prune.
const Blast *try_blast(Job *job, BlastOrder order);
const Network *try_network(Job *job, NetworkOrder order, const Blast *blast);
// For a single probe on the bits of software: they are often far quicker than the sieve, so they go
// first. If they find a set broken, it is `*set`.
Finding try_bits_alone(Job *job, Criterion *criterion, ProbeSet *set);
// Halts as undecided unless every wire has a value in every run. The program must have no fault.
void require_wire_values(Job *job, const Wiring *wiring);
// Starts the judgement's account of one probed program.
Probing *add_probing(Job *job, const Wiring *wiring);
Probe probe_on(const Wire *wire);
void note_probes(Job *job, Probing *probing, const Wiring *wiring, const ProbeSet *set);

#endif
