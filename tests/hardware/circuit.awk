# Writes a seeded random circuit that has every clocked flip-flop and every gate of Yosys's library, as
# circuit.v, and a bench for Icarus, as bench.v. The bench prints its cycles as statements of a .sp program,
# which sets `wrong` if some net differs from Icarus's. Its inputs are those of the bench if `same` is true.
#   awk -v seed=1 -v edge=P -v cycles=20 -f circuit.awk

function pick(count) { state = state * 16807 % 2147483647; return int(state / 7) % count }

# Adds the flip-flops whose names go on from `name` with one letter for each of `letters`: a pin's polarity,
# or for v the value on reset.
function spell(name, letters, pins,    choices, i) {
    if (letters == "") { flops[flop_count++] = name "_ " pins; return }
    choices = letters ~ /^v/ ? "01" : "PN"
    for (i = 1; i <= 2; i++) spell(name substr(choices, i, 1), substr(letters, 2), pins)
}

function polarity(type, position) { return substr(type, index(type, "_") + position, 1) }

# Yosys's models act on the edges of an asynchronous control, where hardware acts on its level. So that the
# two agree, such a control is an input, what it loads is constant, and a set never outlasts a reset.
function control(type, position, bit) { return (polarity(type, position) == "P" ? "high" : "low") "[" bit "]" }

function source(type, pin, known) {
    if (type ~ /DFF/ && pin == "C") return polarity(type, 1) == edge ? "clk" : "other_clk"
    if (pin == "AD") return "1'b" pick(2)
    if (type ~ /^DFFSR/ && pin ~ /[SR]/) return pin == "S" ? control(type, 2, 0) : control(type, 3, 1)
    if (type ~ /^(AL)?DFF/ && pin ~ /[RL]/) return control(type, 2, pick(CONTROLS))
    return pick(3) ? "n[" pick(known) "]" : "data[" pick(DATA) "]"
}

function place(cell, output, number, known,    pins, count, i, text) {
    count = split(cell, pins, " ")
    for (i = 2; i <= count; i++) text = text "." pins[i] "(" source(pins[1], pins[i], known) "), "
    printf "  \\$_%s cell%d (%s.%s(n[%d]));\n", pins[1], number, text, output, number > "circuit.v"
}

function write_circuit(    i, init) {
    for (i = 0; i < nets; i++) init = (i < flop_count ? start[i] = pick(2) : "x") init
    printf "module circuit(input clk, input [%d:0] data, input [%d:0] high, low,\n", DATA - 1, CONTROLS - 1 > "circuit.v"
    printf "  (* init = %d'b%s *) output [%d:0] n);\n", nets, init, nets - 1 > "circuit.v"
    print "  wire other_clk; \\$_NOT_ inverter (.A(clk), .Y(other_clk));" > "circuit.v"
    for (i = 0; i < flop_count; i++) place(flops[i], "Q", i, nets)
    for (; i < nets; i++) place(gates[1 + i % gate_count], "Y", i, i)
    print "endmodule" > "circuit.v"
}

function say(text) { print text > "bench.v" }

function write_bench(    i, high) {
    say("module bench; reg clk = " (edge == "N") "; reg [" DATA - 1 ":0] data = 0; reg [" CONTROLS - 1 ":0] high = 0;")
    say("  wire [" nets - 1 ":0] n; circuit u(clk, data, high, ~high, n);\n  initial begin #1;")
    for (i = 0; i < flop_count; i++) say("    u.cell" i ".Q = " start[i] ";")
    for (i = 0; i < cycles; i++) {
        high = i == 0 || high % 4 == 3 || pick(2) ? 0 : pick(2 ^ CONTROLS)
        say("    data = " pick(2 ^ DATA) "; high = " high "; #1;")
        say("    $display(\"u(data: %0d * same, high: %0d * same, low: %0d * same);\", data, high, ~high);")
        say("    $display(\"wrong := wrong or u.n != 0x%h;\", n);")
        say("    clk = ~clk; #1; clk = ~clk; #1;")
    }
    say("  end\nendmodule")
}

BEGIN {
    DATA = 8; CONTROLS = 4; state = 12345 + 7919 * seed; flop_count = 0
    gate_count = split("BUF_ A,NOT_ A,AND_ A B,NAND_ A B,ANDNOT_ A B,OR_ A B,NOR_ A B,ORNOT_ A B,XOR_ A B," \
        "XNOR_ A B,MUX_ A B S,NMUX_ A B S,AOI3_ A B C,OAI3_ A B C,AOI4_ A B C D,OAI4_ A B C D,MUX4_ A B C D S T," \
        "MUX8_ A B C D E F G H S T U,MUX16_ A B C D E F G H I J K L M N O P S T U V", gates, ",")
    spell("DFF_", "C", "C D"); spell("DFFE_", "CE", "C D E")
    spell("DFF_", "CRv", "C D R"); spell("DFFE_", "CRvE", "C D R E")
    spell("SDFF_", "CRv", "C D R"); spell("SDFFE_", "CRvE", "C D R E"); spell("SDFFCE_", "CRvE", "C D R E")
    spell("DFFSR_", "CSR", "C D S R"); spell("DFFSRE_", "CSRE", "C D S R E")
    spell("ALDFF_", "CL", "C D L AD"); spell("ALDFFE_", "CLE", "C D L AD E")
    nets = flop_count + 5 * gate_count
    write_circuit()
    write_bench()
}
