# What the text report says of large failures, numbers and each kind of claim.

test_long_fractions_come_with_decimals() {
    checks 1 'print (2/3)**2000; print 13059/625; check 13059/625 < bayes(skip) * 5209/250;'
    [ "$(wc -L < "$OUT")" -lt 120 ] || fail 'a line is too long'
    prints 'about 6.56873722331e-353'
    prints '13059/625 (20.8944)'
    exits 1 spc --format json p.sp
    json '.files[0].results[1].views[0] | [.value, .decimal]' '["13059/625","20.8944"]'
    json '.files[0].results[0].views[0].value | length > 1500' true
}

test_show_puts_the_likeliest_first_and_takes_a_secret() {
    checks 0 'hid h: 0..99; hid a[20]: bool;
        show { h := 77 (+ 81/100) uniform(0..69); reveal a[0] }, h;'
    grep -m1 'h = ' "$OUT" | grep -q '81/100 .* h = 77' || fail 'the likeliest is not first'
    omits 'a[1]'
    checks 0 'hid a[40]: bool; show skip given { for i in 0..39 do a[i] := false od; a[39] :in {0, 1} };'
    same "$(grep -E '^ +1/2 ' "$OUT" | sort -u | wc -l)" 2
    checks 0 'hid h: 0..3; show { reveal h < 1 };'
    prints 'seen: line 1: shows true'
    checks 0 'import std.noise; hid h: bool;
        show IdealRespond(h, 3/4);'
    prints 'seen: line 2: shows true'
}

