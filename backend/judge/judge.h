// Deciding one directive for one observer. This is the backend's front door; it prints nothing.
#ifndef SPC_BACKEND_JUDGE_JUDGE_H
#define SPC_BACKEND_JUDGE_JUDGE_H

#include "backend/engine/engine.h"
#include "backend/explicit/cache.h"

// A row of the table of engines, counting from 1; 0 lets the judge choose.
typedef unsigned Engine;
enum { ENGINE_AUTO };

// The row with this name, ENGINE_AUTO for "auto"; false if there is none.
bool engine_named(const char *name, Engine *engine);
// NULL past the last row.
const char *engine_name(Engine engine);

// In rising order of how much they matter to an assertion with several observers.
typedef enum { VERDICT_HOLDS, VERDICT_UNDECIDED, VERDICT_FAILS, VERDICT_ERROR } Verdict;

// The engines take turns, with an allowance of work that grows with each round.
typedef struct {
    unsigned first, count; // a count of 0 goes on until there is an answer
} Rounds;

typedef struct {
    Engine engine;
    Bounds bounds;
    Rounds rounds;      // past them the view is undecided, with STOP_WORK
    Cache *cache;       // may be NULL
    Progress *progress; // may be NULL
    bool wants_simulator, wants_attack;
    size_t table_size; // see tabulate
    size_t threads;    // for the sets of probes; 0 means 1
} JudgeSettings;

// What one engine was doing when it was stopped, or why it gave up.
typedef struct {
    Engine engine;
    Stop stop;
    const char *worker;  // the engine, or the solver
    const char *message; // why it gave up; or NULL
    Span place;
    size_t size; // of its state, in the engine's own units
    uint64_t effort;
    bool awaits_faults; // it had not begun, as run-time errors must be ruled out first
} Setback;

typedef enum { FAILING_UNKNOWN, FAILING_IN_EFFECT, FAILING_BY_LEAK, FAILING_CONVERSELY } Failing;

// How often a proc's contract stood in for its body.
typedef struct {
    const char *name;
    size_t calls, shapes;
} ContractUse;

// A contract of the user's that is false at some call.
typedef struct {
    Span span;
    const Call *call;
    bool differs_in_effect; // otherwise the body leaks more
    Span leak;              // where, if that is known
} BrokenContract;

typedef struct {
    Span span, statement; // these are as in Wire
    const Call *call;
    size_t terms;
    const char *read;
    const char *output; // the share whose final value it is; or NULL
    bool is_untouched;  // the gadget never assigns that share
} Probe;

// A program under probes, and a smallest set of them that breaks the claim if there is one.
typedef struct {
    Span span;
    size_t wires;
    VECTOR(Probe) probes;
    const Program *program;   // with just those shown, if an attack is wanted; or NULL
    const Measure *condition; // `ni`, `sni` or `pini`; or NULL, and then the rest is empty
    CellVector inputs, needs; // all the hidden shares, and those that the probes depend on
    size_t allowed;           // of each input; for `pini`, indices beyond the probed outputs'
} Probing;

// The verdict is that of the plain assertion, even under `assert not`. A `show` or a `print` holds
// when it has its value.
typedef struct {
    Verdict verdict;
    Halt halt;                     // why it is an error, or undecided other than by `stop`
    Stop stop;                     // the bound that was passed, if any
    const char *rejection;         // why a checker refused a proof; the verdict rests on another
    VECTOR(Setback) setbacks;      // the latest of each engine, on the question that stayed open
    size_t widest_cell;            // of that question, in bits
    const Counterexample *example; // of a failed relation, if one was found in time
    bool equal;                    // a `[<` failed because the programs are equal
    bool holds_alone;
    bool starts_without_secrets; // the prior leaves her nothing to learn
    Failing failing;             // how a relation fails
    VECTOR(Probing *) probings;
    VECTOR(ContractUse) contracts;
    VECTOR(BrokenContract) broken_contracts;
    VECTOR(Figure) measures;  // the directive's; the two of `by`; or those under a table
    const Instance *instance; // the false term of a failed check; or NULL
    VECTOR(const Neighbours *) neighbours; // of its `epsilon` and `delta`
    SizeVector without_neighbours; // the positions of those for which she has none, ascending
    DistanceBasis basis;           // of `within`: what `distance` is
    Rat distance;
    size_t horizon; // see Answer
    Figure value;   // of a print
    const Table *table;
    const Simulator *simulator;
    unsigned engines, routes; // a bit for each Engine and RefinementRoute that had a part
    double seconds;
} View;

// All that the view points to is in `arena` or in the module. `assert local` takes any observer.
View judge(Arena *arena, const Module *module, const Directive *directive, const Observer *observer,
           const JudgeSettings *settings);
// Takes the views of all the directive's observers, and makes them errors if an `epsilon` or a
// `delta` has neighbours for none of them.
void require_neighbours(const Directive *directive, View *views);

#endif
