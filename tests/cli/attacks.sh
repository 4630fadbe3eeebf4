# --attack: each file that it writes must hold, on its own and from another folder.

# replays SOURCE [OPTION...]
replays() {
    rm -rf out elsewhere
    checks 1 "$1" --attack out "${@:2}"
    prints 'Replay the attack: spc out/p-'
    mv out elsewhere
    rm -f ./*.sp ./*.csv ./*.txt
    exits 0 sh -c 'cd elsewhere && spc .'
    prints '1 hold, 0 fail'
}

test_attacks_on_the_failing_cases() {
    exits 1 spc --attack a/b "$ROOT/tests/cases/fails"
    same "$(find a/b -type f | wc -l)" 19
    exits 0 spc a/b
    prints '19 hold, 0 fail'
    grep -q '^check prob(' a/b/wrong-answer-5.attack.sp
    grep -q '^check bayes(' a/b/erased-key-3.attack.sp
}

test_an_attack_keeps_definitions_and_imports() {
    echo 'const LEAK = 0; hid h: 0..3; proc I { reveal h * LEAK }' > parts.sp
    replays 'import "parts.sp"; import std.noise; assert skip [= { I; reveal rnd(1, 2) };' -D LEAK=1
}

test_an_attack_by_a_coalition() {
    replays 'agent P[3]; hid h: bool;
        assert skip [= { vis{P[i]} s[i in 0..1]: bool; (s[0] xor s[1]) := h } for coalitions(2);'
}

test_attacks_under_each_clause() {
    replays 'hid h: 0..3; assert skip [= { reveal h = 3 } assuming h > 1;'
    replays 'hid h, k: bool; assert { reveal k } [= { reveal h } given { k := h (+ 2/3) not h };'
    replays 'hid h: 0..2; assert skip [= { reveal h = 0 } alone;'
    replays 'hid h: 0..2; assert { reveal h } = { reveal h = 0 };'
    replays 'hid h: bool; assert skip ~ { h := not h };'
}

test_an_attack_avoids_the_names_in_use() {
    replays 'hid attack_start, attack_secret: bool; proc attack_impl { reveal attack_start }
        assert skip [= attack_impl;'
}

test_an_attack_from_the_symbolic_engine() {
    replays "$(cat "$ROOT/tests/bench/millionaires.sp")" -D N=64 -D LEAK=37
    replays "$(cat "$ROOT/tests/bench/dining.sp")" -D N=30 -D BIAS=1/3
    replays 'hid k: 0..2**64-1; assert { k := 0 } [= { reveal k div 2**63; k := 0 };'
}

test_attacks_on_masks_that_multiply() {
    local field='const Q = 2**61 - 1; type Z = 0..Q-1; hid x: Z;'
    replays "$field assert skip [= { hid r: 1..Q-1; reveal x * r mod Q };"
    replays "$field assert skip [= { hid r, s: Z; reveal (x + r) mod Q, r * s mod Q };"
}

test_attacks_do_not_overwrite_each_other() {
    mkdir a b
    echo "$FAILS assert skip [= { reveal not h };" | tee a/p.sp > b/p.sp
    exits 1 spc --attack out a b
    same "$(find out -type f | wc -l)" 4
}

test_an_attack_is_written_whole_or_not_at_all() {
    touch taken
    checks 2 "$FAILS" --attack taken
    complains 'cannot write the attack'
    mkdir out
    exits 2 bash -c 'set -o pipefail; (ulimit -f 0; exec spc --attack out p.sp 2>&1) | cat'
    prints 'cannot write the attack'
    same "$(ls -A out)" ''
}

test_an_attack_when_a_def_has_a_measures_name() {
    replays 'def bayes(x) = x; def prob(x) = x; hid h: bool; assert skip [= { reveal bayes(prob(h)) };'
    replays 'def bayes(x) = x; def prob(x) = x; hid h: bool; assert skip ~ { h := bayes(prob(0)) };'
    replays 'def gain(x) = x; hid h: bool; assert skip [= { reveal gain(h) } within 1/4;'
}

test_attacks_on_the_newer_claims() {
    replays "$(cat "$ROOT/tests/cases/fails/probing-order.sp")"
    replays "$(cat "$ROOT/tests/cases/fails/loop-timing.sp")"
    replays 'hid x: 0..3; assert skip [= { hid r: 0..7; reveal x + r } within 1/8;'
    replays 'hid x: 0..2**40-1; assert skip [= { hid r: 0..2**60-1; reveal x + r } within 2**-30;'
    replays 'agent P[3]; hid h[2]: bool; assert skip [= { vis{P[i]} s[i in 0..1]: bool := h } for [{P[i], P[2]} for i in 0..1];'
}

test_an_attack_on_a_gadget_shows_each_share_needed() {
    checks 1 'import std.masking; hid a[2], b[2], c[2]: bool; check pini(Isw(GF2, c, a, b)) for probes(1);' --attack out
    same "$(grep -c '^  reveal .*the probe at' out/*)" 1
    exits 0 spc out
    prints '2 hold'
}

test_an_attack_by_probes_with_a_variable_index() {
    replays 'import std.masking; const S = [1, 3, 0, 2]; hid x: 0..3;
        assert skip [= { hid s[2]: 0..3 := 0; Mask(s, x); hid y: 0..3 := S[s[0] xor s[1]] } for probes(1);'
    replays 'const T = [[0, 1, 1], [1, 0]]; hid h: bool;
        assert skip [= { hid r, i: bool; hid m[2]: bool := [r, h]; hid y: bool := T[i][m[i]] } for probes(1);'
    rm -rf out
    checks 1 'hid a[2]: 0..3; check ni({ hid i: bool; a[0] := a[i] xor a[1 - i] }) for probes(1);' --attack out
    grep -q 'at(\[' out/*
    exits 0 spc out
    prints '2 hold, 0 fail'
}
