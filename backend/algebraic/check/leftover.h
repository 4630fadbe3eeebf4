// What algebra leaves over, as a program that equals the original and has none of its masks.
#ifndef SPC_BACKEND_ALGEBRAIC_CHECK_LEFTOVER_H
#define SPC_BACKEND_ALGEBRAIC_CHECK_LEFTOVER_H

#include "backend/algebraic/check/checker.h"

typedef struct {
    const Stmt *stmt;
    Poly value;
} Shown;

// The program is in the arena that was given; the rest lasts as long as the algebra.
typedef struct {
    const Program *program; // NULL if it cannot be written, or would be too large
    VariableVector locals;  // what each of its locals holds
    VECTOR(Shown) shown;    // its observations, in order
} Leftover;

// The checker must have accepted residues for that program. `span` is the original's.
Leftover leftover_of(Arena *arena, const Checker *checker, Owner owner, Span span);

#endif
