// Running a program on polynomials.
//
// The run assumes that no fault can happen, unless it is told to check. Both arms of a branch are
// run, and a loop must have a constant test. All that a transcript points to lasts as long as the
// algebra.
#ifndef SPC_BACKEND_ALGEBRAIC_RUN_TRANSCRIPT_H
#define SPC_BACKEND_ALGEBRAIC_RUN_TRANSCRIPT_H

#include "backend/algebraic/rules/rules.h"
#include "backend/passes/plan.h"

// The initial state, which the programs of a comparison share.
typedef struct {
    const Rules *rules;
    const Frame *frame;
    PolyVector values; // by cell id; no ring until it is first read
} Inputs;

static const size_t OWN_VALUE = SIZE_MAX;

// One value that the observer sees.
typedef struct {
    const Step *step;
    RoundTag round;
    const Cell *cell; // that shows it; or NULL, and then it is value `position` of the statement
    size_t position;  // OWN_VALUE if the plan does not count it as seen
    Poly value;       // 0 where the step is not run
    bool is_guarded;  // there may be such runs
} Seen;

// The coin that settles one random expression, as `choose` in concrete.h has it.
typedef struct {
    const Step *step;
    RoundTag round;
    const Expr *expr;
    Variable *coin;
} Toss;

typedef struct {
    Owner owner;
    const Program *program;
    Plan plan;
    VECTOR(Seen) seen;
    VECTOR(Toss) tosses;
    bool has_odd_draws; // whose probabilities vary, so that no coin of a fixed size settles them
    PolyVector finals;  // for each kept cell
    bool is_settled;
    PolyVector view; // once it is settled: what is seen, and then the visible final values
} Transcript;

typedef enum {
    OCCASION_OBSERVATION,
    OCCASION_OWN_VALUE, // she has worked it out herself, and keeps it in a cell
    OCCASION_FACTORS,   // the two of a product
    OCCASION_OPERANDS,  // of anything else that is not linear
} Occasion;

// A search that is shown values as the run meets them. All that it may do is replace coins, which
// the checker will test. It returns true if the run should now rewrite the values.
typedef struct Guide {
    bool (*advise)(struct Guide *guide, Occasion occasion, const Poly *values, size_t count);
} Guide;

typedef struct {
    Owner owner;
    Guide *guide;       // may be NULL
    bool checks_faults; // it halts as unsupported at a statement that it cannot show to be safe
} RunOrder;

// assumption.c. Equations in the frame's assumption are solved for inputs, and its comparisons
// become constants. The rest of it is not used.
Inputs inputs_new(const Rules *rules, const Frame *frame);

// transcribe.c
Poly input_value(Inputs *inputs, const Cell *cell);
Transcript *transcribe(Inputs *inputs, const Program *program, RunOrder order);
// Takes the coins that have been replaced out of the final values.
void transcript_rewrite_finals(const Rules *rules, Transcript *transcript);
// The same, and makes the view. No coin may be replaced afterwards.
void transcript_settle(const Rules *rules, Transcript *transcript);
// The value of an expression over the kept cells, at the end.
Poly value_at_end(Inputs *inputs, Transcript *transcript, RunOrder order, const Expr *expr);

#endif
