// The state of one run, and what its parts offer each other. Private to run/.
#ifndef SPC_BACKEND_ALGEBRAIC_RUN_TRANSLATOR_H
#define SPC_BACKEND_ALGEBRAIC_RUN_TRANSLATOR_H

#include "backend/algebraic/run/transcript.h"

typedef struct BoundPoly {
    const void *variable;
    Poly value;
    const struct BoundPoly *outer;
} BoundPoly;

typedef struct {
    const Rules *rules;
    Inputs *inputs;
    Transcript *transcript;
    RunOrder order;
    Poly *cells; // by slot of the plan; held, or without a ring
    const BoundPoly *bound;
    const Step *step;
    RoundTag round;
    Poly path; // the bit that says whether the step is run
    size_t depth;
} Translator;

// transcribe.c
Poly read_cell(Translator *translator, const Cell *cell);
// Shows the values to the guide, and returns whether it has had them rewritten.
bool consult(const Translator *translator, Occasion occasion, Poly *values, size_t count);

// translate.c
Poly translate(Translator *translator, const Expr *expr);
Poly translate_bit(Translator *translator, const Expr *expr);
Poly select_value(Translator *translator, Poly bit, Poly then, Poly otherwise);
// The bit that says whether the value is `number`.
Poly is_number(const Rules *rules, Poly value, size_t number);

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
