# Bounds on a distance at real sizes, where only diagrams can find them.

test_bits_are_placed_beside_their_words() {
    exits 0 spc --engine symbolic "$ROOT/tests/bench/"{less-than-zero,decomposition}.sp
}

test_a_bound_by_the_results_in_json() {
    exits 1 spc --format json "$ROOT/tests/cases/fails/distance-wrap.sp"
    json '.files[0].results[0].views[0] | [.distance.bound, .distance.value, .counterexample.kind, .counterexample.implementation]' \
        '["lower","4294967295/4503599627370496","functional","4294967295/4503599627370496"]'
}

test_bounds_that_do_not_meet() {
    checks 3 'hid x: 0..3; assert skip [= { reveal x } within 2/3;' --engine symbolic
    prints 'lies between 1/2 and 3/4'
}
