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
    PolyVector values;               // by cell id; no ring until it is first read
    VECTOR(const Interval *) ranges; // by cell id: what the assumption narrows it to; or NULL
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
    size_t time;      // the number of the last pick before it
} Seen;

// The coin or the pick that settles one random expression, as `choose` in concrete.h has it.
typedef struct {
    const Step *step;
    RoundTag round;
    const Expr *expr;
    Variable *coin;
} Toss;

// A comparison for equality in the text.
typedef struct {
    Span span;
    const Call *call;
    Poly passes, path; // bits: its sides are equal; and its statement is run
} Equation;

// One use of the rule `zero-test`. The two bits differ with probability `amount` at most.
typedef struct {
    size_t equation;
    Rat amount;
    Poly test, ideal;
    bool is_cut_short; // more would have come apart at a higher charge
} Charge;

typedef struct {
    Owner owner;
    const Program *program;
    Plan plan;
    VECTOR(Seen) seen;
    VECTOR(Toss) tosses;
    bool has_odd_draws; // whose probabilities vary, so that no coin of a fixed size settles them
    PolyVector finals;  // for each kept cell
    size_t start;       // the number of the last pick before the run
    VECTOR(Toss) picks;
    VECTOR(Equation) equations; // if the order asks for them
    VECTOR(Charge) charges;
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
    Guide *guide;          // may be NULL
    bool checks_faults;    // it halts as unsupported at a statement that it cannot show to be safe
    bool plays;            // a pick is no coin, and equations are listed
    bool lists_own_values; // all that she works out counts as seen
} RunOrder;

// assumption.c. Equations in the frame's assumption are solved for inputs, and its comparisons
// become constants. The rest of it is not used.
Inputs inputs_new(const Rules *rules, const Frame *frame);
// A bit that is 1 at each permitted initial state.
Poly assumption_bit(Inputs *inputs);
// That of its type, less what the assumption rules out.
Interval input_range(const Inputs *inputs, const Cell *cell);

// transcribe.c
Poly input_value(Inputs *inputs, const Cell *cell);
Transcript *transcribe(Inputs *inputs, const Program *program, RunOrder order);
// The value of an expression over the kept cells, at the end.
Poly value_at_end(Inputs *inputs, Transcript *transcript, RunOrder order, const Expr *expr);

// transcript.c
// Takes the coins that have been replaced out of the final values.
void transcript_rewrite_finals(const Rules *rules, Transcript *transcript);
// The same, and makes the view. No coin may be replaced afterwards.
void transcript_settle(const Rules *rules, Transcript *transcript);
// An unsettled copy, up to date with the coins, whose values can be changed apart.
Transcript *transcript_copy(const Rules *rules, const Transcript *transcript);
// Restricts each value of an unsettled transcript; with NULL, it only brings them up to date.
void transcript_restrict(const Rules *rules, Transcript *transcript, Restriction *restriction);

#endif
