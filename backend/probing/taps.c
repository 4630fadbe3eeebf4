// Which wires are worth probing, and the coins and masks of each. A probe inside a gadget is never
// worth more than one that shows all that it does.
#include "backend/probing/taps.h"
#include "backend/probing/network.h"
#include "base/bitset.h"
#include "base/budget.h"
#include <stdlib.h>

static bool includes(SizeVector all, SizeVector some) {
    budget_tick(some.count);
    for (size_t i = 0; i < some.count; i++)
        if (!bsearch(&some.items[i], all.items, all.count, sizeof(size_t), order_sizes))
            return false;
    return true;
}

// Of wires that show the same, an output is kept, or else the first.
static bool is_dominated(const Wiring *wiring, const SizeVector *shown, size_t wire,
                         SizeVector rivals) {
    for (size_t i = 0; !wiring->wires.items[wire].output && i < rivals.count; i++) {
        const size_t rival = rivals.items[i];
        const bool comes_first = shown[rival].count > shown[wire].count ||
                                 wiring->wires.items[rival].output || rival < wire;
        if (comes_first && includes(shown[rival], shown[wire])) return true;
    }
    return false;
}

static Tap tap_for(Arena *arena, const Network *network, size_t wire, SizeVector forms) {
    uint64_t *coins = NEW_ARRAY(arena, uint64_t, network->coin_words),
             *masks = NEW_ARRAY(arena, uint64_t, network->coin_words);
    for (SignalKind kind = SIGNAL_GATE;; kind = SIGNAL_COIN) {
        for (size_t f = 0; f < forms.count; f++) {
            const Form form = network->forms.items[forms.items[f]];
            budget_tick(form.count * network->coin_words);
            for (const Summand *term = form.terms; term < form.terms + form.count; term++) {
                const Signal *signal = &network->signals.items[term->signal];
                if (signal->kind != kind) continue;
                if (kind == SIGNAL_GATE) {
                    bitset_unite(coins, signal->support, network->coin_words);
                    continue;
                }
                if (forms.count == 1 && !bitset_has(coins, signal->number) &&
                    signal_masks(arena, signal, form.ring, term->coefficient))
                    bitset_add(masks, signal->number);
                bitset_add(coins, signal->number);
            }
        }
        if (kind == SIGNAL_COIN) return (Tap){wire, forms, coins, masks};
    }
}

SizeVector wires_worth_probing(Arena *arena, const Wiring *wiring, SizeVector *shown,
                               size_t bound) {
    Arena *scratch = arena_new();
    SizeVector *showing = NEW_ARRAY(scratch, SizeVector, bound), worthy = {0};
    for (size_t wire = 0; wire < wiring->wires.count; wire++) {
        budget_tick(shown[wire].count);
        sort_distinct(&shown[wire]);
        for (size_t i = 0; i < shown[wire].count; i++)
            PUSH(scratch, showing[shown[wire].items[i]], wire);
    }
    for (size_t wire = 0; wire < wiring->wires.count; wire++)
        if (shown[wire].count &&
            !is_dominated(wiring, shown, wire, showing[shown[wire].items[shown[wire].count - 1]]))
            PUSH(arena, worthy, wire);
    arena_free(scratch);
    return worthy;
}

void network_add_taps(Arena *arena, Network *network, const Wiring *wiring, SizeVector *shown) {
    const SizeVector wires = wires_worth_probing(arena, wiring, shown, network->forms.count);
    for (size_t i = 0; i < wires.count; i++)
        PUSH(arena, network->taps, tap_for(arena, network, wires.items[i], shown[wires.items[i]]));
}
