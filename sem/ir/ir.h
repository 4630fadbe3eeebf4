// The IR: scalar cells, expressions over them, and a few kinds of statement. It has no names
// or sugar. It is immutable once lowered, lives in its module's arena, and serves every observer.
#ifndef SPC_SEM_IR_IR_H
#define SPC_SEM_IR_IR_H

#include "base/source.h"
#include "base/text.h"
#include "sem/ir/design.h"
#include "sem/ir/domain.h"

typedef struct {
    bool everyone;
    uint32_t count;
    const size_t *agents; // ascending
} Watchers;

// Locals are numbered afresh in each program, so cells that can meet in a run differ in space.
typedef enum { SPACE_GLOBAL, SPACE_LOCAL, SPACE_PRIOR, SPACE_SETUP, SPACE_COUNT } CellSpace;

// What a cell is in hardware. To an engine all are alike.
typedef enum {
    ROLE_REGISTER, // any ordinary variable
    ROLE_WIRE,     // one that is declared with `wire`
    ROLE_POWER_UP, // a visible global: what a register with no `init` starts with
    // An instance has new cells in each cycle, which are assigned only at their birth.
    ROLE_NET,
    ROLE_INPUT,
    ROLE_OUTPUT,
} CellRole;

typedef struct {
    size_t id; // see cell_id; an index for the backend's tables
    const char *name;
    const Domain *domain;
    Watchers watchers;
    CellRole role;
    uint32_t cycle; // of an instance, from 1; otherwise 0
} Cell;

typedef VECTOR(const Cell *) CellVector;

static inline size_t cell_id(CellSpace space, size_t number) {
    return number * SPACE_COUNT + space;
}

static inline CellSpace cell_space(const Cell *cell) {
    return (CellSpace)(cell->id % SPACE_COUNT);
}

// A coalition of agents; the outsider is the empty one.
typedef struct {
    const char *name;
    size_t count;
    const size_t *agents; // ascending
    bool is_prober;       // then she is the outsider, with more:
    size_t probes;        // how many wires of the implementation she also sees
    bool glitches;        // a probe shows every variable that its wire reads
    bool transitions;     // a probe shows what was there before as well
    const char *cheats;   // if they may leave the protocol, their names alone; otherwise NULL
    size_t population;    // of a cheat: how many agents there are in all
} Observer;

extern const Observer the_outsider;

bool observer_sees(const Observer *observer, const Cell *cell);
// She does not see it, and its type has more than one value.
bool is_secret_from(const Observer *observer, const Cell *cell);
// She cheats, and no one else sees the cell.
bool is_cheats_own(const Observer *observer, const Cell *cell);
bool observer_has_agent(const Observer *observer, size_t agent);

// The comments list the operands.
typedef enum {
    EXPR_CONSTANT,
    EXPR_CELL,
    EXPR_BOUND,   // a variable of LET, MAP or a gain function, identified by `variable`
    EXPR_MEASURE, // only in a check or a print
    EXPR_LOG2,    // argument: these three likewise
    EXPR_LN,
    EXPR_EXP,
    EXPR_TABLE,       // item...: an array or a constant table; the items may be tables
    EXPR_INDEX,       // table, index
    EXPR_ALIAS,       // value: the argument of a plain parameter
    EXPR_LET,         // bound, value, body
    EXPR_CONDITIONAL, // guard, then, else
    EXPR_NOT,
    EXPR_NEGATE,
    EXPR_REQUIRE, // faults unless its operand is 1
    EXPR_ABS,
    EXPR_IMPLIES,
    EXPR_OR,
    EXPR_AND,
    EXPR_EQUAL,
    EXPR_UNEQUAL,
    EXPR_LESS,
    EXPR_AT_MOST,
    EXPR_GREATER,
    EXPR_AT_LEAST,
    EXPR_XOR,
    EXPR_ADD,
    EXPR_SUBTRACT,
    EXPR_MULTIPLY,
    EXPR_DIVIDE,
    EXPR_DIV,
    EXPR_MOD,
    EXPR_POWER,
    EXPR_MIN,
    EXPR_MAX,
    EXPR_INVERSE,   // x, modulus
    EXPR_GFINVERSE, // x, polynomial
    EXPR_BITAND,
    EXPR_BITOR,
    EXPR_GFMUL,    // x, y, polynomial
    EXPR_POWMOD,   // base, exponent, modulus
    EXPR_PERMUTED, // code, place, a constant n: see base/permutation.h; the place is taken mod n
    EXPR_COMPOSED, // these four are only atoms of algebra, which says what they are
    EXPR_INVERTED,
    EXPR_ARRANGED,
    EXPR_LOGARITHM,
    EXPR_UNIFORM, // over `domain`
    EXPR_SET,     // item...: equally likely, a RANGE counting once for each of its values
    EXPR_RANGE,   // low, high
    EXPR_MIX,     // probability, item, probability, item...
    EXPR_LAPLACE, // ratio: these two draw from all the integers
    EXPR_GAUSSIAN,
    EXPR_MAP, // bound, source, weight, body
} ExprKind;

