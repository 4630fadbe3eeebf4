// Yosys's library of single-bit cells, as nets. A compound gate or a flip-flop gets inner nets,
// which no probe can reach. For any other cell, this says which command would have removed it.
#include <string.h>

#include "sem/data/draft.h"

enum { MOST_PINS = 20 };

typedef struct {
    Draft *draft;
    const Part *part;
    Datum connections;
} Placing;

// A gate's function is written with each operator before its operands, in which a letter is a pin:
// `!` inverts, and `?` takes the select first.
typedef struct {
    const char *type, *function;
} GateCell;

static const GateCell gates[] = {
    {"$_XOR_", "^AB"},
    {"$_AND_", "&AB"},
    {"$_NOT_", "!A"},
    {"$_OR_", "|AB"},
    {"$_MUX_", "?SAB"},
    {"$_BUF_", "A"},
    {"$_XNOR_", "!^AB"},
    {"$_NAND_", "!&AB"},
    {"$_NOR_", "!|AB"},
    {"$_ANDNOT_", "&A!B"},
    {"$_ORNOT_", "|A!B"},
    {"$_NMUX_", "!?SAB"},
    {"$_AOI3_", "!|&ABC"},
    {"$_OAI3_", "!&|ABC"},
    {"$_AOI4_", "!|&AB&CD"},
    {"$_OAI4_", "!&|AB|CD"},
    {"$_MUX4_", "?T?SAB?SCD"},
    {"$_MUX8_", "?U?T?SAB?SCD?T?SEF?SGH"},
    {"$_MUX16_", "?V?U?T?SAB?SCD?T?SEF?SGH?U?T?SIJ?SKL?T?SMN?SOP"},
};

// A flip-flop's type ends in one letter for each of `letters`: the polarity of that pin, or for `v`
// the value on reset. In the functions `Q` is what it holds, `v` that value, and `a` the pin AD.
typedef struct {
    const char *family, *letters;
    const char *output, *next;
} FlipFlopCell;

static const FlipFlopCell flip_flops[] = {
    {"$_DFF_", "C", "Q", "D"},
    {"$_DFFE_", "CE", "Q", "?EQD"},
    {"$_DFF_", "CRv", "?RQv", "?RDv"},
    {"$_DFFE_", "CRvE", "?RQv", "?R?EQDv"},
    {"$_SDFF_", "CRv", "Q", "?RDv"},
    {"$_SDFFE_", "CRvE", "Q", "?R?EQDv"},
    {"$_SDFFCE_", "CRvE", "Q", "?EQ?RDv"},
    {"$_DFFSR_", "CSR", "&!R|SQ", "&!R|SD"},
    {"$_DFFSRE_", "CSRE", "&!R|SQ", "&!R|S?EQD"},
    {"$_ALDFF_", "CL", "?LQa", "?LDa"},
    {"$_ALDFFE_", "CLE", "?LQa", "?L?EQDa"},
    {"$_FF", "", "Q", "D"},
};

static bool find_pin(const Placing *placing, const char *pin, Datum *bit) {
    Members bits = {datum_member(placing->connections, pin)};
    const bool has_bit = datum_is_array(bits.whole) && datum_next(&bits);
    *bit = bits.value;
    return (has_bit && !datum_next(&bits)) ||
           refuse_at(placing->draft, placing->part->key, "%s does not have one bit at its pin %s",
                     part_label(placing->draft, placing->part), pin);
}

// The lead for each letter of a function.
typedef struct {
    char letters[MOST_PINS + 1];
    Lead leads[MOST_PINS];
} Pins;

static Lead *add_pin(Pins *pins, char letter, Lead lead) {
    const size_t count = strlen(pins->letters);
    assert(count < MOST_PINS);
    pins->letters[count] = letter;
    pins->leads[count] = lead;
    return &pins->leads[count];
}

static Lead *pin_lead(Pins *pins, char letter) {
    return &pins->leads[strchr(pins->letters, letter) - pins->letters];
}

