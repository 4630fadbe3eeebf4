// The node table and the memo of operations. Private to the diagram package.
#ifndef SPC_BACKEND_SYMBOLIC_DD_STORE_H
#define SPC_BACKEND_SYMBOLIC_DD_STORE_H

#include "backend/symbolic/dd.h"

// Leaves carry this variable, whose rank is 0, so they sort below all others.
enum { LEAF = 0 };

typedef struct {
    Variable variable;
    Dd next; // in its hash bucket or the free list; DD_ZERO ends both
    union {
        struct {
            Dd low, high;
        };
        const Rat *value;
    };
} DdNode;

// A lost entry only costs time. A zeroed one matches nothing, as operations are stored plus one.
typedef struct {
    uint32_t operation;
    Dd f, g, result;
} Memory;

struct Diagrams {
    Arena *arena, *values, *scratch;
    DdNode *nodes;
    Dd *buckets;
    Memory *memo;
    uint32_t *visits; // for each node, the last walk that met it
    size_t capacity, used, live, collect_at, collections;
    size_t memo_capacity, notes;    // the second counts since the memo last grew
    uint64_t results, combinations; // worked out so far: in all, and of two leaves
    Dd free;
    uint32_t walk, maps;
    VECTOR(uint64_t) ranks;
    VECTOR(uint32_t) variable_visits;
};

Dd dd_node(Diagrams *dd, Variable variable, Dd low, Dd high);
// Doubles the memo if memory allows, and forgets what it held.
void dd_grow_memo(Diagrams *dd);

#endif
