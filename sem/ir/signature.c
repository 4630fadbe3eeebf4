// A prefix code, as in encode.c. That one keeps only what a run can tell apart; this one also keeps
// sorts, the kinds of table, and which aliases are the same one.
#include "sem/ir/signature.h"
#include "base/budget.h"

// A longer row of constants is signed by its address.
enum { LONGEST_ROW_SIGNED = 64 };

static void sign_number(Signer *signer, size_t number) {
    encode_number(&signer->encoder, number);
}

void sign_address(Signer *signer, const void *address) {
    sign_number(signer, (size_t)(uintptr_t)address);
}

void sign_domain(Signer *signer, const Domain *domain) {
    sign_number(signer, domain->sort);
    encode_domain(&signer->encoder, domain);
}

// Returns whether this is the first time.
static bool sign_identity(Signer *signer, const void *identity) {
    const size_t known = signer->met.pointers.count;
    const size_t number = pointer_set_add(signer->encoder.bytes.arena, &signer->met, identity);
    sign_number(signer, number);
    return number == known;
}

static void sign_cell(Signer *signer, const Cell *cell) {
    if (!sign_identity(signer, cell)) return;
    sign_number(signer, (size_t)SPACE_COUNT * cell->role + cell_space(cell));
    sign_domain(signer, cell->domain);
    encode_watchers(&signer->encoder, cell->watchers);
}

void signer_list(Signer *signer, const Expr *actual) {
    Arena *arena = signer->encoder.bytes.arena;
    const void *identity =
        actual->kind == EXPR_CELL ? (const void *)actual->cell : actual->operands;
    if (pointer_set_add(arena, &signer->listed, identity) == signer->actuals.count)
        PUSH(arena, signer->actuals, actual);
}

static bool is_large(const Signer *signer, const Expr *table) {
    if (!table->open) return table->rank > 1 || table->count > LONGEST_ROW_SIGNED;
    if (table->literal) return false;
    size_t cells = 1;
    for (; table->kind == EXPR_TABLE && table->count; table = table->operands[0])
        cells *= table->count;
    return cells > signer->room;
}

static size_t attributes_of(const Expr *expr) {
    const size_t flags = 2 * (size_t)expr->literal + expr->refers;
    return (((size_t)expr->lexicon << 16 | expr->rank) << 2 | flags) << 2 | expr->sort;
}

static void sign_part(Signer *signer, const Expr *expr, bool is_aliased) {
    budget_tick(1);
    sign_number(signer, expr->kind);
    sign_number(signer, attributes_of(expr));
    sign_number(signer, expr->count);
    if (!is_aliased && (expr->kind == EXPR_CELL || expr->kind == EXPR_ALIAS))
        signer_list(signer, expr);
    switch (expr->kind) {
    case EXPR_CONSTANT: encode_rat(&signer->encoder, expr->value); return;
    case EXPR_CELL: sign_cell(signer, expr->cell); return;
    case EXPR_BOUND: sign_identity(signer, expr->variable); return;
    case EXPR_MEASURE: sign_number(signer, expr->measure); return;
    case EXPR_UNIFORM: sign_domain(signer, expr->domain); return;
    case EXPR_ALIAS:
        if (sign_identity(signer, expr->operands)) sign_part(signer, expr->operands[0], true);
        return;
    case EXPR_TABLE:
        sign_address(signer, is_large(signer, expr) ? expr->operands : NULL);
        if (!is_large(signer, expr)) break;
        signer->has_large_array |= expr->open;
        return;
    default: break;
    }
    for (size_t i = 0; i < expr->count; i++) sign_part(signer, expr->operands[i], is_aliased);
}

void sign_expr(Signer *signer, const Expr *expr) {
    sign_part(signer, expr, false);
}

size_t call_class(CallSorter *sorter, const Stmt *call) {
    arena_reset(sorter->scratch);
    Signer signer = {.encoder.bytes.arena = sorter->scratch, .room = SIZE_MAX};
    sign_address(&signer, call->routine);
    for (size_t i = 0; i < call->count; i++) sign_part(&signer, call->values[i], true);
    const Text *bytes = &signer.encoder.bytes;
    return string_set_copy(sorter->arena, &sorter->signatures, bytes->bytes, bytes->length);
}
