// What the algebraic engine must show for a "holds", and the checker that it must show it to.
//
// The checker shares the polynomial arithmetic with the search, and nothing else. It trusts the two
// transcripts, as the explicit engine's checker trusts the two hypers. docs/semantics.md has the
// argument.
#ifndef SPC_BACKEND_ALGEBRAIC_CERTIFICATE_H
#define SPC_BACKEND_ALGEBRAIC_CERTIFICATE_H

#include "backend/algebraic/algebra.h"

typedef struct {
    size_t fact;
    Poly multiplier; // of things that she knows
} Premise;

typedef enum { FUNCTION_NONE, FUNCTION_IS_ZERO, FUNCTION_INVERSE } FactFunction;

// A value that she can work out: it is the sum of the premises, each fact times its multiplier,
// and of terms that she knows. If `atom` is set, the premises are instead its operands. If
// `function` is set, the value is that of its one premise.
typedef struct {
    Poly value;
    VECTOR(Premise) premises;
    const Variable *atom;
    FactFunction function;
} Deduction;

// Facts are numbered: first those that she is given, then the deductions. A variable is known from
// the first fact that is just that variable.
typedef struct {
    VECTOR(Deduction) deductions;
    SizeVector conclusions; // for each goal, the fact that it is
} Derivation;

// Each substitution is a bijection of its owner's coins, and each definition is its inverse.
bool substitutions_are_valid(Algebra *algebra);
// The values that a program gives, rewritten; false if one holds a coin of the other program.
bool rewrite_checked(Algebra *algebra, Owner owner, PolyVector values, PolyVector *rewritten);
// Two final values of a cell are the same function of the inputs and the shared coins.
bool finals_are_equal(Algebra *algebra, const Cell *cell, Poly spec, Poly impl);
// Whoever has the given facts and the visible inputs, and tosses the coins of `tosses` herself, can
// work out the goals.
bool derivation_is_valid(Algebra *algebra, const Derivation *derivation, PolyVector given,
                         PolyVector goals, Owner tosses);

// The inverse is taken in the fact's ring, which must be a field; that of 0 is 0.
Poly function_of_fact(Algebra *algebra, FactFunction function, Poly fact);
// A premise's part in a sum.
Poly premise_value(Algebra *algebra, Poly multiplier, Poly fact);

// A ring in which the values of this type all differ, and that suits these two.
const Ring *ring_for_finals(Algebra *algebra, const Domain *domain, Poly a, Poly b);

#endif
