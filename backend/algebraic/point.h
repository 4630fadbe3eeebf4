// A value for each input and coin, and the runs of the IR that confirm what polynomials say there.
// Private to the algebraic engine.
#ifndef SPC_BACKEND_ALGEBRAIC_POINT_H
#define SPC_BACKEND_ALGEBRAIC_POINT_H

#include "backend/algebraic/comparison.h"

typedef struct {
    Rat *values; // by variable
    size_t count;
} Point;

typedef enum { FILL_LOW, FILL_ONE, FILL_HIGH, FILL_RANDOM, FILL_COUNT } Fill;

// point.c
// A value of the variable's type.
Rat fill_value(Algebra *algebra, const Variable *variable, Fill fill, uint64_t *seed);
bool is_value_of(Algebra *algebra, const Variable *variable, Rat value);
Point point_filled(Algebra *algebra, Fill inputs, Fill coins, uint64_t *seed);
Point point_copy(Algebra *algebra, Point point);
// poly_value then gives values at this point.
void point_enter(Algebra *algebra, Point point);
// An assumption that lists states, as `x = 1 and y = 2 or x = 0 and y = 0` does, gives starting
// points. Sets the inputs that its `number`-th alternative names; false if there is none such.
bool point_from_assumption(Algebra *algebra, Inputs *inputs, size_t number, Point point);
// Runs the program's IR from the point. Returns false if that is no permitted initial state, or if
// any observation or final value differs from its polynomial's. Faults halt.
bool point_is_confirmed(Algebra *algebra, Inputs *inputs, const Transcript *transcript,
                        Point point);

// refute.c. The examples are in the halt's arena; NULL if none was found.
const Counterexample *find_difference(Contrast *contrast);
// `reversed` looks for what only the specification shows.
const Counterexample *find_leak(Contrast *contrast, bool reversed);

// tell.c. The point must have been confirmed.
// The party `likelier` ends as it does at the point, and the other never does.
const Counterexample *tell_impossible_end(Contrast *contrast, Point point, Owner likelier);
// A residue that is likelier to have some value at one point than at another.
typedef struct {
    const Residue *residue;
    const Variable *hidden; // the one coin in it that she does not see; or NULL
    Rat chances[2];         // over that coin, of the value at the first point; the first is higher
} Leak;

// NULL if the chance of seeing that is not known exactly.
const Counterexample *tell_leak(Contrast *contrast, const Party *party, const Leak *leak,
                                const Point points[2]);

#endif
