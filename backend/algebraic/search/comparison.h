// Two programs as polynomials, and the search for the steps of a proof. Everything lasts as long as
// the algebra.
#ifndef SPC_BACKEND_ALGEBRAIC_SEARCH_COMPARISON_H
#define SPC_BACKEND_ALGEBRAIC_SEARCH_COMPARISON_H

#include "backend/algebraic/check/leftover.h"
#include "backend/algebraic/search/masks.h"

// Some of the observations, added up, less what earlier ones give away. Together the residues and
// the tossed coins tell just what the observations do.
typedef struct {
    Poly value;
    SizeVector sources; // positions among the transcript's observations
    Variable *coin;     // that it is, alone; or NULL
} Residue;

// One of the two programs.
typedef struct {
    Owner owner;
    Transcript *transcript;
    Masker *masker;
    VECTOR(Residue) residues;
    Knowledge tossed;
    // Only where checks are followed.
    Transcript *as_run;     // before any equation was replaced
    Restriction *unaborted; // to where every check passes, and she flips no bit
} Side;

// A derivation that the checker has accepted, with the values that it leads from and to.
typedef struct {
    Derivation derivation;
    PolyVector given, goals;
    Owner tosses;
} Simulation;

typedef struct {
    const Question *question;
    const Rules *rules;
    Algebra *algebra;
    Inputs *inputs;
    Side sides[2];
    Checker *checker;
    size_t differing; // the first kept cell whose final values are not alike; or SIZE_MAX
    VECTOR(const Simulation *) simulations; // all that have been accepted
    uint64_t started;                       // the work done before it
} Comparison;

// reduce.c: runs both programs, or the only one twice, and replaces coins in their final states and
// observations. The checker has accepted that, and the final values before `differing`.
Comparison *compare_programs(const Question *question, const Frame *frame, const Tactic *tactic,
                             size_t *uses);
// Its parts, for a caller who runs the programs herself after the first.
Comparison *comparison_new(const Question *question, const Frame *frame, const Tactic *tactic,
                           size_t *uses);
void comparison_reduce(Comparison *comparison);
void prove_finals(Comparison *comparison);
// The value under the restriction, up to date with the coins.
Poly value_where(const Rules *rules, Restriction *restriction, Poly value);

// orders.c, with RULES_ARRANGING. The first gives both programs the same permutations in their
// final values, or in what they show. The second takes the places out of what one shows.
void share_orders(const Rules *rules, const Side sides[2], bool of_finals);
void line_up_orders(const Rules *rules, const Side *side);

// As `coin_of_item`, if that coin is the owner's.
Variable *own_coin(Algebra *algebra, const Variable *item, Owner owner);
// For each place, the position of the value that is the permutation's item there; NULL unless
// they all are among the values.
const size_t *find_all_items(Algebra *algebra, PolyVector values, Poly code, size_t n);

// deduce.c: with the checker's rules. If it fails, `*stuck` is the goal that it could not reach.
bool derive(const Comparison *comparison, PolyVector given, PolyVector goals, Owner tosses,
            Derivation *derivation, size_t *stuck);

// steps.c. These halt as rejected if the checker refuses what they have found.
// A ring in which the values of this type all differ, and that suits these two.
const Ring *ring_for_finals(Algebra *algebra, const Domain *domain, Poly a, Poly b);
bool prove_final(Comparison *comparison, size_t kept);
// A simulator of that program's view; or NULL, and then `*stuck` is as above.
const Simulation *find_simulator(Comparison *comparison, Owner simulated, size_t *stuck);
// The same for the checker's next stage.
const Simulation *find_stage(Comparison *comparison, size_t *stuck);
Leftover find_leftover(Comparison *comparison, Owner owner);

#endif
