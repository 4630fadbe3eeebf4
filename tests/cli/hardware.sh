# Netlists and their test benches, from the designs that are kept in tests/hardware.

DOM='import std.masking; const Dom = netlist("dom.json"); hid a[2], b[2], c[2]: bool; hid x, y, z: bool;'
SHARED='hid a[2], b[2]: bool := false; Mask(a, x); Mask(b, y)'
TWO_CYCLES='hid u: Dom; u(a: a, b: b, r: uniform(bool)); u(a: 0, b: 0, r: 0)'
UNMASKED="$DOM proc Bench { $SHARED; hid u: Dom; u(a: a, b: b, r: 0); u(a: 0, b: 0, r: 0) }"
REGISTER='import std.masking; const Register = netlist("register.json"); hid x, y: bool;'

designs() { cp "$ROOT"/tests/hardware/{dom,hasty,register}.json .; }

# refused_netlist MESSAGE FILTER: the DOM gate is refused once jq has changed its module.
refused_netlist() {
    jq ".modules.dom |= ($2)" "$ROOT/tests/hardware/dom.json" > dom.json
    checks 2 "$DOM check true;"
    complains "$1"
    complains 'dom.json:'
}

test_a_faulty_netlist_is_an_error_with_its_place() {
    local xor='first(.cells[] | select(.type == "$_XOR_"))' flop='first(.cells[] | select(.type == "$_DFF_P_"))'
    refused_netlist "run 'techmap'" "$xor.type = \"\$xor\""
    refused_netlist 'read_liberty' "$xor.type = \"XOR2_X1\""
    refused_netlist "run 'tribuf -logic'" "$xor.type = \"\$_TBUF_\""
    refused_netlist 'does not have one bit at its pin B' "del($xor.connections.B)"
    refused_netlist 'which nothing drives' "$xor.connections.B = [999]"
    refused_netlist "run 'setundef -undriven -zero'" "$xor.connections.B = [\"x\"]"
    refused_netlist 'driven both by' "$xor.connections.Y = .ports.r.bits"
    refused_netlist 'on a loop that has no register' "$xor.connections |= (.A = .Y)"
    refused_netlist 'takes the clock as data' "$xor.connections.A = .ports.clk.bits"
    refused_netlist 'a second clock' "$flop.connections.C = .ports.r.bits"
    refused_netlist 'the falling edge' "$flop.type = \"\$_DFF_N_\""
    refused_netlist 'goes both ways' '.ports.r.direction = "inout"'
    refused_netlist 'save it again' 'del(.cells)'
    for bytes in 0 1 700 5000; do
        head -c $bytes "$ROOT/tests/hardware/dom.json" > dom.json
        checks 2 "$DOM check true;"
        complains "'write_json'"
    done
}

test_a_file_of_several_modules_needs_a_top() {
    designs
    jq -s '{modules: (map(.modules) | add | map_values(del(.attributes.top)))}' dom.json hasty.json > both.json
    checks 2 'const Top = netlist("both.json"); check true;'
    complains "run 'hierarchy -top NAME'"
    checks 0 'const Top = netlist("both.json", "hasty"); check len(Top.a) = 2 and len(Top.r) = 1;'
    checks 2 'const Top = netlist("both.json", "other"); check true;'
    complains "it does not have one module 'other'"
}

test_a_flip_flop_on_the_global_clock_delays_by_a_cycle() {
    echo '{"modules": {"m": {"netnames": {}, "cells": {"f": {"type": "$_FF_", "connections": {"D": [2], "Q": [3]}}},
        "ports": {"in": {"direction": "input", "bits": [2]}, "q[0]": {"direction": "output", "bits": [3]}}}}}' > m.json
    checks 0 'const M = netlist("m.json"); hid x, y: bool;
              assert { y := x } ~ { hid u: M; u(in: x); u(in: 0); y := u."q[0]" };'
}

# refused_bench MESSAGE STATEMENTS
refused_bench() {
    checks 2 "$DOM assert skip [= { $2 } for probes(1);"
    complains "$1"
}

