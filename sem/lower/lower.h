// The state of lowering, and what its parts offer each other. Private to sem/lower/.
//
// A function that returns NULL or false has reported why, or was handed the result of an earlier
// error. Callers pass that on without a second message.
#ifndef SPC_SEM_LOWER_LOWER_H
#define SPC_SEM_LOWER_LOWER_H

#include "sem/ir/outline.h"
#include "sem/lower/analyse.h"
#include "sem/resolve/resolve.h"

typedef struct {
    size_t assigned_at; // the clock at the cell's last assignment
    size_t marked_at;   // for walks that must meet each cell once
    const Expr *snapshot;
} CellHistory;

// Numbers programs by their encodings, so that an engine can reuse what it found for one.
typedef struct {
    StringSet codes;
    VECTOR(Program *) firsts; // the first program with each code
} Catalogue;

typedef struct {
    const char *call; // the function, the path and the other arguments
    const Expr *value;
    const Design *design;        // in its place, for a netlist
    const TableReading *reading; // or NULL, if nothing was guessed
} DataFile;

// A constant table whose rows a variable picks, in the directive at hand.
typedef struct {
    const Expr *table;
    bool *is_reached; // for each row
    size_t missed;
    Span span; // of the first such index
    const Call *call;
} PickedTable;

// A step between two programs, with the two as they were written.
typedef struct {
    const Directive *directive;
    const Node *spec, *impl;
} Claim;

// A row of a global array.
typedef struct {
    const char *name;
    CellVector cells;
    const Node *declarator;
    const size_t *lengths; // of the array's dimensions, from 1
} GlobalRow;

// A loop that is being unrolled, with the meter's readings.
typedef struct OpenLoop {
    size_t rounds, done;
    size_t began, round_began;
    struct OpenLoop *outer;
} OpenLoop;

// The steps of one program, or of the file's declarations.
typedef struct {
    size_t steps;
    size_t granted;  // to its loops, beyond the limit
    size_t excused;  // steps of contracts and of shared routines, which have a limit of their own
    size_t unrolled; // what a call of the routine at hand stands for, with contracts for bodies
    OpenLoop *loop;  // the innermost
} Meter;

// What lowering a routine did besides making it, which each further call must do too.
typedef struct {
    const Routine *routine; // NULL if it may not be shared
    size_t unrolled, depth, violations;
    uint64_t tables;
    const Directive *directive; // if it picks rows of a constant table; otherwise NULL
    bool names_globals, has_all_contracts;
    bool has_long_loops; // to which the limit gave way
} Lowered;

// What an input port was given in the last cycle.
typedef struct {
    uint64_t reads; // a hash of the cells; 0 for none
    bool is_new;    // they are some, and not those of the cycle before
} Supply;

// An instance of a netlist as it is being lowered; or, without a device, an array of them.
typedef struct Chip {
    const Design *design;
    Device *device;
    struct Chip *items;
    size_t count;
    const Block *home;    // where it is declared
    const char **names;   // of its nets' cells, and then of its ports' bits
    const Expr **states;  // by net: what each register holds, which is a constant or a cell
    bool *is_filled;      // by net: a register has held something that came in at an input
    const Expr **outputs; // by port: its bits in the last cycle
    Supply *supplies;     // by input port
} Chip;

// What a net depends on. Each of these also covers the ones before it.
typedef enum {
    FRESH_NOTHING,
    FRESH_INPUT, // an input that is no constant
    FRESH_DATA,  // in this cycle, a port that reads other variables than it did in the last
} Freshness;

// An input, a register or a gate in one cycle. Its cell is always that of one of these.
typedef struct {
    Cell cell;
    Freshness freshness;
} NetCell;

// An output bit in one cycle. Its cell is always that of one of these.
typedef struct {
    Cell cell;
    const Chip *chip;
    const Expr *net; // a constant or a cell
} Outlet;

