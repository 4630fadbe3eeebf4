// The search for the worst pair of neighbours, as its files see it. Private to backend/noise/.
//
// From one initial state, a program falls into *parts* that are independent. A part that is given
// the same inputs by two neighbours tells nothing about which it was, and drops out.
#ifndef SPC_BACKEND_NOISE_SEARCH_H
#define SPC_BACKEND_NOISE_SEARCH_H

#include "backend/measure/divergence.h"
#include "backend/noise/outputs.h"

// Distinct rows of values for some cells.
typedef struct {
    PointerSet columns;
    RatVector values;
    size_t count;
    Index index;
} Roster;

// One run of a part from many initial states.
typedef struct {
    Roster roster;
    const RunResult *ending;
    const OutputRow *rows;
} JointRun;

typedef struct {
    const Expr *expr;
    CellVector cells; // that it reads
} ShiftTerm;

typedef struct {
    Steps steps;
    PointerSet inputs;
    size_t shape;  // parts of one shape do the same with their inputs, taken in order
    size_t times;  // it stands for so many, with the same inputs too
    size_t noises; // its draws from all the integers
    size_t sights; // its steps that show something
    bool is_safe, shows_noise;
    VECTOR(ShiftTerm) shift; // if its inputs only shift what it shows, the terms that do
    const JointRun *joint;   // or NULL
} Part;

// A term of a sum that reads only one record. It adds to the tally of the sum; or if it tosses
// coins, it adds 1 to that of its value.
typedef struct {
    size_t part, tally;
    const Rat *amounts; // for each value of the record; NULL if it tosses coins
} Summand;

// Inputs that the program reads only together, in terms of sums. Its values are numbered in mixed
// radix, the first cell's lowest.
typedef struct {
    CellVector cells;
    size_t size;
    VECTOR(Summand) summands;
    size_t kind; // records of one kind can change places
} Record;

typedef struct {
    SizeVector parts; // that read it
    Record *record;   // or NULL
    bool is_set;
    Rat values[2]; // in the two neighbours
} Input;

// In which the two states of a step are weighed against each other.
typedef enum { BOTH_DIRECTIONS, FORWARDS, BACKWARDS } Directions;

typedef struct {
    const Question *question;
    Arena *arena;
    Frame frame; // with no prior and nothing kept
    Plan plan;
    VECTOR(Part) parts;
    bool *is_inexact; // by shape: an exact run has failed
    Input *inputs;    // by global
    Roster permitted; // the cells that the prior constrains; one empty row if there are none
    size_t tallies;
    Int *positions; // by cell id: room for an evaluator
    Directions directions;
    bool is_derived; // the program shows what she can work out from the real one
} Search;

static inline Input *input_of(const Search *search, const Cell *cell) {
    return &search->inputs[cell->id / SPACE_COUNT];
}

// An input that is not set makes no difference, so its lowest value will do.
static inline Rat value_in_pair(const Search *search, const Cell *cell, size_t side) {
    const Input *input = input_of(search, cell);
    return input->is_set ? input->values[side] : cell->domain->runs[0].low;
}

// Whether its values are listed among the permitted states.
static inline bool is_constrained(const Search *search, const Cell *cell) {
    return pointer_set_has(&search->permitted.columns, cell);
}

static inline const Cell *column_cell(const PointerSet *columns, size_t column) {
    return columns->pointers.items[column];
}

// parts.c. The program must have come from inline.h.
Search *search_new(Arena *arena, const Question *question, const Program *program);
// The caller frees it, as for run_closely.
const RunResult *run_part(const Search *search, const Part *part, Rows rows);
// Gives a joint run to each part for which that pays, and halts on any run-time error.
void survey_parts(Search *search, bool wants_joint_runs);

// shifts.c
void find_shift(Arena *arena, Part *part);
bool term_differs(const Search *search, const ShiftTerm *term);
// The first state's shift, less the second's.
Rat shift_between(const Search *search, Arena *arena, const Part *part);

// records.c
void find_records(Search *search);
// Whether the record's two values, which are set, add the same to each sum of the part.
bool record_adds_alike(const Search *search, const Record *record, size_t part);
// Sets these records in turn to values that give each total of the marked parts' sums once.
typedef void Visitor(Search *search, void *context);
void each_total(Search *search, PointerSet *records, const bool *is_marked, Visitor *visit,
                void *context);

// starts.c
void list_permitted(Search *search);
size_t roster_add(Arena *arena, Roster *roster, const Rat *row);
// The count, if it is not there.
size_t roster_find(const Roster *roster, const Rat *row);
Rows roster_rows(const Roster *roster);
void set_input(const Search *search, const Cell *cell, Rat first, Rat second);
// Gives those of the cells that are not set each value, the same in both neighbours, and unsets
// them again. If parts are marked, it leaves out values that these cannot tell from others.
void each_value(Search *search, CellVector cells, const bool *is_marked, Visitor *visit,
                void *context);
// The permitted values of the cells, but for some that no part can tell from others.
Roster starts_over(Search *search, CellVector cells);
// The same for all that any part reads, and all that she knows of the prior. `*classes` numbers the
// rows that she cannot tell apart at the start.
Roster all_starts(Search *search, const size_t **classes, size_t *class_count);

// neighbours.c: sets the inputs that the step touches, or that are constrained, for each way in
// which it leads from a permitted state to one, if only to the same. The visitor gets a CellVector
// of them, and `*is_done` ends it early.
typedef void ChangeVisitor(Search *search, CellVector cells, void *context);
void each_change(Search *search, ChangeVisitor *visit, void *context, const bool *is_done);
// Without a step: whether there are any neighbours among the states of the question's cells.
bool has_lookalikes(Search *search);

// What one part makes of one pair, in one direction.
typedef struct {
    bool is_exact;
    Score scores[2];       // from below and from above, of ε and of Rényi's divergence
    ChanceTable tables[2]; // for the others; the tag of each output is its view
    // For one Gaussian, the ratio of an output is a constant times base**place. Otherwise it is 0.
    Rat base;
    const int64_t *places; // by view
    size_t power;          // if this is not 0, the scores are to be raised to it
} Weighing;

// weigh.c. The rows are the run's two with these numbers; SIZE_MAX is none of them.
Weighing weigh_rows(Arena *arena, const Question *question, const RunResult *ending,
                    const OutputRow rows[2], const size_t numbers[2]);
// The observation that does most for the measure, in the halt's arena; NULL if there is none.
Neighbours *tell_rows(const Question *question, const RunResult *ending, const OutputRow rows[2]);

// The measure of independent parts is the sum of theirs.
static inline bool is_additive(const Question *question) {
    return question->measure->kind == MEASURE_EPSILON || question->measure->kind == MEASURE_RENYI;
}

typedef struct {
    const Weighing *weighing;
    size_t times;
} Factor;

typedef VECTOR(Factor) Factors;

// compose.c: the tables of all the factors together.
Weighing compose(Arena *arena, const Question *question, Factors factors);

// privacy.c. The program must have come from inline_locals. Returns false if there is a step, and
// it leads from no permitted state to one.
bool weigh_program(Arena *arena, const Question *question, const Program *program,
                   Directions directions, Answer *answer);

// blocks.c and capacities.c
void answer_privacy(const Question *question, Answer *answer);
void answer_capacity(const Question *question, Answer *answer);

#endif
