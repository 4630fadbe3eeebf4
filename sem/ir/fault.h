// The run-time errors of the language, whoever finds them: the constant folder or an engine.
#ifndef SPC_SEM_IR_FAULT_H
#define SPC_SEM_IR_FAULT_H

#include "sem/ir/ir.h"

typedef enum {
    FAULT_NONE,
    FAULT_OUT_OF_TYPE,
    FAULT_INDEX,
    FAULT_DIVISION_BY_ZERO,
    FAULT_PROBABILITY,
    FAULT_PROBABILITY_SUM,
    FAULT_NEGATIVE_WEIGHT,
    FAULT_NOISE_RATIO,
    FAULT_EMPTY,
    FAULT_CONDITION,
    FAULT_NOT_INTEGER,
    FAULT_NOT_NATURAL,
    FAULT_SAME_TARGET,
    FAULT_ASSERTION,
    FAULT_NO_INVERSE,
    FAULT_OUTSIDE_FIELD,
    FAULT_TOO_LARGE, // a limit, not an error in the program
} FaultKind;

typedef struct {
    FaultKind kind;
    Span span;
    Rat value;        // the one at fault
    const Cell *cell; // the target, where one is involved
    size_t length;    // of the array that an index missed
} Fault;

const char *fault_message(Arena *arena, const StringSet *symbols, const Fault *fault);

#endif
