// A program as a cheat plays it: docs/language.md has the rules, and this is their one home.
//
// In the result, all that she may choose is a *pick* of one cell, and every other statement is
// honest. Her own cells are picked afresh before each honest step that reads them, so their values
// never outlast a step. Where she performs a step, an empty evaluation stands before her picks; its
// `source`, and theirs, is the step that she should have taken. A pick that only answers a question
// has no source.
#ifndef SPC_SEM_IR_CHEAT_H
#define SPC_SEM_IR_CHEAT_H

#include "sem/ir/module.h"

// A step that has no one performer. There is none if `message` is NULL.
typedef struct {
    Span span;
    const Call *call;
    const char *message;
} Doubt;

// The program must have been lowered for a directive with cheats, and must not be folded. If the
// directive assumes something of her own variables, they are cleared at the end.
Program program_as_played(Arena *arena, const Module *module, const Directive *directive,
                          const Observer *cheat, const Program *program, Doubt *doubt);

static inline bool is_her_step(const Stmt *stmt) {
    return stmt->kind == STMT_EVALUATE && !stmt->count && stmt->source;
}

#endif