test_slips_in_a_test_bench() {
    designs
    refused_bench "nothing drives the inputs 'b'" 'hid u: Dom; u(a: a)'
    refused_bench "the input 'a' is given twice" 'hid u: Dom; u(a: a, a: a, b: b, r: 0)'
    refused_bench 'takes each input by its name' 'hid u: Dom; u(a, b, 0)'
    refused_bench "the input 'a' has 2 bits, so it cannot be 4" 'hid u: Dom; u(a: 4, b: b, r: 0)'
    refused_bench "the input 'r' has 1 bit, but" 'hid u: Dom; u(a: a, b: b, r: a)'
    refused_bench 'has no value until the instance has had a cycle' 'hid u: Dom; z := u.z[0]'
    refused_bench 'only outputs can be read' "$TWO_CYCLES; z := u.r"
    refused_bench 'no one sees inside an instance' 'vis u: Dom'
    refused_bench 'cannot be clocked under a guard that varies' 'hid u: Dom; if x then u(a: a, b: b, r: 0) fi'
    checks 2 "$DOM hid u: Dom; check true;"
    complains 'declare it inside a proc'
}

test_a_bench_that_hides_part_of_its_design_is_warned_of() {
    designs
    advises 'add cycles until the data has passed through' \
        "$DOM assert skip [= { $SHARED; hid u: Dom; u(a: a, b: b, r: 0) } for robust(1);"
    advises 'is it held in reset' \
        "$REGISTER assert skip [= { hid s[2]: bool := false; Mask(s, x); hid u: Register;
                                    for i in 0..1 do u(rst_n: 0, en: 1, d: s[i]) od } for probes(1);"
}

test_a_leak_in_hardware_is_placed() {
    designs
    checks 1 "$UNMASKED assert skip [= Bench for glitches(1);"
    prints 'u is dom, for 2 cycles of clk, with 4 registers that start at any value'
    prints 'in cycle 2: the output of a $_XOR_, at gadgets.v:12:'
    prints 'A glitch there shows u.inner'
    exits 1 spc --format json p.sp
    json '.files[0].results[0].instances' '[{"name":"u","module":"dom","cycles":2,"unset_registers":4,"clock":"clk"}]'
    json '.files[0].results[0].views[0].probing[0].probes[0] | [.net.instance, .net.name, .net.cycle, .shows]' \
        '["u","z[0]",2,["u.inner0@2","u.cross0@2"]]'
}

test_an_attack_on_hardware_replays_and_has_waveforms() {
    designs
    for observer in probes glitches transitions robust; do
        checks 1 "$UNMASKED assert skip [= Bench for $observer(1);" --attack $observer
        prints "The waveforms are in $observer/p-1.attack.vcd"
        exits 0 spc $observer/p-1.attack.sp
        same "$(grep -c '^\$scope module run[12] ' $observer/p-1.attack.vcd)" 2
        same "$(grep -c '^\$var wire 1 .* cross0 ' $observer/p-1.attack.vcd)" 2
    done
}

test_names_from_a_netlist_stay_text() {
    jq '.modules.dom.netnames |= with_entries(.key |= sub("cross"; "<b> $end\u001b\n*/"))' \
        "$ROOT/tests/hardware/dom.json" > dom.json
    checks 1 "$UNMASKED assert skip [= Bench for glitches(1);" --attack out
    omits $'\e'
    exits 0 spc out/p-1.attack.sp
    same "$(awk '$1 == "$var" && ($NF != "$end" || NF > 7 || $5 ~ /^\$/)' out/p-1.attack.vcd)" ''
    exits 1 spc --format html p.sp
    omits '<b> '
    exits 1 spc --format junit p.sp
    xml 'count(//failure)' 1
}

