// What each name means at the current point of lowering.
//
// Locals hide globals, and a file's globals hide the standard library's, so a name that the library
// gains later cannot break a file. A proc's body is lowered in a frame from which
// only what was declared before the proc is in sight.
#ifndef SPC_SEM_RESOLVE_SCOPE_H
#define SPC_SEM_RESOLVE_SCOPE_H

#include "ast/ast.h"
#include "sem/ir/ir.h"

typedef enum {
    BINDING_UNKNOWN, // its declaration had an error, or is only being resolved
    BINDING_VALUE,   // a constant, symbol, agent or plain parameter
    BINDING_VARIABLE,
    BINDING_TYPE,
    BINDING_DEF,
    BINDING_PROC,
    BINDING_DESIGN, // a netlist
    BINDING_CHIP,   // an instance of one, or an array of them
} BindingKind;

// What is in sight at one point.
typedef struct {
    size_t block_start, frame_start; // positions on the stack of locals
    size_t horizon;                  // globals from this one on are out of sight
    const struct Binding *closure;   // the local def that is being expanded, or NULL
    bool in_block, in_library;
} Sight;

typedef struct Binding {
    BindingKind kind;
    const Node *name;
    const Expr *expr;
    const Domain *domain;
    const Node *routine;    // of a def or proc
    struct Binding *passed; // the proc that a proc parameter stands for
    const Sight *home;      // of a local def: it sees what was in sight there
    const Design *design;
    struct Chip *chip;
    bool called;
    bool is_read_only; // though it is unknown: a plain parameter of a proc that nothing calls
    size_t body_steps; // of a proc: the most that lowering its body has taken
    uint64_t tables;   // of a global: the scope's `tables` when it was declared
    size_t order;      // of a global among the globals, or of a local on the stack
    struct Binding *hidden;
} Binding;

typedef struct {
    Binding *local, *global, *library;
} Meanings;

// The first meanings that lowering gives to one declared name: a local has one for each call.
typedef struct {
    const Node *name;
    VECTOR(Binding) bindings; // only their `kind`, `expr`, `domain` and `design` are of use
} Watch;

typedef struct {
    Arena *arena;
    StringSet *names;
    VECTOR(Meanings) meanings; // for each name
    SizeVector locals;
    Binding *spare; // locals that have gone out of scope, linked by `hidden`
    size_t global_count;
    Sight sight;
    uint64_t tables;      // a bit for each data file that the names found so far depend on
    size_t globals_named; // how often a name has been found to be a global variable
    Watch *watch;         // or NULL
} Scope;

Scope scope_make(Arena *arena, StringSet *names);
// These return what scope_leave needs.
Sight scope_enter_block(Scope *scope);
Sight scope_enter_routine(Scope *scope, const Binding *routine);
void scope_leave(Scope *scope, Sight outer);

// Returns NULL if the name is not in sight.
Binding *scope_find(Scope *scope, const char *name);
bool scope_is_local(Scope *scope, const char *name);
// The binding that declaring `name` here would clash with, or NULL.
const Binding *scope_clash(Scope *scope, const char *name);
Binding *scope_declare(Scope *scope, Binding binding);
// The name in sight, or among `extra`, that is closest in spelling; NULL if none is close.
const char *scope_suggest(Scope *scope, const char *name, const char *const *extra, size_t count);

#endif
