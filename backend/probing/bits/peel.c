// If every path from a coin to the literals goes through one gate, and flipping the coin always
// flips that gate, then the gate is uniform and independent of all the rest. It becomes a coin
// itself, and what only it has read is gone, which may free the next coin. So a word whose n-th bit
// has the n-th bit of a mask, and any function of the lower ones, is peeled from the top down.
//
// The gate is looked for among the first few that depend on the coin. They get truth tables, in
// which whatever else they read is a free variable.
#include "backend/probing/bits/peel.h"

#include "base/budget.h"

enum { MOST_GATES = 24, MOST_SIDES = 8, TABLE_WORDS = 1 << (MOST_SIDES - WORD_VARIABLES) };

// A node under the literals. Twice its place, plus 0 or 1, is the *edge* to one of its operands.
typedef struct {
    XagKind kind;
    Literal operands[2];               // by their places
    uint32_t readers;                  // the gates that are left, and the literals, that take it
    uint32_t first_edge, next_edge[2]; // lists of the edges to one node, which end with 0
} Place;

struct Peeler {
    const Xag *xag;
    Arena *arena;
    uint32_t *positions; // by node: its place, or 0; the constant has the first
    SizeVector nodes, stack, coins, inputs;
    VECTOR(Place) places;
};

Peeler *peeler_new(Arena *arena, const Xag *xag) {
    return arena_copy(arena, &(Peeler){xag, arena, NEW_ARRAY(arena, uint32_t, xag->nodes.count)}, 1,
                      sizeof(Peeler));
}

static bool has_operands(const Place *place) {
    return place->kind == XAG_AND || place->kind == XAG_XOR;
}

static void reach(Peeler *peeler, Literal literal) {
    const size_t node = literal_node(literal);
    if (!node || peeler->positions[node]) return;
    PUSH(peeler->arena, peeler->nodes, node);
    peeler->positions[node] = 1;
}

static void list_nodes(Peeler *peeler, Literals literals) {
    for (size_t i = 0; i < peeler->nodes.count; i++) peeler->positions[peeler->nodes.items[i]] = 0;
    peeler->nodes.count = 0;
    PUSH(peeler->arena, peeler->nodes, 0);
    for (size_t i = 0; i < literals.count; i++) reach(peeler, literals.items[i]);
    for (size_t at = 0; at < peeler->nodes.count; at++) {
        const XagNode *node = &peeler->xag->nodes.items[peeler->nodes.items[at]];
        for (size_t i = 0; is_gate(node) && i < 2; i++) reach(peeler, node->operands[i]);
    }
    budget_tick(4 * peeler->nodes.count);
    sort_items(peeler->nodes.items, peeler->nodes.count, sizeof(size_t), order_sizes);
}

static void lay_out(Peeler *peeler, Literals literals) {
    peeler->places.count = peeler->coins.count = 0;
    for (uint32_t at = 0; at < peeler->nodes.count; at++) {
        const XagNode *node = &peeler->xag->nodes.items[peeler->nodes.items[at]];
        Place place = {node->kind};
        peeler->positions[peeler->nodes.items[at]] = at;
        for (uint32_t i = 0; is_gate(node) && i < 2; i++) {
            const uint32_t position = peeler->positions[literal_node(node->operands[i])];
            Place *operand = &peeler->places.items[position];
            place.operands[i] = 2 * position + (node->operands[i] & 1);
            place.next_edge[i] = operand->first_edge;
            operand->first_edge = 2 * at + i;
            operand->readers++;
        }
        PUSH(peeler->arena, peeler->places, place);
        if (node->kind == XAG_COIN) PUSH(peeler->arena, peeler->coins, at);
    }
    for (size_t i = 0; i < literals.count; i++)
        peeler->places.items[peeler->positions[literal_node(literals.items[i])]].readers++;
}

// For the coin at 0 and at 1, and each value of the sides.
typedef struct {
    size_t place;
    uint64_t words[2][TABLE_WORDS];
} Table;

// The gates that depend on a coin, as far as they have been followed.
typedef struct {
    size_t waiting[MOST_GATES], waiting_count; // these read one that has a table
    Table tables[1 + MOST_GATES + MOST_SIDES];
    size_t table_count, gates, sides;
} Reach;

// Returns false if there are too many, or one of the literals takes the node itself.
static bool add_readers(const Peeler *peeler, Reach *reach, size_t at) {
    const Place *places = peeler->places.items;
    size_t found = 0;
    if (places[at].readers > MOST_GATES) return false;
    for (size_t edge = places[at].first_edge; edge; edge = places[edge / 2].next_edge[edge % 2]) {
        const size_t gate = edge / 2;
        budget_tick(1);
        if (!places[gate].readers || !has_operands(&places[gate])) continue;
        found++;
        if (position_among((SizeVector){reach->waiting, reach->waiting_count, 0}, gate) <
            reach->waiting_count)
            continue;
        if (reach->gates++ == MOST_GATES) return false;
        size_t slot = reach->waiting_count++;
        for (; slot && reach->waiting[slot - 1] > gate; slot--)
            reach->waiting[slot] = reach->waiting[slot - 1];
        reach->waiting[slot] = gate;
    }
    return PROVIDED("nothing on the way from the coin is shown", found == places[at].readers);
}

