// Running steps that may have noise in them, from several initial states at once.
//
// Noise stays a variable for as long as it is only added, scaled and compared. Where it must be
// listed, that is done within a window, and the rest goes on as lost states.
#ifndef SPC_BACKEND_NOISE_RUN_RUN_H
#define SPC_BACKEND_NOISE_RUN_RUN_H

#include "backend/noise/run/crowd.h"
#include "backend/passes/plan.h"

#define MAY_FAULT_UNSEEN                                                                           \
    "it cannot rule out a run-time error here, in runs that are too unlikely to list"

// Values for some globals, one row for each initial state.
typedef struct {
    const PointerSet *columns; // the cells
    size_t count;
    const Rat *values; // row by row
} Rows;

typedef enum {
    INPUTS_DRAWN,  // by the steps of the plan's prior; there is one row, with no column
    INPUTS_LISTED, // in the rows
    INPUTS_OPEN,   // in the rows, or else given each value when they are first touched
} InputSource;

typedef struct {
    Halt *halt;
    const Plan *plan;
    Steps steps; // some of the plan's
    InputSource source;
    Rows rows;
    CellVector kept; // those that the states are to end with
    Precision precision;
} RunOrder;

// One state's share in an endless lump of Gaussian outputs.
typedef struct {
    uint32_t group;
    int64_t centre;
    Weight weight; // of all its outputs, on both sides; 0 if that is not known
    bool is_whole; // it can give each of them
} BellShare;

// Those outputs are in `range`, which is in the units of the noise.
typedef struct {
    Rat ratio;
    Range range;
    VECTOR(BellShare) shares;
} BellTail;

// A sequence of values that she has seen. One view stands for several if they tell her the same: a
// *lump* of outputs of noise, or, in an exact run, any whose states are in proportion.
typedef struct {
    uint32_t parent;
    const Step *step;
    Rat value;            // the last, in one of the sequences
    Rat share;            // of that sequence in the view's probability
    int64_t place;        // of that value, in the units of the noise that it shows
    bool is_coarse;       // its sequences may tell her different things after all
    const BellTail *tail; // if that is why, and the lump is the last thing that she has seen
} View;

// Lost states whose outputs are too many to list share one view.
enum { FIRST_VIEW, STRAY_VIEW };

typedef struct {
    Precision precision;
    Pool pool;
    VECTOR(View) views;
    VECTOR(SizeVector) groups; // of rows
    VECTOR(NoisyState) states; // at the end; none has a draw
    Weight rejected;           // by the assumption
    size_t slots;              // an open input's first value is this far above its own slot
} RunResult;

// The ending is in `arena`. Run-time errors halt. So does one that cannot be ruled out, as
// unsupported; and an exact run that would need a window, to try another way.
const RunResult *run_noisily(Arena *arena, const RunOrder *order);
// Returns false if the state does not have that slot.
bool ending_read(const RunResult *ending, const NoisyState *state, size_t slot, Value *value);

#endif
