// A gadget is drawn as sums of terms that are stored in registers, most of them masked, so that
// both secure and broken ones are common.
#include "tests/support/gadgets.h"
#include "base/hash.h"
#include "base/text.h"
#include <string.h>

enum { MOST_NODES = 64, MOST_SHARES = 3, MOST_PROBES = 3 };
typedef enum { NODE_SHARE_OF_INPUT, NODE_MASK, NODE_ONE, NODE_SUM, NODE_TIMES } GateKind;
typedef enum { RING_BITS, RING_OF_THREE, RING_OF_FOUR, RING_FIELD_OF_FOUR } TestRing;

typedef struct {
    GateKind kind;
    size_t left, right;
    uint64_t reads; // the registers that its expression reads; itself once it is stored
    uint64_t read_before_storing;
    const char *text;
} Gate;

struct Gadget {
    Generator *generator;
    TestRing ring;
    size_t size, shares, inputs, masks, count;
    Gate gates[MOST_NODES];
    size_t outputs[MOST_SHARES];
    Text body;
    size_t runs;
    uint8_t *values; // [run * count + gate]; the masks vary fastest
};

static size_t add_gate(Gadget *gadget, Gate gate) {
    gate.read_before_storing = gate.reads;
    gadget->gates[gadget->count] = gate;
    return gadget->count++;
}

static size_t combine(Gadget *gadget, GateKind kind, size_t left, size_t right) {
    static const char *const forms[][2] = {{"(%s xor %s)", "(%s and %s)"},
                                           {"((%s + %s) mod 3)", "((%s * %s) mod 3)"},
                                           {"((%s + %s) mod 4)", "((%s * %s) mod 4)"},
                                           {"(%s xor %s)", "gfmul(%s, %s, 7)"}};
    const char *form = forms[gadget->ring][kind == NODE_TIMES], *first = strstr(form, "%s"),
               *second = strstr(first + 2, "%s");
    const Gate *a = &gadget->gates[left], *b = &gadget->gates[right];
    const char *text =
        string_format(gadget->generator->arena, "%.*s%s%.*s%s%s", (int)(first - form), form,
                      a->text, (int)(second - first - 2), first + 2, b->text, second + 2);
    return add_gate(gadget, (Gate){kind, left, right, a->reads | b->reads, .text = text});
}

static size_t store(Gadget *gadget, size_t number) {
    Gate *gate = &gadget->gates[number];
    if (gate->reads == (uint64_t)1 << number) return number;
    text_printf(&gadget->body, "  hid t%zu: Z := %s;\n", number, gate->text);
    gate->text = string_format(gadget->generator->arena, "t%zu", number);
    gate->reads = (uint64_t)1 << number;
    return number;
}

// x × (y + r) + x × r, in which the mask cancels if the ring has characteristic 2.
static size_t unmasked_product(Gadget *gadget, size_t x, size_t y, size_t mask) {
    const size_t masked =
        combine(gadget, NODE_TIMES, x, store(gadget, combine(gadget, NODE_SUM, y, mask)));
    return combine(gadget, NODE_SUM, masked, combine(gadget, NODE_TIMES, x, mask));
}

// x × (y + r) and (x + 1) × r in registers of their own: a bit x lets just one of them show r.
static size_t selected_product(Gadget *gadget, size_t x, size_t y, size_t mask) {
    const size_t one =
        add_gate(gadget, (Gate){NODE_ONE, .text = gadget->ring == RING_BITS ? "true" : "1"});
    const size_t masked =
        combine(gadget, NODE_TIMES, x, store(gadget, combine(gadget, NODE_SUM, y, mask)));
    const size_t spare = combine(gadget, NODE_TIMES, combine(gadget, NODE_SUM, x, one), mask);
    store(gadget, masked);
    store(gadget, spare);
    return combine(gadget, NODE_SUM, masked, spare);
}

static size_t random_term(Gadget *gadget, size_t index) {
    Generator *generator = gadget->generator;
    const size_t mask = gadget->inputs + random_choice(generator, gadget->masks),
                 other = random_choice(generator, gadget->inputs),
                 own = index + gadget->inputs - gadget->shares;
    size_t term = mask;
    switch (random_choice(generator, 12)) {
    case 0: term = own; break;
    case 1: term = combine(gadget, NODE_TIMES, index, own); break;
    case 2:
        term = combine(gadget, NODE_SUM, combine(gadget, NODE_TIMES, index, other), mask);
        break;
    case 3:
        term = combine(gadget, NODE_TIMES, index,
                       store(gadget, combine(gadget, NODE_SUM, other, mask)));
        break;
    case 4: term = index ? gadget->outputs[index - 1] : mask; break;
    case 5:
        if (gadget->count < MOST_NODES / 3)
            term = combine(gadget, NODE_SUM, unmasked_product(gadget, index, other, mask), mask);
        break;
    case 6:
    case 7:
        if (gadget->count < MOST_NODES / 3) term = selected_product(gadget, index, other, mask);
        break;
    default: break;
    }
    return random_choice(generator, 2) ? store(gadget, term) : term;
}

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

