// The linear program for a causal simulator, and where each part of a certificate is in it. Private
// to refine/.
#ifndef SPC_BACKEND_REFINE_FLOWS_H
#define SPC_BACKEND_REFINE_FLOWS_H

#include "backend/refine/lp.h"
#include "backend/refine/pairs.h"

// The constraints at one branch that the attack is read from.
typedef struct Site {
    struct Site *children;
    SizeVector starts; // of a choice: those with a variable, and then a row for each edge
    size_t first_row;
    size_t *rows; // of a leaf: by entry; SIZE_MAX if no flow can match it
    Rat *masses;  // and the probability of all the entries with that row
} Site;

// A flow's amount is its variable times the factor.
typedef struct {
    Branch *branch;
    size_t position, variable;
    Rat factor;
} Binding;

// Start one with its first four fields.
typedef struct {
    Arena *arena, *keep; // for the program, and for the certificate
    const Duel *duel;
    Pairs pairs;
    LinearProgram program;
    RatVector row_scales;
    VECTOR(Binding) bindings;
    Site site;
    Branch *root;
    size_t first_start_row; // or SIZE_MAX, if the overlap is itself the objective
} Formulation;

static inline const GameNode *node_at(const Formulation *formulation, size_t number) {
    return &formulation->duel->game->nodes.items[number];
}

// The start whose overlap an entry counts for.
size_t start_at(const Formulation *formulation, const Fraction *belief, size_t entry);
// Fills in the rest. The certificate has its tree and its flows, but not yet their amounts.
void formulate_flows(Formulation *formulation);

#endif