// Gates get their tables in order, so a node that has none does not depend on the coin. NULL if it
// is one side too many.
static const Table *table_of(Reach *reach, size_t place) {
    for (size_t i = 0; i < reach->table_count; i++)
        if (reach->tables[i].place == place) return &reach->tables[i];
    if (reach->sides == MOST_SIDES) return NULL;
    Table *table = &reach->tables[reach->table_count++];
    table->place = place;
    for (size_t i = 0; i < TABLE_WORDS; i++)
        table->words[0][i] = table->words[1][i] = variable_word(reach->sides, i);
    reach->sides++;
    return table;
}

// Takes the first gate that is waiting. NULL if it can have no table.
static const Table *pass_gate(const Peeler *peeler, Reach *reach) {
    const size_t at = reach->waiting[0];
    const Place *gate = &peeler->places.items[at];
    reach->waiting_count--;
    for (size_t i = 0; i < reach->waiting_count; i++) reach->waiting[i] = reach->waiting[i + 1];
    const Table *a = table_of(reach, literal_node(gate->operands[0])),
                *b = table_of(reach, literal_node(gate->operands[1]));
    if (!a || !b) return NULL;
    Table *table = &reach->tables[reach->table_count++];
    table->place = at;
    for (size_t coin = 0; coin < 2; coin++)
        for (size_t i = 0; i < TABLE_WORDS; i++)
            table->words[coin][i] =
                gate_word(gate->kind, gate->operands, a->words[coin][i], b->words[coin][i]);
    return table;
}

static bool is_always_flipped(const Table *table) {
    for (size_t i = 0; i < TABLE_WORDS; i++)
        if (table->words[0][i] != ~table->words[1][i]) return false;
    return true;
}

// The gate that may become a coin in this one's place; 0 if none is found.
static size_t gate_masked_by(const Peeler *peeler, size_t coin) {
    Reach reach;
    reach.waiting_count = reach.gates = reach.sides = 0;
    reach.table_count = 1;
    reach.tables[0] = (Table){coin};
    for (size_t i = 0; i < TABLE_WORDS; i++) reach.tables[0].words[1][i] = UINT64_MAX;
    for (const Table *last = reach.tables; add_readers(peeler, &reach, last->place);) {
        last = reach.waiting_count ? pass_gate(peeler, &reach) : NULL;
        if (!last) return 0;
        if (PROVIDED("every path from the coin goes through the gate", !reach.waiting_count) &&
            PROVIDED("the coin always flips the gate", is_always_flipped(last)))
            return last->place;
    }
    return 0;
}

static void turn_into_coin(Peeler *peeler, size_t gate) {
    Place *places = peeler->places.items;
    peeler->stack.count = 0;
    PUSH(peeler->arena, peeler->stack, gate);
    while (peeler->stack.count) {
        const Place *gone = &places[peeler->stack.items[--peeler->stack.count]];
        for (size_t i = 0; has_operands(gone) && i < 2; i++)
            if (!--places[literal_node(gone->operands[i])].readers)
                PUSH(peeler->arena, peeler->stack, literal_node(gone->operands[i]));
    }
    places[gate].kind = XAG_COIN;
}

// Returns whether some coin has moved on.
static bool peel_once(Peeler *peeler) {
    bool has_moved = false;
    budget_tick(peeler->coins.count);
    for (size_t i = peeler->coins.count; i-- > 0;) {
        size_t *coin = &peeler->coins.items[i];
        for (size_t gate = gate_masked_by(peeler, *coin); gate;
             gate = gate_masked_by(peeler, gate)) {
            turn_into_coin(peeler, gate);
            *coin = gate;
            has_moved = true;
        }
    }
    return has_moved;
}

SizeVector peeled_need(Peeler *peeler, Literals literals) {
    list_nodes(peeler, literals);
    lay_out(peeler, literals);
    while (peel_once(peeler)) continue;
    peeler->inputs.count = 0;
    for (size_t at = 0; at < peeler->nodes.count; at++) {
        const XagNode *node = &peeler->xag->nodes.items[peeler->nodes.items[at]];
        if (node->kind == XAG_INPUT && node->has_secret && peeler->places.items[at].readers)
            PUSH(peeler->arena, peeler->inputs, node->operands[0]);
    }
    sort_distinct(&peeler->inputs);
    return peeler->inputs;
}
