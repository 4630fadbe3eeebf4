// Which variables someone can work out, as the search keeps track of it.
//
// She has what depends on no secret and no coin, what has been added, and any atom of those.
#ifndef SPC_BACKEND_ALGEBRAIC_SEARCH_KNOWLEDGE_H
#define SPC_BACKEND_ALGEBRAIC_SEARCH_KNOWLEDGE_H

#include "backend/algebraic/poly/algebra.h"

// What has been found out about a group of monomials. The unknown ones are so as of `additions`.
typedef struct {
    uint64_t known, unknown;
    size_t additions;
} GroupMarks;

// Start one as `Knowledge knowledge = {algebra, OWNER_NONE}`.
typedef struct {
    Algebra *algebra;
    Owner tosses; // whose coins she may toss herself
    SizeVector
        marks; // by variable: known, or the count of additions when it was last found not to be
    VECTOR(GroupMarks) groups;
    size_t additions, coin_free_additions;
    bool has_secrets;
} Knowledge;

void knowledge_add(Knowledge *knowledge, const Variable *variable);
bool knowledge_has(Knowledge *knowledge, const Variable *variable);
bool knowledge_covers(Knowledge *knowledge, Poly poly);
// The terms that she cannot work out.
Poly knowledge_strip(Knowledge *knowledge, Poly poly);
// For find_mask, with a Knowledge as the context.
bool is_unknown_coin(void *knowledge, Variable *coin);

#endif
