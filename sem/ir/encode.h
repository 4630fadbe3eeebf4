// The meaning of a piece of IR as a string of bytes: equal strings run alike. Places are left out.
#ifndef SPC_SEM_IR_ENCODE_H
#define SPC_SEM_IR_ENCODE_H

#include "base/text.h"
#include "sem/ir/ir.h"

// Start one as `Encoder encoder = {.bytes.arena = arena}`.
typedef struct Encoder {
    Text bytes;
    // Writes a cell. Without it, a cell is its id, its type and its watchers.
    void (*encode_cell)(struct Encoder *encoder, const Cell *cell);
    // For an outline: calls with one number must do the same with their actuals.
    size_t (*number_call)(struct Encoder *encoder, const Stmt *call);
    bool tells_performers;      // it also writes what decides who performs each statement
    VECTOR(const void *) bound; // the variables in scope
    struct {
        VECTOR(const Expr *const *) items;
        Index index;
    } tables; // each is written once
} Encoder;

void encode_number(Encoder *encoder, size_t number);
void encode_rat(Encoder *encoder, Rat value);
void encode_watchers(Encoder *encoder, Watchers watchers);
void encode_domain(Encoder *encoder, const Domain *domain);
void encode_expr(Encoder *encoder, const Expr *expr);
void encode_block(Encoder *encoder, Block block);

#endif
