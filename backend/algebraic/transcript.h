// Running a program on polynomials. Private to the algebraic engine.
//
// The run assumes that no fault can happen, unless the algebra `checks_faults`. Both arms of a
// branch are run, and a loop must have a constant test. All that a transcript points to lasts as
// long as the algebra.
#ifndef SPC_BACKEND_ALGEBRAIC_TRANSCRIPT_H
#define SPC_BACKEND_ALGEBRAIC_TRANSCRIPT_H

#include "backend/algebraic/knowledge.h"
#include "backend/passes/plan.h"

// One value that the observer sees.
typedef struct {
    const Step *step;
    const Cell *cell; // that shows it; or NULL, and then it is value `position` of the statement
    size_t position;
    Poly value;      // 0 where the step is not run
    bool is_guarded; // there may be such runs
} Seen;

// The coin that settles one random expression, as `choose` in concrete.h has it.
typedef struct {
    const Step *step;
    const Expr *expr;
    Variable *coin;
} Toss;

// The initial state, which the programs of a comparison share.
typedef struct {
    const Frame *frame;
    PolyVector values; // by cell id; no ring until it is first read
} Inputs;

typedef enum {
    MASKING_EAGER,   // as the next, and so does each operand of what is not linear
    MASKING_ALL,     // each observation takes a mask as it is made
    MASKING_FACTORS, // only factors do, to keep products small
    MASKING_NONE,    // and what an atomic block has masked becomes an atom: a share
} Masking;

typedef struct {
    Plan plan;
    VECTOR(Seen) seen;
    VECTOR(Toss) tosses;
    Poly *finals;        // for each kept cell
    bool has_odd_draws;  // whose probabilities vary, so that no coin of a fixed size settles them
    Knowledge knowledge; // the coins that have turned out to be observations
} Transcript;

typedef struct BoundPoly {
    const void *variable;
    Poly value;
    const struct BoundPoly *outer;
} BoundPoly;

typedef struct {
    Algebra *algebra;
    Inputs *inputs;
    Transcript *transcript;
    Owner owner;
    Masking masking;
    Poly *cells; // by id; held, or without a ring
    const BoundPoly *bound;
    const Step *step;
    Poly path; // the bit that says whether the step is run
    size_t depth;
} Translator;

// survey.c
// Tells the algebra which moduli and fields the program uses. Call it before any is run.
void survey_program(Algebra *algebra, const Program *program);
// Equations in the frame's assumption are solved for inputs, and its comparisons become constants.
// The rest of it is not used.
Inputs inputs_new(Algebra *algebra, const Frame *frame);
Poly input_value(Algebra *algebra, Inputs *inputs, const Cell *cell);

// transcribe.c
Transcript *transcribe(Algebra *algebra, Inputs *inputs, const Program *program, Owner owner,
                       Masking masking);
Poly read_cell(Translator *translator, const Cell *cell);

// translate.c
Poly translate(Translator *translator, const Expr *expr);
Poly translate_bit(Translator *translator, const Expr *expr);
Poly select_value(Translator *translator, Poly bit, Poly then, Poly otherwise);
// The bit that says whether the value is `number`.
Poly is_number(Algebra *algebra, Poly value, size_t number);

// An item that an index can pick, and the bit that says whether it does.
typedef struct {
    const Expr *item;
    Poly picked;
} Pick;

typedef VECTOR(Pick) Picks;
Picks translate_picks(Translator *translator, const Expr *expr);

// safety.c: halts as unsupported unless the statement's own expressions cannot fault here.
void require_safety(Translator *translator, const Stmt *stmt);

// toss.c: UNIFORM, SET, MIX and MAP.
Poly translate_draw(Translator *translator, const Expr *expr);

#endif