enum { EXPR_KINDS = EXPR_MAP + 1 };
static_assert(EXPR_KINDS <= 64, "an Expr has six bits for its kind");

// How the operands of an operator are worked out.
typedef enum {
    FORM_LEAF,      // it has none
    FORM_FORMULA,   // no program can work it out
    FORM_STRUCTURE, // it picks or names values, in a way of its own
    FORM_UNARY,
    FORM_BINARY, // two or more operands, folded from the left
    FORM_TERNARY,
    FORM_LAZY, // conditions, from left to right as far as needed
    FORM_DRAW, // a distribution, or part of one
} OperatorForm;

typedef struct {
    const char *name; // as it is written in the source, where it has a spelling
    OperatorForm form;
    bool is_infix;
    bool is_comparison;
    bool is_ring_operator; // it commutes with reduction modulo any number
    bool gives_integer;    // whatever its operands are
} OperatorTraits;

// The one table of operators, in operators.c.
extern const OperatorTraits operator_table[EXPR_KINDS];

static inline const OperatorTraits *operator_traits(ExprKind kind) {
    return &operator_table[kind];
}

static inline OperatorForm operator_form(ExprKind kind) {
    return operator_table[kind].form;
}

static inline const char *operator_name(ExprKind kind) {
    return operator_table[kind].name;
}

static inline bool expr_is_comparison(ExprKind kind) {
    return operator_table[kind].is_comparison;
}

static inline bool expr_is_noise(ExprKind kind) {
    return kind == EXPR_LAPLACE || kind == EXPR_GAUSSIAN;
}

// It is packed, as Stmt is, because a circuit makes tens of millions.
typedef struct Expr {
    ExprKind kind : 6;
    Sort sort : 2;
    bool random : 1;   // a distribution, not a value
    bool stateful : 1; // reads a cell
    bool entropic : 1; // a logarithm or an entropy, or a linear combination of them
    bool has_exp : 1;  // so its value may be known only within bounds
    bool literal : 1;  // a table of values that was written out, not an array of variables
    bool refers : 1;   // a literal that only lists the elements of arrays, as a slice of a row does
    bool open : 1;     // a table with an item that is not a constant
    bool mixed : 1;    // a table whose rows differ in rank, as a circuit's do
    uint16_t depth;    // it stops at UINT16_MAX, far above the limit on nesting
    uint16_t rank;     // dimensions left to index
    uint16_t lexicon;  // from 1: the words that its values number, for reports and warnings
    uint32_t size;     // nodes, counting shared ones each time
    uint32_t count;
    Span span;
    union {
        const struct Expr **operands; // the rest are for kinds that have none
        Rat value;
        const Cell *cell;
        const Domain *domain;
        const void *variable;
        size_t measure; // position among the directive's measures
    };
} Expr;