test_a_glitch_passes_from_one_instance_to_the_next() {
    designs
    checks 0 "$DOM const Register = netlist(\"register.json\");
        proc Load(u, d) { u(rst_n: 1, en: 1, d: d); u(rst_n: 1, en: 0, d: 0) }
        proc And(is_stored) {
          $TWO_CYCLES;
          hid out[2]: Register;
          for i in 0..1 do Load(out[i], u.z[i]); c[i] := out[i].q if is_stored else u.z[i] od
        }
        assert { xor(c) := xor(a) and xor(b) } ~ And(true);
        check sni(And(true)) and not sni(And(false)) for glitches(1);"
    checks 0 "$DOM const Hasty = netlist(\"hasty.json\");
        proc Chain {
          $SHARED;
          hid first, second: Hasty;
          first(a: [a[0], false], b: [b[0], false], r: uniform(bool));
          second(a: [first.z[1], false], b: [b[1], false], r: 0)
        }
        assert skip [= Chain for probes(1);
        assert not skip [= Chain for glitches(1);"
}

test_registers_start_at_every_value() {
    designs
    local idle='hid u: Register; u(rst_n: 1, en: 0, d: 0)'
    checks 1 "$REGISTER assert { y := false } ~ { $idle; y := u.q };"
    checks 1 "$REGISTER assert { y := true } ~ { $idle; y := u.q };"
    checks 1 "$REGISTER assert skip [= { $idle; reveal x and u.q };"
    checks 0 "$REGISTER assert skip [= { $idle; reveal u.q };"
    checks 1 "$REGISTER check bayes({ $idle; reveal x and u.q }, x) < 1;"
    checks 1 "$REGISTER check bayes({ $idle; reveal x and not u.q }, x) < 1;"
}

test_no_agent_performs_a_cycle() {
    designs
    local program='agent A; const Hasty = netlist("hasty.json"); vis{A} a[2]: bool;'
    checks 1 "$program assert local { hid u: Hasty; u(a: a, b: a, r: 0) };"
    checks 0 "$program assert local { trusted { hid u: Hasty; u(a: a, b: a, r: 0) } };"
}

test_a_netlist_is_a_dependency() {
    designs
    checks 0 "$DOM check len(Dom.a) = 2;" --deps p.d
    grep -q dom.json p.d
}

test_the_words_of_hardware_are_not_reserved() {
    checks 0 'hid wire, robust: bool; const netlist = 1; def transitions = wire; def uniform_shares(n) = n;
              proc P { wire := robust; wire stub: bool := wire; wire := stub }
              assert P = { wire := robust xor transitions xor wire }; check uniform_shares(netlist) = 1;'
}

test_a_chain_of_wires_is_shared() {
    checks 0 'hid a[2], c[2]: bool;
              proc Chain { wire w[21]: bool := false; hid r: bool; w[0] := a[0];
                           for i in 1..20 do w[i] := (w[i - 1] and r) xor w[i - 1] od; c := [w[20], a[1]] }
              check ni(Chain) for glitches(1);' --format json
    json '.files[0].results[0].views[0].probing[0].wires | tonumber < 50' true
}

test_shares_that_are_not_uniform_are_shown() {
    local gate='hid a[2], b[2], c[2]: bool; proc And { for i in 0..1 do c[i] := a[i] and (b[0] xor b[1]) od }'
    checks 1 "$gate check uniform_shares(And);" --attack out
    prints 'with probability 1, but 1/2 in a uniform sharing'
    exits 0 spc out/p-1.attack.sp
    checks 0 "$gate check not uniform_shares(And);"
}

test_an_instance_in_atomic_brackets_leaves_the_other_wires() {
    designs
    checks 1 "$DOM check ni({ << $TWO_CYCLES >>; hid sum: bool := xor(a); c := a }) for probes(1);"
    omits 'only nets are probed'
}

test_no_two_instances_in_a_run_start_alike() {
    designs
    local program="$REGISTER proc Read(var out) { hid u: Register; u(rst_n: 1, en: 0, d: 0); out := u.q }"
    checks 0 "$program assert Read(x) = Read(x);"
    checks 1 "$program check prob(Read(y), x = y) = 1 given Read(x);"
    checks 2 "$program assert skip ~ { while x do Read(x) od };"
    complains "declared in a 'while'"
}

test_new_data_in_the_last_cycle_is_warned_of() {
    designs
    local start="$REGISTER assert skip [= { hid s[2]: bool := false; Mask(s, x); hid u: Register;
                                            u(rst_n: 1, en: 1, d: s[0]); u(rst_n: 1, en: 1, d: 0)"
    advises "puts new data in its register 'q'" "$start; u(rst_n: 1, en: 1, d: s[1]) } for probes(1);"
    checks 0 "$start; for i in 0..1 do u(rst_n: 1, en: 1, d: s[1]) od } for probes(1);" --strict=all
    prints 'only nets are probed; the enables and resets inside flip-flops are no nets'
}

test_an_output_that_is_copied_is_said_to_be_registered() {
    designs
    checks 0 "$DOM check sni({ $TWO_CYCLES; hid kept[2]: bool := u.z[0..1]; c := kept }) for glitches(1);"
    prints 'c[0..1] taken as registered'
    checks 1 "$DOM check sni({ $TWO_CYCLES; c := u.z[0..1] }) for glitches(1);"
    omits 'taken as registered'
}

test_a_choice_or_an_xor_of_ports_is_wired_bit_for_bit() {
    designs
    checks 0 "$DOM vis g: bool; const Hasty = netlist(\"hasty.json\");
        proc Pass(k) {
          $SHARED; $TWO_CYCLES;
          hid v: Dom;
          v(a: (u.z if g else 1) if k else u.z xor 3, b: 3, r: 0)
        }
        assert skip [= Pass(0) for glitches(1);
        assert skip [= Pass(1) for glitches(1);"
    checks 0 "$DOM vis g: bool; hid n: 0..3; const Hasty = netlist(\"hasty.json\");
        proc Copy(word) { hid v: Hasty; v(a: word, b: 1, r: 0); n := v.z }
        assert { n := (a[0] + 2 * a[1] if g else 2) xor 1 } ~ Copy((a[0] + 2 * a[1] if g else 2) xor 1);"
}

test_an_attack_replays_after_a_wire_is_set_in_a_branch() {
    checks 1 'hid a[2], c[2]: bool; vis g: bool;
              proc P { wire w: bool := false; if g then w := a[0] fi; hid t: bool := xor(a); c := a }
              check ni(P) for glitches(1);' --attack out
    exits 0 spc out/*.sp
}

# Each of these is out of reach on bits alone.
test_algebra_still_gets_the_sets_that_it_is_better_at() {
    checks 0 'import std.masking; hid x[32]: bool;
              assert skip [= {
                hid a[32][2]: bool := false; for i in 0..31 do Mask(a[i], x[i]) od;
                hid s[32]: bool := [a[i][0] for i in 0..31];
                for k in 1..50 do s := [s[i] xor (not s[(i + 1) mod 32] and s[(i + 5) mod 32]) for i in 0..31] od
              } for probes(1);'
    checks 1 'const Q = 2**512; hid x: 0..Q-1;
              assert skip [= { hid s, t: 0..Q-1 := 0; << (s + t) := x >>; hid u: 0..Q-1 := (s + t) mod Q } for probes(2);'
    checks 1 'const Q = 2**16384; hid x: 0..Q-1;
              assert skip [= { hid s, t: 0..Q-1 := 0; << (s xor t) := x >>; hid u: 0..Q-1 := s; u := t } for probes(2);'
}

test_a_circuit_refutes_a_bench_whose_registers_have_no_init() {
    designs
    checks 1 "$DOM hid v, w: 0..511;
        proc Bench { hid u: Dom; u(a: a, b: b, r: 0); z := v * w mod 512 = 1 and (v * v + w) mod 512 = 438 and u.z[0] = 0 }
        assert { z := false } ~ Bench;" --stats
    prints 'v = 213, w = 125'
}
