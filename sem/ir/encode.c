// A prefix code: each node is its kind, its own data and the number of its parts, then the parts.
#include "sem/ir/encode.h"
#include "base/budget.h"

void encode_number(Encoder *encoder, size_t number) {
    char bytes[10];
    size_t length = 0;
    for (; number >= 0x80; number >>= 7) bytes[length++] = (char)(number | 0x80);
    bytes[length++] = (char)number;
    text_append(&encoder->bytes, bytes, length);
}

static void encode_int(Encoder *encoder, Int value) {
    if (int_is_small(value)) {
        encode_number(encoder, (size_t)value.word);
        return;
    }
    IntView view;
    mpz_srcptr big = int_view(value, &view);
    encode_number(encoder, 4 * mpz_size(big) + (mpz_sgn(big) < 0 ? 3 : 1));
    text_append(&encoder->bytes, (const char *)mpz_limbs_read(big),
                mpz_size(big) * sizeof(mp_limb_t));
}

void encode_rat(Encoder *encoder, Rat value) {
    encode_int(encoder, value.num);
    encode_int(encoder, value.den);
}

void encode_domain(Encoder *encoder, const Domain *domain) {
    encode_number(encoder, 2 * domain->run_count + domain->is_unbounded);
    for (size_t i = 0; i < domain->run_count; i++) {
        encode_rat(encoder, domain->runs[i].low);
        encode_rat(encoder, domain->runs[i].high);
    }
}

void encode_watchers(Encoder *encoder, Watchers watchers) {
    encode_number(encoder, 2 * watchers.count + watchers.everyone);
    for (size_t i = 0; i < watchers.count; i++) encode_number(encoder, watchers.agents[i]);
}

static void encode_plain_cell(Encoder *encoder, const Cell *cell) {
    encode_number(encoder, cell->id);
    if (cell_space(cell) == SPACE_GLOBAL) return;
    encode_domain(encoder, cell->domain);
    encode_watchers(encoder, cell->watchers);
}

// A large table may be indexed many times. Returns true if a reference to it was enough.
static bool encode_repeat(Encoder *encoder, const Expr *table) {
    const uint64_t hash = hash_mix(table->count, (uintptr_t)table->operands);
    IndexProbe probe = index_probe(&encoder->tables.index, hash);
    for (size_t at = 0; !table->literal && index_next(&probe, &at);)
        if (encoder->tables.items.items[at] == table->operands) {
            encode_number(encoder, at + 1);
            return true;
        }
    encode_number(encoder, 0);
    if (table->literal || !table->count) return false;
    index_add(encoder->bytes.arena, &encoder->tables.index, hash, encoder->tables.items.count);
    PUSH(encoder->bytes.arena, encoder->tables.items, table->operands);
    return false;
}

static void encode_operands(Encoder *encoder, const Expr *expr) {
    const bool binds = expr->kind == EXPR_LET || expr->kind == EXPR_MAP;
    encode_number(encoder, expr->count);
    for (size_t i = binds; i < expr->count; i++) {
        encode_expr(encoder, expr->operands[i]);
        if (binds && i == 1)
            PUSH(encoder->bytes.arena, encoder->bound, expr->operands[0]->variable);
    }
    encoder->bound.count -= binds;
}

void encode_expr(Encoder *encoder, const Expr *expr) {
    expr = expr_unaliased(expr);
    budget_tick(1);
    encode_number(encoder, expr->kind);
    if (expr->kind == EXPR_CONSTANT) {
        encode_rat(encoder, expr->value);
    } else if (expr->kind == EXPR_CELL) {
        (encoder->encode_cell ? encoder->encode_cell : encode_plain_cell)(encoder, expr->cell);
    } else if (expr->kind == EXPR_UNIFORM) {
        encode_domain(encoder, expr->domain);
    } else if (expr->kind == EXPR_BOUND) {
        size_t level = encoder->bound.count;
        while (level && encoder->bound.items[level - 1] != expr->variable) level--;
        encode_number(encoder, level);
    } else if (expr->kind != EXPR_TABLE || !encode_repeat(encoder, expr)) {
        encode_operands(encoder, expr);
    }
}

static size_t performer_code(const Stmt *stmt) {
    const bool flags[] = {stmt->is_bookkeeping, stmt->is_prelude, stmt->is_shuffle, stmt->continues,
                          stmt->is_unset,       stmt->is_trusted, stmt->opens_trust};
    size_t code = stmt->by;
    for (size_t i = 0; i < COUNT_OF(flags); i++) code = 2 * code + flags[i];
    return code;
}

void encode_block(Encoder *encoder, Block block) {
    encode_number(encoder, block.count);
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        encode_number(encoder, 4 * (size_t)stmt->kind + 2 * (size_t)stmt->is_pick + stmt->births);
        if (encoder->tells_performers) encode_number(encoder, performer_code(stmt));
        if (stmt->kind == STMT_CALL) encode_number(encoder, encoder->number_call(encoder, stmt));
        encode_number(encoder, stmt->count);
        for (size_t v = 0; v < stmt->count; v++) {
            if (stmt->targets) encode_expr(encoder, stmt->targets[v]);
            encode_expr(encoder, stmt->values[v]);
        }
        encode_number(encoder, stmt->arm_count);
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            encode_block(encoder, stmt->arms[arm].block);
    }
}
