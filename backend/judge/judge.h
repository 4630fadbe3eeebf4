// The backend's front door: `prove` decides one claim, for one observer. It prints nothing.
#ifndef SPC_BACKEND_JUDGE_JUDGE_H
#define SPC_BACKEND_JUDGE_JUDGE_H

#include "backend/engine/engine.h"
#include "backend/explain/waves.h"
#include "backend/explicit/cache.h"

// A row of the table of engines, counting from 1; 0 lets the judge choose.
typedef unsigned Engine;
enum { ENGINE_AUTO };

// The row with this name, ENGINE_AUTO for "auto"; false if there is none.
bool engine_named(const char *name, Engine *engine);
// NULL past the last row.
const char *engine_name(Engine engine);

typedef enum { VERDICT_HOLDS, VERDICT_UNDECIDED, VERDICT_FAILS, VERDICT_ERROR } Verdict;
enum { VERDICT_KINDS = VERDICT_ERROR + 1 };

// What has become of the calls that have contracts.
typedef enum {
    CALLS_OPEN,     // the judge may prove contracts, and put them in
    CALLS_REPLACED, // it has done so
    CALLS_KEPT,     // the bodies are to be judged
} Calls;

// The directive is taken without its `not`. For `assert local` any observer will do.
typedef struct {
    const Module *module;
    const Directive *directive;
    const Observer *observer;
    Calls calls;
    bool is_faultless; // run-time errors have been ruled out
    bool has_power_up; // an assumption fixes what the registers start with
    size_t *letdowns;  // in the proof of a contract: see contracts.c; otherwise NULL
} Claim;

// What is wanted beside the verdict.
typedef struct {
    bool example;      // of a failure
    bool attack;       // what an attack file needs as well
    bool simulator;    // of a refinement that holds
    bool emptiness;    // whether a claim that holds has a secret to keep
    size_t table_size; // see tabulate
    size_t run_length; // the most entries of a journal
    uint64_t seed;     // of a `run`
} Wants;

// How often something with a name had a part.
typedef struct {
    const char *name; // a constant string
    size_t count;
} Use;

typedef VECTOR(Use) Uses;

void uses_add(Arena *arena, Uses *uses, Use use);
void uses_add_all(Arena *arena, Uses *uses, Uses more);

// One turn of one engine. It lasts only for the call that reports it.
typedef struct {
    const Question *question;
    bool is_leftover;
    const char *engine, *tactic;
    unsigned round;
    uint64_t work;
    const char *outcome; // "holds", or why it ended without an answer
    Uses rules;
} Turn;

// Any thread may call it.
typedef struct {
    void (*report)(const void *context, const Turn *turn); // NULL if no one asks
    const void *context;
} Tracer;

// The engines take turns, with an allowance of work that grows with each round.
typedef struct {
    unsigned first, count; // a count of 0 goes on until there is an answer
} Rounds;

// What the judge may use. Zero means no limit.
typedef struct {
    Engine engine;
    const char *tactic; // of that engine; or NULL
    Bounds bounds;
    Rounds rounds;      // past them the claim is undecided, with STOP_WORK
    size_t threads;     // for the sets of probes; 0 means 1
    Cache *cache;       // may be NULL
    Progress *progress; // may be NULL
    Tracer tracer;
} Limits;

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

// What the programs of an undecided claim do.
typedef struct {
    bool has_wide_modulus, multiplies_words;
} Outlook;

typedef enum {
    FAILING_UNKNOWN,
    FAILING_IN_EFFECT,
    FAILING_BY_LEAK,
    FAILING_CONVERSELY,
    FAILING_BY_CHEATING,
    FAILING_BY_CHEATING_CONVERSELY,
} Failing;

// How often a proc's contract stood in for its body.
typedef struct {
    const char *name;
    size_t calls, shapes;
} ContractUse;

// A contract of the user's that is false at some call.
typedef struct {
    Span span;
    const Call *call;
    Failing failing;
    Span leak; // where, if that is known
} BrokenContract;

// A branch that shows the observer a coin; no place if there is none.
typedef struct {
    Span span;
    const Call *call;
} PublicCoin;

