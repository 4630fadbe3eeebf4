// Structural hashing, and two rewrites that find an xor again where a cell library has spelt it out
// in ands. Those matter, since only an xor lets a coin mask anything.
#include "backend/probing/bits/xag.h"

#include "base/budget.h"

enum { MOST_NODES = 1 << 27 };

static Literal add_node(Xag *xag, XagKind kind, Literal a, Literal b) {
    if (xag->nodes.count == MOST_NODES) budget_stop(STOP_MEMORY);
    PUSH(xag->arena, xag->nodes, (XagNode){kind, .operands = {a, b}});
    return (Literal)(2 * (xag->nodes.count - 1));
}

Xag *xag_new(Arena *arena) {
    Xag *xag = NEW(arena, Xag);
    xag->arena = arena;
    add_node(xag, XAG_ZERO, 0, 0);
    return xag;
}

Literal xag_input(Xag *xag, size_t number, bool is_secret) {
    return add_node(xag, XAG_INPUT, (Literal)number, is_secret);
}

Literal xag_coin(Xag *xag) {
    return add_node(xag, XAG_COIN, 0, 0);
}

static Literal gate_for(Xag *xag, XagKind kind, Literal a, Literal b) {
    const uint64_t hash = hash_mix(kind, (uint64_t)a << 32 | b);
    IndexProbe probe = index_probe(&xag->gates, hash);
    budget_tick(1);
    for (size_t at = 0; index_next(&probe, &at);) {
        const XagNode *node = &xag->nodes.items[at];
        if (node->kind == kind && node->operands[0] == a && node->operands[1] == b)
            return (Literal)(2 * at);
    }
    index_add(xag->arena, &xag->gates, hash, xag->nodes.count);
    return add_node(xag, kind, a, b);
}

Literal xag_xor(Xag *xag, Literal a, Literal b) {
    const Literal sign = (a ^ b) & 1, low = (a < b ? a : b) & ~1U, high = (a < b ? b : a) & ~1U;
    if (low == high) return sign;
    return (low == LITERAL_FALSE ? high : gate_for(xag, XAG_XOR, low, high)) ^ sign;
}

// The operands of `literal`, if that is the inverse of an and; otherwise NULL.
static const Literal *nand_operands(const Xag *xag, Literal literal) {
    const XagNode *node = xag_node(xag, literal);
    return literal & 1 && node->kind == XAG_AND ? node->operands : NULL;
}

Literal xag_and(Xag *xag, Literal a, Literal b) {
    const Literal low = a < b ? a : b, high = a < b ? b : a;
    if (low == LITERAL_FALSE || low == (high ^ 1)) return LITERAL_FALSE;
    if (low == LITERAL_TRUE || low == high) return high;
    const Literal *first = nand_operands(xag, low), *second = nand_operands(xag, high);
    // x and not (x and y) ↦ x and not y
    for (size_t i = 0; second && i < 2; i++)
        if (second[i] == low) return xag_and(xag, low, second[!i] ^ 1);
    // not (x and y) and not (not x and not y) ↦ x xor y
    if (first && second && first[0] == (second[0] ^ 1) && first[1] == (second[1] ^ 1))
        return xag_xor(xag, first[0], first[1]);
    return gate_for(xag, XAG_AND, low, high);
}

Literal xag_or(Xag *xag, Literal a, Literal b) {
    return xag_and(xag, a ^ 1, b ^ 1) ^ 1;
}

Literal xag_mux(Xag *xag, Literal select, Literal low, Literal high) {
    if (!literal_node(select)) return select == LITERAL_TRUE ? high : low;
    if (!literal_node(high)) return xag_xor(xag, high, xag_and(xag, select ^ 1, low ^ high));
    return xag_xor(xag, low, xag_and(xag, select, xag_xor(xag, low, high)));
}

static bool *nodes_under(Arena *arena, const Xag *xag, Literals literals) {
    bool *is_under = NEW_ARRAY(arena, bool, xag->nodes.count);
    budget_tick(literals.count + xag->nodes.count);
    for (size_t i = 0; i < literals.count; i++) is_under[literal_node(literals.items[i])] = true;
    for (size_t at = xag->nodes.count; at-- > 0;)
        for (size_t i = 0; is_under[at] && is_gate(&xag->nodes.items[at]) && i < 2; i++)
            is_under[literal_node(xag->nodes.items[at].operands[i])] = true;
    return is_under;
}

size_t *last_readers(Arena *arena, const Xag *xag, Literals literals) {
    size_t *readers = NEW_ARRAY(arena, size_t, xag->nodes.count);
    budget_tick(xag->nodes.count);
    for (size_t i = 0; i < literals.count; i++) readers[literal_node(literals.items[i])] = SIZE_MAX;
    for (size_t at = xag->nodes.count; at-- > 0;)
        for (size_t i = 0; readers[at] && is_gate(&xag->nodes.items[at]) && i < 2; i++) {
            size_t *reader = &readers[literal_node(xag->nodes.items[at].operands[i])];
            if (!*reader) *reader = at;
        }
    return readers;
}

static Literal image_of(const Literal *images, Literal literal) {
    return images[literal_node(literal)] ^ (literal & 1);
}

