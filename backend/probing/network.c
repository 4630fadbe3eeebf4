// Runs a program with every wire shown, multiplying nothing out, and copies the polynomials into a
// network: each monomial is a signal, and each polynomial a form.
#include "backend/probing/network.h"
#include "backend/algebraic/search/tactics.h"
#include "base/bitset.h"
#include "base/budget.h"

typedef struct {
    Arena *arena;
    Algebra *algebra;
    const NetworkOrder *order;
    Network *network;
    size_t *shares, *coins; // by variable, from 1
    SizeVector signals;     // by monomial, from 1
    Index forms;
} Builder;

static const size_t PUBLIC = SIZE_MAX;

// Returns the transcript, and in `*algebra` where it lives.
static Transcript *run_named(Halt *halt, const Program *program, bool keeps_finals,
                             Algebra **algebra) {
    Arena *arena = arena_new();
    const Tactic naming = {
        "probing", 1,
        RULES_PROBING |
            (footprint_of(arena, program)->bulk.has_arrangements ? RULES_ARRANGING : 0)};
    Frame *frame = NEW(arena, Frame);
    *frame =
        frame_for_cells(arena, &(Directive){0}, &the_outsider, program,
                        keeps_finals ? footprint_of(arena, program)->written : (CellVector){0});
    Inputs *inputs = inputs_for(halt, &naming, frame, (const Program *[]){program, NULL},
                                NEW_ARRAY(arena, size_t, RULE_COUNT));
    *algebra = inputs->rules->algebra;
    return transcribe(inputs, program, (RunOrder){OWNER_IMPL});
}

bool effect_is_determined(Halt *halt, const Program *program) {
    Algebra *algebra = NULL;
    const Transcript *transcript = run_named(halt, program, true, &algebra);
    for (size_t i = 0; i < transcript->finals.count; i++)
        if (poly_has(algebra, transcript->finals.items[i], WITH_COINS)) return false;
    return true;
}

static size_t new_share(Builder *builder, Share share) {
    PUSH(builder->arena, builder->network->shares, share);
    return builder->network->shares.count;
}

// The first share stands for every secret that is not counted by itself.
static void spend_coins(Builder *builder, const Transcript *transcript) {
    Algebra *algebra = builder->algebra;
    VariableVector found = {0};
    algebra->visit++;
    new_share(builder, (Share){NULL, 0});
    if (PROVIDED("no coin is seen", builder->order->shows_no_coin)) return;
    for (size_t i = 0; i < transcript->plan.frame->kept.count; i++)
        gather_variables(algebra, transcript->finals.items[i], true, &found);
    for (size_t i = 0; i < transcript->seen.count; i++)
        if (!transcript->seen.items[i].step->stmt->wire)
            gather_variables(algebra, transcript->seen.items[i].value, true, &found);
    for (size_t i = 0; i < found.count; i++)
        if (found.items[i]->kind == VARIABLE_COIN) builder->shares[found.items[i]->id] = 1;
    builder->network->has_spent_coins = found.count > 0;
}

// A secret plus masks of its own: all but any one of the sum and the masks are uniform.
static void find_sharing(Builder *builder, const Variable *atom) {
    Algebra *algebra = builder->algebra;
    const Poly value = atom->operands.items[0], masks = poly_part(algebra, value, LONE_COINS);
    if (value.ring->kind == RING_INTEGERS || poly_has(algebra, value, MIXED) ||
        poly_length(masks) < builder->order->fewest_masks)
        return;
    FOR_TERMS(term, masks) {
        const Variable *coin = monomial_variable(algebra, term.monomial);
        if (builder->shares[coin->id] || !int_equal(coin->size, value.ring->size) ||
            !ring_is_unit(algebra->scratch, value.ring, term.coefficient))
            return;
    }
    const Share share = {NULL, ++builder->network->sharings};
    builder->shares[atom->id] = new_share(builder, share);
    FOR_TERMS(term, masks)
    builder->shares[monomial_variable(algebra, term.monomial)->id] = new_share(builder, share);
}

static int order_inputs(const void *left, const void *right) {
    return order_sizes(&(*(const Variable *const *)left)->cell->id,
                       &(*(const Variable *const *)right)->cell->id);
}