typedef struct {
    Span span, statement; // these are as in Wire
    const Call *call;
    size_t terms;
    const char *read;
    const char *output; // the share whose final value it is; or NULL
    bool is_untouched;  // the gadget never assigns that share
    bool is_transition;
    const Cycle *cycle;
    const Net *net;
    CellVector behind; // the registers and inputs that it shows, where its text does not name them
} Probe;

// A program under probes, and a smallest set of them that breaks the claim if there is one.
typedef struct {
    Span span;
    const Observer *prober;
    size_t wires;
    bool is_bench;
    CellVector registered; // as in a Wiring
    VECTOR(Probe) probes;
    const Program *program;      // with just those shown, if an attack is wanted; or NULL
    const Measure *condition;    // `ni`, `sni` or `pini`; or NULL, and then the rest is empty
    CellVector inputs, needs;    // all the hidden shares, and those that the probes depend on
    const Counterexample *pair;  // two values of the shares that they tell apart; or NULL
    const Program *pair_program; // which shows just what that takes
    size_t allowed;              // of each input; for `pini`, indices beyond the probed outputs'
    // Where a search was stopped: among the sets of that size which start with the `reached`-th of
    // so many wires. The size is 0 if it was not.
    struct {
        size_t size, reached, starts;
        Probe first;
    } stopped;
} Probing;

// A `uniform_shares`. The rest is empty unless that is false, and an example is wanted.
typedef struct {
    const Measure *condition;
    State secrets;      // each is named after its row of shares; any other global is as it starts
    State shares;       // of the outputs
    Rat likelihoods[2]; // of those: in a uniform sharing of their values, and in the gadget
    const Program *programs[2]; // that end in those two ways, if an attack is wanted
} Uniformity;

// What came of a claim. A `show`, a `print` or a `run` holds when it has its value.
typedef struct {
    Verdict verdict;
    Stop stop;                     // the bound that was passed, if any
    Halt halt;                     // why it is an error, or undecided other than by `stop`
    const char *rejection;         // why a checker refused a proof; the verdict rests on another
    VECTOR(Setback) setbacks;      // the latest of each engine, on the question that stayed open
    size_t widest_cell;            // of that question, in bits
    Outlook outlook;               // if an example is wanted
    const Counterexample *example; // of a failed relation, if one was found in time
    const Exploit *exploit;        // the same for a cheat; or her best play, for a failed check
    bool equal;                    // a `[<` failed because the programs are equal
    bool holds_alone;
    bool starts_without_secrets; // the prior leaves her nothing to learn
    Failing failing;             // how a relation fails
    VECTOR(Probing *) probings;
    VECTOR(Uniformity) uniformities;
    State power_up; // of the registers with no `init`, if the claim fails for just these values
    VECTOR(ContractUse) contracts;
    VECTOR(BrokenContract) broken_contracts;
    VECTOR(Figure) measures;  // the directive's; the two of `by`; or those under a table
    const Instance *instance; // the false term of a failed check; or NULL
    VECTOR(const Neighbours *) neighbours; // of its `epsilon` and `delta`
    SizeVector without_neighbours; // the positions of those for which she has none, ascending
    DistanceBasis basis;           // of `within`: what `distance` is
    Rat distance;
    Lucks lucks;    // that it, or a bound on a measure, has been charged
    size_t horizon; // see Answer
    Figure value;   // of a print
    const Table *table;
    const PrivacyProfile *profile; // in its place, for a `show` with a step
    const Waves *waves;            // of a test bench that fails, if an attack is wanted
    const Journal *journal;        // of a `run`, even one that has halted
    PublicCoin public_coin;        // of a leak
    const Simulator *simulator;
    unsigned engines, routes; // a bit for each Engine and RefinementRoute that had a part
    Uses tactics, rules;      // of the turns that gave answers
    size_t points;            // as in Answer
    double seconds;
} Judgement;

// All that the judgement points to is in `arena` or in the module.
Judgement prove(Arena *arena, Claim claim, Wants wants, Limits limits);

// The claim holds or fails.
static inline bool is_decided(const Judgement *judgement) {
    return judgement->verdict == VERDICT_HOLDS || judgement->verdict == VERDICT_FAILS;
}

#endif