static void run_all(Gadget *gadget) {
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

const Gadget *random_gadget(Generator *generator) {
    Gadget *gadget = NEW(generator->arena, Gadget);
    *gadget = (Gadget){generator,
                       random_choice(generator, 2) ? RING_BITS
                                                   : (TestRing)(1 + random_choice(generator, 3)),
                       .body.arena = generator->arena};
    gadget->size = gadget->ring == RING_BITS ? 2 : gadget->ring == RING_OF_THREE ? 3 : 4;
    gadget->shares = 2 + random_choice(generator, 2);
    gadget->inputs = gadget->shares *
                     (gadget->size > 2 && gadget->shares > 2 ? 1 : 1 + random_choice(generator, 2));
    gadget->masks = 1 + random_choice(generator, gadget->size > 2 ? 2 : 4);
    for (size_t i = 0; i < gadget->inputs + gadget->masks; i++) {
        const bool is_input = i < gadget->inputs;
        const char *name = is_input ? string_format(generator->arena, "%c[%zu]",
                                                    "ab"[i / gadget->shares], i % gadget->shares)
                                    : string_format(generator->arena, "r%zu", i);
        add_gate(gadget, (Gate){is_input ? NODE_SHARE_OF_INPUT : NODE_MASK,
                                .reads = (uint64_t)1 << i, .text = name});
        if (!is_input) text_printf(&gadget->body, "  hid %s: Z;\n", name);
    }
    for (size_t index = 0; index < gadget->shares; index++) {
        size_t sum = index;
        for (size_t terms = 1 + random_choice(generator, 2); terms; terms--) {
            const size_t term = random_term(gadget, index);
            sum = combine(gadget, NODE_SUM, sum, term);
            if (terms == 1 || random_choice(generator, 2)) store(gadget, sum);
        }
        gadget->outputs[index] = sum;
        text_printf(&gadget->body, "  c[%zu] := %s;\n", index, gadget->gates[sum].text);
    }
    run_all(gadget);
    return gadget;
}

size_t gadget_shares(const Gadget *gadget) {
    return gadget->shares;
}

const char *gadget_source(const Gadget *gadget) {
    const char *sum =
        gadget->ring == RING_BITS || gadget->ring == RING_FIELD_OF_FOUR ? "xor" : "sum";
    return string_format(gadget->generator->arena,
                         "type Z = %s; const N = %zu; hid x, y, a[N], b[N], c[N]: Z;\nproc "
                         "Work(var c, a, b) {\n%s}\nproc Gadget { Work(c, a, b) }\n"
                         "proc Masked { hid u[N], v[N], w[N]: Z := 0; << %s(u) := x; %s(v) := y "
                         ">>; Work(w, u, v) }\n",
                         gadget->size == 2   ? "bool"
                         : gadget->size == 3 ? "0..2"
                                             : "0..3",
                         gadget->shares, text_string(&gadget->body), sum, sum);
}

typedef struct {
    const Gadget *gadget;
    Notion condition;
    bool glitches;
    uint64_t used; // the gates that are wires: a share that nothing reads is none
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

static bool is_broken(const Force *force, uint64_t shown, size_t inner, unsigned outputs) {
    const Gadget *gadget = force->gadget;
    const size_t inputs = power(gadget->size, gadget->inputs);
    uint64_t *hashes = distributions(gadget, shown, inputs);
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
        return (size_t)__builtin_popcount((needs[0] | needs[1]) & ~outputs) > inner;
    const size_t allowed =
        inner + (force->condition == NOTION_NI ? (size_t)__builtin_popcount(outputs) : 0);
    return (size_t)__builtin_popcount(needs[0]) > allowed ||
           (size_t)__builtin_popcount(needs[1]) > allowed;
}

// Probes are numbered: the gates, and then the outputs.
static bool some_set_breaks(const Force *force, size_t first, size_t more, uint64_t shown,
                            size_t inner, unsigned outputs) {
    const Gadget *gadget = force->gadget;
    if (!more) return is_broken(force, shown, inner, outputs);
    for (size_t probe = first; probe < gadget->count + gadget->shares; probe++) {
        const bool is_output = probe >= gadget->count;
        if (!is_output && !(force->used >> probe & 1)) continue;
        const uint64_t own = is_output ? (uint64_t)1 << gadget->outputs[probe - gadget->count]
                             : force->glitches ? gadget->gates[probe].read_before_storing
                                               : (uint64_t)1 << probe;
        if (some_set_breaks(force, probe + 1, more - 1, shown | own, inner + !is_output,
                            outputs | (is_output ? 1U << (probe - gadget->count) : 0)))
            return true;
    }
    return false;
}

size_t fewest_breaking_probes(const Gadget *gadget, Notion condition, bool glitches, size_t most) {
    Force force = {gadget, condition, glitches, 0};
    for (size_t i = gadget->inputs; i < gadget->count; i++)
        force.used |= (uint64_t)1 << i | gadget->gates[i].read_before_storing;
    for (size_t size = 1; size <= most && size <= MOST_PROBES; size++)
        if (some_set_breaks(&force, 0, size, 0, 0, 0)) return size;
    return 0;
}
