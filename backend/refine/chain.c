// Tarjan's algorithm splits the chain into strongly connected parts. Mass flows through them in
// order, and within one the visits v solve v = arrivals + v × P. If mass can leave the part, that
// system has exactly one solution.
#include "backend/refine/chain.h"
#include "backend/refine/modular.h"
#include "base/budget.h"

typedef struct {
    SizeVector members;
    bool is_trap;
    const Factors *factors; // made on first use
    Int *multipliers;       // that cleared each equation of fractions
} Part;

struct Chain {
    Arena *arena;
    const ChainState *states;
    VECTOR(Part) parts;       // each leads only to earlier ones
    size_t *part_of, *places; // by state: its part, from 1, and where it stands in it
};

typedef struct {
    size_t *numbers, *lowest, *next_edge;
    SizeVector path, open;
    size_t count;
} Walk;

static void close_part(Chain *chain, Walk *walk, size_t root) {
    Part part = {.is_trap = true};
    for (size_t state = SIZE_MAX; state != root;) {
        state = walk->open.items[--walk->open.count];
        chain->part_of[state] = chain->parts.count + 1;
        chain->places[state] = part.members.count;
        PUSH(chain->arena, part.members, state);
    }
    for (size_t i = 0; i < part.members.count; i++) {
        const ChainState *state = &chain->states[part.members.items[i]];
        part.is_trap &= !state->leaks;
        for (size_t e = 0; e < state->edges.count; e++)
            part.is_trap &= chain->part_of[state->edges.items[e].to] == chain->parts.count + 1;
    }
    PUSH(chain->arena, chain->parts, part);
}

static void enter_state(Chain *chain, Walk *walk, size_t state) {
    walk->numbers[state] = walk->lowest[state] = ++walk->count;
    PUSH(chain->arena, walk->path, state);
    PUSH(chain->arena, walk->open, state);
}

// A chain can be far deeper than the stack, so the path is kept in a vector.
static void find_parts(Chain *chain, Walk *walk, size_t root) {
    enter_state(chain, walk, root);
    while (walk->path.count) {
        const size_t state = walk->path.items[walk->path.count - 1];
        budget_tick(1);
        if (walk->next_edge[state] == chain->states[state].edges.count) {
            walk->path.count--;
            if (walk->lowest[state] == walk->numbers[state]) close_part(chain, walk, state);
            continue;
        }
        const size_t to = chain->states[state].edges.items[walk->next_edge[state]].to;
        if (!walk->numbers[to]) {
            enter_state(chain, walk, to);
            continue;
        }
        if (!chain->part_of[to] && walk->lowest[to] < walk->lowest[state])
            walk->lowest[state] = walk->lowest[to];
        walk->next_edge[state]++;
    }
}

Chain *chain_new(Arena *arena, const ChainState *states, size_t count) {
    Chain *chain = NEW(arena, Chain);
    *chain = (Chain){
        arena, states, {0}, NEW_ARRAY(arena, size_t, count), NEW_ARRAY(arena, size_t, count)};
    Walk walk = {NEW_ARRAY(arena, size_t, count), NEW_ARRAY(arena, size_t, count),
                 NEW_ARRAY(arena, size_t, count), .count = 0};
    for (size_t state = 0; state < count; state++)
        if (!walk.numbers[state]) find_parts(chain, &walk, state);
    return chain;
}

size_t chain_trap(const Chain *chain) {
    for (size_t i = 0; i < chain->parts.count; i++)
        if (chain->parts.items[i].is_trap) return chain->parts.items[i].members.items[0];
    return SIZE_MAX;
}

static Rat staying(const Chain *chain, size_t state) {
    for (size_t e = 0; e < chain->states[state].edges.count; e++)
        if (chain->states[state].edges.items[e].to == state)
            return chain->states[state].edges.items[e].weight;
    return RAT_ZERO;
}

