// Every set of a gadget's probes, in every run.
#include "base/hash.h"
#include "tests/support/gadget_parts.h"

static uint8_t apply(const Gadget *gadget, GateKind kind, unsigned a, unsigned b) {
    static const uint8_t products[4][4] = {{0, 0, 0, 0}, {0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}};
    if (kind == NODE_ONE) return 1;
    if (gadget->ring == RING_FIELD_OF_FOUR)
        return kind == NODE_SUM ? (uint8_t)(a ^ b) : products[a][b];
    return (uint8_t)((kind == NODE_SUM ? a + b : a * b) % gadget->size);
}

static size_t power(size_t base, size_t exponent) {
    return exponent ? base * power(base, exponent - 1) : 1;
}

void run_all(Gadget *gadget) {
    const size_t free = gadget->inputs + gadget->masks;
    gadget->runs = power(gadget->size, free);
    gadget->values = NEW_ARRAY(gadget->generator->arena, uint8_t, gadget->runs * gadget->count);
    for (size_t run = 0; run < gadget->runs; run++) {
        uint8_t *values = gadget->values + run * gadget->count;
        for (size_t i = free, rest = run; i-- > 0; rest /= gadget->size)
            values[i] = (uint8_t)(rest % gadget->size);
        for (size_t i = free; i < gadget->count; i++)
            values[i] = apply(gadget, gadget->gates[i].kind, values[gadget->gates[i].left],
                              values[gadget->gates[i].right]);
    }
}

typedef struct {
    const Gadget *gadget;
    Notion condition;
    Model model;
} Force;

// A hash of the distribution of the shown gates, for each value of the inputs.
static uint64_t *distributions(const Gadget *gadget, uint64_t shown, size_t inputs) {
    uint64_t *hashes = memory_zeroed(inputs, sizeof *hashes);
    for (size_t run = 0; run < gadget->runs; run++) {
        uint64_t hash = 1;
        for (uint64_t rest = shown; rest; rest &= rest - 1)
            hash = hash_mix(
                hash, gadget->values[run * gadget->count + (size_t)__builtin_ctzll(rest)] + 1U);
        hashes[run / (gadget->runs / inputs)] += hash;
    }
    return hashes;
}

static bool tells_secrets_apart(const Gadget *gadget, const uint64_t *hashes, size_t inputs) {
    uint64_t by_secret[4][4] = {{0}};
    for (size_t input = 0; input < inputs; input++) {
        uint8_t sums[2] = {0, 0};
        for (size_t i = 0; i < gadget->inputs; i++)
            sums[i / gadget->shares] =
                apply(gadget, NODE_SUM, sums[i / gadget->shares],
                      gadget->values[input * (gadget->runs / inputs) * gadget->count + i]);
        by_secret[sums[0]][sums[1]] += hashes[input];
    }
    for (size_t x = 0; x < gadget->size; x++)
        for (size_t y = 0; y < (gadget->inputs > gadget->shares ? gadget->size : 1); y++)
            if (by_secret[x][y] != by_secret[0][0]) return true;
    return false;
}

static bool is_broken(const Force *force, Tapping set, size_t inner) {
    const Gadget *gadget = force->gadget;
    const size_t inputs = power(gadget->size, gadget->inputs);
    uint64_t *hashes = distributions(gadget, set.shown, inputs);
    unsigned needs[2] = {0, 0};
    for (size_t i = 0; i < gadget->inputs; i++) {
        const size_t stride = power(gadget->size, gadget->inputs - 1 - i);
        for (size_t input = 0; input < inputs; input++)
            if (hashes[input] != hashes[input - input / stride % gadget->size * stride])
                needs[i / gadget->shares] |= 1U << i % gadget->shares;
    }
    const bool leaks = tells_secrets_apart(gadget, hashes, inputs);
    memory_free(hashes);
    if (force->condition == NOTION_REFINEMENT) return leaks;
    if (force->condition == NOTION_PINI)
        return (size_t)__builtin_popcount((needs[0] | needs[1] | set.old_shares) & ~set.output) >
               inner;
    const size_t allowed =
        inner + (force->condition == NOTION_NI ? (size_t)__builtin_popcount(set.output) : 0);
    return (size_t)__builtin_popcount(needs[0]) > allowed ||
           (size_t)__builtin_popcount(needs[1]) > allowed;
}

static bool some_set_breaks(const Force *force, size_t first, size_t more, Tapping set,
                            size_t inner) {
    if (!more) return is_broken(force, set, inner);
    for (size_t i = first; i < force->gadget->probes[force->model].count; i++) {
        const Tapping probe = force->gadget->probes[force->model].items[i];
        const Tapping larger = {set.shown | probe.shown, set.output | probe.output,
                                set.old_shares | probe.old_shares};
        if (some_set_breaks(force, i + 1, more - 1, larger, inner + !probe.output)) return true;
    }
    return false;
}

size_t fewest_breaking_probes(const Gadget *gadget, Notion condition, Model model, size_t most) {
    const Force force = {gadget, condition, model};
    for (size_t size = 1; size <= most && size <= MOST_PROBES; size++)
        if (some_set_breaks(&force, 0, size, (Tapping){0}, 0)) return size;
    return 0;
}

// Sharings of one value must be equally likely, and all of them must occur.
bool has_uniform_shares(const Gadget *gadget) {
    enum { MOST_SHARINGS = 64 };
    const size_t sharings = power(gadget->size, gadget->shares);
    assert(gadget->inputs <= 2 * gadget->shares);
    size_t counts[4][4][MOST_SHARINGS] = {{{0}}}, totals[4][4][4] = {{{0}}};
    uint8_t values[MOST_SHARINGS] = {0};
    for (size_t run = 0; run < gadget->runs; run++) {
        const uint8_t *gates = gadget->values + run * gadget->count;
        uint8_t secrets[2] = {0, 0}, value = 0;
        size_t sharing = 0;
        for (size_t i = 0; i < gadget->inputs; i++)
            secrets[i >= gadget->shares] =
                apply(gadget, NODE_SUM, secrets[i >= gadget->shares], gates[i]);
        for (size_t i = 0; i < gadget->shares; i++) {
            sharing = sharing * gadget->size + gates[gadget->outputs[i]];
            value = apply(gadget, NODE_SUM, value, gates[gadget->outputs[i]]);
        }
        counts[secrets[0]][secrets[1]][sharing]++;
        totals[secrets[0]][secrets[1]][values[sharing] = value]++;
    }
    for (size_t at = 0; at < 16 * sharings; at++) {
        const size_t x = at % 4, y = at / 4 % 4, count = counts[x][y][at / 16];
        if (count && count * (sharings / gadget->size) != totals[x][y][values[at / 16]])
            return false;
    }
    return true;
}
