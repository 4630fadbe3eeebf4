// A decision diagram for each node of a circuit in turn. The bits of all words are interleaved, the
// lowest nearest the root, so sums and comparisons stay small at any width. Bits of one position go
// in the order in which the circuit first reads them.
#include "backend/probing/bits/search.h"
#include "backend/symbolic/dd.h"
#include "base/budget.h"

// Inverting a diagram would copy it, so the sign is kept apart.
typedef struct {
    Dd diagram;
    bool is_inverted;
} Signed;

typedef struct {
    const Goal *goal;
    Diagrams *dd;
    const size_t *readers; // see last_readers
    Signed *values;        // by node
    Variable *variables;   // by the number of an input, once it has been read
} Builder;

// An input gets its variable when it is first read.
static Signed value_of(const Builder *builder, Literal literal) {
    const XagNode *node = xag_node(builder->goal->xag, literal);
    Signed *value = &builder->values[literal_node(literal)];
    if (node->kind == XAG_INPUT && value->diagram == DD_ZERO) {
        const uint64_t number = node->operands[0], place = builder->goal->places[number];
        builder->variables[number] = dd_add_variable(
            builder->dd, UINT64_MAX / 2 - (place << 32) - dd_variable_count(builder->dd));
        value->diagram = dd_variable(builder->dd, builder->variables[number]);
    }
    return (Signed){value->diagram, value->is_inverted != (literal & 1)};
}

static Signed both(Diagrams *dd, Signed a, Signed b) {
    if (a.is_inverted && b.is_inverted)
        return (Signed){dd_apply(dd, DD_OR, a.diagram, b.diagram), true};
    if (a.is_inverted) return (Signed){dd_if(dd, a.diagram, DD_ZERO, b.diagram)};
    if (b.is_inverted) return (Signed){dd_if(dd, b.diagram, DD_ZERO, a.diagram)};
    return (Signed){dd_and(dd, a.diagram, b.diagram)};
}

static void collect_after(const Builder *builder, size_t gate) {
    budget_tick(builder->goal->xag->nodes.count / 8);
    dd_begin_walk(builder->dd);
    for (size_t at = 0; at < builder->goal->xag->nodes.count; at++)
        if (builder->readers[at] > gate) dd_walk(builder->dd, builder->values[at].diagram);
    dd_collect(builder->dd);
}

static void build_gates(const Builder *builder) {
    const Xag *xag = builder->goal->xag;
    for (size_t at = 0; at < xag->nodes.count; at++) {
        const XagNode *node = &xag->nodes.items[at];
        if (!builder->readers[at] || !is_gate(node)) continue;
        const Signed a = value_of(builder, node->operands[0]),
                     b = value_of(builder, node->operands[1]);
        builder->values[at] = node->kind == XAG_AND
                                  ? both(builder->dd, a, b)
                                  : (Signed){dd_apply(builder->dd, DD_XOR, a.diagram, b.diagram),
                                             a.is_inverted != b.is_inverted};
        if (dd_wants_collection(builder->dd)) collect_after(builder, at);
    }
}

const bool *hit_by_diagrams(Arena *arena, const Goal *goal) {
    Arena *scratch = arena_new();
    Builder builder = {goal, dd_new(),
                       last_readers(scratch, goal->xag, literals_of_goal(scratch, goal)),
                       NEW_ARRAY(scratch, Signed, goal->xag->nodes.count),
                       NEW_ARRAY(scratch, Variable, goal->inputs)};
    build_gates(&builder);
    const Signed permitted = value_of(&builder, goal->permitted);
    for (size_t i = 0; i < goal->targets.count; i++) {
        const Signed hits = both(builder.dd, permitted, value_of(&builder, goal->targets.items[i]));
        if (hits.diagram == (hits.is_inverted ? DD_ONE : DD_ZERO)) continue;
        const bool *picked =
            dd_pick(scratch, builder.dd,
                    hits.is_inverted ? dd_not(builder.dd, hits.diagram) : hits.diagram);
        bool *hit = NEW_ARRAY(arena, bool, goal->inputs);
        for (size_t k = 0; k < goal->inputs; k++)
            hit[k] = builder.variables[k] && picked[builder.variables[k]];
        return hit;
    }
    return NULL;
}
