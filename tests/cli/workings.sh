# How a verdict was reached: --stats, --trace, and the spot checks.

WORDS='type W = 0..2**32-1; hid x, y, z: W;'
BEAVER='const Q = 2**61 - 1; type Z = 0..Q-1; hid x, y, z: Z;
assert { z := x * y mod Q } [= { hid r: Z; reveal (x + r) mod Q; z := ((x + r) * y - r * y) mod Q };'

test_stats_name_tactics_and_rules() {
    checks 0 "$BEAVER" --stats
    prints 'tactics: expand-small'
    prints 'mask'
    exits 0 spc --stats --format json p.sp
    json '.files[0].results[0].views[0].stats | [.tactics, .rules.mask, .spot_checks > 0]' '[{"expand-small":1},1,true]'
}

test_trace_tells_of_each_turn_and_changes_nothing_else() {
    checks 0 'const Q = 2**61 - 1; hid x: 0..Q-1; assert { reveal x = 0 } [= { hid r: 1..Q-1; reveal x * r mod Q };'
    is_silent "$ERR"
    mv "$OUT" plain
    exits 0 spc --trace -j 2 p.sp
    output_is plain
    complains 'p.sp:1: trace: for outsider, round 1: algebraic (expand-small) on a relation'
    complains 'it could neither simulate this observation nor show that it leaks'
    grep -qE 'algebraic \(scale-small\) on a relation, [0-9]+ ticks: holds; rules: .*scale' "$ERR" || fail 'no last turn'
    checks 0 'hid h: bool; print bayes({ reveal h });' --trace --engine explicit
    complains 'explicit (list) on bayes'
}

# Each claim is false, and would hold if `bitor` were `xor`.
test_a_spot_check_stops_a_wrong_pass() {
    local claims=(
        'assert { z := x xor y } ~ { z := bitor(x, y) };'
        'assert skip [= { hid r: W; reveal bitor(x, r) };'
        'assert skip [= { hid r: W; hid i: 0..2 := 0; while i < 2 do r :in uniform(W); reveal bitor(x, r); i := i + 1 od };'
        'assert skip [= { hid r: W; reveal bitor(x, r) } given { x :in {1..99} };'
        'check prob({ z := bitor(x, x) }, z = 0) = 1;')
    for claim in "${claims[@]}"; do
        checks 1 "$WORDS $claim"
        for engine in algebraic symbolic; do
            exits 2 spc-tampered --engine $engine p.sp
            complains 'internal error: a run of the programs differs from their'
            prints '0 hold'
        done
    done
}

test_a_spot_check_stops_a_wrong_leftover() {
    checks 1 "$WORDS check bayes({ hid r: W; reveal bitor(x, r) }, x) = 1 / 2**32;"
    exits 2 spc-tampered --engine algebraic p.sp
    complains 'internal error: a run of the programs differs from their polynomials'
    prints '0 hold'
}
