// A compiled file: its globals, agents and directives, in the arena given to `analyse`.
#ifndef SPC_SEM_IR_MODULE_H
#define SPC_SEM_IR_MODULE_H

#include "ast/ast.h"
#include "ast/measures.h"
#include "base/diagnostic.h"
#include "sem/ir/ir.h"

// A row of a global array, which a condition on a gadget takes for the shares of one value.
typedef struct {
    const char *name;
    CellVector shares;
    bool is_input, is_output; // the gadget reads an initial value in it; it assigns to it
    bool is_additive;         // for `uniform_shares`: the value is their sum, and not their xor
} Sharing;

typedef struct {
    MeasureKind kind;
    Span span;
    const Program *program;
    bool has_secret;       // otherwise the secret is every global hidden from the observer
    ExprVector secret;     // or, for gain, prob and expect, the one expression
    Rat alpha;             // the number among its arguments: a chance, a ratio, a δ or an order
    const Expr *ratio;     // in its place, for a delta whose ratio has `exp` in it
    const Program *second; // the step between neighbours, or the implementation of distance
    const Expr *guess;     // of gain: the bound variable, and what it ranges over
    const Domain *guesses;
    VECTOR(Sharing)
    sharings;            // of a condition on a gadget: the inputs and outputs, as they are declared
    CellVector unshared; // and the hidden globals in no array whose initial values they read
    CellVector averaged; // of prob, expect and rounds: the inputs that the mean is taken over
} Measure;

// Whether the secret is just some cells, so that each state of them is one of its values.
bool measure_lists_cells(const Measure *measure);

static inline MeasureFamily measure_family(const Measure *measure) {
    return measure_traits(measure->kind)->family;
}

// It is about the initial state, and about every prior.
static inline bool measure_is_of_channel(const Measure *measure) {
    return measure_family(measure) == FAMILY_CAPACITY || measure_family(measure) == FAMILY_PRIVACY;
}

// A statement that no single agent could carry out.
typedef struct {
    Span span;
    const Call *call;
    const char *what; // "guard", "reveal"...
    CellVector reads;
    CellVector tossed;       // the targets, if the assignment is random
    const char *performer;   // who is said to carry it out; or NULL
    const Cell *unaddressed; // an element whose watchers cannot see the index that picks it
} Violation;

typedef enum {
    DIRECTIVE_RELATION,
    DIRECTIVE_LOCAL,
    DIRECTIVE_CHECK,
    DIRECTIVE_SHOW,
    DIRECTIVE_PRINT,
    DIRECTIVE_RUN,
} DirectiveKind;

typedef enum { RELATION_REFINES, RELATION_EQUAL, RELATION_STRICT, RELATION_FUNCTIONAL } Relation;

typedef VECTOR(Observer) ObserverVector;

// One term of an `all(… for o in …)` in a check, and the measures that it holds.
typedef struct {
    const Expr *term;
    const char *label; // "o = 3"
    size_t first_measure, measure_end;
} Instance;

// How a data file was read, where its call left that open.
typedef struct {
    const char *path; // as it was written
    size_t rows, columns;
    size_t header, labels; // the rows and columns that were skipped
    StringVector words;    // the names of the columns that hold words
} TableReading;

// What one cheat may pick in one of a directive's programs.
typedef struct {
    const char *observer; // her name
    const char *role;     // "specification", "implementation" or "program"
    CellVector cells;     // that she is asked for, or sets
    VECTOR(Span) guards;  // of the branches and loops that she decides
    bool reveals;         // she performs a `reveal`, whose value nothing depends on
} Freedom;

// The `number`-th of `count` parts, from 0, into which `--split` cuts some work. Zeroed, it is all.
typedef struct {
    size_t number, count;
} Split;

static inline bool split_takes(Split split, uint64_t item) {
    return !split.count || item % split.count == split.number;
}

// Each step of a derivation is a directive of its own.
typedef struct {
    DirectiveKind kind;
    Span span;
    const char *label; // or NULL
    const char *text;  // the claim as written, on one line
    bool negated;
    bool is_step; // one of several, which share the label

    Relation relation;
    const Program *spec; // also the one program of `local`, `show` and `run`
    const Program *impl;
    Span spec_span, impl_span;
    const Expr *formula; // of check and print
    VECTOR(const Measure *) measures;
    VECTOR(Instance) instances;
    const Measure *shown;         // the secret of a show, or its step; or NULL
    VECTOR(Violation) violations; // the first few
    size_t violation_count;

    VECTOR(const TableReading *) readings; // of the tables that it depends on
    VECTOR(Freedom) freedoms;
    VECTOR(const Device *) devices; // of all its programs
    bool names_designs;             // its text means nothing without its netlists

    ObserverVector observers;  // none for `local`, and for a `run` that shows everything
    Split split;               // set only if other parts have some of its observers or its probes
    size_t observers_left_out; // to those parts
    bool splits_probes;
    const Expr *assuming;
    Span assuming_span;
    const Program *given;
    bool alone;
    const Measure *by;
    const Expr *within;   // a constant; or NULL
    size_t prior_meaning; // of `given` and `assuming` together, as for a Program

    // How many of the module's globals and declarations come before it.
    size_t global_count, declaration_count;
} Directive;

// A `show`, a `print` or a `run`, which has a value where the others have a verdict.
bool directive_is_output(const Directive *directive);
bool directive_has_prober(const Directive *directive);
// Whether some program of it has an `int`, or draws from all the integers.
bool directive_has_noise(const Directive *directive);
bool directive_has_cheats(const Directive *directive);
// Whether one of the cells is a secret from one of its observers.
bool directive_hides_any(const Directive *directive, CellVector cells);

// A declaration as written, so that an attack file can repeat it.
typedef struct {
    const Node *node;
    const Node *override; // the value that -D gave to a constant
} Declaration;

// A call of `table`, `columns` or `circuit`, and what it read. The width of a port is one too, and
// a netlist stands as 0: an attack file has its nets as statements.
typedef struct {
    Span span;
    const Expr *value;
} DataUse;

typedef struct {
    const Source *source;
    StringSet symbols;
    StringSet names; // every identifier that was declared or used
    StringVector agents;
    CellVector globals;
    VECTOR(Declaration) declarations;
    VECTOR(Directive *) directives;
    VECTOR(DataUse) data;
    StringVector data_paths;            // every file that was read, or could not be
    StringVector first_choices;         // files that would be read instead, if they were there
    VECTOR(const StringSet *) lexicons; // the words of each column that has them
} Module;

// A value as a report shows it: with a lexicon, the word that it numbers.
const char *shown_value(Arena *arena, const Module *module, Sort sort, size_t lexicon, Rat value);

// Adds a note for each call in the chain, and moves an error in the library to the user's call.
void note_calls(Diagnostics *diagnostics, Diagnostic *diagnostic, const Module *module,
                const Call *call);

// `--emit ir`
void module_print(Text *text, const Module *module);

// "line 3" in the file `home`, and "path:3" in another.
const char *line_name(Arena *arena, const Source *home, Span span);
// For a place in the library, the user's call that led there.
Span user_place(Span span, const Call *call);

#endif
