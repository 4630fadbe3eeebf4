// A netlist is drawn as a domain-oriented product with slips, and its test bench as a few cycles
// that may swap or repeat the shares. Each cycle is then unrolled into the gates of a gadget.
#include <stdio.h>

#include "tests/support/gadget_parts.h"
#include "tests/support/harness.h"

enum { MOST_NETS = 40, CYCLES = 3, CLOCK = 1000 };
typedef enum {
    PART_SHARE,
    PART_MASK,
    PART_CONTROL,
    PART_XOR,
    PART_AND,
    PART_MUX,
    PART_REGISTER
} PartKind;

// A mux takes its second operand, and a register with an enable its operand, when the control is 1.
typedef struct {
    PartKind kind;
    size_t operands[2];
    bool has_enable;
    uint64_t sources; // nets
} Part;

typedef struct {
    Gadget *gadget;
    Part nets[MOST_NETS];
    size_t count, control, masks, outputs[MOST_SHARES];
    size_t zero, gates[CYCLES][MOST_NETS]; // of the gadget
} Bench;

static size_t choose(const Bench *bench, size_t count) {
    return random_choice(bench->gadget->generator, count);
}

static size_t add_net(Bench *bench, Part part) {
    ck_assert_uint_lt(bench->count, MOST_NETS);
    const bool is_gate = part.kind == PART_XOR || part.kind == PART_AND || part.kind == PART_MUX;
    part.sources =
        is_gate ? bench->nets[part.operands[0]].sources | bench->nets[part.operands[1]].sources
                : (uint64_t)1 << bench->count;
    bench->nets[bench->count] = part;
    return bench->count++;
}

static size_t mostly_stored(Bench *bench, size_t net) {
    return choose(bench, 6) ? add_net(bench, (Part){PART_REGISTER, {net}, !choose(bench, 4)}) : net;
}

static size_t random_term(Bench *bench, size_t share) {
    const size_t inputs = bench->gadget->inputs, other = choose(bench, inputs),
                 mask = inputs + choose(bench, bench->masks);
    switch (choose(bench, 8)) {
    case 0: return mostly_stored(bench, add_net(bench, (Part){PART_MUX, {share, other}}));
    case 1:
        return add_net(
            bench,
            (Part){PART_AND,
                   {share, mostly_stored(bench, add_net(bench, (Part){PART_XOR, {other, mask}}))}});
    case 2:
    case 3:
        return mostly_stored(
            bench,
            add_net(bench,
                    (Part){PART_XOR, {add_net(bench, (Part){PART_AND, {share, other}}), mask}}));
    default: return mostly_stored(bench, add_net(bench, (Part){PART_XOR, {share, mask}}));
    }
}

static void draw_design(Bench *bench) {
    for (size_t i = 0; i < bench->gadget->inputs + bench->masks; i++)
        add_net(bench, (Part){i < bench->gadget->inputs ? PART_SHARE : PART_MASK});
    bench->control = add_net(bench, (Part){PART_CONTROL});
    for (size_t share = 0; share < bench->gadget->shares; share++) {
        size_t sum = random_term(bench, share);
        if (choose(bench, 2))
            sum = add_net(bench, (Part){PART_XOR, {sum, mostly_stored(bench, share)}});
        bench->outputs[share] = choose(bench, 2) ? mostly_stored(bench, sum) : sum;
    }
}

static void write_cell(FILE *file, const Bench *bench, size_t net) {
    const Part *part = &bench->nets[net];
    const size_t a = part->operands[0] + 2, b = part->operands[1] + 2, control = bench->control + 2;
    fprintf(file, "%s\"g%zu\": {\"type\": ", net == bench->control + 1 ? "" : ",", net);
    if (part->kind == PART_REGISTER)
        fprintf(
            file,
            "\"%s\", \"connections\": {\"C\": [%d], \"D\": [%zu], \"E\": [%zu], \"Q\": [%zu]}}\n",
            part->has_enable ? "$_DFFE_PP_" : "$_DFF_P_", CLOCK, a, control, net + 2);
    else
        fprintf(
            file,
            "\"%s\", \"connections\": {\"A\": [%zu], \"B\": [%zu], \"S\": [%zu], \"Y\": [%zu]}}\n",
            part->kind == PART_XOR   ? "$_XOR_"
            : part->kind == PART_AND ? "$_AND_"
                                     : "$_MUX_",
            a, b, control, net + 2);
}

static void write_design(const Bench *bench, const char *path) {
    FILE *file = fopen(path, "w");
    ck_assert(file);
    fprintf(file, "{\"modules\": {\"top\": {\"ports\": {");
    for (size_t i = 0; i <= bench->control; i++)
        fprintf(file, "\"p%zu\": {\"direction\": \"input\", \"bits\": [%zu]},\n", i, i + 2);
    fprintf(file,
            "\"clk\": {\"direction\": \"input\", \"bits\": [%d]}, \"z\": {\"direction\": "
            "\"output\", \"bits\": [",
            CLOCK);
    for (size_t i = 0; i < bench->gadget->shares; i++)
        fprintf(file, "%s%zu", i ? ", " : "", bench->outputs[i] + 2);
    fprintf(file,
            "]}},\n\"cells\": {\"tick\": {\"type\": \"$_DFF_P_\", \"connections\": {\"C\": [%d], "
            "\"D\": [\"0\"], \"Q\": [%d]}},\n",
            CLOCK, CLOCK + 1);
    for (size_t net = bench->control + 1; net < bench->count; net++) write_cell(file, bench, net);
    fprintf(file, "}, \"netnames\": {\"all\": {\"attributes\": {\"init\": 0}, \"bits\": [%d",
            CLOCK + 1);
    for (size_t net = 0; net < bench->count; net++) fprintf(file, ", %zu", net + 2);
    fprintf(file, "]}}}}}\n");
    ck_assert(!fclose(file));
}

