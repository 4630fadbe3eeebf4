// The interface that every engine stands behind: a question goes in, and an answer comes out.
//
// An engine runs inside a budget_run of its own, so its work is freed when it returns or is
// stopped. What it cannot do, it halts as unsupported. Whatever an answer points to is in the
// halt's arena, but for `value`, `upper` and `leftover`, which are in the question's.
#ifndef SPC_BACKEND_ENGINE_ENGINE_H
#define SPC_BACKEND_ENGINE_ENGINE_H

#include "backend/checker/checker.h"
#include "backend/explain/counterexample.h"
#include "backend/explain/exploit.h"
#include "backend/explain/table.h"
#include "backend/measure/profile.h"
#include "base/budget.h"

typedef enum {
    QUESTION_RELATION, // whether `relation` holds between the programs
    QUESTION_ALONE,    // the same, under `alone`
    QUESTION_WITHIN,   // whether their distance is at most `tolerance`
    QUESTION_MEASURE,  // the value of `measure`
    QUESTION_SHOW,     // the hyper-distribution
    QUESTION_FAULTS,   // nothing: the program is run for the errors that it may meet
} QuestionKind;

// A format, which takes the name of a form.
#define NO_PLACE_FOR_NOISE                                                                         \
    "%s cannot take an 'int', or noise on all the integers; use finite types, or a measure such "  \
    "as 'epsilon' or 'delta'"

// The measures that `show` gives.
enum { SHOWN_MEASURES = 3 };
static inline MeasureKind shown_measure(size_t i) {
    assert(i < SHOWN_MEASURES);
    return (const MeasureKind[]){MEASURE_BAYES, MEASURE_SHANNON, MEASURE_GUESSING}[i];
}

// A comparison of a measure with a constant, and its truth below, at and above that.
typedef struct {
    Rat value;
    bool truths[3];
} Threshold;

typedef VECTOR(Threshold) Thresholds;

// Whether no comparison tells any two values from `low` to `high` apart. With none, they must meet.
static inline bool bounds_suffice(Thresholds thresholds, Rat low, Rat high) {
    for (size_t i = 0; i < thresholds.count; i++) {
        const Threshold *threshold = &thresholds.items[i];
        const int first = rat_compare(low, threshold->value),
                  last = rat_compare(high, threshold->value);
        const bool truth = threshold->truths[(first >= 0) + (first > 0)];
        if (truth != threshold->truths[(last >= 0) + (last > 0)] ||
            (first < 0 && last > 0 && truth != threshold->truths[1]))
            return false;
    }
    return thresholds.count || rat_equal(low, high);
}

typedef struct Question {
    QuestionKind kind;
    Arena *arena;
    Halt *halt;
    const Frame *frame;
    const Program *programs[2]; // the specification's first; the second may be NULL
    Relation relation;
    Rat tolerance;
    const Measure *measure;
    Thresholds thresholds; // all that is done with the measure, if a bound may stand for it
    size_t precision;   // about the bits to which a measure may be enclosed; 0 if it must be exact
    bool prefers_exact; // so it is enclosed only if its exact value is far out of reach
    bool may_be_rough;  // a quick upper bound will do at first
    unsigned encloser;  // the engine that has enclosed it at fewer bits, and alone is asked; or 0
    Int spare;          // see Subject
    size_t table_size;  // see tabulate
    bool wants_example, wants_simulator, wants_strategy;
    bool only_if_it_holds;  // a failure need not be told from an open question
    bool is_faultless;      // faults have been ruled out
    struct CachePins *pins; // on runs that are shared between obligations
} Question;

static inline Divergence divergence_asked(const Question *question) {
    return (Divergence){question->measure->kind, question->measure->alpha};
}

// Whether its programs, its prior or its step have any; see Bulk.
static inline bool question_has_noise(const Question *question) {
    const Program *programs[] = {question->programs[0], question->programs[1],
                                 question->frame->given,
                                 question->measure ? question->measure->second : NULL};
    for (size_t p = 0; p < COUNT_OF(programs); p++)
        if (footprint_of(question->arena, programs[p])->bulk.has_noise) return true;
    return false;
}

// Whether a cheat has something to decide. In a search for faults her picks may as well be coins.
static inline bool is_a_game(const Question *question) {
    return question->kind != QUESTION_FAULTS &&
           (footprint_of(question->arena, question->programs[0])->bulk.has_picks ||
            footprint_of(question->arena, question->programs[1])->bulk.has_picks);
}

// What is seen cannot change these answers, and keeping it would only split the state.
static inline bool needs_no_observations(const Question *question) {
    if (is_a_game(question)) return false;
    if (question->kind == QUESTION_MEASURE) return measure_family(question->measure) == FAMILY_MEAN;
    return question->kind == QUESTION_RELATION && question->relation == RELATION_FUNCTIONAL;
}

