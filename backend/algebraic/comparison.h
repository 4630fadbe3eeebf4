// Two programs as polynomials, and the search for a proof or a counterexample. Private to the
// algebraic engine. Everything lasts as long as the algebra, unless a comment says otherwise.
#ifndef SPC_BACKEND_ALGEBRAIC_COMPARISON_H
#define SPC_BACKEND_ALGEBRAIC_COMPARISON_H

#include "backend/algebraic/certificate.h"
#include "backend/algebraic/transcript.h"
#include "backend/engine/engine.h"

// Some of the observations, added up, less what earlier ones give away. Together the residues and
// the tossed coins tell just what the observations do.
typedef struct {
    Poly value;
    SizeVector sources; // positions among the transcript's observations
    Variable *coin;     // that it is, alone; or NULL
} Residue;

typedef struct {
    Owner owner;
    const Transcript *transcript;
    VECTOR(Residue) residues;
    Knowledge tossed;
    PolyVector finals; // rewritten, for each kept cell
    PolyVector view;   // the observations, rewritten, and then the visible final values
} Party;

typedef struct {
    const Question *question;
    Algebra *algebra;
    Inputs inputs;
    Party parties[2];
    size_t differing; // the first kept cell whose final values are not alike; or SIZE_MAX
} Contrast;

// One way to go about a comparison.
typedef struct {
    size_t largest_factor; // this and the flags are as in Algebra
    Masking masking;
    bool scales, spreads, names_secrets;
} Tactic;

// reduce.c: runs both programs, or the only one twice, and applies the rules to their final states
// and observations. The substitutions have been checked.
Contrast *contrast_programs(const Question *question, Tactic tactic);

// Halts as rejected unless the checker accepts them.
void require_valid_substitutions(Algebra *algebra);

// trials.c: halts on a fault, or as unsupported if it cannot rule them out.
void look_for_faults(const Question *question, Tactic tactic);

// deduce.c. If it fails, `*stuck` is the goal that it could not reach.
bool derive(Algebra *algebra, PolyVector given, PolyVector goals, Owner tosses,
            Derivation *derivation, size_t *stuck);
// The same, and halts as rejected unless the checker accepts the derivation.
bool derive_checked(Algebra *algebra, PolyVector given, PolyVector goals, Owner tosses,
                    Derivation *derivation, size_t *stuck);

// leftover.c: a program that is equal to the party's and has none of its masks; or NULL.
const Program *leftover_program(Contrast *contrast, const Party *party);

// recipe.c: the simulator, in the halt's arena. The checker must have accepted the derivation from
// `given`, which has the values of the specification's view.
StringVector describe_recipe(const Contrast *contrast, PolyVector given,
                             const Derivation *derivation);

#endif
