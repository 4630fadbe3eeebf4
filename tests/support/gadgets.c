// A gadget is drawn as sums of terms that are stored in registers or wires, most of them masked, so
// that both secure and broken ones are common.
#include "base/hash.h"
#include "base/text.h"
#include "tests/support/gadget_parts.h"
#include <string.h>

size_t add_gate(Gadget *gadget, Gate gate) {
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
    if (gate->is_stored) return number;
    const bool is_wire = !random_choice(gadget->generator, 8);
    text_printf(&gadget->body, "  %s t%zu: Z := %s;\n", is_wire ? "wire" : "hid", number,
                gate->text);
    gate->text = string_format(gadget->generator->arena, "t%zu", number);
    gate->is_stored = true;
    if (!is_wire) gate->reads = (uint64_t)1 << number;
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

Gadget *gadget_new(Generator *generator, TestRing ring, size_t shares, size_t inputs,
                   size_t masks) {
    Gadget *gadget = NEW(generator->arena, Gadget);
    *gadget = (Gadget){generator,
                       ring,
                       ring == RING_BITS       ? 2
                       : ring == RING_OF_THREE ? 3
                                               : 4,
                       shares,
                       inputs,
                       masks,
                       .body.arena = generator->arena};
    for (size_t i = 0; i < inputs + masks; i++) {
        const char *name =
            i < inputs ? string_format(generator->arena, "%c[%zu]", "ab"[i / shares], i % shares)
                       : string_format(generator->arena, "r%zu", i);
        add_gate(gadget, (Gate){i < inputs ? NODE_SHARE_OF_INPUT : NODE_MASK,
                                .reads = (uint64_t)1 << i, .text = name, .is_stored = true});
    }
    return gadget;
}

// A share that nothing reads is no wire.
static void add_probes(Gadget *gadget) {
    uint64_t used = 0;
    for (size_t i = gadget->inputs; i < gadget->count; i++)
        used |= (uint64_t)1 << i | gadget->gates[i].read_before_storing;
    for (Model model = 0; model < MODEL_COUNT; model++) {
        Arena *arena = gadget->generator->arena;
        for (size_t i = 0; i < gadget->count; i++)
            if (used >> i & 1)
                PUSH(arena, gadget->probes[model],
                     (Tapping){model & MODEL_GLITCHES ? gadget->gates[i].read_before_storing
                                                      : (uint64_t)1 << i});
        for (size_t i = 0; i < gadget->shares; i++) {
            const uint64_t value = (uint64_t)1 << gadget->outputs[i];
            PUSH(arena, gadget->probes[model], (Tapping){value, 1U << i});
            if (model & MODEL_TRANSITIONS)
                PUSH(arena, gadget->probes[model], (Tapping){value, 0, 1U << i});
        }
    }
}

// Overwrites one register and one wire, which nothing reads, with some of the values that are
// stored.
static void add_spills(Gadget *gadget) {
    text_add(&gadget->body, "  hid spill: Z := 0; wire bus: Z := 0;\n");
    for (int is_wire = 0; is_wire < 2; is_wire++) {
        uint64_t old_value = 0, old_reads = 0;
        for (size_t i = gadget->inputs; i < gadget->count; i++) {
            const Gate *gate = &gadget->gates[i];
            if (!gate->is_stored || random_choice(gadget->generator, 4)) continue;
            const uint64_t value = (uint64_t)1 << i, reads = is_wire ? gate->reads : value;
            text_printf(&gadget->body, "  %s := %s;\n", is_wire ? "bus" : "spill", gate->text);
            PUSH(gadget->generator->arena, gadget->probes[MODEL_TRANSITIONS],
                 (Tapping){old_value | value});
            PUSH(gadget->generator->arena, gadget->probes[MODEL_ROBUST],
                 (Tapping){old_reads | reads});
            old_value = value;
            old_reads = reads;
        }
    }
}

const Gadget *random_gadget(Generator *generator) {
    const TestRing ring =
        random_choice(generator, 2) ? RING_BITS : (TestRing)(1 + random_choice(generator, 3));
    const size_t shares = 2 + random_choice(generator, 2),
                 rows = ring != RING_BITS && shares > 2 ? 1 : 1 + random_choice(generator, 2);
    Gadget *gadget = gadget_new(generator, ring, shares, shares * rows,
                                1 + random_choice(generator, ring != RING_BITS ? 2 : 4));
    for (size_t i = gadget->inputs; i < gadget->count; i++)
        text_printf(&gadget->body, "  hid %s: Z;\n", gadget->gates[i].text);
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
    add_probes(gadget);
    add_spills(gadget);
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
                         "%stype Z = %s; const N = %zu; hid x, y, a[N], b[N], c[N]: Z;\nproc "
                         "Work(var c, a, b) {\n%s}\nproc Gadget { Work(c, a, b) }\n"
                         "proc Masked { hid u[N], v[N], w[N]: Z := 0; << %s(u) := x; %s(v) := y "
                         ">>; Work(w, u, v) }\n",
                         gadget->declarations ? gadget->declarations : "",
                         gadget->size == 2   ? "bool"
                         : gadget->size == 3 ? "0..2"
                                             : "0..3",
                         gadget->shares, text_string(&gadget->body), sum, sum);
}
