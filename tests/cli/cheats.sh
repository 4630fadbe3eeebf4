# Parties who cheat: errors, advice, reports and attack files.

PARTIES='agent A, B, C; hid h: bool; vis p: bool; vis{A} a: bool; vis{B} y: bool; vis{A, B} both: bool;'

refuses_claim() {
    checks 2 "$PARTIES $2"
    complains "$1"
}

test_forms_that_take_no_cheat() {
    while IFS='|' read -r form claim; do
        refuses_claim "$form has no meaning for a cheat" "$claim for cheating(B);"
    done << 'END'
'show'|show skip
'run'|run skip
'~'|assert skip ~ skip
'alone'|assert skip [= skip alone
a 'by' clause|assert skip [= skip by bayes
'capacity'|print capacity({ reveal h })
'epsilon'|print epsilon({ reveal h })
'guesswork'|print guesswork(skip, 1/2)
'rounds'|print rounds(skip)
END
}

test_observers_that_cannot_cheat() {
    refuses_claim 'say who cheats' 'assert skip [= skip for cheating();'
    refuses_claim "and not 'outsider'" 'assert skip [= skip for cheating(outsider);'
    refuses_claim "and not 'probes(1)'" 'assert skip [= skip for cheating(probes(1));'
    refuses_claim "and not 'cheating(A)'" 'assert skip [= skip for cheating(cheating(A));'
    refuses_claim "'D' is not an agent" 'assert skip [= skip for cheating(D);'
}

test_cheating_is_no_reserved_word() {
    checks 0 'agent P[2]; hid cheating_: bool; def cheating(i) = P[i]; assert skip [= skip for cheating(1);' --strict
    prints 'for P[1];'
    checks 0 'agent A; hid cheating: bool; assert skip [= { cheating := cheating } for cheating(A);' --strict
    prints 'for cheating(A);'
}

test_steps_with_no_one_performer() {
    refuses_claim "as with 'by B', or leave the coin to no one" 'print prob({ both := uniform(bool) }, both) for cheating(B);'
    refuses_claim "as with 'by B'" 'print prob({ h := both }, h) for cheating(B);'
    refuses_claim "as with 'by B'" 'print prob({ reveal both }, h) for cheating(B);'
    refuses_claim "branch on a variable that is assigned 'by B'" 'print prob({ if both then skip fi }, h) for cheating(B);'
    refuses_claim 'branch on a variable' 'print prob(skip (+) { h := true }, h) for cheating(B);'
    refuses_claim 'B cannot perform this step, since she does not see h' 'print prob({ reveal h by B }, h) for cheating(B);'
    refuses_claim "'by' takes one agent" 'agent P[2]; assert local { a := true by P };'
    refuses_claim "'h' is not an agent" 'assert local { a := true by h };'
    refuses_claim 'only cheats see y, so it is no part of the final state' 'print prob(skip, y) for cheating(B);'
}

test_by_is_checked_and_drawn() {
    checks 1 "$PARTIES assert local { p := both by A; vis k: bool := a by B; reveal y by B };"
    prints 'B cannot carry out this assignment'
    omits 'reveal:'
    checks 0 "$PARTIES run { p := both by B; reveal both by A };" --format json
    json '[.files[0].results[0].views[0].run.steps[].by]' '["B","A"]'
    checks 0 'agent P[3]; vis{P} k: bool; assert local { vis{P[(i + 1) mod 3]} m[i in 0..2]: bool := k by P[i] };'
}

test_limit_on_the_agents_that_by_can_name() {
    checks 0 'agent P[65536]; vis p: bool; assert local { p := true by P[65534] };'
    checks 2 'agent P[65536]; vis p: bool; assert local { p := true by P[65535] };'
    complains 'one of the first 65535 agents'
}

test_advice_about_cheats() {
    advises "this 'by' lets no one cheat" "$PARTIES check prob({ trusted { a := both by B } }, a != both) = 0 for cheating(B);"
    advises 'says only what she can do' "$PARTIES check prob({ a := y }, a) >= 1/2 for cheating(B);"
    advises 'asks B for y twice' "$PARTIES proc S { if y then a := true fi; trusted { p := y } } assert S [= S for cheating(B);"
    for spec in 'if p then a := y else h := y fi' 'a := y; y := h; p := y' 'hid t: bool := y; a := t; p := t'; do
        checks 0 "$PARTIES proc S { $spec } assert S [= S for cheating(B);" --strict=all
    done
    checks 0 'agent A, B; vis p: bool; vis{B} y: bool; assert { p := y } = { p := not y } for cheating(B);' --strict=all
}

test_errors_that_only_a_strategy_reaches() {
    checks 2 "$PARTIES assert skip [= { hid t: bool := y and not y; assert not t } for cheating(B);"
    complains 'assertion'
    # The search would have its answer before it came to that pick.
    checks 2 'agent B; hid k: 0..3; vis{B} y: 0..3;
        print bayes({ hid t: 0..3 := y; reveal k < t; hid u: 0..2 := t }, k) for cheating(B);'
    complains '3 is outside 0..2'
}

test_what_stays_undecided_for_a_cheat() {
    checks 3 "$PARTIES proc L { while y do a := not a od } assert L [= L for cheating(B);"
    prints 'can keep it going'
    checks 3 "$PARTIES print prob({ vis more: bool; while more do a := y; trusted { more := uniform(bool) } od }, a) for cheating(B);"
    prints 'can keep it going'
    checks 3 'agent B; hid x: 0..2**25; vis{B} y: 0..2**25; print bayes({ x := y }, x) for cheating(B);'
    prints 'more than 16777216 ways to pick'
    checks 3 "$PARTIES print prob({ for i in 0..5000 do a := a xor y od }, a) for cheating(B);" --engine explicit
    prints 'more than 5000 turns'
    checks 0 "$PARTIES print prob({ for i in 1..4999 do a := a xor y od }, a) for cheating(B);"
    checks 3 "$PARTIES assert { a := y } [= { a := not y } for cheating(B);" --engine symbolic
    prints "no place for a cheat's strategies"
    checks 3 "$PARTIES print bayes({ a := y }) for cheating(B);" --engine algebraic
    prints "a cheat's best play for this measure needs every state listed"
}

test_a_cheat_with_no_pick_is_decided_at_any_size() {
    local source='agent A, B; hid x: 0..2**64-1; vis{B} y: 0..2**64-1;'
    checks 0 "$source assert skip = { vis{A} pad: 0..2**64-1; y := x xor pad; y := y xor 1 } for cheating(B);"
    prints 'B picks nothing in the specification, and nothing in the implementation'
    checks 1 "$source assert skip [= { y := x; y := 0 } for cheating(B);" --attack out
    exits 0 spc out
}

test_the_ir_shows_her_picks() {
    checks 0 "$PARTIES assert { trusted { a := y } } [= { a := y } for cheating(B);" --emit ir
    prints 'specification for cheating(B)'
    prints 'ask y  ; line 1'
    prints 'pick a  ; line 1'
}

test_the_usual_slips_are_named() {
    cp "$ROOT/tests/cases/holds/cheat-beaver.sp" "$ROOT/tests/cases/holds/cheat-mac.sp" .
    sed -i 's/assert not/assert/' cheat-beaver.sp
    exits 1 spc --format json cheat-beaver.sp
    json '.files[0].results[1].views[0].exploit.slips' '["dealt-late"]'
    exits 1 spc cheat-beaver.sp
    prints 'asks her first, for uB, vB at line 21, and only then shows her outB'
    sed -i 's/accepted := willing/accepted := true/' cheat-mac.sp
    exits 1 spc --only within cheat-mac.sp
    prints 'She can always force accepted = false'
    # Here the order is not at fault, and she has her abort.
    checks 1 "$PARTIES assert { a := y; reveal h (+ 2/3) not h } [= { reveal h (+ 9/10) not h; a := y } for cheating(B);" --format json
    json '.files[0].results[0].views[0].exploit.slips' '[]'
    exits 1 spc -D BUG=1 --format json "$ROOT/tests/bench/authenticate.sp"
    json '.files[0].results[0].views[0].exploit.slips' '[]'
}

test_an_attack_in_each_format() {
    cp "$ROOT/tests/cases/fails/cheat-selective.sp" p.sp
    exits 1 spc --format json p.sp
    json '.files[0].results[0].views[0] | [.observer, .picks[0].in, .picks[0].names]' '["cheating(S)","specification",["complaint"]]'
    json '.files[0].results[0].views[0].exploit | [.wins, .wins_if_simulated, [.run[] | select(.lie) | .line]]' '["1","1/2",[13]]'
    exits 1 spc --format html p.sp
    prints '◀ the lie'
    prints '<span class="badge lie">lie</span>'
    for format in sarif junit; do
        exits 1 spc --format $format p.sp
        prints 'S can cheat in the implementation'
    done
    exits 1 spc --format csv p.sp
    prints '"cheating(S)",fails'
}

test_an_attack_on_the_left_side() {
    checks 1 "$PARTIES assert { a := y } = { a := true } for cheating(B);" --attack out
    prints 'B can cheat on the left side'
    exits 0 spc out
}

test_broken_protocols_have_attack_files_in_which_no_one_cheats() {
    local bench=$ROOT/tests/bench
    exits 1 spc --attack out "$ROOT"/tests/cases/fails/cheat-*.sp
    exits 1 spc --attack out -D BUG=1 "$bench/authenticate.sp" "$bench/robust-opening.sp" "$bench/spdz-opening.sp"
    exits 1 spc --attack out/late -D BUG=2 -D K=2 "$bench/spdz-opening.sp"
    sed 's/^ *not / /; s/: not /: /; s/assert not/assert/' "$ROOT/tests/stdlib/cheats.sp" > library.sp
    exits 1 spc --attack out/library library.sp
    same "$(find out -name '*.sp' | wc -l)" 17
    ! grep -rq 'cheating(' out || fail 'someone still cheats'
    exits 0 spc --strict out
}

# The check in an attack file must depend on the strategy.
test_an_attack_file_fails_without_its_lie() {
    exits 1 spc --attack out "$ROOT/tests/cases/fails/cheat-selective.sp"
    sed -i 's/^\( *offer\[[01]\]\) := .*/\1 := token;/; s/^\( *attack_offer[_a-z0-9]*\) := .*/\1 := token;/' out/*.sp
    exits 1 spc out
}

test_attack_files_follow_loops_noise_and_symbols() {
    checks 1 'agent A, B; type Colour = {red, green, blue}; hid c: Colour; hid n: 0..3; vis{B} y: Colour; vis{A} out: Colour;
        proc P {
          hid r: bool; while r do r := uniform(bool); reveal n > 1 od;
          reveal (c = y) (+ 3/4) (c != y), n mod 2;
          << if c = red then y := blue fi >>;
          if y = red then out := y else out := green fi
        }
        check prob(P, out = c) < 1/2 for cheating(B) assuming n > 0;
        check shannon(P, c, n) > 2 for cheating(B);
        check gain(P, abs(n - w) for w in 0..1) < 1 for cheating(B);' --attack out
    same "$(find out -name '*.sp' | wc -l)" 3
    exits 0 spc --strict out
}

test_the_simulator_for_a_cheat() {
    exits 0 spc --explain --only within "$ROOT/tests/cases/holds/cheat-mac.sp"
    prints 'if the specification shows copy = 1:'
    prints "if she picks value' = 1, tag' = 0:"
    prints 'give the specification accepted = true'
    exits 0 spc --explain --only Chosen "$ROOT/tests/cases/holds/cheat-beaver.sp"
    prints 'with probability 1/2, fake cB = '
    prints '… and so on'
}

test_contracts_are_proved_for_a_cheat() {
    checks 0 'import std.ot; agent A, B; vis{A} m[2]: bool; vis{B} y, out: bool;
        assert IdealTransfer(out, m[0], m[1], y) = Transfer(A, B, bool, out, m[0], m[1], y) for cheating(A);' --stats --format json
    json '.files[0].results[0].views[0].stats.contracts[0].proc' Transfer
    advises "the contract of 'P' is false at this call, for cheating(B): the body has an attack" \
        "$PARTIES proc P refines { a := false } { a := y and not y } check prob(P, a) = 1 for cheating(B);"
}

test_a_bound_names_the_line_of_each_charge() {
    cp "$ROOT/tests/bench/spdz.sp" "$ROOT/tests/bench/spdz-opening.sp" .
    exits 0 spc spdz.sp
    prints 'the distance is at most 4/(2**61 - 1); luck is charged 4/(2**61 - 1) for 2 tests at line 30'
    exits 0 spc -D 'Q=2**61-1' -D K=2 --format json spdz-opening.sp
    same "$(jq -c '[.. | objects | select(has("charges"))][0] | [.measures[0].bound, .measures[0].exact, .charges[0].line, .charges[0].chance]' "$OUT")" \
        '["upper",false,22,"2/2305843009213693951"]'
    exits 3 spc -D 'Q=2**61-1' -D K=2 -D BOUND=1/Q --only simulation spdz-opening.sp
    prints 'passes by luck is too high'
    prints '22 |   accepted :='
}

test_what_algebra_cannot_bound_is_named() {
    cp "$ROOT/tests/bench/spdz-opening.sp" "$ROOT/tests/cases/holds/cheat-beaver.sp" .
    exits 3 spc -D 'Q=2**64' -D 'BOUND=3/4' --only simulation spdz-opening.sp
    prints 'only in GF(2**k), or modulo a prime'
    prints '22 |   accepted :='
    prints 'a small modulus'
    exits 3 spc -D 'Q=2**64' --only Dealt cheat-beaver.sp
    prints 'only from a pick that comes later'
}

test_attacks_at_real_size_replay() {
    local bench=$ROOT/tests/bench prime='Q=2**61-1'
    exits 1 spc --attack out -D 'Q=2**128' "$ROOT/tests/cases/fails/cheat-selective.sp"
    prints 'She then bets that the run ends with complaint = false from the first'
    exits 1 spc --attack out -D "$prime" -D BUG=1 "$bench"/{authenticate,robust-opening,spdz-opening,spdz}.sp
    exits 1 spc --attack out/late -D "$prime" -D BUG=2 -D K=2 "$bench/spdz-opening.sp"
    prints 'the distance is at least 1 - about 4.337e-19, by one attack'
    sed 's/^ *not / /; s/: not /: /' "$ROOT/tests/stdlib/active.sp" > library.sp
    exits 1 spc --attack out/library library.sp
    same "$(find out -name '*.sp' | wc -l)" 14
    exits 0 spc --strict out
    sed -i 's/^\(  vis attack_arrived_0_v[0-9]*: .* :=\) 1;/\1 0;/' out/authenticate-*.sp
    exits 1 spc out/authenticate-*.sp
}

test_a_simulator_picks_in_the_specification() {
    exits 0 spc --explain --only cheats "$ROOT/tests/bench/spdz.sp"
    prints 'take e1 from the cheat: her error in shift at line 44, j = 0'
    prints 'pick input[0] at line 14 of the specification with the error e1'
    prints 'pick willing[1] at line 18 of the specification honestly if (s'
}

test_the_library_opens_only_shares_that_its_agents_hold() {
    local source='import std.active; agent P[3], R[2]; vis ok: bool; vis out: 0..6;'
    checks 2 "$source hid s[3]: 0..6; check prob(RobustOpen(P, 7, 1, ok, out, s), ok) < 2 for cheating(P[0]);"
    complains 'cannot perform this step'
    checks 2 "$source vis{P[i]} s[i in 0..2]: 0..6; assert local RobustOpen(R, 7, 1, ok, out, s);"
    complains 'one agent for each share'
}
