// The independent parts of a sweep's system, each as a small circuit with its truth table. Private
// to bits/.
#ifndef SPC_BACKEND_PROBING_BITS_PARTS_H
#define SPC_BACKEND_PROBING_BITS_PARTS_H

#include "backend/probing/bits/sweep.h"
#include "backend/probing/bits/tables.h"

// Rows that no mask or opened and joins to any other. A literal that is the pivot of a mask is in
// no part: it is uniform, and the other literals are taken with it subtracted wherever that mask
// is.
typedef struct {
    uint64_t *rows;
    SizeVector
        leaves;    // nodes of the frontier whose columns, on these rows, are a basis for them all
    size_t *terms; // for each node of the frontier in turn, a bit for each leaf in the sum that its
                   // column is
    const Truth
        *truth; // of its literals, in order; the n-th input is the n-th leaf. NULL if too large.
} Part;

// Returns whether to go on. The part is valid only for the call.
typedef bool PartVisitor(void *context, Sweep *sweep, const Part *part);

// Visits each part in which the frontier has a secret, with a table if it has at most so many masks
// and leaves. A visitor may add masks on the rows of its part.
void visit_parts(Sweep *sweep, size_t most_variables, PartVisitor *visit, void *context);

// Where a part's distribution is the same whatever is added along some column, adds a mask with
// that column. Returns whether every part had a table: a node that is then left really matters.
bool add_symmetries(Sweep *sweep, size_t most_variables);

#endif
