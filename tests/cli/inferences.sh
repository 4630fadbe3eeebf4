# What spc infers: that a verdict says so, and that an empty claim does not pass.

test_every_output_share_is_probed() {
    local head='hid a[3], c[3]: bool; hid r: bool; proc Short { hid m: bool; c[0] := a[0] xor m; c[1] := a[1] xor m }'
    checks 1 "$head check sni(Short) for probes(1);" --attack out
    prints 'The gadget never assigns c[2]'
    exits 0 spc out/p-1.attack.sp
    for engine in explicit symbolic algebraic; do exits 1 spc --engine $engine p.sp; done
    checks 1 "$head check sni(Short) for glitches(1);"
    checks 0 "$head check ni(Short) and pini(Short) for probes(1);" --format json
    json '[.files[0].results[0].views[0].probing[].wires]' '[8,8]'
}

test_a_gadget_s_verdict_names_its_arrays() {
    checks 1 'hid a[2], b[3], unused[2], c[2][2]: bool; vis p: bool;
        check sni({ if p then c[0] := a else c[0] := b[0..1] fi; c[1] := c[0] }) for probes(1);'
    prints 'input a, of 2 shares; input b, of 3 shares; outputs c[0] and c[1], of 2 shares'
    exits 1 spc --format json p.sp
    json '.files[0].results[0].views[0].probing[0] | [.inputs, .outputs[1]]' \
        '[[{"array":"a","shares":2},{"array":"b","shares":3}],{"array":"c[1]","shares":2}]'
    for format in json sarif junit html; do
        exits 1 spc --format $format p.sp
        prints 'input b, of 3 shares'
    done
}

test_gadget_conditions_need_arrays() {
    local head='hid a[2], c[2], x: bool;'
    for condition in ni sni pini; do
        checks 2 "$head check $condition({ hid r: bool; c[0], c[1] := r, r }) for probes(1);"
        complains 'reads no global array'
    done
    checks 2 "$head check pini({ x := a[0] }) for glitches(1);"
    complains 'assigns no global array'
    checks 0 "$head check ni({ x := a[0] }) for probes(1);" --strict=all
}

test_a_gadget_may_mask_its_own_secrets() {
    local head='import std.masking; hid x, y, a[2], b[2], c[2]: bool;'
    checks 0 "$head check ni({ Mask(a, x); Mask(b, y); Isw(GF2, c, a, b) }) for probes(1);" --strict=all --format json
    json '.files[0].results[0].views[0].probing[0].secrets' '["x","y"]'
    checks 1 "$head check ni({ Mask(a, x); Isw(GF2, c, a, a) }) for probes(1);"
    prints 'secret x;'
    checks 2 "$head check ni({ c[0], c[1] := x, y }) for probes(1);"
    complains 'reads no global array'
}

test_gadget_conditions_that_say_little() {
    advises 'no probes' 'hid a[2], c[2]: bool; check sni({ c := a }) for probes(0);'
    advises 'every input of this gadget is visible' 'vis a[2]: bool; hid c[2]: bool; check sni({ c := a }) for probes(1);'
    advises "'k' has 1 share" 'hid a[2], k[1], c[2]: bool; check ni({ c[0] := a[0] xor k[0] }) for probes(1);'
    advises "'a' has 2 shares" 'hid a[2], c[2]: bool; check pini({ c := a }) for probes(2);'
    advises 'only in atomic brackets' 'hid a[2], c[2]: bool; proc G << xor(c) := xor(a) >> check sni(G) for probes(1);'
    advises 'never assigns c[2]' 'hid a[3], c[3]: bool; check pini({ c[0..1] := a[0..1] }) for probes(2);'
    advises "'z' is in no array" 'hid a[2], t[2], z: bool; check sni({ t := [0, 0]; z := a[0] }) for probes(1);'
    advises "the last index of 'a'" 'hid a[4][2], c[4][2]: bool; check ni({ c := a }) for probes(3);'
    checks 0 'hid a[4][2], b[2][3], c[2]: bool; check ni({ c := a[3] }) for probes(1);
        check ni({ c := b[1][0..1] }) for probes(1), probes(2);' --strict=all
}

