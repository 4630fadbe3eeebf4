// Deciding one directive for one observer. This is the backend's front door; it prints nothing.
#ifndef SPC_BACKEND_JUDGE_JUDGE_H
#define SPC_BACKEND_JUDGE_JUDGE_H

#include "backend/explain/explain.h"
#include "backend/explain/table.h"
#include "backend/explicit/cache.h"
#include "backend/measure/logsum.h"
#include "base/budget.h"

typedef enum { ENGINE_AUTO, ENGINE_EXPLICIT, ENGINE_SYMBOLIC } Engine;

// In rising order of how much they matter to an assertion with several observers.
typedef enum { VERDICT_HOLDS, VERDICT_UNDECIDED, VERDICT_FAILS, VERDICT_ERROR } Verdict;

typedef struct {
    Engine engine;
    Bounds bounds;
    Cache *cache;       // may be NULL
    Progress *progress; // may be NULL
    bool wants_simulator, wants_attack;
    size_t table_size; // see tabulate
} JudgeSettings;

// The verdict is that of the plain assertion, even under `assert not`. A `show` or a `print` holds
// when it has its value.
typedef struct {
    Verdict verdict;
    Halt halt;    // why it is an error, or undecided other than by `stop`
    Stop stop;    // the bound that was passed, if any
    Span grew_at; // and where the work then was
    size_t grew_to;
    const Counterexample *example; // of a failed relation, if one was found in time
    bool equal;                    // a `[<` failed because the programs are equal
    bool holds_alone;
    VECTOR(Figure) measures; // the directive's; the two of `by`; or those under a table
    Figure value;            // of a print
    const Table *table;
    const Simulator *simulator;
    unsigned engines, routes; // a bit for each Engine and RefinementRoute that had a part
    double seconds;
} View;

// The measures that `show` gives, in order.
enum { SHOWN_MEASURES = 3 };

// All that the view points to is in `arena` or in the module. `assert local` takes any observer.
View judge(Arena *arena, const Module *module, const Directive *directive, const Observer *observer,
           const JudgeSettings *settings);

#endif
