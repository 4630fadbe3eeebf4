// Simulating a set of forms from few shares, by two steps that lose nothing of what they tell.
//
// A coin that is under no gate in the rows can be eliminated: one row that it masks is subtracted
// from the others, and is then uniform and independent of them, so it is dropped. When no coin can
// be, the newest gate is opened: its operands become rows, and it is struck from the rest. That
// gives away more, but frees the coins under it. The leaves that remain at the end are the need.
//
// A gate that is a leaf of one bit times a form need not be opened: whoever has the leaf knows
// whether the gate is 0 or that form. The sieve is then run for each case, and the needs are
// united.
#include "backend/probing/network.h"
#include "base/bitset.h"
#include "base/budget.h"
#include <string.h>

enum { MOST_CASES_DEEP = 8 };

typedef struct {
    size_t selector;
    bool is_one;
} Choice;

struct Sieve {
    const Network *network;
    Arena *arena, *scratch;
    VECTOR(Form) rows;
    uint64_t *barred, *needs;        // coins that cannot be eliminated now; shares
    Choice choices[MOST_CASES_DEEP]; // the case at hand
    size_t depth;
};

Sieve *sieve_new(Arena *arena, const Network *network) {
    Sieve *sieve = NEW(arena, Sieve);
    *sieve = (Sieve){network,
                     arena,
                     arena_new(),
                     {0},
                     NEW_ARRAY(arena, uint64_t, network->coin_words),
                     NEW_ARRAY(arena, uint64_t, network->share_words),
                     .depth = 0};
    return sieve;
}

static const Signal *signal_at(const Sieve *sieve, const Summand *term) {
    return &sieve->network->signals.items[term->signal];
}

static const Summand *find_term(Form form, size_t signal) {
    for (const Summand *term = form.terms; term < form.terms + form.count && term->signal <= signal;
         term++)
        if (term->signal == signal) return term;
    return NULL;
}

// a + scale × b
static Form add_multiple(Arena *arena, Form a, Int scale, Form b) {
    Summand *terms = arena_alloc(arena, a.count + b.count, sizeof *terms);
    size_t count = 0, i = 0;
    for (size_t j = 0; j < b.count; j++) {
        while (i < a.count && a.terms[i].signal < b.terms[j].signal) terms[count++] = a.terms[i++];
        Summand term = b.terms[j];
        if (!int_is_one(scale))
            term.coefficient = ring_multiply(arena, a.ring, scale, term.coefficient);
        if (i < a.count && a.terms[i].signal == term.signal) {
            term.coefficient =
                a.ring->is_bits ? INT_ZERO
                                : ring_add(arena, a.ring, term.coefficient, a.terms[i].coefficient);
            i++;
        }
        if (!int_is_zero(term.coefficient)) terms[count++] = term;
    }
    while (i < a.count) terms[count++] = a.terms[i++];
    return (Form){a.ring, count, terms};
}

static bool is_lone_coin(const Sieve *sieve, Form form) {
    return form.count == 1 && int_is_one(form.terms->coefficient) &&
           signal_at(sieve, form.terms)->kind == SIGNAL_COIN &&
           (form.ring->kind == RING_INTEGERS ||
            int_equal(signal_at(sieve, form.terms)->size, form.ring->size));
}

static void strike(Sieve *sieve, size_t signal) {
    for (Form *row = sieve->rows.items; row < sieve->rows.items + sieve->rows.count; row++) {
        const Summand *term = find_term(*row, signal);
        if (!term) continue;
        Summand *terms = arena_copy(sieve->scratch, row->terms, row->count, sizeof *terms);
        const size_t at = (size_t)(term - row->terms);
        memmove(terms + at, terms + at + 1, (--row->count - at) * sizeof *terms);
        row->terms = terms;
    }
}

// Fails if the coin is also in a row over another ring.
static bool eliminate(Sieve *sieve, Form pivot, const Summand *mask) {
    Arena *scratch = sieve->scratch;
    Form *const end = sieve->rows.items + sieve->rows.count;
    for (const Form *row = sieve->rows.items; row < end; row++)
        if (find_term(*row, mask->signal) &&
            !PROVIDED("the mask is in rows of one ring", row->ring == pivot.ring))
            return false;
    for (Form *row = sieve->rows.items; row < end; row++) {
        const Summand *term = row->terms == pivot.terms ? NULL : find_term(*row, mask->signal);
        if (row->terms == pivot.terms) row->count = 0;
        if (!term) continue;
        Int scale = INT_ONE;
        if (!pivot.ring->is_bits) {
            ring_divide(scratch, pivot.ring, INT_ONE, mask->coefficient, &scale);
            scale = ring_negate(scratch, pivot.ring,
                                ring_multiply(scratch, pivot.ring, scale, term->coefficient));
        }
        *row = add_multiple(scratch, *row, scale, pivot);
    }
    return true;
}