static inline const Expr *expr_unaliased(const Expr *expr) {
    while (expr->kind == EXPR_ALIAS) expr = expr->operands[0];
    return expr;
}

typedef VECTOR(const Expr *) ExprVector;

// Constructors. They fold constants, but leave a constant that faults for run time, where it is an
// error only if it is reached.
Expr *expr_leaf(Arena *arena, ExprKind kind, Sort sort, Span span);
const Expr *expr_constant(Arena *arena, Span span, Sort sort, Rat value);
const Expr *expr_lowest(Arena *arena, Span span, const Domain *domain);
const Expr *expr_cell(Arena *arena, Span span, const Cell *cell);
const Expr *expr_bound(Arena *arena, Span span, Sort sort);
const Expr *expr_uniform(Arena *arena, Span span, const Domain *domain);
const Expr *expr_new(Arena *arena, ExprKind kind, Span span, const Expr *const *operands,
                     size_t count);
// The same expression, reported at another place.
Expr *expr_at(Arena *arena, const Expr *expr, Span span);

#define OPERANDS(...)                                                                              \
    (const Expr *[]){__VA_ARGS__}, sizeof((const Expr *[]){__VA_ARGS__}) / sizeof(const Expr *)

typedef void CellVisitor(void *context, const Cell *cell);
// Visits each cell that the expression may read, perhaps more than once.
void expr_visit_reads(const Expr *expr, CellVisitor *visit, void *context);
// For the target of an assignment: the cells that it may be, and those that its indices read.
void target_visit_cells(const Expr *target, CellVisitor *visit, void *context);
void target_visit_index_reads(const Expr *target, CellVisitor *visit, void *context);
// The type of a target, or NULL for an element of an empty array.
const Domain *target_domain(const Expr *target);

// The chain of calls, and of rounds of `for` loops, through which a statement was reached.
typedef struct Call {
    const char *name; // of the routine, or of the loop's variable
    Span span;
    const struct Call *caller;
    const Expr *round; // the loop variable's constant; NULL for a call
} Call;

// The routine's name, or "i = 3".
const char *call_label(Arena *arena, const StringSet *symbols, const Call *call);

typedef enum {
    STMT_DRAW,     // targets := values, at once and independently
    STMT_OBSERVE,  // everyone sees the values drawn
    STMT_EVALUATE, // the values are computed only for the faults that they may raise
    STMT_BRANCH,   // values[0] draws the position of an arm, and everyone sees it
    STMT_LOOP,     // arms[0] runs while values[0] is 1; everyone sees each test
    STMT_ATOMIC,   // arms[0] runs unseen
    STMT_CALL,     // only in an outline: `routine` runs with the values as its actuals
} StmtKind;

typedef VECTOR(const struct Stmt *) Block;

typedef struct {
    const char *label; // how taking it is described: "the 'then' branch"
    Block block;
} Arm;

typedef struct Stmt {
    StmtKind kind : 8;
    bool births : 1;         // the targets come into being here; a cell dies after its last read
    bool is_bookkeeping : 1; // added by lowering, so it has no wires
    bool is_prelude : 1;     // it draws a hidden share or code, which the next assignment deals out
    bool is_shuffle : 1;     // it is the prelude of a `permutation`, or the assignment
    bool continues : 1;      // it is a further element of the declaration before it
    bool is_unset : 1;       // it is a declaration without a value
    bool is_cycle : 1;       // it is an EVALUATE that lists the nets of `cycle`
    bool adds_coins : 1;     // only in the noise engine: its value is a sum for one convolution
    // These two are set only for a directive that has cheats.
    bool is_trusted : 1;  // it stands inside `trusted` or atomic brackets
    bool opens_trust : 1; // it does nothing; the trusted statements after it are one block
    bool is_pick : 1;     // a cheat picks its one target; the value is uniform on the type
    bool is_choice : 1;   // it is the source of a pick of no variable, but of an arm or an element
    unsigned by : 16;     // the agent who is said to perform it, from 1; or 0
    uint32_t wire;        // of an observation that is a probe: the wire's number, from 1
    Span span;
    const Call *call;
    size_t count;
    const Expr **targets; // each is a CELL, or an INDEX into a table of cells
    const Expr **values;
    Arm *arms;
    union {
        const char *message;       // of an assertion
        const struct Stmt *source; // of a statement that a pass has put in another's place
        const Cycle *cycle;
        const struct Routine *routine; // of a call, whose own link in the chain is `call`
    };
    uint32_t arm_count;
    uint32_t first_inner_id; // of an atomic block or a call: locals from this id on are born inside
} Stmt;