static bool read_pins(const Placing *placing, const char *function, Pins *pins) {
    for (const char *at = function; *at; at++) {
        if (strchr("!&|^?", *at) || strchr(pins->letters, *at)) continue;
        Datum bit = NULL;
        if (!find_pin(placing, *at == 'a' ? "AD" : (char[]){*at, 0}, &bit) ||
            !read_bit(placing->draft, placing->part, bit, add_pin(pins, *at, LEAD_LOW)))
            return false;
    }
    return true;
}

static Lead next_lead(const Placing *placing, Pins *pins, const char **function);

// These two take their part off the front of the function.
static Net next_net(const Placing *placing, Pins *pins, const char **function) {
    static const char operators[] = "&|^?";
    static const NetKind kinds[] = {NET_AND, NET_OR, NET_XOR, NET_MUX};
    Net net = {NET_BUFFER, .inverts = **function == '!'};
    *function += net.inverts;
    const char *found = strchr(operators, **function);
    if (found) net.kind = kinds[found - operators];
    *function += found != NULL;
    for (size_t i = 0; i < net_fan_in(&net); i++)
        net.operands[i] = next_lead(placing, pins, function);
    return net;
}

static Lead next_lead(const Placing *placing, Pins *pins, const char **function) {
    if (strchr("&|^?", **function))
        return add_inner_net(placing->draft, placing->part, next_net(placing, pins, function));
    const char letter = *(*function)++;
    return letter == '!' ? next_lead(placing, pins, function) ^ 1 : *pin_lead(pins, letter);
}

static bool add_gate(const Placing *placing, const char *function) {
    Pins pins = {{0}};
    Datum output = NULL;
    Lead driven = LEAD_LOW;
    return read_pins(placing, function, &pins) && find_pin(placing, "Y", &output) &&
           drive_bit(placing->draft, placing->part, output, next_net(placing, &pins, &function),
                     &driven);
}

static bool is_of_kind(const char *type, const FlipFlopCell *kind) {
    const size_t start = strlen(kind->family);
    if (strncmp(type, kind->family, start) != 0) return false;
    for (size_t i = 0; kind->letters[i]; i++)
        if (!type[start + i] || !strchr(kind->letters[i] == 'v' ? "01" : "PN", type[start + i]))
            return false;
    return !strcmp(type + start + strlen(kind->letters), "_");
}

static bool read_controls(const Placing *placing, const FlipFlopCell *kind, Pins *pins) {
    const char *settings = placing->part->type + strlen(kind->family);
    add_pin(pins, 'v', LEAD_LOW);
    if (!read_pins(placing, kind->letters, pins)) return false;
    for (size_t i = 0; kind->letters[i]; i++)
        *pin_lead(pins, kind->letters[i]) ^= settings[i] == 'N' || settings[i] == '1';
    if (*kind->letters)
        PUSH(placing->draft->scratch, placing->draft->clock_pins,
             (ClockPin){*pin_lead(pins, 'C'), placing->part});
    return true;
}

// A reset that does not wait for the clock is logic between the register and its output.
static bool add_flip_flop(const Placing *placing, const FlipFlopCell *kind) {
    Draft *draft = placing->draft;
    Pins pins = {{0}};
    Lead *state = add_pin(&pins, 'Q', LEAD_LOW), driven = LEAD_LOW;
    Datum output = NULL;
    if (!read_controls(placing, kind, &pins) || !read_pins(placing, kind->next, &pins) ||
        !find_pin(placing, "Q", &output))
        return false;
    const char *function = kind->output, *next = kind->next;
    const bool is_direct = !strcmp(function, "Q");
    Net net = {NET_REGISTER};
    if (!is_direct) {
        *state = add_inner_net(draft, placing->part, net);
        net = next_net(placing, &pins, &function);
    }
    if (!drive_bit(draft, placing->part, output, net, &driven)) return false;
    if (is_direct) *state = driven;
    draft->design->has_inner_logic |= strchr(next, 'E') || (is_direct && strchr(next, 'R'));
    const Lead following = next_lead(placing, &pins, &next);
    draft->nets.items[lead_net(*state)].net.operands[0] = following;
    draft->nets.items[lead_net(driven)].state = lead_net(*state);
    return true;
}