// The first cycle has the shares. A later one has them again, or the next ones along, or zeros.
static bool drive_inputs(Bench *bench, size_t cycle) {
    Gadget *gadget = bench->gadget;
    const size_t manner = cycle ? choose(bench, 8) : 0, shares = gadget->shares;
    const bool control = choose(bench, 3);
    text_add(&gadget->body, "  u(");
    for (size_t i = 0; i < bench->control; i++) {
        const size_t gate = i >= gadget->inputs
                                ? (cycle + 1 < CYCLES ? i + cycle * bench->masks : bench->zero)
                            : manner > 2 ? bench->zero
                                         : i - i % shares + (i + (manner == 1)) % shares;
        bench->gates[cycle][i] = gate;
        text_printf(&gadget->body, "p%zu: %s, ", i,
                    gate == bench->zero  ? "0"
                    : i < gadget->inputs ? gadget->gates[gate].text
                                         : "uniform(bool)");
    }
    text_printf(&gadget->body, "p%zu: %d);\n", bench->control, control);
    bench->gates[cycle][bench->control] = bench->zero;
    return control;
}

static void unroll_cycle(Bench *bench, size_t cycle, const bool controls[CYCLES]) {
    size_t *gates = bench->gates[cycle];
    for (size_t net = bench->control + 1; net < bench->count; net++) {
        const Part *part = &bench->nets[net];
        const size_t a = gates[part->operands[0]], b = gates[part->operands[1]];
        if (part->kind == PART_REGISTER)
            gates[net] = !cycle ? bench->zero
                                : bench->gates[cycle - 1][part->has_enable && !controls[cycle - 1]
                                                              ? net
                                                              : part->operands[0]];
        else if (part->kind == PART_MUX)
            gates[net] = controls[cycle] ? b : a;
        else
            gates[net] = add_gate(bench->gadget,
                                  (Gate){part->kind == PART_XOR ? NODE_SUM : NODE_TIMES, a, b});
    }
}

static uint64_t sight_of(const Bench *bench, Model model, size_t cycle, size_t net) {
    uint64_t shown = cycle && model & MODEL_TRANSITIONS
                         ? sight_of(bench, model & MODEL_GLITCHES, cycle - 1, net)
                         : 0;
    for (size_t other = 0; other < bench->count; other++)
        if (model & MODEL_GLITCHES ? bench->nets[net].sources >> other & 1 : other == net)
            shown |= (uint64_t)1 << bench->gates[cycle][other];
    return shown & ~((uint64_t)1 << bench->zero);
}

// Many nets show the same, and one of them will do.
static void add_probes(const Bench *bench, Model model) {
    Gadget *gadget = bench->gadget;
    for (size_t at = 0; at < CYCLES * bench->count; at++) {
        const uint64_t shown = sight_of(bench, model, at / bench->count, at % bench->count);
        bool is_new = shown != 0;
        for (size_t i = 0; i < gadget->probes[model].count; i++)
            is_new &= gadget->probes[model].items[i].shown != shown;
        if (is_new) PUSH(gadget->generator->arena, gadget->probes[model], (Tapping){shown});
    }
    for (size_t i = 0; i < gadget->shares; i++)
        PUSH(gadget->generator->arena, gadget->probes[model],
             (Tapping){sight_of(bench, model, CYCLES - 1, bench->outputs[i]), 1U << i});
}

const Gadget *random_bench(Generator *generator, const char *path) {
    const size_t shares = 2 + !random_choice(generator, 3), masks = 1 + random_choice(generator, 2),
                 inputs = shares * (shares > 2 ? 1 : 1 + random_choice(generator, 2));
    Bench bench = {gadget_new(generator, RING_BITS, shares, inputs, masks * (CYCLES - 1)),
                   .masks = masks};
    Gadget *gadget = bench.gadget;
    bench.zero = add_gate(gadget, (Gate){NODE_SUM, 0, 0});
    draw_design(&bench);
    write_design(&bench, path);
    gadget->declarations = string_format(generator->arena, "const Top = netlist(\"%s\");\n", path);
    text_add(&gadget->body, "  hid u: Top;\n");
    bool controls[CYCLES];
    for (size_t cycle = 0; cycle < CYCLES; cycle++) {
        controls[cycle] = drive_inputs(&bench, cycle);
        unroll_cycle(&bench, cycle, controls);
    }
    text_add(&gadget->body, "  c := u.z[0..N-1]\n");
    for (size_t i = 0; i < shares; i++)
        gadget->outputs[i] = bench.gates[CYCLES - 1][bench.outputs[i]];
    for (Model model = 0; model < MODEL_COUNT; model++) add_probes(&bench, model);
    run_all(gadget);
    return gadget;
}
