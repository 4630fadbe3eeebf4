// Finding the declaration of each name in an item, before anything is lowered. Errors go to the
// diagnostics, and text lives in their arena.
#ifndef SPC_SEM_RESOLVE_RESOLVE_H
#define SPC_SEM_RESOLVE_RESOLVE_H

#include "base/diagnostic.h"
#include "sem/resolve/occurrences.h"

typedef struct {
    Scope *scope;
    Diagnostics *diagnostics;
    NodeVector later; // the file's items after the current one
    bool (*is_builtin)(const char *name);
    Occurrences *occurrences; // or NULL
} Names;

// Checks every name in the item, even in code that is never lowered. The scope ends as it began.
bool resolve_item(const Names *names, const Node *item);
// The same for each item in turn, for `names.occurrences`. What they declare stays in the scope.
void resolve_items(Names names, NodeVector items);
// Declares the name, unless this scope has it already; that is an error, which is returned.
Diagnostic *declare_once(const Names *names, Binding binding);

// hints.c: reports that the name is not `what`, as in "a proc", with a guess at what was meant.
Diagnostic *diagnose_unknown_name(const Names *names, const Node *name, const char *what);

// Whether the node calls `name`, and the file has no def of its own that comes first.
bool is_call_of_builtin(Scope *scope, const Node *node, const char *name);
// `coalitions`, or an observer with probes.
bool is_observer_call(Scope *scope, const Node *node);
// It is `int`, and the file has no such name of its own.
bool names_all_integers(Scope *scope, const Node *node);

#endif
