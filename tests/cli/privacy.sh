# Noise on all the integers and enclosures, in each report and beside each other form.

NOISY='hid x: bool; proc Flip { x := not x }
proc Noisy { hid z: int := laplace(1/2); reveal x + z }
proc Bell { hid z: int := gaussian(0.995); reveal x + z }'

test_an_enclosure_in_each_report() {
    local view='.files[0].results[0].views[0]'
    checks 0 "$NOISY print delta(Bell, Flip, 1.25);"
    prints 'outsider: about 0.000504013'
    exits 0 spc --format json p.sp
    json "$view.exact" false
    json "$view | (.lower | tonumber) <= (.value | tonumber) + 1e-15 and (.upper | tonumber) - (.lower | tonumber) < 1e-16" true
    json "$view.lower != $view.upper" true
    exits 0 spc --format csv p.sp
    prints ',,,"between 0.000504013'
    checks 0 "$NOISY print delta({ Noisy; Noisy }, Flip, 2);" --format json
    json "$view | [.value, .exact, .lower]" '["2/9",null,null]'
    checks 0 "$NOISY print epsilon({ for k in 1..1000 do reveal x (+ 100/199) not x od }, Flip);"
    prints '1000 * ln(100/99), about 10.050335853501'
}

test_bounds_that_do_not_settle_a_claim() {
    checks 3 "$NOISY check delta(Bell, Flip, 1) = delta(Bell, { x := true }, 1);"
    prints 'can never settle an equality: delta(Bell, Flip, 1) is between 0.03994'
    exits 3 spc --format json p.sp
    json '.files[0].results[0].views[0].measures[0].exact' false
}

test_a_long_composition_stays_exact_while_that_is_cheap() {
    checks 0 "$NOISY print delta({ for k in 1..300 do reveal x (+ 101/201) not x od }, Flip, 2);" --format json
    local paired
    paired=$(jq -r '.files[0].results[0].views[0].value' "$OUT")
    exits 0 spc --format json --engine explicit p.sp
    json '.files[0].results[0].views[0].value' "$paired"
    checks 0 "$NOISY proc Wide { hid s: 0..10**8 := 60000 * x; for k in 1..250 do s := s (+ 1/3) s + 60000 od; reveal s }
              print delta(Wide, Flip, 2);" --format json
    json '.files[0].results[0].views[0].exact' null
}

test_a_failed_claim_names_the_neighbours() {
    checks 1 'hid row[30]: bool; proc One { hid i: 0..29; row[i] := row[i] or i = 17 }
              check renyi({ for k in 1..3 do hid z: int := gaussian(1/2); reveal sum(row) + z od }, One, 2) < 1;'
    prints 'They differ in row[17] = false in (1), against row[17] = true in (2).'
    prints 'She can see this: line 2: shows -1'
    prints 'That has probability about 0.234859 in (1) and about 0.0293574 in (2).'
    prints 'She gets 3 independent observations of that kind.'
    exits 1 spc --format json p.sp
    json '.files[0].results[0].views[0].neighbours[0] | [.states[1]["row[17]"], .exact, .repeats]' '["true",false,3]'
    checks 1 'hid v[9]: bool; proc One { v[4] := not v[4] }
              check epsilon({ vis t: int := 0; for i in 0..8 do hid z: int := laplace(1/2); t := t + v[i] + z od }, One) < 1/2;'
    prints 'She can work out this noisy sum: line 2: shows'
}

test_the_states_that_are_named_are_neighbours() {
    local states='.files[0].results[0].views[0].neighbours[0].states | map(.a + .b) | sort'
    local noisy='hid a, b: 0..1; proc P { hid z: int := laplace(1/2); reveal a + z }'
    checks 1 "$noisy check epsilon(P) <= 0 assuming a != b;" --format json
    json "$states" '["01","10"]'
    checks 1 "$noisy check epsilon(P, { a := 1 - a; b := 1 - b }) <= 0;" --format json
    json '.files[0].results[0].views[0].neighbours[0].states | [.[0].a != .[1].a, .[0].b != .[1].b]' '[true,true]'
}