// Whether the cell was there before an atomic block.
static inline bool outlives_brackets(const Cell *cell, const Stmt *atomic) {
    return cell_space(cell) == SPACE_GLOBAL || cell->id < atomic->first_inner_id;
}

enum { WIDE_FACTOR = 24 };

// How much code there is, with the body of each call. The counts stop short of overflow.
typedef struct {
    size_t statements, widest_cell, coin_bits; // the last of the uniform draws
    bool is_safe;                              // see block_is_safe
    bool has_calls, has_contracts, has_loops, has_picks, has_devices;
    bool has_noise; // an `int`, or a draw from all the integers
    // A permutation, an index that varies in a long array of variables, or such an exponent.
    bool has_arrangements;
    bool has_wide_products; // of two values that each have WIDE_FACTOR bits or more
    bool is_bench;          // some instance is outside atomic brackets
} Bulk;

// What one walk over a program finds.
typedef struct {
    CellVector touched, written; // globals
    CellVector overwritten;      // those that it is sure to assign before it could read them
    Bulk bulk;
} Footprint;

typedef struct {
    Span span;
    Block block; // it has no calls; it is not there yet if `is_folded`
    size_t local_count;
    Block outline; // the program as it was lowered, with its calls; see outline.h
    bool is_folded;
    const struct Abridgement *abridgement; // or NULL, if it has no contracts to use
    const Footprint *footprint;            // or NULL, if no one has kept it
    size_t meaning;   // programs of a module that have the same one, from 1 up, run alike
    bool is_repeated; // another program has the same meaning, so its runs are worth keeping
    // If this is not 0, a loop with endless beliefs runs about so many rounds, and then to its end
    // either unseen or with its state shown. The program then leaks less than it should, or more.
    size_t horizon;
    bool shows_tails;
} Program;

// footprint.c: the program's own, or a new one in `arena`.
const Footprint *footprint_of(Arena *arena, const Program *program);
// Whether it has a `laplace` or a `gaussian` in it.
bool expr_has_noise(const Expr *expr);
// A program with the place and the locals of that one, and with its footprint.
const Program *program_with_block(Arena *arena, const Program *program, Block block);

// `targets` may be NULL; both arrays are copied.
Stmt *stmt_new(Arena *arena, StmtKind kind, Span span, const Expr *const *targets,
               const Expr *const *values, size_t count);
// A draw that is bookkeeping, at the value's place.
Stmt *assignment_of(Arena *arena, const Cell *cell, const Expr *value);
// The assignment of a shuffle, as its author sees it: each target gets one of the items at random.
// It reads and tosses what the shuffle does, but must not be run.
Stmt *shuffle_as_draws(Arena *arena, const Stmt *dealing);
// The copy has arms of its own, whose blocks may be replaced.
Stmt *stmt_copy_with_arms(Arena *arena, const Stmt *stmt);

// Visits each cell that a statement, with all its arms, may read or assign.
void stmt_visit_reads(const Stmt *stmt, CellVisitor *visit, void *context);
void stmt_visit_writes(const Stmt *stmt, CellVisitor *visit, void *context);
// The same for the statement's own expressions, without its arms.
void stmt_visit_own_reads(const Stmt *stmt, CellVisitor *visit, void *context);

#endif
