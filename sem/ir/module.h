// A compiled file: its globals, agents and directives, in the arena given to `analyse`.
#ifndef SPC_SEM_MODULE_H
#define SPC_SEM_MODULE_H

#include "ast/ast.h"
#include "base/diagnostic.h"
#include "sem/ir/ir.h"

typedef enum {
    MEASURE_BAYES,
    MEASURE_SHANNON,
    MEASURE_GUESSING,
    MEASURE_GUESSWORK,
    MEASURE_GAIN,
    MEASURE_PROB,
    MEASURE_EXPECT,
    MEASURE_COUNT,
} MeasureKind;

const char *measure_name(MeasureKind kind);

typedef struct {
    MeasureKind kind;
    Span span;
    const Program *program;
    bool has_secret;   // otherwise the secret is every global hidden from the observer
    ExprVector secret; // or, for gain, prob and expect, the one expression
    Rat alpha;         // of guesswork
    const Expr *guess; // of gain: the bound variable, and what it ranges over
    const Domain *guesses;
} Measure;

// Whether the secret is just some cells, so that each state of them is one of its values.
bool measure_lists_cells(const Measure *measure);

// A statement that no single agent could carry out.
typedef struct {
    Span span;
    const Call *call;
    const char *what; // "guard", "reveal"...
    CellVector reads;
    CellVector tossed; // the targets, if the assignment is random
} Violation;

typedef enum {
    DIRECTIVE_RELATION,
    DIRECTIVE_LOCAL,
    DIRECTIVE_CHECK,
    DIRECTIVE_SHOW,
    DIRECTIVE_PRINT,
} DirectiveKind;

typedef enum { RELATION_REFINES, RELATION_EQUAL, RELATION_STRICT, RELATION_FUNCTIONAL } Relation;

typedef VECTOR(Observer) ObserverVector;

// Each step of a derivation is a directive of its own.
typedef struct {
    DirectiveKind kind;
    Span span;
    const char *label; // or NULL
    const char *text;  // the claim as written, on one line
    bool negated;
    bool is_step; // one of several, which share the label

    Relation relation;
    const Program *spec; // also the one program of `local` and `show`
    const Program *impl;
    Span spec_span, impl_span;
    const Expr *formula; // of check and print
    VECTOR(const Measure *) measures;
    VECTOR(Violation) violations; // the first few
    size_t violation_count;

    ObserverVector observers;
    const Expr *assuming;
    Span assuming_span;
    const Program *given;
    bool alone;
    const Measure *by;

    // How many of the module's globals and declarations come before it.
    size_t global_count, declaration_count;
} Directive;

// A declaration as written, so that an attack file can repeat it.
typedef struct {
    const Node *node;
    const Node *override; // the value that -D gave to a constant
} Declaration;

typedef struct {
    const Source *source;
    StringSet symbols;
    StringSet names; // every identifier that was declared or used
    StringVector agents;
    CellVector globals;
    VECTOR(Declaration) declarations;
    VECTOR(Directive *) directives;
} Module;

// Adds a note for each call in the chain.
void note_calls(Diagnostics *diagnostics, Diagnostic *diagnostic, const Call *call);

// `--emit ir`
void module_print(Text *text, const Module *module);

#endif