static void number_variables(Builder *builder, const Transcript *transcript) {
    Algebra *algebra = builder->algebra;
    Network *network = builder->network;
    spend_coins(builder, transcript);
    VariableVector used = {0};
    const uint64_t visit = ++algebra->visit;
    for (size_t i = 0; i < transcript->seen.count; i++)
        gather_variables(algebra, transcript->seen.items[i].value, false, &used);
    VariableVector inputs = {0};
    for (size_t id = 0; id < algebra->variables.count; id++) {
        Variable *variable = algebra->variables.items[id];
        if (variable->visited_at != visit || !variable->is_secret) continue;
        if (variable->kind == VARIABLE_INPUT)
            PUSH(algebra->scratch, inputs, variable);
        else if (variable->op == EXPR_ALIAS && builder->order->fewest_masks)
            find_sharing(builder, variable);
    }
    sort_items(inputs.items, inputs.count, sizeof(Variable *), order_inputs);
    for (size_t i = 0; i < inputs.count; i++)
        builder->shares[inputs.items[i]->id] =
            builder->order->counts_cells ? new_share(builder, (Share){inputs.items[i]->cell, 0})
                                         : 1;
    for (size_t i = 0; i < used.count; i++)
        if (used.items[i]->kind == VARIABLE_COIN && !builder->shares[used.items[i]->id])
            builder->coins[used.items[i]->id] = ++network->coin_count;
    network->coin_words = bitset_words(network->coin_count);
    network->share_words = bitset_words(network->shares.count);
}

static size_t form_of(Builder *builder, Poly poly);

// A function of the operands is a gate if they have coins, or else a leaf, or else public.
static size_t add_function(Builder *builder, Signal signal) {
    Network *network = builder->network;
    uint64_t *supports[] = {NEW_ARRAY(builder->arena, uint64_t, network->share_words),
                            NEW_ARRAY(builder->arena, uint64_t, network->coin_words)};
    bool is_public = true;
    for (size_t i = 0; i < signal.operands.count; i++) {
        const Form form = network->forms.items[signal.operands.items[i]];
        budget_tick(form.count * network->coin_words);
        for (size_t k = 0; k < form.count; k++) {
            const Signal *part = &network->signals.items[form.terms[k].signal];
            const bool has_coins = part->kind != SIGNAL_LEAF;
            is_public = false;
            if (has_coins) signal.kind = SIGNAL_GATE;
            if (part->kind == SIGNAL_COIN)
                bitset_add(supports[1], part->number);
            else
                bitset_unite(supports[has_coins], part->support,
                             has_coins ? network->coin_words : network->share_words);
        }
    }
    if (is_public) return PUBLIC;
    signal.support = supports[signal.kind == SIGNAL_GATE];
    PUSH(builder->arena, network->signals, signal);
    return network->signals.count;
}

static size_t add_variable(Builder *builder, const Variable *variable) {
    Network *network = builder->network;
    Signal signal = {SIGNAL_LEAF, 2 * variable->id, .support = NULL};
    if (builder->shares[variable->id]) {
        uint64_t *support = NEW_ARRAY(builder->arena, uint64_t, network->share_words);
        bitset_add(support, builder->shares[variable->id] - 1);
        signal.support = support;
    } else if (variable->kind == VARIABLE_COIN) {
        signal = (Signal){SIGNAL_COIN, builder->coins[variable->id] - 1,
                          int_keep(builder->arena, variable->size), .support = NULL};
    } else {
        for (size_t i = 0; i < variable->operands.count; i++)
            PUSH(builder->arena, signal.operands, form_of(builder, variable->operands.items[i]));
        return add_function(builder, signal);
    }
    PUSH(builder->arena, network->signals, signal);
    return network->signals.count;
}

static size_t signal_of(Builder *builder, size_t number, const Ring *ring);

static void find_selector(Builder *builder, size_t gate, size_t number, const Ring *ring) {
    Algebra *algebra = builder->algebra;
    Network *network = builder->network;
    const Monomial monomial = algebra->monomials.items[number];
    for (size_t i = 0; i < monomial.count; i++) {
        const Variable *factor = monomial.factors[i].variable;
        const size_t leaf = factor->is_bit ? signal_of(builder, factor->monomial, ring) : PUBLIC;
        if (leaf == PUBLIC || network->signals.items[leaf - 1].kind != SIGNAL_LEAF) continue;
        const size_t rest = monomial_quotient(algebra, number, factor->monomial),
                     selected = form_of(builder, poly_term(algebra, ring, rest, INT_ONE));
        network->signals.items[gate - 1].selector = leaf;
        network->signals.items[gate - 1].selected = selected + 1;
        network->has_selectors = true;
        return;
    }
}

static size_t add_product(Builder *builder, size_t number, const Ring *ring) {
    Algebra *algebra = builder->algebra;
    const Monomial monomial = algebra->monomials.items[number];
    Signal signal = {SIGNAL_LEAF, .support = NULL};
    for (size_t i = 0; i < monomial.count; i++) {
        const Variable *factor = monomial.factors[i].variable;
        signal.number = 2 * factor->id + 1;
        PUSH(builder->arena, signal.operands,
             form_of(builder,
                     poly_variable(algebra, variable_fits(factor, ring) ? ring : algebra->integers,
                                   factor)));
    }
    const size_t product = add_function(builder, signal);
    if (product != PUBLIC && builder->network->signals.items[product - 1].kind == SIGNAL_GATE)
        find_selector(builder, product, number, ring);
    return product;
}