// The cells that the registers of an instance start from, by net. The n-th instance that a
// declarator makes has the same ones in every program of a space: so not in one and in its prior.
typedef struct {
    const Node *declarator;
    const Design *design;
    CellSpace space;
    const Program *user; // the last program to have taken them
    const Expr **values;
} PowerUp;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Diagnostics *limits; // the same, but never muted
    Module *module;
    Scope scope;
    NodeVector later; // the file's items after the current one
    const Call *call;
    const struct Arguments *def_call; // the innermost one whose body is being lowered; or NULL
    Meter meter;
    size_t step_limit; // grows with the tables that the file reads
    size_t depth, deepest;
    StringSet signatures;
    VECTOR(Lowered) lowered; // for each of them
    VECTOR(Arena *) spare_arenas;
    Catalogue catalogue;
    VECTOR(DataFile) data_files;
    VECTOR(PickedTable) picked;
    VECTOR(PowerUp) power_ups;
    size_t picks, violations; // so far in the file
    size_t hardware_uses;     // of a netlist or an output's value; no such routine is shared
    bool has_devices, has_local_claims;
    const Source *overridden; // the file whose constant a -D value replaces; or NULL
    VECTOR(GlobalRow) rows;
    VECTOR(Claim) claims;
    VECTOR(bool) held_symbols; // whether some variable's type has each symbol
    Int field;                 // the last polynomial that was found irreducible
    const Domain *bools, *integers;
    SizeVector agent_numbers; // 0, 1, 2…
    ExprVector counters;      // the constants 0, 1, 2… that loops have counted through
    Arena *scratch;           // for locality
    ObserverVector default_observers;

    Directive *directive; // being lowered
    bool in_formula;      // measures are allowed
    bool in_constant;     // of the file, or a ratio: it may be a logarithm or have `exp`

    Program *program;   // being lowered
    Block *block;       // where statements go
    Arena *block_arena; // in which it grows
    CellSpace space;
    bool checks_locality, wants_contracts, in_contract;
    bool has_unknown_parameters; // the proc at hand is one that nothing calls
    bool has_probes;             // so each operand is a wire, as it is written
    bool has_cheats, is_trusted; // the second is kept only if the directive has cheats
    unsigned performer;          // of the statement at hand, as in a Stmt
    Span trust;                  // the innermost trusted block; or no place
    Span brackets;               // the innermost atomic block; or no place
    size_t guards;               // how many run-time conditions the current statement is under
    size_t loops;                // and how many of those are of a `while`
    size_t unknown_names;        // reported so far
    size_t clock;
    VECTOR(CellHistory) histories[SPACE_COUNT]; // by position in the space
} Lowering;

