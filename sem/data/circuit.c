// Reads a line at a time: some numbers, and on a gate's line its name. No count in the header is
// trusted before it has been held against the limits. OR and MUX are built from the other gates, on
// wires after the file's own; the outputs are then copied, so that they are still the last.
#include "sem/data/circuit.h"

#include <ctype.h>
#include <string.h>

#include "base/budget.h"
#include "base/limits.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    const Source *source;
    uint32_t at;
    Span line;
    SizeVector numbers;
    const char *name;
    size_t name_length; // of the current line
    bool *is_set;       // for each wire
    size_t extra_wires;
    Circuit *circuit;
} CircuitReader;

static bool refuse(const CircuitReader *reader, const char *problem) {
    diagnose(reader->diagnostics, SEVERITY_ERROR, reader->line, "%s", problem);
    return false;
}

// Returns false at the end of the file. Whatever follows the numbers is the name.
static bool next_line(CircuitReader *reader) {
    const char *text = reader->source->text;
    const uint32_t first = reader->at + (uint32_t)strspn(text + reader->at, " \t\n");
    if (first >= reader->source->length) return false;
    reader->line = span_line((Span){reader->source, first, first});
    reader->at = reader->line.end;
    reader->numbers.count = 0;
    const char *at = text + first, *end = text + reader->line.end;
    for (; isdigit((unsigned char)*at); at += strspn(at, " \t")) {
        size_t number = 0;
        for (; isdigit((unsigned char)*at); at++)
            number = number > UINT32_MAX ? number : number * 10 + (size_t)(*at - '0');
        PUSH(reader->arena, reader->numbers, number);
    }
    while (end > at && (end[-1] == ' ' || end[-1] == '\t')) end--;
    reader->name = at;
    reader->name_length = (size_t)(end - at);
    budget_tick(8);
    return true;
}

static bool take_widths(CircuitReader *reader, size_t first, size_t end, SizeVector *widths) {
    size_t total = 0;
    for (size_t i = first; i < end; i++) {
        total += reader->numbers.items[i];
        PUSH(reader->arena, *widths, reader->numbers.items[i]);
    }
    return total <= reader->circuit->wires ||
           refuse(reader, "these widths add up to more than the number of wires");
}

static bool take_counted_widths(CircuitReader *reader, SizeVector *widths) {
    if (!next_line(reader) || reader->name_length ||
        reader->numbers.items[0] != reader->numbers.count - 1)
        return refuse(reader, "expected a count, and then as many widths");
    return take_widths(reader, 1, reader->numbers.count, widths);
}

// The older format has a gate where the newer has the outputs' widths. It may have just one input.
static bool read_widths(CircuitReader *reader) {
    CircuitReader ahead = *reader;
    ahead.numbers = (SizeVector){0};
    const size_t count = next_line(&ahead) && !ahead.name_length ? ahead.numbers.count : 0;
    const bool has_more = next_line(&ahead);
    if ((count != 3 && (count != 2 || !has_more)) || (has_more && !ahead.name_length))
        return take_counted_widths(reader, &reader->circuit->inputs) &&
               take_counted_widths(reader, &reader->circuit->outputs);
    return next_line(reader) && take_widths(reader, 0, count - 1, &reader->circuit->inputs) &&
           take_widths(reader, count - 1, count, &reader->circuit->outputs);
}

static bool check_wire(const CircuitReader *reader, size_t wire, bool is_read) {
    if (wire >= reader->circuit->wires)
        return refuse(reader, string_format(reader->arena,
                                            "wire %zu is beyond the %zu that the header declares",
                                            wire, reader->circuit->wires));
    return !is_read || reader->is_set[wire] ||
           refuse(reader, string_format(reader->arena, "wire %zu is read before it is set", wire));
}

static bool add_gates(CircuitReader *reader, GateKind kind, size_t arity, size_t count) {
    const size_t *wires = reader->numbers.items + 2;
    for (size_t i = 0; i < arity * count; i++)
        if (kind == GATE_CONSTANT ? wires[i] > 1 && !refuse(reader, "a constant is 0 or 1")
                                  : !check_wire(reader, wires[i], true))
            return false;
    for (size_t i = 0; i < count; i++) {
        const Gate gate = {kind, wires[i], wires[(arity - 1) * count + i],
                           wires[arity * count + i]};
        if (!check_wire(reader, gate.out, false)) return false;
        for (size_t later = i + 1; reader->is_set[gate.out] && later < count; later++)
            if (wires[later] == gate.out || wires[count + later] == gate.out)
                return refuse(reader, "this gate sets a wire that it also reads");
        reader->is_set[gate.out] = true;
        PUSH(reader->arena, reader->circuit->gates, gate);
    }
    return true;
}

static size_t add_inner_gate(CircuitReader *reader, GateKind kind, size_t left, size_t right) {
    const size_t out = reader->circuit->wires + reader->extra_wires++;
    PUSH(reader->arena, reader->circuit->gates, (Gate){kind, left, right, out});
    return out;
}