void xag_copy(Xag *copy, const Xag *xag, const Literal *leaves, Literals literals) {
    Arena *scratch = arena_new();
    const bool *is_under = nodes_under(scratch, xag, literals);
    Literal *images = NEW_ARRAY(scratch, Literal, xag->nodes.count);
    for (size_t at = 1; at < xag->nodes.count; at++) {
        const XagNode *node = &xag->nodes.items[at];
        assert(node->kind != XAG_COIN);
        if (!is_under[at]) continue;
        images[at] = !is_gate(node) ? leaves[node->operands[0]]
                                    : (node->kind == XAG_XOR ? xag_xor : xag_and)(
                                          copy, image_of(images, node->operands[0]),
                                          image_of(images, node->operands[1]));
    }
    for (size_t i = 0; i < literals.count; i++)
        literals.items[i] = image_of(images, literals.items[i]);
    arena_free(scratch);
}

bool xag_spend_coins(Xag *xag, Literals literals, size_t number) {
    const bool *is_under = nodes_under(xag->arena, xag, literals);
    bool has_one = false;
    for (size_t at = 0; at < xag->nodes.count; at++) {
        if (!is_under[at] || xag->nodes.items[at].kind != XAG_COIN) continue;
        xag->nodes.items[at] = (XagNode){XAG_INPUT, .operands = {(Literal)number, true}};
        has_one = true;
    }
    return has_one;
}

// Gives each gate the earliest stage that its operands allow, and returns the last that any has.
static uint32_t stage_gates(const Xag *xag, const bool *is_used, uint32_t *stages) {
    uint32_t last = 0;
    for (size_t at = 0; at < xag->nodes.count; at++) {
        const XagNode *node = &xag->nodes.items[at];
        if (!is_used[at] || !is_gate(node)) continue;
        const uint32_t a = stages[literal_node(node->operands[0])],
                       b = stages[literal_node(node->operands[1])];
        stages[at] = (a > b ? a : b) + (node->kind == XAG_AND);
        if (stages[at] > last) last = stages[at];
    }
    return last;
}

// Moves each coin up to just before the first and that it reaches.
static void stage_coins(Arena *arena, const Xag *xag, const bool *is_used, uint32_t *stages,
                        uint32_t last) {
    uint32_t *latest = NEW_ARRAY(arena, uint32_t, xag->nodes.count);
    for (size_t at = 0; at < xag->nodes.count; at++) latest[at] = last;
    for (size_t at = xag->nodes.count; at-- > 0;) {
        const XagNode *node = &xag->nodes.items[at];
        if (node->kind == XAG_COIN) stages[at] = latest[at];
        for (size_t i = 0; is_used[at] && is_gate(node) && i < 2; i++) {
            const uint32_t bound = node->kind == XAG_AND ? stages[at] - 1 : latest[at];
            uint32_t *own = &latest[literal_node(node->operands[i])];
            if (bound < *own) *own = bound;
        }
    }
}

// The new position of each node that is used, by a counting sort on the stage and then the kind.
static uint32_t *positions_by_stage(Arena *arena, const Xag *xag, const bool *is_used,
                                    const uint32_t *stages, uint32_t last, size_t *count) {
    enum { KINDS = XAG_XOR + 1 };
    uint32_t *starts = NEW_ARRAY(arena, uint32_t, KINDS * ((size_t)last + 1) + 1),
             *positions = NEW_ARRAY(arena, uint32_t, xag->nodes.count);
    for (size_t at = 0; at < xag->nodes.count; at++)
        starts[KINDS * (size_t)stages[at] + xag->nodes.items[at].kind + 1] += is_used[at];
    for (size_t i = 0; i < KINDS * ((size_t)last + 1); i++) starts[i + 1] += starts[i];
    *count = starts[KINDS * ((size_t)last + 1)];
    for (size_t at = 0; at < xag->nodes.count; at++)
        if (is_used[at])
            positions[at] = starts[KINDS * (size_t)stages[at] + xag->nodes.items[at].kind]++;
    return positions;
}

static Literal moved(const uint32_t *positions, Literal literal) {
    return 2 * positions[literal_node(literal)] + (literal & 1);
}

static XagNode moved_node(const Xag *staged, const uint32_t *positions, XagNode node) {
    node.has_coin = node.kind == XAG_COIN;
    node.has_secret = node.kind == XAG_INPUT && node.operands[1];
    for (size_t i = 0; is_gate(&node) && i < 2; i++) {
        node.operands[i] = moved(positions, node.operands[i]);
        node.has_coin |= xag_node(staged, node.operands[i])->has_coin;
        node.has_secret |= xag_node(staged, node.operands[i])->has_secret;
    }
    return node;
}

const Xag *xag_staged(Arena *arena, const Xag *xag, Literals literals) {
    Arena *scratch = arena_new();
    bool *is_used = nodes_under(scratch, xag, literals);
    is_used[0] = true;
    uint32_t *stages = NEW_ARRAY(scratch, uint32_t, xag->nodes.count);
    const uint32_t last = stage_gates(xag, is_used, stages);
    stage_coins(scratch, xag, is_used, stages, last);
    stage_gates(xag, is_used, stages);
    Xag *staged = NEW(arena, Xag);
    const uint32_t *positions =
        positions_by_stage(scratch, xag, is_used, stages, last, &staged->nodes.count);
    staged->nodes.items = NEW_ARRAY(arena, XagNode, staged->nodes.count);
    for (size_t at = 0; at < xag->nodes.count; at++) {
        if (!is_used[at]) continue;
        staged->nodes.items[positions[at]] = moved_node(staged, positions, xag->nodes.items[at]);
        staged->nodes.items[positions[at]].stage = stages[at] & (MOST_NODES - 1);
    }
    for (size_t i = 0; i < literals.count; i++)
        literals.items[i] = moved(positions, literals.items[i]);
    arena_free(scratch);
    return staged;
}
