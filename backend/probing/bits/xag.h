// Circuits of xors and ands on bits. One is built gate by gate in its arena, and never changes once
// it has been staged, so threads may share it.
#ifndef SPC_BACKEND_PROBING_BITS_XAG_H
#define SPC_BACKEND_PROBING_BITS_XAG_H

#include "base/hash.h"

// A node, or its inverse: twice its position, plus 1 for the inverse.
typedef uint32_t Literal;
typedef VECTOR(Literal) Literals;

// The first node is the constant 0.
enum { LITERAL_FALSE = 0, LITERAL_TRUE = 1 };

static inline size_t literal_node(Literal literal) {
    return literal / 2;
}

typedef enum { XAG_ZERO, XAG_INPUT, XAG_AND, XAG_COIN, XAG_XOR } XagKind;

typedef struct {
    XagKind kind : 3;
    bool has_secret : 1, has_coin : 1; // is under it; neither is set before staging
    unsigned stage : 27;
    Literal
        operands[2]; // never inverted in an xor; an input has its number and whether it is secret
} XagNode;

static inline bool is_gate(const XagNode *node) {
    return node->kind == XAG_AND || node->kind == XAG_XOR;
}

// A word holds a node's values in 64 runs.
enum { WORD_VARIABLES = 6 };

static inline uint64_t sign_mask(Literal literal) {
    return literal & 1 ? UINT64_MAX : 0;
}

// `a` and `b` are the words of the operands' nodes.
static inline uint64_t gate_word(XagKind kind, const Literal operands[2], uint64_t a, uint64_t b) {
    return kind == XAG_XOR ? a ^ b : (a ^ sign_mask(operands[0])) & (b ^ sign_mask(operands[1]));
}

// That word of a variable's truth table, in which the first variable changes fastest.
static inline uint64_t variable_word(size_t variable, size_t word) {
    static const uint64_t patterns[WORD_VARIABLES] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                      0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                      0xffff0000ffff0000, 0xffffffff00000000};
    if (variable < WORD_VARIABLES) return patterns[variable];
    return word >> (variable - WORD_VARIABLES) & 1 ? UINT64_MAX : 0;
}

typedef struct {
    Arena *arena;
    VECTOR(XagNode) nodes; // each comes after its operands
    Index gates;
} Xag;

static inline const XagNode *xag_node(const Xag *xag, Literal literal) {
    return &xag->nodes.items[literal_node(literal)];
}

Xag *xag_new(Arena *arena);
// `number` is the caller's.
Literal xag_input(Xag *xag, size_t number, bool is_secret);
Literal xag_coin(Xag *xag);
// These fold constants, and make no gate twice.
Literal xag_xor(Xag *xag, Literal a, Literal b);
Literal xag_and(Xag *xag, Literal a, Literal b);
Literal xag_or(Xag *xag, Literal a, Literal b);
Literal xag_mux(Xag *xag, Literal select, Literal low, Literal high);

// For each node, the last gate under the literals that reads it: SIZE_MAX if it is one of them, and
// 0 if it is not under them.
size_t *last_readers(Arena *arena, const Xag *xag, Literals literals);
// Builds what is under the literals again in `copy`, with `leaves[number]` for each input; there
// must be no coin. The literals are changed to point into the copy.
void xag_copy(Xag *copy, const Xag *xag, const Literal *leaves, Literals literals);

// Turns each coin under the literals into a secret input of that number. Returns whether there was
// one.
bool xag_spend_coins(Xag *xag, Literals literals, size_t number);

// A copy of what is under the literals, which are changed to point into it. Its nodes go by
// *stage*: an and is one later than its operands, and a coin is as late as that allows. Within a
// stage the ands come first and the xors last, so no coin is under an and that comes before it, or
// of its own stage.
const Xag *xag_staged(Arena *arena, const Xag *xag, Literals literals);

#endif
