// A refinement question reduced to small integer matrices. Private to refine/.
//
// Mass that both hypers have on one inner distribution is cancelled, and of proportional columns
// only the first is kept, divided by its common factor. Neither changes the answer.
#ifndef SPC_BACKEND_REFINE_PROBLEM_H
#define SPC_BACKEND_REFINE_PROBLEM_H

#include "backend/refine/refine.h"

typedef struct {
    size_t index;
    Int weight;
} Term;

typedef VECTOR(Term) Terms;

// Its probability in a column is scale × weight × the column's factor.
typedef struct {
    const Fraction *fraction;
    size_t position; // of the fraction in its hyper
    Rat scale;       // what is left after cancelling
    Terms terms;     // by column
} Row;

typedef struct {
    const uint64_t *key;
    Int factor;
    Terms terms; // by row of the whole problem, those of A first
} Column;

// A is the specification's side and B the implementation's.
typedef struct {
    Arena *arena;
    VECTOR(Row) a, b;
    VECTOR(Column) columns;
    Certificate *certificate; // where the routes put what they find
} Problem;

typedef VECTOR(Problem) Problems;

typedef enum { FINDING_OPEN, FINDING_HOLDS, FINDING_FAILS } Finding;

// problem.c
Problem problem_new(Arena *arena, const Hyper *spec, const Hyper *impl, bool cancels,
                    Certificate *certificate);
// Its connected components, which can be decided one by one.
Problems problem_split(const Problem *problem);

// findings.c
// Records that `amount` times row `from` of A, at scale 1, goes into row `to` of B.
void problem_transfer(const Problem *problem, size_t to, size_t from, Rat amount);
// Records a gain function, given as [guess * columns + column] in the problem's own units.
Finding problem_refute(const Problem *problem, const Rat *values, size_t guess_count);
Rat row_dot(Arena *arena, const Row *row, const Rat *by_column);
// The rows of A, then those of B.
Terms *problem_rows(const Problem *problem);
// Whether such a gain function is worth more on B than on A.
bool problem_is_separated_by(const Problem *problem, const Rat *values, size_t guess_count);
// Whether the amounts, one for each row of A, make exactly row `to` of B. If not, `*column`
// differs.
bool problem_row_is_made_of(const Problem *problem, size_t to, const Rat *amounts, size_t *column);

// direct.c: the first two take the whole problem, and the others need them to have passed.
Finding route_functional(const Problem *problem);
Finding route_twins(const Problem *problem);
Finding route_disjoint(const Problem *problem);
Finding route_exposed(const Problem *problem);
// line.c
Finding route_line(const Problem *problem);
// unique.c
Finding route_unique(const Problem *problem);
// transport.c
Finding route_basis(const Problem *problem);
Finding route_simplex(const Problem *problem);

// Divides the weights by their common factor, which is returned.
Int terms_make_primitive(Arena *arena, Terms terms);
uint64_t terms_hash(Terms terms);
bool terms_equal(Terms a, Terms b);

#endif