test_a_wire_that_has_no_value_leaves_the_claim_undecided() {
    local head='hid a[2], c[2]: 0..2; const T = [0, 1];'
    checks 3 "$head check ni({ c[0] := a[0] < 2 and T[a[0]] }) for probes(1);"
    prints 'this is a wire even in runs that pass over it'
    checks 3 "$head check ni({ c[0] := ((0 (+) 1) if T[a[0]] else 1) (+ a[0] < 2) 0 }) for probes(1);"
    checks 0 "$head check ni({ c[0] := T[a[0]] if a[0] < 2 else 0 }) for probes(1);"
    checks 0 "$head check ni({ c[0] := a[0] < 2 and T[a[0]] }) for glitches(1);"
    checks 0 'hid i: 0..2; const T = [0, 1];
        assert { reveal i } [= { hid t: bool := i != 1 or T[i div 2 * 2] } for probes(1) assuming i < 2;'
    checks 2 "$head check ni({ c[0] := a[0] < 3 and T[a[0]] }) for probes(1);"
}

test_a_distance_by_weaker_contracts_is_an_upper_bound() {
    checks 0 'hid h: bool; proc P refines { reveal h (+) 0 } { skip } assert skip [= P within 1/2;' --format json
    json '.files[0].results[0].views[0].distance | [.value, .bound]' '["1/4","upper"]'
    json '.files[0].results[0].basis | startswith("the distance is at most 1/4")' true
    checks 0 'hid h: bool; proc P refines { reveal h (+) 0 } { reveal 0 (+) h } assert skip [= P within 1/2;' --format json
    json '.files[0].results[0].views[0].distance.bound' exact
}

test_privacy_needs_neighbours() {
    local head='agent A; vis{A} v[2]: bool; proc Flip { v[0] := not v[0] }'
    for engine in explicit symbolic; do
        for claim in 'check epsilon({ reveal v }, skip) = 0' 'print delta({ reveal v }, Flip, 2) assuming v[0]' \
            'check epsilon({ reveal v }) = 0 for A' 'check epsilon({ reveal v }) = 0 given { v := [0, 1] }' \
            'check epsilon(skip, Flip) + epsilon({ reveal v }, skip) = 0 for outsider'; do
            checks 2 "$head $claim;" --engine $engine
            complains 'no two states are neighbours'
        done
        checks 2 "$head hid other: bool; check epsilon({ reveal v }) = 0 assuming v = [0, 1] for outsider;" --engine $engine
        checks 0 "$head check epsilon(skip) = 0; check epsilon({ reveal v[0] (+) not v[0] }) = 0;" --engine $engine
        prints 'no states are neighbours for A'
    done
}

test_privacy_in_what_the_program_does_not_read() {
    local head='agent A; vis{A} v: bool; hid h, other: bool; proc Flip { other := not other }'
    advises 'the step changes nothing' "$head check delta({ reveal h }, Flip, 2) = 0;"
    advises 'reads nothing that is hidden' "$head check epsilon({ reveal v }, { v := not v }) > 0 for outsider;
        check epsilon({ reveal v }) = 0 for A; check epsilon({ reveal other }, Flip) > 0;"
    checks 0 "$head check epsilon({ reveal other (+) not other }, Flip) = 0;" --strict=all
}

test_a_mean_names_the_inputs_that_it_is_over() {
    local head='hid e, d, x[3], ok: 0..4; proc Open { ok := e = d }'
    checks 0 "$head check prob(Open, ok) = 1/5 assuming e != 0; print expect(Open, ok + sum(x));
        print prob(Open, ok) given { e := 1 }; print prob({ ok := 0 (+) 1 }, ok);
        print prob(skip, ok) given { Open; x[0] := x[1] };" --format json
    json '[.files[0].results[].averaged_over]' '[["e","d"],["e","d","x[0..2]"],["d"],null,["e","d","ok"]]'
    exits 0 spc p.sp
    prints 'averaged over e, d and x[0..2]'
}

test_sides_that_seem_swapped() {
    local head='hid h: bool; proc Spec { skip } proc Leaky { reveal h }'
    advises 'may be swapped' "$head assert Spec refines Leaky;"
    advises 'may be swapped' "$head assert { Leaky } [= { Spec };"
    advises 'may be swapped' "$head proc Impl { Leaky } assert { skip; Impl } [= { skip; Spec };"
    advises 'may be swapped' 'import std.mpc; hid x, y: bool; proc Mine { reveal x, y } assert Mine [= IdealAnd(x, y);'
    advises 'may be swapped' 'hid h: bool; proc RealOne { reveal h } assert RealOne [= skip;'
    advises 'may be swapped' 'import std.noise; agent A; vis{A} h: bool; assert Respond(A, h, 3/4) [= IdealRespond(h, 3/4);'
    for claims in 'Leaky [= Spec; assert not Spec [= Leaky' 'Leaky [< Spec' 'not Leaky = Spec'; do
        checks 0 "$head assert $claims;" --strict=all
    done
    checks 0 'hid h: bool; proc Spec { reveal h } proc Impl { reveal h } proc Inspect { skip }
        assert Spec [= Impl [= Inspect;' --strict=all
}

test_what_atomic_brackets_swallow() {
    advises 'shows nothing' 'hid h: bool; proc P { << if h then reveal 1 fi >> } assert skip [= P;'
    advises 'shows nothing' 'hid h: bool; proc P << vis m: bool := h >> assert skip [= P;'
    checks 0 'hid h: bool; proc Show { reveal h } assert skip = { << Show >> }; assert skip = << reveal h >>;' --strict=all
}
