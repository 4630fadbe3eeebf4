// How the backend abandons a piece of work: it records why, then leaves through budget_stop.
#ifndef SPC_BACKEND_PASSES_HALT_H
#define SPC_BACKEND_PASSES_HALT_H

#include "sem/ir/cells.h"
#include "sem/ir/fault.h"
#include "sem/ir/module.h"

typedef enum {
    HALT_NONE,
    HALT_ERROR,           // the program is at fault
    HALT_UNDECIDED,       // no engine could do better
    HALT_UNSUPPORTED,     // another engine may
    HALT_TRY_ANOTHER_WAY, // and so may another tactic of this one
    HALT_ENDLESS_BELIEFS, // a loop ends, but leads to more beliefs than can be listed
    HALT_REJECTED,        // a checker refused a proof: spc is at fault, but another engine may do
    HALT_INTERNAL,        // spc is at fault, and no verdict can be trusted
} HaltKind;

// The arena must outlive the budget_run in which the work happens.
typedef struct {
    Arena *arena;
    const Module *module;
    HaltKind kind;
    Span span;
    const char *message;
    const Stmt *stmt; // a copy of the statement being run, without its parts; or NULL
} Halt;

_Noreturn void halt_with(Halt *halt, HaltKind kind, Span span, const char *format, ...)
    PRINTF_LIKE(4, 5);
// `state` holds the cells that the statement reads.
_Noreturn void halt_on_fault(Halt *halt, const Fault *fault, const Stmt *stmt, State state);
_Noreturn void halt_without_initial_state(Halt *halt, const Stmt *assumption);
_Noreturn void halt_on_long_loop(Halt *halt, const Stmt *loop);
// The loop can reach `state`, and from there it never ends.
_Noreturn void halt_on_endless_loop(Halt *halt, const Stmt *loop, State state);
_Noreturn void halt_on_endless_beliefs(Halt *halt, const Stmt *loop);

const char *setting_value(Arena *arena, const Module *module, Setting setting);
// "a = 1, b = true", with a count of what is left out beyond `most` settings.
const char *state_string(Arena *arena, const Module *module, State state, size_t most);

#endif
