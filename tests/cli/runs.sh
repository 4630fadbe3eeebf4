# `run`, and the runs that explain a wrong result.

RING='const Q = 2**61 - 1; type Z = 0..Q-1; agent A, B; vis{A} a: Z; vis{B} b: Z; vis out: Z;
proc Pass(agent To, var sum, x) { vis{To} m: Z := x; sum := m }
proc Ring {
  vis{A} r, back: Z; vis{B} got: Z;
  Pass(B, got, (a + r) mod Q);
  Pass(A, back, (got + b) mod Q);
  out := (back - r) mod Q
}'
FIRST_RUN='.files[0].results[0].views[0].run'

test_a_run_at_real_size() {
    exits 0 spc "$ROOT/tests/cases/holds/run.sp"
    prints 'out = 15'
    checks 0 "$RING run Ring given { a := 3; b := 4 };"
    prints 'It starts with a = 3, b = 4.'
    prints 'in Pass:'
    prints 'It ends with a = 3, b = 4, out = 7.'
    prints '0 hold, 0 fail'
}

test_the_seed_chooses_the_coins() {
    checks 0 'hid x: 0..999999; run { x :in uniform(0..999999) };' --format json
    json "$FIRST_RUN.final.x" 86470
    exits 0 spc --seed 1 -j 2 --format json p.sp
    json "$FIRST_RUN.final.x" 540914
    exits 0 spc --seed 18446744073709551615 p.sp
    prints '--seed 18446744073709551615'
    for seed in -1 18446744073709551616 1.5 ''; do exits 2 spc --seed "$seed" p.sp; done
}

test_a_run_keeps_to_an_observers_view() {
    checks 0 "$RING run Ring given { a := 3; b := 4 } for B, outsider;" --format json
    json "$FIRST_RUN"' | [.initial, .final, ([.steps[].sets | keys[]] | unique)]' \
        '[{"b":"4"},{"b":"4","out":"7"},["got","m","out"]]'
    json '.files[0].results[0].views[1].run.steps | map(.sets)' '[{"out":"7"}]'
    checks 0 'hid h: bool; vis v: 0..3; run << v := 1; if h then v := 2 else v := 2 fi >> for outsider;' --format json
    json "$FIRST_RUN.steps | map(.sets)" '[{"v":"2"}]'
}

test_a_run_meets_its_assumption_at_any_size() {
    checks 0 "$RING run Ring assuming a = 5 and (a + b) mod Q = 2;"
    prints 'out = 2.'
    checks 2 'hid x: 0..9; run skip assuming x > 20;'
    checks 3 'hid x: 0..2**64-1; run skip assuming x * x mod (2**64 - 59) = 123456789**2;' --timeout 1
    omits 'It ends'
}

test_a_long_run_is_cut_with_a_count() {
    checks 0 'hid n: 0..9999; run { n := 0; while n < 5000 do n := n + 1 od };'
    prints '(9402 steps left out)'
    prints 'the loop ends'
    prints 'It ends with n = 5000.'
    exits 0 spc --format json p.sp
    json "$FIRST_RUN.steps | length" 10002
}

test_a_run_that_goes_wrong_is_shown_so_far() {
    checks 2 'hid x: 0..3; run { x := 2; x := x + 1; x := x + 1 };'
    prints 'x = 3'
    prints 'It does not get to its end.'
    complains 'p.sp:1:40'
    checks 3 'hid x: bool; run { while true do x := not x od };'
    prints 'left out'
}

test_a_run_in_every_format() {
    checks 0 "$RING run \"<b>\": Ring given { a := 3; b := 4 };" --format csv
    prints 'run,"<b>",,,"out",7,7,1,'
    exits 0 spc --format junit p.sp
    prints 'It ends with a = 3, b = 4, out = 7.'
    xml '//testsuites/@failures' 0
    exits 0 spc --format sarif p.sp
    json '.runs[0].results' '[]'
    exits 0 spc --format html p.sp
    prints 'Sequence chart. One run'
    omits '</span> <b>'
    exits 0 spc --format json p.sp
    json '.files[0].results[0] | [.kind, .verdict, .views[0].observer]' '["run",null,null]'
    json "$FIRST_RUN"'.steps[] | select(.sets.m) | [.by, .seen_by[0]] | join(">")' $'A>B\nB>A'
    exits 0 spc --list p.sp
    prints 'run    p.sp'
    exits 2 spc --strict=all p.sp
    complains 'only prints'
}

test_run_is_not_reserved() {
    checks 0 'hid run: bool; proc Go { run := not run } run Go; assert Go = Go;'
    checks 0 'hid h: bool; proc run { h := true } run run; assert run = run;'
}

test_a_wrong_result_says_what_was_expected() {
    for engine in auto algebraic; do
        checks 1 "${RING/back - r/back + r} proc Spec { out := (a + b) mod Q } assert Spec [= Ring;" --engine $engine
        grep -qE '^  Spec ends with out = [0-9]+, Ring with out = [0-9]+\.$' "$OUT" || fail 'no ends'
        prints 'This run of Ring gets there:'
        omits 'probability'
    done
    exits 1 spc --format json p.sp
    json '.files[0].results[0].views[0].counterexample | .expected.out != .run.final.out' true
    # Wrong for just one coin in 2**61.
    checks 1 'type Z = 0..2**61-2; vis out: bool;
        assert { out := false } [= { hid r: Z; out := r = 0 };'
    prints 'r = 0, at random'
    checks 1 'vis x: 0..2; assert { x := 0 (+) 1 } [= { x := 0 (+) 1 (+) 2 };'
    prints 'with probability'
    prints 'can end with'
}

test_a_branch_on_a_coin_is_named_with_its_cures() {
    local claim='hid x: bool; vis y: bool; proc Spec { y := x (+ 3/4) not x }'
    checks 1 "$claim proc Ask { hid c: bool; if c then y := x else y := true (+) false fi } assert Spec [= Ask;"
    prints 'Branches are public'
    prints "'x := E (+ 1/2) F'"
    prints "'<< if … fi >>'"
    checks 1 "$claim check epsilon({ { y := x } (+ 3/4) { y := not x } }) <= ln(3);"
    prints 'Branches are public'
    checks 0 "$claim proc Ask { hid c: bool; << if c then y := x else y := true (+) false fi >> } assert Spec = Ask;"
    checks 1 'hid x: bool; assert skip [= { if x then skip fi };'
    omits 'Branches are public'
}

test_an_algebraic_leak_leads_with_her_belief() {
    checks 1 'const Q = 2**255 - 19; hid x: 0..Q-1;
        assert skip [= { hid r: 0..Q-1; reveal r, (r * r + x * r) mod Q };'
    prints 'so she is then certain of'
    omits '1/2 + about'
}
