// Which declaration each name in a file stands for. Resolution fills this in for an editor, without
// lowering anything, so it covers dead code and takes time in proportion to the text.
#ifndef SPC_SEM_RESOLVE_OCCURRENCES_H
#define SPC_SEM_RESOLVE_OCCURRENCES_H

#include "sem/resolve/scope.h"

typedef struct {
    const Node *name;
    const Node *declared; // the name in its declaration; of a symbol, in the first
    // If this name is a declaration, what makes it one: an item or a statement, a parameter, a
    // binder, the set that has a symbol, or a fragment. Otherwise NULL.
    const Node *owner;
    bool is_global; // of a declaration: other files may mention it
} Occurrence;

// Start one zeroed but for its arena, in which it lives, and perhaps its cursor.
typedef struct {
    Arena *arena;
    PointerSet names;
    VECTOR(Occurrence) list; // for each of those
    StringSet symbols;
    NodeVector first_symbols; // for each of those
    Span cursor;
    NodeVector in_sight; // the declared names that could stand at the name which has the cursor
} Occurrences;

// These do nothing if `occurrences` is NULL. Call the first before the name comes into sight.
void occurrences_declare(Occurrences *occurrences, Scope *scope, const Node *name,
                         const Node *owner);
// `binding` is NULL for a name that is not declared.
void occurrences_use(Occurrences *occurrences, Scope *scope, const Node *name,
                     const Binding *binding);

// NULL if the name stands for no declaration.
const Occurrence *occurrence_of(const Occurrences *occurrences, const Node *name);
// The one that has this place in it, or else ends there; or NULL.
const Occurrence *occurrence_at(const Occurrences *occurrences, Span place);

#endif