static bool starts_with_any(const char *type, const char *const *prefixes) {
    while (*prefixes && strncmp(type, *prefixes, strlen(*prefixes)) != 0) prefixes++;
    return *prefixes != NULL;
}

#define STARTS_WITH(type, ...) starts_with_any(type, (const char *[]){__VA_ARGS__, NULL})

static const char *advice_on_module(const Draft *draft, const char *type) {
    Members modules = {draft->modules};
    while (datum_next(&modules))
        if (!strcmp(datum_text(draft->scratch, modules.key), type) &&
            !datum_member(datum_member(modules.value, "attributes"), "blackbox"))
            return "is an instance of another module; run 'flatten' in Yosys, after 'setattr -mod "
                   "-unset keep_hierarchy; setattr -unset keep_hierarchy' if it is to be kept";
    return "has no known function; give Yosys its module, or its cell library with 'read_liberty "
           "-ignore_miss_func' and without '-lib', and then run 'flatten'";
}

static const char *advice_on(const Draft *draft, const char *type) {
    if (STARTS_WITH(type, "$_DLATCH", "$_SR_", "$dlatch", "$adlatch", "$sr"))
        return "is a latch, and only flip-flops have clock cycles; assign its output on every "
               "path, or make it a register";
    if (STARTS_WITH(type, "$_TBUF_", "$tribuf"))
        return "can leave its net undriven; run 'tribuf -logic' in Yosys, before 'techmap'";
    if (STARTS_WITH(type, "$mem")) return "is a memory; run 'memory' in Yosys, before 'techmap'";
    if (STARTS_WITH(type, "$fsm")) return "is a state machine; run 'fsm_map' in Yosys";
    if (STARTS_WITH(type, "$any", "$all", "$initstate"))
        return "is for formal verification, and no hardware; read the Verilog without '-formal'";
    if (STARTS_WITH(type, "$_")) return "is not in the library of single-bit cells that spc knows";
    if (STARTS_WITH(type, "$") && !STARTS_WITH(type, "$paramod", "$abstract"))
        return "works on whole words; run 'techmap' in Yosys";
    return advice_on_module(draft, type);
}

// Notes and checks for other tools, which drive nothing.
static bool is_remark(const char *type) {
    static const char *const remarks[] = {"$scopeinfo", "$print",    "$check",   "$assert",
                                          "$assume",    "$cover",    "$live",    "$fair",
                                          "$specify2",  "$specify3", "$specrule"};
    for (size_t i = 0; i < COUNT_OF(remarks); i++)
        if (!strcmp(type, remarks[i])) return true;
    return false;
}

bool add_cell(Draft *draft, Datum key, Datum cell) {
    Part *part = NEW(draft->scratch, Part);
    *part = (Part){key, datum_text(draft->arena, datum_member(cell, "type")),
                   verilog_place(draft, datum_member(cell, "attributes"))};
    if (!part->type)
        return refuse_at(draft, key, "the cell '%s' has no type", datum_text(draft->scratch, key));
    const Placing placing = {draft, part, datum_member(cell, "connections")};
    for (size_t i = 0; i < COUNT_OF(gates); i++)
        if (!strcmp(part->type, gates[i].type)) return add_gate(&placing, gates[i].function);
    for (size_t i = 0; i < COUNT_OF(flip_flops); i++)
        if (is_of_kind(part->type, &flip_flops[i])) return add_flip_flop(&placing, &flip_flops[i]);
    return is_remark(part->type) ||
           refuse_at(draft, key, "%s %s", part_label(draft, part), advice_on(draft, part->type));
}
