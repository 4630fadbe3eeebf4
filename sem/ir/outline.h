// Programs that still have their calls.
//
// A proc's body is lowered once for each signature, into a routine. The routine is written in terms
// of the first call that needed it. Any other call is a small record, whose actuals take the place
// of the first one's, and whose statements are made only when someone asks for them.
#ifndef SPC_SEM_IR_OUTLINE_H
#define SPC_SEM_IR_OUTLINE_H

#include "sem/ir/ir.h"

typedef enum { ARM_BODY, ARM_CONTRACT } RoutineArm;

// What a routine does with an actual that is a cell. The first three are about its body alone.
enum {
    USE_READ = 1,
    USE_WRITTEN = 2,
    USE_OVERWRITTEN = 4, // as in a Footprint
    USE_ASSIGNED = 8,    // by the body or by the contract
};

// The actuals of a call are distinct CELL and ALIAS expressions. Every cell in the arms is one of
// them, is under one of them, or is born inside.
typedef struct Routine {
    const Stmt *first;
    Block arms[2];
    Span contract;     // no place if it has none
    uint32_t id_count; // the ids that a call takes, from its `first_inner_id`
    uint8_t *uses;     // for each actual
    Bulk bulk;
} Routine;

// Calls that differ only in the names of cells.
typedef struct {
    const Stmt *call; // the first of them
    size_t count;
} CallClass;

// A program with each contract in place of its body. It serves every observer for whom all of them
// have been proved.
typedef struct Abridgement {
    Program program;
    VECTOR(CallClass) classes; // of the calls that were replaced
} Abridgement;

// No one expands a program of more statements just to compare its text, or to word a report.
enum { LONGEST_SHORT_PROGRAM = 100000 };

static inline bool call_has_contract(const Stmt *call) {
    return call->routine->contract.source != NULL;
}

// footprint.c: fills in `bulk`, and adds to `uses` what the body does.
void routine_survey(Arena *scratch, Routine *routine);

// One arm, in terms of this call's actuals, locals and chain. It may hold further calls.
Block call_arm(Arena *arena, const Stmt *call, RoutineArm arm);

// Says which arm of a call that has a contract is to stand in its place.
typedef RoutineArm CallChoice(void *context, const Stmt *call);
// The program without calls, and with no meaning. Without `choose`, each gives way to its body.
Program program_expand(Arena *arena, const Program *program, CallChoice *choose, void *context);

// Takes a program of which only the outline is known, and adds its footprint and, if asked, its
// abridgement. It is left folded if it has calls.
void program_survey(Arena *arena, Program *program, bool wants_abridgement);
// Makes the block of a program that may be folded.
void program_unfold(Arena *arena, Program *program);

#endif