// From 1; or PUBLIC.
static size_t signal_of(Builder *builder, size_t number, const Ring *ring) {
    while (builder->signals.count <= number) PUSH(builder->algebra->arena, builder->signals, 0);
    if (builder->signals.items[number]) return builder->signals.items[number];
    const Variable *alone = monomial_variable(builder->algebra, number);
    const size_t signal = alone ? add_variable(builder, alone) : add_product(builder, number, ring);
    return builder->signals.items[number] = signal;
}

// A name for a sum in the same ring is that sum, unless it is a share.
static Poly without_names(Builder *builder, Poly poly) {
    Algebra *algebra = builder->algebra;
    Poly opened = poly;
    FOR_TERMS(term, poly) {
        const Variable *name = monomial_variable(algebra, term.monomial);
        if (!name || name->kind != VARIABLE_ATOM || name->op != EXPR_ALIAS ||
            builder->shares[name->id])
            continue;
        const Poly named = name->operands.items[0];
        if (named.ring != poly.ring && poly_as_variable(algebra, poly) == name)
            return without_names(builder, named);
        if (named.ring == poly.ring)
            opened = poly_add(algebra, opened, term.coefficient,
                              poly_subtract(algebra, without_names(builder, named),
                                            poly_variable(algebra, poly.ring, name)));
    }
    return opened;
}

static const Ring *ring_kept(Builder *builder, const Ring *ring) {
    for (size_t i = builder->network->forms.count; i-- > 0;) {
        const Ring *known = builder->network->forms.items[i].ring;
        if (known->kind == ring->kind && int_equal(known->size, ring->size) &&
            int_equal(known->polynomial, ring->polynomial))
            return known;
    }
    Ring *copy = arena_copy(builder->arena, ring, 1, sizeof *ring);
    copy->size = int_keep(builder->arena, ring->size);
    copy->polynomial = int_keep(builder->arena, ring->polynomial);
    return copy;
}

static bool same_form(Form a, Form b) {
    bool same = a.ring == b.ring && a.count == b.count;
    for (size_t i = 0; same && i < a.count; i++)
        same = a.terms[i].signal == b.terms[i].signal &&
               int_equal(a.terms[i].coefficient, b.terms[i].coefficient);
    return same;
}

static size_t form_of(Builder *builder, Poly poly) {
    Network *network = builder->network;
    poly = without_names(builder, poly);
    VECTOR(Summand) terms = {0};
    uint64_t hash = 0;
    FOR_TERMS(term, poly) {
        const size_t signal = signal_of(builder, term.monomial, poly.ring);
        if (signal == PUBLIC) continue;
        PUSH(builder->arena, terms,
             (Summand){signal - 1, int_keep(builder->arena, term.coefficient)});
        hash += hash_mix(signal, int_hash(term.coefficient) << 24);
    }
    budget_tick(8 + terms.count);
    sort_items(terms.items, terms.count, sizeof(Summand), order_sizes);
    const Form form = {ring_kept(builder, poly.ring), terms.count, terms.items};
    IndexProbe probe = index_probe(&builder->forms, hash);
    for (size_t at = 0; index_next(&probe, &at);)
        if (same_form(network->forms.items[at], form)) return at;
    index_add(builder->algebra->arena, &builder->forms, hash, network->forms.count);
    PUSH(builder->arena, network->forms, form);
    return network->forms.count - 1;
}

Network *network_new(Arena *arena, Halt *halt, const NetworkOrder *order) {
    Algebra *algebra = NULL;
    const Transcript *transcript =
        run_named(halt, &order->wiring->program, order->keeps_finals, &algebra);
    Builder builder = {arena,
                       algebra,
                       order,
                       NEW(arena, Network),
                       NEW_ARRAY(algebra->arena, size_t, algebra->variables.count),
                       NEW_ARRAY(algebra->arena, size_t, algebra->variables.count),
                       {0},
                       {0}};
    number_variables(&builder, transcript);
    SizeVector *shown = NEW_ARRAY(arena, SizeVector, order->wiring->wires.count);
    for (size_t i = 0; i < transcript->seen.count; i++) {
        const Seen seen = transcript->seen.items[i];
        if (!seen.step->stmt->wire) continue;
        const size_t form = form_of(&builder, seen.value);
        if (builder.network->forms.items[form].count)
            PUSH(arena, shown[seen.step->stmt->wire - 1], form);
        algebra_tidy(algebra);
    }
    network_add_taps(arena, builder.network, order->wiring, shown);
    return builder.network;
}
