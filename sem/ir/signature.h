// The signature of a call's arguments: all that lowering can ask of them, as a string of bytes.
//
// A cell is only its type, its watchers, whether it is global, and which earlier cell it is. So
// arguments with one signature differ by a renaming of cells, and in their places.
#ifndef SPC_SEM_IR_SIGNATURE_H
#define SPC_SEM_IR_SIGNATURE_H

#include "sem/ir/encode.h"

// Start one as `{.encoder.bytes.arena = scratch, .room = room}`.
typedef struct {
    Encoder encoder;
    size_t room;          // a larger array of variables is signed by its address
    bool has_large_array; // and its cells are not among the actuals
    PointerSet met, listed;
    ExprVector actuals; // each alias, and each cell outside one, in order of first use
} Signer;

void sign_expr(Signer *signer, const Expr *expr);
void sign_domain(Signer *signer, const Domain *domain);
void sign_address(Signer *signer, const void *address);
// Makes a CELL or an ALIAS an actual, unless it is one.
void signer_list(Signer *signer, const Expr *actual);

// Start one with two arenas. The second is reset at each use.
typedef struct {
    Arena *arena, *scratch;
    StringSet signatures;
} CallSorter;

// Numbers calls from 0, so that those with one number are the same but for the names of cells.
size_t call_class(CallSorter *sorter, const Stmt *call);

#endif