// `a b OR` is (a xor b) xor (a and b).
// `a b s MUX` is a if s else b, which is ((a xor b) and s) xor b.
static bool add_compound_gate(CircuitReader *reader, size_t arity) {
    const size_t *wires = reader->numbers.items + 2, out = wires[arity];
    for (size_t i = 0; i <= arity; i++)
        if (!check_wire(reader, wires[i], i < arity)) return false;
    const bool is_mux = arity == 3;
    const size_t differ = add_inner_gate(reader, GATE_XOR, wires[0], wires[1]),
                 product = is_mux ? add_inner_gate(reader, GATE_AND, differ, wires[2])
                                  : add_inner_gate(reader, GATE_AND, wires[0], wires[1]);
    PUSH(reader->arena, reader->circuit->gates,
         (Gate){GATE_XOR, product, is_mux ? wires[1] : differ, out});
    reader->is_set[out] = true;
    return true;
}

static bool read_gate(CircuitReader *reader) {
    static const struct {
        const char *name;
        size_t arity;
        GateKind kind;
        bool is_compound;
    } kinds[] = {{"XOR", 2, GATE_XOR},      {"AND", 2, GATE_AND},       {"INV", 1, GATE_NOT},
                 {"NOT", 1, GATE_NOT},      {"EQW", 1, GATE_COPY},      {"EQ", 1, GATE_CONSTANT},
                 {"OR", 2, GATE_XOR, true}, {"MUX", 3, GATE_XOR, true}, {"MAND", 2, GATE_AND}};
    const SizeVector numbers = reader->numbers;
    if (!reader->name_length) return refuse(reader, "this gate has no name; is the file cut off?");
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        if (strlen(kinds[k].name) != reader->name_length ||
            strncmp(kinds[k].name, reader->name, reader->name_length) != 0)
            continue;
        const size_t count = k + 1 == COUNT_OF(kinds) && numbers.count > 1 ? numbers.items[1] : 1;
        if (!count || numbers.count != 2 + (kinds[k].arity + 1) * count ||
            numbers.items[0] != kinds[k].arity * count || numbers.items[1] != count)
            return refuse(reader,
                          string_format(reader->arena, "the numbers of wires do not fit a gate %s",
                                        kinds[k].name));
        return kinds[k].is_compound ? add_compound_gate(reader, kinds[k].arity)
                                    : add_gates(reader, kinds[k].kind, kinds[k].arity, count);
    }
    return refuse(reader,
                  "unknown gate; the gates are XOR, AND, OR, INV, NOT, MUX, EQW, EQ and MAND");
}

static size_t total_of(SizeVector widths) {
    size_t total = 0;
    for (size_t i = 0; i < widths.count; i++) total += widths.items[i];
    return total;
}

static bool read_gates(CircuitReader *reader, size_t declared) {
    const Circuit *circuit = reader->circuit;
    reader->is_set = NEW_ARRAY(reader->arena, bool, circuit->wires);
    memset(reader->is_set, true, total_of(circuit->inputs));
    for (size_t count = 0; count < declared; count++) {
        if (!next_line(reader))
            return refuse(
                reader,
                string_format(reader->arena,
                              "the file ends after %zu of the %zu gates that the header declares",
                              count, declared));
        if (!read_gate(reader)) return false;
    }
    if (next_line(reader))
        return refuse(reader,
                      string_format(reader->arena, "the header declares only %zu gates", declared));
    for (size_t wire = circuit->wires - total_of(circuit->outputs); wire < circuit->wires; wire++)
        if (!reader->is_set[wire])
            return refuse(reader,
                          string_format(reader->arena, "the output wire %zu is never set", wire));
    return true;
}

static bool refuse_size(const CircuitReader *reader) {
    return refuse(
        reader, string_format(reader->arena,
                              "this circuit is too large: the limit is %d gates, and as many wires",
                              LIMIT_GATES));
}

static bool move_outputs_last(CircuitReader *reader) {
    Circuit *circuit = reader->circuit;
    if (!reader->extra_wires) return true;
    for (size_t wire = circuit->wires - total_of(circuit->outputs); wire < circuit->wires; wire++)
        add_inner_gate(reader, GATE_COPY, wire, wire);
    circuit->wires += reader->extra_wires;
    return circuit->wires <= LIMIT_GATES || refuse_size(reader);
}

bool read_circuit(Arena *arena, Diagnostics *diagnostics, const Source *source, Circuit *circuit) {
    CircuitReader reader = {arena, diagnostics, source, .line = {source, 0, 0}, .circuit = circuit};
    *circuit = (Circuit){0};
    if (!next_line(&reader) || reader.numbers.count != 2 || reader.name_length)
        return refuse(&reader, "expected the numbers of gates and of wires");
    const size_t declared = reader.numbers.items[0];
    circuit->wires = reader.numbers.items[1];
    if (declared > LIMIT_GATES || circuit->wires > LIMIT_GATES) return refuse_size(&reader);
    return read_widths(&reader) && read_gates(&reader, declared) && move_outputs_last(&reader);
}
