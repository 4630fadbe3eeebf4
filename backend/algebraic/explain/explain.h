// What the algebraic engine has to show beside a verdict, and the runs of the IR that guard it.
#ifndef SPC_BACKEND_ALGEBRAIC_EXPLAIN_EXPLAIN_H
#define SPC_BACKEND_ALGEBRAIC_EXPLAIN_EXPLAIN_H

#include "backend/algebraic/explain/point.h"

// refute.c. The examples are in the halt's arena; NULL if none was found.
const Counterexample *find_difference(Comparison *comparison);
bool has_own_coins(Algebra *algebra, Poly poly);
// `reversed` looks for what only the specification shows.
const Counterexample *find_leak(Comparison *comparison, bool reversed);

// ends.c
// A shared coin that is a permutation stands for no one cell.
bool is_shared_order(const Variable *variable);
bool has_shared_order(Algebra *algebra, Poly value);
// Whether, at the point that has been entered, the initial and the final state leave each of them
// just one value.
bool shared_orders_are_told(const Comparison *comparison);
// From the point that has been entered, with its shared cells: false only if no run ends so.
bool may_end_as(Algebra *algebra, Poly final, Rat value);
// Given those cells, each value that it can have comes in at least one run of so many.
Int ways_to_end(Algebra *algebra, Poly final);

// tell.c. The point must have been confirmed.
// The program `likelier` ends as it does at the point, and the other never does.
const Counterexample *tell_impossible_end(Comparison *comparison, Point point, Owner likelier);
// A residue that is likelier to have some value at one point than at another.
typedef struct {
    const Residue *residue;
    const Variable *hidden; // the one coin in it that she does not see; or NULL
    Rat chances[2];         // over that coin, of the value at the first point; the first is higher
    bool is_of_orders;      // the residue is one of orders.c
} Leak;

typedef VECTOR(Leak) Leaks;

// NULL if the chance of seeing that is not known exactly.
const Counterexample *tell_leak(Comparison *comparison, const Side *side, const Leak *leak,
                                const Point points[2]);

// orders.c
void add_order_suspects(const Comparison *comparison, const Side *side, Leaks *suspects);
// At the point that has been entered, marks the sights that give such a residue. One in so many
// runs shows just those.
Int mark_order_sources(Algebra *algebra, const Side *side, const Residue *residue, bool *needed);

// recipe.c: the lines of the implementation's simulator, in the halt's arena.
StringVector describe_recipe(const Comparison *comparison, const Simulation *simulation);
// The same for a game, whose simulations are its stages.
StringVector describe_stages(const Comparison *comparison);

// spot.c. These return the number of points, and halt as rejected if a run differs at one.
// Compares the programs with their transcripts, and with all that the checker has accepted. If
// `leftovers` is not NULL they are run too, but for one without a program. The runs begin in the
// `starts`, if there are any.
size_t spot_check(Comparison *comparison, const Leftover *leftovers, Starts starts);
// The payoff has this value at the end of each run.
size_t spot_check_payoff(Inputs *inputs, const Transcript *transcript, const Expr *payoff,
                         Rat value, uint64_t started);
// The parts of a spot check.
Point next_point(Inputs *inputs, Spots *spots, Starts starts);
// The point has been entered, and is not afterwards.
bool simulators_run(const Comparison *comparison, Point point);
void require_agreement(const Algebra *algebra, bool is_so, const char *what);

// trials.c: halts on a fault that it meets, or as unsupported if no run is permitted and ends. For
// a program that `is_safe`, one such run is enough.
void require_permitted_run(Inputs *inputs, const Program *program, bool is_safe);

#endif
