// One run of a program on literals. Private to bits/.
#ifndef SPC_BACKEND_PROBING_BITS_BLASTER_H
#define SPC_BACKEND_PROBING_BITS_BLASTER_H

#include "backend/probing/bits/words.h"
#include "sem/ir/cells.h"

// All that the observer sees follows from these. One with no cell is a value that is revealed or
// the arm of a branch, or 0 where that is not reached; she knows it in every run.
typedef struct {
    Bits value;
    const Cell *cell;
} Sight;

typedef struct Blaster {
    Xag *xag;
    const Observer *observer;
    // A coin from 0 to size - 1 for the statement at hand; it may be opaque.
    Bits (*toss)(struct Blaster *blaster, Int size);
    // These may be NULL. The first takes the values of wires, which are otherwise sights. The
    // second is told of two words that are added, and the third comes before each statement.
    void (*show)(struct Blaster *blaster, size_t wire, Bits value);
    void (*add)(struct Blaster *blaster, Bits a, Bits b);
    void (*visit)(struct Blaster *blaster, const Stmt *stmt);
    bool is_strict; // it fails at the first value that has no circuit, whoever sees it
    // The rest is the state of the run.
    Bits *cells[SPACE_COUNT];
    const Stmt *stmt;
    Literal guard; // that the statement is reached
    bool is_unseen, has_failed;
    VECTOR(Sight) sights;
} Blaster;

static inline Bits *blaster_cell(const Blaster *blaster, const Cell *cell) {
    return &blaster->cells[cell_space(cell)][cell->id / SPACE_COUNT];
}

// Makes room for the program's locals and these globals, in ascending order. All start opaque.
void blaster_start(Blaster *blaster, const Program *program, CellVector globals);
// Up to its first fault, a run has the values of the circuit.
void blaster_run(Blaster *blaster, Block block);
Bits blaster_value(Blaster *blaster, const Expr *expr);
// Whether the sight is of a cell that has kept that value since.
bool is_final_value(const Blaster *blaster, Sight sight);

#endif