test_a_trace_holds_what_the_leak_needs() {
    checks 1 'hid h: bool;
        proc Round(i) { hid r: bool; reveal h if i = 7 else r }
        proc Rounds { for i in 0..9 do Round(i) od }
        assert skip [= Rounds;'
    same "$(grep -c ' shows ' "$OUT")" 1
    prints '(i = 7, Round'
    prints '9 more, which the leak does not need'
}

test_a_caret_is_on_the_users_line() {
    checks 1 'import std.noise; agent A; hid h: bool;
        assert skip [= Respond(A, h, 3/4) for outsider;'
    prints 'The secret is given away at line 2'
    prints 'in the library: reveal x xor lie'
}

test_a_failed_check_names_the_instance() {
    checks 1 'hid h: 0..3; check all(prob({ h := min(h, 2) }, h = o) >= 1/4 for o in 0..3);'
    prints 'at o = 3'
}

test_prose_wraps_and_carets_stay() {
    echo "$FAILS" > p.sp
    exits 1 on_terminal 'stty cols 50; NO_COLOR=1 spc p.sp'
    [ "$(tr -d '\r' < "$OUT" | grep -v ' | ' | wc -L)" -le 50 ] || fail 'a line is too long'
    local code caret
    code=$(grep ' 1 | ' "$OUT") caret=$(grep '\^~' "$OUT")
    code=${code%%reveal*} caret=${caret%%^*}
    same "${#code}" "${#caret}"
}

test_algebra_gives_a_recipe_and_a_witness() {
    local source='const Q = 2**127 - 1; const K = 1; hid x, y: 0..Q-1;
        assert { reveal x * y mod Q } [= { hid r: 0..Q-1; reveal (x * y + r) mod Q; reveal K * r mod Q };'
    checks 0 "$source" --explain --stats
    prints 'toss t1'
    prints 'take s1 from the specification'
    prints 'engine: algebraic'
    checks 0 "$source" --explain --format json
    json '.files[0].results[0].views[0].certificate.recipe | length' 4
    checks 0 "${source/reveal (x \* y + r) mod Q; reveal K \* r mod Q/hid t: 0..Q-1 := (x * y - r) mod Q; reveal t; reveal r}" --explain
    ! grep -E '^ +(let|show .* as) .*\b[xy]\*' "$OUT" || fail 'the simulator uses a secret'
    replays "${source/x \* y + r/x + r}"
    exits 1 spc -D Q=2**64 -D BUG=1 "$ROOT/tests/bench/beaver.sp"
    prints 'Take two runs'
}

test_algebra_names_what_it_cannot_simulate() {
    checks 3 'const Q = 2**127 - 1; hid x: 0..Q-1;
        assert skip [= { hid r: 0..Q-1; reveal (x + r * r) mod Q };' --engine algebraic
    prints 'neither simulate this observation'
    prints 'reveal (x + r * r) mod Q'
    prints 'small modulus'
}

test_a_mask_whose_coefficient_can_be_zero() {
    local field='const Q = 2**31 - 1; type Z = 0..Q-1; hid x: Z;'
    checks 1 "$field assert skip [= { hid r: 1..Q-1; reveal x * r mod Q };"
    prints '(1) starts with x = 0'
    prints 'That has probability 1 in (1) and 0 in (2).'
    prints 'confirmed by running the programs'
    checks 1 "$field assert skip [= { hid r, s: Z; reveal (x + r) mod Q; reveal r * s mod Q };" --format json
    json '[.files[0].results[0].views[0].counterexample.cases[].likelihood]' '["1/2147483647","1/4611686014132420609"]'
}

test_a_simulator_for_a_mask_that_multiplies() {
    checks 0 'const Q = 2**31 - 1; hid x: 0..Q-1;
        assert { reveal x = 0 } [= { hid r: 1..Q-1; reveal x * r mod Q };' --explain
    prints 'toss t1 from 1 to 2**31 - 2'
    prints 'as (t1 - s1*t1) mod (2**31 - 1)'
}

test_algebra_hands_on_what_is_left_even_if_it_replaced_no_coin() {
    checks 0 'type W = 0..2**64-1; hid x, y: W; assert { reveal (x + y) mod 2**64 }
        [= { hid r: W; reveal r * r, ((x xor y) + 2 * bitand(x, y)) mod 2**64, r };' --engine algebraic --stats
    prints 'engine: symbolic+algebraic'
}

test_stats_name_the_contracts() {
    exits 0 spc --stats -D K=64 "$ROOT/tests/bench/swap.sp"
    grep -qE 'contract of Transfer4?, for .*: [0-9]+ calls of [0-9] shape' "$OUT" || fail 'no contract'
}

GADGET='import std.masking; hid x: bool; hid a[3], b[3], c[3]: bool;
proc Sum { c[0] := a[0]; for i in 1..2 do c[i] := c[i - 1] xor a[i] od }'

test_probes_are_named_and_counted() {
    checks 1 "$GADGET check ni(Sum) for probes(2);"
    prints '1 probe is enough'
    prints 'To simulate that takes a[0] and a[1]'
    prints "'ni' allows 1 share of each input"
    checks 1 "$GADGET assert skip [= { hid s[3]: bool := false; Mask(s, x); Refresh(bool, s, s) } for probes(3);"
    prints '3 probes are enough'
    prints 'Probe 2, on s[1] at line 2'
    prints 'Take two runs'
    checks 0 "$GADGET check sni(Isw(GF2, c, a, b)) and not ni(Sum) for probes(2);"
    prints '33 wires'
    checks 0 'hid x: bool; assert skip [= << reveal x >> for probes(1);'
    complains 'wire'
}

test_threads_find_the_same_probes() {
    exits 1 spc -D N=5 -D BUG=1 "$ROOT/tests/bench/isw.sp"
    cp "$OUT" serial
    exits 1 spc -j 4 -D N=5 -D BUG=1 "$ROOT/tests/bench/isw.sp"
    output_is serial
}

test_a_loop_says_how_many_rounds() {
    exits 1 spc "$ROOT/tests/cases/fails/loop-timing.sp"
    grep -qE 'that is [0-9]+ rounds? in all' "$OUT" || fail 'no count of rounds'
}

test_privacy_names_the_neighbours() {
    checks 1 'import std.noise; hid n: 0..4;
        check epsilon(IdealGeometric(n, 5, 3/5), { n := min(n + 1, 4) }) <= ln(3/2);'
    prints '= ln(5/3), about 0.5108'
    prints '(1) n = 0'
    prints '(2) n = 1'
    prints 'shows 0'
}

test_a_tolerance_gives_the_distance_and_the_advantage() {
    local mask='hid x: 0..3; assert skip [= { hid r: 0..7; reveal x + r } within'
    checks 1 "$mask 1/8;"
    prints 'within 1/8'
    prints 'Her advantage is 3/16'
    checks 0 "$mask 3/16;" --explain
    prints 'the distance is 3/16'
    prints 'Simulator for outsider'
    exits 0 spc -D K=64 "$ROOT/tests/bench/statistical.sp"
    prints 'by the least likelihood of each observation'
}

# Each variant of the engine gives up in its own way, and the last of them gets least far here.
test_algebra_names_the_observation_that_it_is_stuck_on() {
    printf '%s\n' 'const Q = 2**64; type Z = 0..Q-1; hid x[3], z: Z;' \
        'proc P { hid r[3]: Z; r[1] := r[1] * r[1] mod Q;' \
        '  vis e[i in 0..2]: Z := (x[i] - r[i]) mod Q;' \
        '  z := (sum(r)**2 + 2 * sum(e) * sum(r) + sum(e)**2) mod Q }' \
        'assert { z := sum(x)**2 mod Q } [= P;' > p.sp
    NANOSECONDS_PER_TICK=100 exits 3 spc-paced --timeout 1 p.sp
    prints 'could neither simulate this observation'
    prints '3 |   vis e['
}