static void factorise_part(Chain *chain, Part *part) {
    Arena *arena = chain->arena;
    const size_t size = part->members.count;
    VECTOR(Edge) *arrivals = arena_zeroed(arena, size, sizeof *arrivals);
    for (size_t i = 0; i < size; i++) {
        const size_t from = part->members.items[i];
        PUSH(arena, arrivals[i], (Edge){i, rat_sub(arena, RAT_ONE, staying(chain, from))});
        for (size_t e = 0; e < chain->states[from].edges.count; e++) {
            const Edge edge = chain->states[from].edges.items[e];
            if (edge.to != from && chain->part_of[edge.to] == chain->part_of[from])
                PUSH(arena, arrivals[chain->places[edge.to]],
                     (Edge){i, rat_negate(arena, edge.weight)});
        }
    }
    Terms *rows = NEW_ARRAY(arena, Terms, size);
    part->multipliers = NEW_ARRAY(arena, Int, size);
    for (size_t i = 0; i < size; i++) {
        Int multiple = INT_ONE;
        budget_tick(arrivals[i].count);
        for (size_t e = 0; e < arrivals[i].count; e++)
            multiple = int_lcm(arena, multiple, arrivals[i].items[e].weight.den);
        for (size_t e = 0; e < arrivals[i].count; e++)
            PUSH(arena, rows[i],
                 (Term){arrivals[i].items[e].to,
                        rat_scaled(arena, arrivals[i].items[e].weight, multiple)});
        part->multipliers[i] = multiple;
    }
    part->factors = factorise(arena, rows, size);
}

static bool solve_part(Arena *arena, Chain *chain, Part *part, Rat *mass) {
    const SizeVector members = part->members;
    if (members.count == 1) {
        const size_t state = members.items[0];
        mass[state] = rat_div(arena, mass[state], rat_sub(arena, RAT_ONE, staying(chain, state)));
        return true;
    }
    if (!part->multipliers) factorise_part(chain, part);
    if (!part->factors) return false;
    Rat *right = rat_zeros(arena, members.count);
    for (size_t i = 0; i < members.count; i++)
        right[i] = rat_times(arena, mass[members.items[i]], part->multipliers[i]);
    const Rat *visits = solve_exactly(arena, part->factors, right);
    for (size_t i = 0; i < members.count; i++) mass[members.items[i]] = visits[i];
    return true;
}

// Over the part's common denominator the sums have short denominators, and are quick to reduce.
static void pass_on(Arena *arena, const Chain *chain, const Part *part, Rat *mass, Rat *inflow) {
    Arena *scratch = arena_new();
    Int common = INT_ONE;
    SizeVector reached = {0};
    for (size_t i = 0; i < part->members.count; i++)
        common = int_lcm(scratch, common, mass[part->members.items[i]].den);
    for (size_t i = 0; i < part->members.count; i++) {
        const size_t from = part->members.items[i];
        const Int whole = rat_scaled(scratch, mass[from], common);
        budget_tick(chain->states[from].edges.count * (4 + int_bits(whole) / 64));
        for (size_t e = 0; e < chain->states[from].edges.count; e++) {
            const Edge edge = chain->states[from].edges.items[e];
            if (chain->part_of[edge.to] == chain->part_of[from]) continue;
            if (rat_is_zero(inflow[edge.to])) PUSH(scratch, reached, edge.to);
            inflow[edge.to] =
                rat_add(scratch, inflow[edge.to], rat_times(scratch, edge.weight, whole));
        }
    }
    for (const size_t *to = reached.items; to && to < reached.items + reached.count; to++) {
        mass[*to] = rat_keep(
            arena, rat_add(scratch, mass[*to], rat_div(scratch, inflow[*to], rat_of_int(common))));
        inflow[*to] = RAT_ZERO;
    }
    arena_free(scratch);
}

bool chain_visit(Arena *arena, Chain *chain, Rat *mass) {
    size_t count = 0;
    for (size_t p = 0; p < chain->parts.count; p++) count += chain->parts.items[p].members.count;
    Rat *inflow = rat_zeros(arena, count);
    budget_tick(count);
    for (size_t p = chain->parts.count; p-- > 0;) {
        Part *part = &chain->parts.items[p];
        bool is_reached = false;
        for (size_t i = 0; i < part->members.count; i++) {
            if (part->is_trap) mass[part->members.items[i]] = RAT_ZERO;
            is_reached |= !rat_is_zero(mass[part->members.items[i]]);
        }
        if (!is_reached) continue;
        if (!solve_part(arena, chain, part, mass)) return false;
        pass_on(arena, chain, part, mass, inflow);
    }
    return true;
}
