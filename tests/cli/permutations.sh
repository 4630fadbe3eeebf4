# `permutation` in each place where a statement may stand, and with each engine.

DECKS='agent A, B; hid v[3], o[3]: 0..2; hid x: 0..2; vis{A} a[3]: 0..2; vis{B} b[3]: 0..2;'

test_a_permutation_is_a_statement_on_a_whole_array() {
    local misuse
    for misuse in 'reveal permutation(v)' 'o := permutation()' 'o, x := permutation(v), 1' \
        'o := permutation(v) if x = 0 else v'; do
        checks 2 "$DECKS assert skip ~ { $misuse };"
        complains "write 'a := permutation(b)' as a statement of its own"
    done
    checks 2 "$DECKS assert skip ~ { o := permutation(0..3) };"
    complains "'permutation(0..3)' is an array of 4 items"
    checks 2 "$DECKS assert skip ~ { o := permutation(x) };"
    complains "'x' is no array or type"
    checks 2 "$DECKS assert skip ~ { o := permutation(1..3) };"
    complains '3 is outside 0..2'
}

test_a_permutation_of_rows_symbols_and_nothing() {
    checks 0 "$DECKS hid r[3][2]: 0..2; hid c[3]: {red, green, blue};
        check prob({ r := permutation([[0, 1], [1, 2], [2, 0]]) }, r[0] = [1, 2]) = 1/3;
        check prob({ c := permutation({red, green, blue}) }, c[0] = red and c[1] = blue) = 1/6;
        assert skip = { hid none[0]: bool; hid same[0]: bool := permutation(none) };
        assert { v := permutation(v) } = { hid old[3]: 0..2 := v; v := permutation(old) };"
}

test_a_file_may_have_its_own_permutation() {
    checks 0 "$DECKS def permutation(z) = z; assert { o := permutation(v) } = { o := v };" --strict
    checks 0 "$DECKS hid permutation[3]: 0..2; assert { permutation := v } ~ { permutation := v };" --strict
}

test_each_engine_takes_a_permutation() {
    for engine in explicit symbolic algebraic; do
        checks 0 "$DECKS assert { o := permutation(v) } ~ { hid t[3]: 0..2 := permutation(v); o := permutation(t) };" \
            --engine $engine
        checks 1 "$DECKS assert { o := permutation(v) } ~ { o := permutation([v[0], v[0], v[2]]) };" --engine $engine
    done
    checks 0 "$DECKS check epsilon({ hid t[3]: 0..2 := permutation(v); hid z: int := laplace(1/2); reveal t[0] + z },
        { v[0] :in uniform(0..2) }) = ln(2) for outsider;"
    checks 3 'hid p[20]: 0..19; assert skip ~ { p := permutation(p) };' --engine symbolic
    prints 'it takes a permutation only if all its orders can be listed'
}

test_a_permutation_is_one_draw_by_whoever_sees_it() {
    checks 0 "$DECKS assert local { a := permutation(a); vis{A, B} p[3]: 0..2 := permutation(0..2) };"
    checks 1 "$DECKS assert local { o := permutation(v) };"
    checks 0 "$DECKS run { a := permutation(v) } given { v := [0, 1, 2] };"
    prints 'A        a[0..2] = [2, 0, 1], at random'
    checks 1 "$DECKS assert { b := permutation(0..2) } [= { vis{A} p[3]: 0..2 := permutation(0..2); b := p }
        for cheating(A);"
    prints "she sends b[1] = 0, in place of 'p'"
    checks 1 "$DECKS assert { o := permutation(v) } [= { o := permutation(v) } for probes(1);"
    prints 'Probe 1, on v[0]'
}

test_an_attack_on_a_shuffle_replays() {
    checks 1 "$DECKS assert { o := permutation(v) } [= { hid t[3]: 0..2 := permutation(v); reveal t[0]; o := t } for B;" \
        --attack out
    exits 0 spc --strict out/p-1.attack.sp
}

test_a_shuffle_that_loses_an_item_is_refuted_at_any_size() {
    checks 1 'hid v[50], o[50]: 0..2**32-1;
        assert { o := permutation(v) } ~ { o := permutation([v[max(i, 1)] for i in 0..49]) };'
    prints 'with probability at least 1/50 in the left side'
}