test_show_with_a_step() {
    checks 0 "$NOISY show Bell, Flip; show { Noisy; Noisy }, { x := not x } for outsider; show { reveal x }, x;"
    prints '    0.1       0.00879414'
    prints '    0         0.333333'
    prints 'bayes    = 1'
    exits 0 spc --format json p.sp
    json '.files[0].results[0].views[0].profile[5] | [.epsilon, .value[0:10]]' '["0.1","0.00879413"]'
    exits 0 spc --format csv p.sp
    prints '"delta at epsilon 0.1",0.00879413'
    exits 0 spc --format html p.sp
    same "$(grep -c '<b>δ</b> against ε' "$OUT")" 2
    prints 'on a logarithmic scale'
    checks 2 "$NOISY show Bell, skip;"
    complains 'no two states are neighbours'
    checks 0 'agent A, B, C; hid x: bool; show { reveal x } for A, {B, C};'
}

test_the_forms_that_cannot_take_an_int() {
    local claim
    for claim in 'assert skip [= Noisy' 'assert not skip [= Noisy' 'assert Noisy = Noisy' 'show Noisy' \
        'assert skip [= Noisy for probes(1)' 'print distance(skip, Noisy)' 'print rounds(Noisy)' \
        'hid a[2]: bool; check ni({ Noisy; a[0] := a[1] }) for probes(1)' 'print bayes({ vis{A} p: bool; Noisy; reveal p and x }) for cheating(A)'; do
        checks 3 "agent A; $NOISY $claim;"
        prints "cannot take an 'int'"
    done
    checks 3 "$NOISY print epsilon(Noisy, Flip);" --engine explicit
    prints "the explicit engine cannot do this: it takes no 'int'"
    checks 3 "$NOISY print exposed(Bell, 1/2);"
    prints 'needs exact ones'
    checks 3 'hid x: bool; print epsilon({ hid z: int := 0; while z <= 0 do z := laplace(1/2) od; reveal x + z });'
    prints 'within 2048 rounds'
}

test_slips_with_noise() {
    local slip
    while IFS='|' read -r slip message; do
        checks 2 "hid x: bool; $slip"
        complains "$message"
    done <<'END'
hid n: int; print 1;|'int' serves only for a local that has a value
run { hid z: int };|'int' serves only for a local that has a value
run { hid z: int := laplace(2) };|must be above 0 and below 1, not 2
print epsilon({ hid z: int := laplace(x); reveal z });|must be above 0 and below 1, not 0
run { hid z: int := laplace(exp(-1)) };|write a fraction near it
const E = exp(1); run { reveal E };|is an exponential
print epsilon({ hid z: int := laplace(1/2); hid y: 0..9 := x + z });|-1 is outside 0..9, the type of y
print epsilon({ hid z: int := x / 2; reveal z });|1/2 is outside int
print epsilon({ reveal x }, { x := not x }, 1);|must be at least 0 and below 1
print renyi({ reveal x }, { x := not x }, 1);|must be from 2 to 1024
print renyi({ reveal x }, { x := not x }, 1025);|must be from 2 to 1024
print renyi({ reveal x }, { x := not x });|write 'renyi(P, Step, a)'
print exposed({ reveal x });|'exposed' needs the chance of success
assert skip [= skip by exposed;|'by' takes bayes
agent A; print exposed({ reveal x }, 1) for cheating(A);|'exposed'
END
    checks 0 'hid x: bool; check renyi({ reveal x (+ 3/4) not x }, { x := not x }, 1024) < ln(3);'
}

test_the_new_words_are_not_reserved() {
    checks 0 'type int = 0..3; def laplace(r) = r; def gaussian(r) = r; def exp(r) = r; def renyi(a) = a;
              const exposed = 1; hid shannon_capacity: int;
              import std.noise;
              proc Laplace { hid z: int := laplace(gaussian(1)); reveal shannon_capacity + z }
              check bayes(Laplace) = exp(renyi(exposed));
              check epsilon(IdealLaplace(shannon_capacity, 1/2)) = ln(8);' --strict
}

# The mean squares are 4 and 49.75; 4,000 draws come within a tenth.
test_a_run_draws_noise() {
    checks 0 'hid squares[2]: 0..10**9; proc Zero { squares := [0, 0] }
              run { for k in 1..4000 do hid z: int := laplace(1/2); hid w: int := gaussian(0.99);
                    squares := [squares[0] + z * z, squares[1] + w * w] od } given Zero;' --format json
    json '.files[0].results[0].views[0].run.final | [.[] | tonumber / 4000] | [(.[0] / 4 - 1), (.[1] / 49.75 - 1)] | map(fabs < 0.1)' '[true,true]'
}