// How to fake what the implementation shows: a matrix with a typical sequence of observations for
// each row and column, or else the lines of a recipe.
typedef struct {
    StringVector spec_labels, impl_labels;
    Transfers matrix;
    StringVector recipe;
} Simulator;

typedef enum {
    BASIS_NONE,
    BASIS_EXACT,
    BASIS_UPPER_BOUND,
    BASIS_LOWER_BOUND,
    BASIS_SIMULATOR, // an upper bound, by the error of one simulator
    BASIS_RESULTS,   // a lower bound, by the effects alone
    BASIS_GUESS,     // a lower bound, by a guess at one bit of the final state
    BASIS_CONTRACTS, // an upper bound, found with contracts that their bodies only refine
    BASIS_LUCK,      // an upper bound, by the chances that tests pass by luck
    BASIS_ATTACK,    // a lower bound, by one strategy
} DistanceBasis;

// What a bound has been charged for one test.
typedef struct {
    Span span, user_span; // they differ for a test in the library
    Rat chance;
    bool is_averaged; // over the prior, whose draws have counted as coins
} Luck;

typedef VECTOR(Luck) Lucks;

enum { MOST_RULES = 64 };

typedef struct {
    bool settled; // `holds` stands, even if the work on its explanation is stopped
    bool holds;
    bool equal;                               // a `[<` failed because the programs are equal
    bool differs_in_effect, fails_conversely; // of another failure, even without an example
    const Counterexample *example;
    const Exploit *exploit; // in its place, in a game
    const Simulator *simulator;
    Real value;
    bool is_enclosed; // then the measure lies between `value` and `upper`
    bool is_rough;    // and closer bounds can be had at the same precision
    Real upper;
    unsigned engine;     // that has answered; the judge fills it in
    DistanceBasis basis; // of `within`, or of a measure that has only a bound: what `value` is
    Lucks lucks;
    size_t horizon; // how many rounds of a loop were unrolled to settle it; 0 if none were
    const Neighbours *neighbours;
    bool has_no_neighbours; // of `epsilon` and `delta`, among the states of the frame's cells
    const Table *table;
    const PrivacyProfile *profile;
    Real shown[SHOWN_MEASURES];
    unsigned routes;              // a bit for each RefinementRoute that had a part
    size_t rule_uses[MOST_RULES]; // how often each of the engine's rules has fired, even if it is
                                  // stopped
    size_t points;                // at which its work was compared with runs of the IR
    // In place of an answer: smaller programs for which the question has the same one.
    const Program *leftover[2];
    unsigned leftover_grade; // from 1; a later one is worth trying if its grade is higher
} Answer;

// Records the verdict, and lifts the bound on work so that it can be explained.
static inline void answer_settle(Answer *answer, bool holds) {
    answer->settled = true;
    answer->holds = holds;
    budget_allow_any_work();
}

static inline void answer_value(const Question *question, Answer *answer, const Enclosure *value) {
    const Enclosure kept = enclosure_keep(question->arena, value);
    answer->value = kept.low;
    answer->upper = kept.high;
    answer->is_enclosed = !kept.is_exact;
}

// What is known of a question before any engine starts on it.
typedef struct {
    size_t state_bits;  // of the kept cells, and those that the assumption reads
    size_t widest_cell; // in bits
    size_t coin_bits;   // of the uniform draws
    size_t statements;
    bool may_fault;                                      // or loop, as far as intervals can tell
    bool has_noise, has_arrangements, has_wide_products; // see Bulk
    bool is_leftover; // algebra has taken its masks out, so it is mostly a circuit
} Dimensions;

// How likely an attempt is to be the quickest. The likeliest go first, and get more work.
typedef enum { PROSPECT_NONE, PROSPECT_POOR, PROSPECT_FAIR, PROSPECT_GOOD, PROSPECT_BEST } Prospect;

// A *tactic* is one way for an engine to attack a question, such as an order of variables.
typedef struct {
    const char *name;
    unsigned tick_cost;  // how long one of its ticks takes, where listing states takes 1
    bool ignores_faults; // its relations are sound only once faults have been ruled out
    // NULL past the last.
    const char *(*tactic_name)(unsigned tactic);
    // Why it cannot take the question at all; or NULL.
    const char *(*refusal)(const Question *question);
    Prospect (*prospect)(const Question *question, Dimensions dimensions, unsigned tactic);
    void (*answer)(const Question *question, unsigned tactic, Answer *answer);
    // The rest are for an engine that has rules, and leaves programs over.
    const char *(*rule_name)(unsigned rule);
    // Halts as rejected unless, from these initial states, what the tactic left over runs
    // as the question's own programs do.
    void (*replay_leftover)(const Question *question, unsigned tactic, Starts starts);
} EngineEntry;

#endif