static bool drop_row(Sieve *sieve, Form row) {
    for (const Summand *term = row.terms + row.count; term-- > row.terms;) {
        const Signal *coin = signal_at(sieve, term);
        if (coin->kind != SIGNAL_COIN ||
            !PROVIDED("the mask is under no gate", !bitset_has(sieve->barred, coin->number)))
            continue;
        if (is_lone_coin(sieve, row)) {
            strike(sieve, term->signal);
            return true;
        }
        if (PROVIDED("the coin makes the row uniform",
                     signal_masks(sieve->scratch, coin, row.ring, term->coefficient)) &&
            eliminate(sieve, row, term))
            return true;
    }
    return false;
}

// Drops empty rows, bars the coins under gates, and returns the newest gate; or NULL.
static const Summand *survey_rows(Sieve *sieve) {
    const size_t words = sieve->network->coin_words;
    const Summand *newest = NULL;
    size_t kept = 0;
    memset(sieve->barred, 0, words * sizeof *sieve->barred);
    for (size_t i = 0; i < sieve->rows.count; i++) {
        const Form row = sieve->rows.items[i];
        if (row.count) sieve->rows.items[kept++] = row;
        for (const Summand *term = row.terms; row.count && term < row.terms + row.count; term++) {
            const Signal *gate = signal_at(sieve, term);
            if (gate->kind != SIGNAL_GATE) continue;
            bitset_unite(sieve->barred, gate->support, words);
            if (!newest || gate->number > signal_at(sieve, newest)->number) newest = term;
        }
    }
    sieve->rows.count = kept;
    budget_tick(4 + 4 * kept);
    return newest;
}

static void add_rows(Sieve *sieve, SizeVector forms) {
    for (size_t i = 0; i < forms.count; i++)
        PUSH(sieve->arena, sieve->rows, sieve->network->forms.items[forms.items[i]]);
}

static const Choice *choice_for(Sieve *sieve, const Signal *gate) {
    for (size_t i = 0; i < sieve->depth; i++)
        if (sieve->choices[i].selector == gate->selector) return &sieve->choices[i];
    if (sieve->depth == MOST_CASES_DEEP) return NULL;
    const Network *network = sieve->network;
    bitset_unite(sieve->needs, network->signals.items[gate->selector - 1].support,
                 network->share_words);
    sieve->choices[sieve->depth] = (Choice){gate->selector, false};
    return &sieve->choices[sieve->depth++];
}

// Puts in the gate's place what it is in the case at hand. Returns false if it must be opened.
static bool select_case(Sieve *sieve, size_t signal) {
    const Signal *gate = &sieve->network->signals.items[signal];
    if (!gate->selector) return false;
    const Form selected = sieve->network->forms.items[gate->selected - 1];
    Form *const end = sieve->rows.items + sieve->rows.count;
    for (const Form *row = sieve->rows.items; row < end; row++)
        if (row->ring != selected.ring && find_term(*row, signal)) return false;
    const Choice *choice = choice_for(sieve, gate);
    if (!choice) return false;
    for (Form *row = sieve->rows.items; choice->is_one && row < end; row++) {
        const Summand *term = find_term(*row, signal);
        if (term) *row = add_multiple(sieve->scratch, *row, term->coefficient, selected);
    }
    strike(sieve, signal);
    return true;
}

static void sieve_case(Sieve *sieve, const size_t *taps, size_t count, bool by_cases) {
    const Network *network = sieve->network;
    arena_reset(sieve->scratch);
    sieve->rows.count = 0;
    for (size_t i = 0; i < count; i++) add_rows(sieve, network->taps.items[taps[i]].forms);
    for (;;) {
        const Summand *newest = survey_rows(sieve);
        bool has_dropped = false;
        for (size_t i = 0; i < sieve->rows.count; i++)
            has_dropped |= sieve->rows.items[i].count && drop_row(sieve, sieve->rows.items[i]);
        if (has_dropped) continue;
        if (!newest) break;
        if (by_cases && select_case(sieve, newest->signal)) continue;
        strike(sieve, newest->signal);
        add_rows(sieve, signal_at(sieve, newest)->operands);
    }
    for (size_t i = 0; i < sieve->rows.count; i++)
        for (size_t k = 0; k < sieve->rows.items[i].count; k++) {
            const Signal *leaf = signal_at(sieve, &sieve->rows.items[i].terms[k]);
            if (leaf->kind == SIGNAL_LEAF)
                bitset_unite(sieve->needs, leaf->support, network->share_words);
        }
}

// The cases are the leaves of a tree of choices, taken depth first.
const uint64_t *sieve_needs(Sieve *sieve, const size_t *taps, size_t count, bool by_cases) {
    memset(sieve->needs, 0, sieve->network->share_words * sizeof *sieve->needs);
    sieve->depth = 0;
    for (;;) {
        sieve_case(sieve, taps, count, by_cases);
        while (sieve->depth && sieve->choices[sieve->depth - 1].is_one) sieve->depth--;
        if (!sieve->depth) return sieve->needs;
        sieve->choices[sieve->depth - 1].is_one = true;
    }
}
