# `--split`: the parts together find what the whole does, and each says that it is one.

# statuses N OPTION...: the exit status of each of N parts, in a row.
statuses() {
    for k in $(seq "$1"); do spc --split "$k/$1" "${@:2}" > /dev/null && printf 0 || printf %s $?; done
}

COALITIONS='const WHO = 0; agent P[7]; hid h: bool;
proc Tell { vis{P[WHO]} copy: bool := h }
assert skip [= Tell for P;'

test_each_observer_is_in_exactly_one_part() {
    echo "${COALITIONS/for P/for P[0], P[1], P[2], P[3], P[4], P[5], P[6]}" > p.sp
    for who in 0 1 2 3 4 5 6; do
        for parts in 2 3 9; do same "$(statuses $parts -D WHO=$who p.sp | tr -d 0)" 1; done
    done
}

test_a_part_says_that_it_is_partial() {
    echo "${COALITIONS/for P/for P[0], P[1], P[2], P[3]}" > p.sp
    exits 0 spc --split 2/3 p.sp
    prints '(partial: part 2 of 3, with 1 of the 4 observers; for P[1]; every prior)'
    prints '1 hold, 0 fail, 0 undecided (partial: part 2 of 3)'
    exits 0 spc --split 2/3 --format json p.sp
    json '.files[0].results[0].partial' '{"part":2,"of":3,"observers_left_out":3,"probes":false}'
    exits 0 spc --split 2/3 --format junit p.sp
    xml '//testcase/@name' 'line 3: skip [= Tell (partial: part 2 of 3, with 1 of the 4 observers)'
    exits 0 spc --split 2/3 --format csv p.sp
    prints ',partial,'
    exits 0 spc --split 2/3 --format html p.sp
    prints 'partial: part 2 of 3'
    exits 0 spc --split 2/3 --format sarif p.sp
    prints 'partial: part 2 of 3'
    exits 1 spc --split 1/1 p.sp
    omits partial
    exits 2 spc --split 4/3 p.sp
}

test_what_needs_every_observer_goes_whole_to_one_part() {
    for claim in 'assert not skip [= { vis{B} b: bool := h }' 'check epsilon({ vis{A} a: bool := h (+ 3/4) not h }) < 2'; do
        echo "agent A, B; vis{B} h: bool; hid g: bool; ${claim//:= h \}/:= g \}} for A, B;" > p.sp
        same "$(statuses 2 p.sp)" 00
        exits 0 spc --split 1/2 --list p.sp
        prints 'for A, B'
        omits partial
    done
}

test_probes_are_split_only_under_a_conjunction() {
    local gadget='hid a[3], c[3]: bool; proc Copy { c := a }'
    checks 0 "$gadget check ni(Copy) and pini(Copy) for probes(2);" --split 2/2
    prints 'partial: part 2 of 2, with some of the sets of probes'
    echo "$gadget check not sni(Copy) for probes(2);" > p.sp
    same "$(statuses 8 p.sp)" 00000000
    echo "$gadget check sni(Copy) or not ni(Copy) for probes(2);" > p.sp
    same "$(statuses 8 p.sp)" 10000000
}

test_a_part_does_not_call_a_condition_true() {
    echo 'hid a[3], c[3]: bool; proc Copy { c := a } check ni(Copy) and sni(Copy) for probes(2);' > p.sp
    exits 1 spc --split 1/2 p.sp
    prints 'ni(Copy) = true in this part'
}

test_a_part_warns_of_an_empty_assumption() {
    checks 0 'agent A, B; hid h: bool; assert skip [= { reveal h } for A, B assuming h;' --split 2/2
    complains 'nothing to leak to the observers in this part'
}