// errors.c
Diagnostic *lower_error(Lowering *lowering, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
_Noreturn void lower_give_up(Lowering *lowering, Span span, const char *message);
const char *lower_excerpt(Lowering *lowering, Span span);
Names names_in_sight(Lowering *lowering);
void report_unknown_name(Lowering *lowering, const Node *name, const char *what);

// meter.c
// Counts work against the limit on unrolling.
void lower_charge(Lowering *lowering, Span span, size_t steps);
// The same for work that a shared routine has saved.
void lower_charge_saved(Lowering *lowering, Span span, const Lowered *lowered);
_Noreturn void lower_refuse_size(Lowering *lowering, Span span);
// These bracket a loop, and end each of its rounds.
void meter_open_loop(Lowering *lowering, Span span, OpenLoop *loop, size_t rounds);
void meter_end_round(Lowering *lowering);
void meter_close_loop(Lowering *lowering);
// Brackets each recursive step, to bound the depth of nesting through calls.
void lower_descend(Lowering *lowering, Span span);
void lower_ascend(Lowering *lowering);

// expression.c
// Anything that a name can stand for: a value, a distribution, an array or an agent.
const Expr *lower_operand(Lowering *lowering, const Node *node);
const Expr *lower_distribution(Lowering *lowering, const Node *node);
const Expr *lower_value(Lowering *lowering, const Node *node);
const Expr *lower_number(Lowering *lowering, const Node *node);
// A number that is checked at run time to be 0 or 1.
const Expr *lower_condition(Lowering *lowering, const Node *node);
const Expr *require_value(Lowering *lowering, const Expr *expr);
// A constant or a table of them; `what` names it in the message.
const Expr *require_constant(Lowering *lowering, const Expr *expr, const char *what);
bool lower_integer(Lowering *lowering, const Node *node, const char *what, Int *result);
// Reports that the expression `reason`, as in "is not an array". Returns NULL.
const Expr *lower_refuse(Lowering *lowering, const Expr *expr, const char *reason);
// Whether all are symbols or none is.
bool require_alike(Lowering *lowering, const Expr *first, const Expr *other);
// expr_new with the checks on size and on entropies. Any operand may be NULL.
const Expr *lower_build(Lowering *lowering, ExprKind kind, Span span, const Expr *const *operands,
                        size_t count);

ExprKind operator_kind(NodeKind kind);

// peek.c: these build nothing and report nothing. They fail on all but the plainest constants.
typedef struct {
    int64_t value;
    Sort sort;
} Peeked;
// What a name with constant indices stands for, at the place of its declaration; or NULL.
const Expr *peek_reference(Lowering *lowering, const Node *node);
bool peek_number(Lowering *lowering, const Node *node, Peeked *result);
bool peek_condition(Lowering *lowering, const Node *node, bool *holds);

// array.c
const Expr *lower_index(Lowering *lowering, const Node *node);
const Expr *lower_table(Lowering *lowering, const Node *node);
// An array with its items listed, even if it is a row that a variable picks.
const Expr *as_table(Lowering *lowering, const Expr *array);
// A table that is written out. Any item may be NULL.
const Expr *build_table(Lowering *lowering, Span span, ExprVector items);
// The same, and the caller says whether it `refers`.
const Expr *build_listing(Lowering *lowering, Span span, ExprVector items, bool refers);
// Applies `map`, which must not change what an element refers to, to each element of an array, or
// to a lone value.
typedef const Expr *ElementMap(Lowering *lowering, const Expr *element, const void *context);
const Expr *map_elements(Lowering *lowering, const Expr *expr, ElementMap *map,
                         const void *context);
// Appends the elements of an array, or a lone value, all placed at `expr`.
bool list_elements(Lowering *lowering, const Expr *expr, ExprVector *elements);
bool require_same_shape(Lowering *lowering, const Expr *first, const Expr *other);
const Expr *compare_arrays(Lowering *lowering, const Node *node, const Expr *left,
                           const Expr *right);
const Expr *select_array(Lowering *lowering, Span span, const Expr *guard, const Expr *then,
                         const Expr *otherwise);
// For a row that an index picks: a value that faults just when that index is out of range.
const Expr *row_check(Lowering *lowering, const Expr *row);
const Expr *lower_length(Lowering *lowering, const Node *node);

// generator.c
const Expr *lower_counter(Lowering *lowering, Span span, Sort sort, Rat value);
// Calls `visit` with the binder's name bound to each of its values in turn, until it returns false.
bool lower_each(Lowering *lowering, const Node *binder, bool (*visit)(Lowering *, void *),
                void *context);
// The same for all the binders of `E for … where …`. `filter` is NULL if the filters are constant;
// one that is not is an error unless `filters_late` is set.
typedef struct Terms {
    bool (*visit)(Lowering *lowering, const struct Terms *terms, const Node *body,
                  const Expr *filter);
    void *context;
    bool filters_late;
} Terms;
bool lower_terms(Lowering *lowering, const Node *generator, Terms terms);
// "i = 1, j = 2", while a term of the generator is being visited.
const char *term_label(Lowering *lowering, const Node *generator);

// data.c: `table("…")`, `columns("…")`, `circuit("…")` and `netlist("…")`.
const Expr *lower_data(Lowering *lowering, const Node *call);
const Design *lower_netlist(Lowering *lowering, const Node *call);
// Notes that an attack file may put the constant in the place of that text.
void record_constant(Lowering *lowering, Span span, const Expr *value);
// Warns of a comparison between the words of columns that number them differently.
void check_words_agree(Lowering *lowering, Span comparison, const Expr *left, const Expr *right);
// Gives the directive that has just been lowered the readings that it depends on.
void list_readings(Lowering *lowering, Directive *directive);

// chips.c: netlists, their instances and their ports. The first two only look.
bool names_design(Lowering *lowering, const Node *node);
bool names_chip(Lowering *lowering, const Node *node);
const Design *lower_design(Lowering *lowering, const Node *node);
Chip *lower_chip(Lowering *lowering, const Node *node);
// The same, where an array will not do.
Chip *lower_one_chip(Lowering *lowering, const Node *node);
void declare_chips(Lowering *lowering, const Node *variables);
// Warns if probes cannot see what the directive's instances would do with their inputs.
void check_benches(Lowering *lowering, const Directive *directive);

// ports.c
// The port that a name or a string stands for; its absence is an error.
const Bus *find_port(Lowering *lowering, const Design *design, const Node *name, bool *is_input);
// `u.port` as an array of bits, and as a number.
const Expr *lower_port_bits(Lowering *lowering, const Node *port);
const Expr *lower_port(Lowering *lowering, const Node *port);
const Expr *lower_port_width(Lowering *lowering, const Node *port);
// Puts its net in the place of each output of `own`; or with NULL, of each that is a constant.
const Expr *with_outputs_as_nets(Lowering *lowering, const Expr *expr, const Chip *own);
// The argument behind a parameter, if that reads only outputs; otherwise the expression itself.
const Expr *past_alias_of_outputs(Lowering *lowering, const Expr *expr);

// inputs.c: what each input bit is given in a cycle. The values may still be distributions.
bool lower_inputs(Lowering *lowering, const Chip *chip, const Node *call, const Expr **bits);

// cycle.c
void lower_cycle(Lowering *lowering, const Node *call);
void emit_cycle(Lowering *lowering, Span span, const Device *device, ExprVector values);
// Gives the cell its id, emits its birth, and returns a read of it.
const Expr *emit_net(Lowering *lowering, Span span, Cell *cell, const Expr *value);

// channel.c: constant tables as channels.
const Expr *lower_normalise(Lowering *lowering, const Node *call);
// The sum of a row of small constants, without a copy of each; anything else as it is.
const Expr *sum_if_constant_row(Lowering *lowering, const Expr *row);
void note_rows_reached(Lowering *lowering, const Expr *table, const Expr *index);
// Warns of the channels that have rows which the directive's secrets cannot pick.
void check_rows_reached(Lowering *lowering);

// random.c
const Expr *lower_set(Lowering *lowering, const Node *node);
const Expr *lower_choice(Lowering *lowering, const Node *node);
const Expr *lower_comprehension(Lowering *lowering, const Node *node);
const Expr *build_biased(Lowering *lowering, Span span, const Expr *probability, const Expr *left,
                         const Expr *right);

// powers.c. Any operand may be NULL.
const Expr *lower_power_modulo(Lowering *lowering, Span span, const Expr *base,
                               const Expr *exponent, const Expr *modulus);
// A number that is the same modulo `modulus`, and builds no huge power.
const Expr *with_powers_reduced(Lowering *lowering, const Expr *number, const Expr *modulus);

// shuffle.c
// Whether the node, which may be NULL, is `permutation(b)`.
bool is_shuffle(Lowering *lowering, const Node *node);
// Returns the assignment to the array; NULL if it has no elements, or after an error.
Stmt *lower_shuffle(Lowering *lowering, Span span, const Expr *array, const Node *call);
// Any other call of `permutation`.
const Expr *lower_permuted(Lowering *lowering, const Node *call);

// builtin.c
bool is_builtin(const char *name);
bool is_fold(const Node *call);
const Expr *lower_builtin(Lowering *lowering, const Node *call);

// call.c
const Expr *lower_def_call(Lowering *lowering, const Node *call, Binding *def);
// A part of a def's body, in the LETs that its callers will put around it.
const Expr *with_def_arguments(const Lowering *lowering, Arena *arena, const Expr *part);
void lower_proc_call(Lowering *lowering, const Node *call);

// routines.c: emits the call of a proc whose parameters are bound, and whose link in the chain is
// `lowering->call`. The body is lowered only if no earlier call has had the same signature.
void lower_routine_call(Lowering *lowering, Binding *proc, const Binding *parameters);

// type.c
const Domain *lower_type(Lowering *lowering, const Node *node);
const Domain *lower_variable_type(Lowering *lowering, const Node *node, bool may_be_int);
bool lower_range(Lowering *lowering, const Node *node, Run *run);
// Notes that a variable has this type; and warns if `symbol` is in no variable's type.
void hold_symbols(Lowering *lowering, const Domain *domain);
void check_symbol_held(Lowering *lowering, const Expr *symbol, const Expr *other);

// declaration.c
void declare(Lowering *lowering, Binding binding);
void declare_value(Lowering *lowering, const Node *name, const Expr *expr);
// Declares the item's names as already reported.
void declare_broken(Lowering *lowering, const Node *item);
// Constants, types, agents and variables. `value` replaces a constant's own, unless NULL.
void lower_declaration(Lowering *lowering, const Node *node, const Node *value);
// These give the cell its id.
const Cell *new_local(Lowering *lowering, Cell cell);
const Cell *new_global(Lowering *lowering, Cell cell);
bool lower_dimension(Lowering *lowering, const Node *node, Int *length);
CellHistory *history_of(Lowering *lowering, const Cell *cell);

// statement.c
// An empty arena for the time of one nested step.
Arena *borrow_arena(Lowering *lowering);
void return_arena(Lowering *lowering, Arena *arena);
void lower_statement(Lowering *lowering, const Node *node);
Block lower_to_block(Lowering *lowering, const Node *node);
Stmt *emit(Lowering *lowering, Stmt *stmt);
Stmt *emit_birth(Lowering *lowering, Span span, const Expr *target, const Expr *value);

// Starts a block that no cheat performs.
void mark_trust(Lowering *lowering, Span span);
// Warns if `node`, which would show something, is written inside atomic brackets.
void check_not_in_brackets(Lowering *lowering, const Node *node, const char *what);

// The agent after `by`, as in a Stmt; 0 after an error.
unsigned lower_performer(Lowering *lowering, const Node *node);

// assertion.c: `assert G` inside a program.
void lower_assertion(Lowering *lowering, const Node *node);

// program.c
// A program that a directive names. `space` is where its locals go.
const Program *lower_subject(Lowering *lowering, const Node *node, CellSpace space);
// Sets the `prior_meaning` of a directive whose clauses are lowered.
void number_prior(Lowering *lowering, Directive *directive);

// assign.c
const Expr *lower_reference(Lowering *lowering, const Node *node);
bool require_fit(Lowering *lowering, const Expr *target, const Expr *value);
// Targets with variable indices are compared at run time.
bool check_targets(Lowering *lowering, ExprVector targets);
void lower_assignment(Lowering *lowering, const Node *node);
void lower_shares(Lowering *lowering, const Node *node);

// locality.c: a violation is counted, and kept if the program is under `assert local`.
enum { VIOLATIONS_KEPT = 5 };
void check_locality(Lowering *lowering, const Stmt *stmt, const char *what);

// observers.c
// A constant agent, or an array of them.
const Expr *lower_agent(Lowering *lowering, const Node *node);
// Adds the agent that `node` names, or every one in an array of them.
bool lower_agents(Lowering *lowering, const Node *node, SizeVector *agents);
// `clause` may be NULL, for the default.
ObserverVector lower_observers(Lowering *lowering, const Node *clause);

// measure_call.c
const Expr *lower_measure(Lowering *lowering, const Node *node);
const Measure *lower_order(Lowering *lowering, const Node *node);

// What follows the program of a `show`: a list of secrets, or a step.
const Measure *lower_shown(Lowering *lowering, const Node *node);

// inferred.c: what a measure takes for its inputs, once its program and arguments are lowered.
void infer_inputs(Lowering *lowering, Measure *measure);

// sharings.c: the same for a condition on a gadget.
void infer_sharings(Lowering *lowering, Measure *condition);

// sides.c: warns of refinements that seem to have their specification on the right.
void check_sides(Lowering *lowering);

// cheats.c: checks a directive that has cheats, and lists what they pick.
void survey_cheats(Lowering *lowering, Directive *directive, bool follows_a_step);

// uncalled.c
void check_uncalled_procs(Lowering *lowering, NodeVector items);

// directive.c
void lower_directive(Lowering *lowering, const Node *node);

#endif
