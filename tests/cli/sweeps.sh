# --sweep, CSV and HTML.

SWEPT='const N = 2; const P = 1/2; hid h: 0..N-1;
proc Noisy { reveal h (+ P) uniform(0..N-1) }
print "=SUM(A1), \"x\"": bayes(Noisy);
check capacity(Noisy) <= 2;'

test_sweeps_multiply() {
    checks 1 "$SWEPT" --sweep N=2..4 --sweep 'P={1/4, 1/2}' --format json
    json '[.files[] | "\(.sweep.N) \(.sweep.P) \(.results[0].views[0].value) \(.results[1].verdict)"] | join(", ")' \
        '2 1/4 5/8 holds, 2 1/2 3/4 holds, 3 1/4 1/2 holds, 3 1/2 2/3 holds, 4 1/4 7/16 holds, 4 1/2 5/8 fails'
    for format in text json sarif junit csv html; do
        exits 0 spc --format $format --sweep N=2..3 p.sp
        exits 1 spc --format $format --sweep N=2..4 p.sp
        cp "$OUT" serial
        exits 1 spc --format $format --sweep N=2..4 -j 3 p.sp
        output_is serial
        exits 2 spc --format $format --sweep N=0..4 p.sp
    done
}

test_shards_share_out_a_sweep() {
    checks 0 "$SWEPT" --sweep N=2..6 --list
    same "$(wc -l < "$OUT")" 10
    same "$(for k in 1 2 3; do spc --sweep N=2..6 --list --shard $k/3 p.sp; done | sort)" "$(sort "$OUT")"
}

test_bad_sweeps() {
    echo "$SWEPT" > p.sp
    while IFS='|' read -r sweep message; do
        exits 2 spc --sweep "$sweep" -D P=1 p.sp
        complains "$message"
    done << 'END'
N|takes NAME=SET
M=1..2|names no constant
P=0..1|both -D and --sweep
N=3..1|no values
N=1..|expected an expression
N=1..2; check true|with commas
N=1..10001|more than 10000 runs
N=0..1:1e-9|more than 10000 runs
N=1..5:0|a step above 0
N=5..1:1|LOW <= HIGH
N=3:1|LOW..HIGH:STEP
N=true..5:1|are numbers
N=1,,2|expected
END
    exits 0 spc --sweep N=1..10000 --list p.sp
}

test_attacks_of_a_sweep_are_kept_apart() {
    checks 1 'const N = 2; hid h: 0..N; assert skip [= { reveal h = N };' --sweep N=3..5 --attack out
    exits 0 spc out
    prints '3 hold'
}

test_csv_keeps_text_as_text_and_numbers_as_numbers() {
    checks 1 "$SWEPT" --format csv --sweep 'P={1/3}' -D N=5
    tr -d '\r' < "$OUT" > rows
    same "$(sed -n 1p rows)" file,P,line,kind,name,observer,verdict,measure,value,numerator,denominator,closed_form
    same "$(sed -n 2p rows)" \
        '"p.sp",0.333333333333333,3,print,"'\''=SUM(A1), ""x""","outsider",,,0.466666666666667,7,15,'
    same "$(sed -n 3p rows | cut -d, -f4,7)" check,fails
    checks 0 'print "3/4": 1;' --format csv
    prints "\"'3/4\""
}

PICTURED='agent A, B; vis{A} x: bool; hid box: 0..2; // <script>alert(1)</script>
assert "<img src=x> & \"y\"": skip [= { vis{B} told: bool := x };
show { reveal box (+ 1/2) uniform(0..2) }, box for B;
hid n: 0..499; show { reveal n }, n for B;'

html() { same "$(xmllint --html --xpath "string($1)" "$OUT" 2> /dev/null)" "$2"; }

test_html_has_its_pictures_and_loads_nothing() {
    checks 1 "$PICTURED" --format html
    html 'count(//script | //img | //link | //*[@src])' 0
    html 'count(//a[not(starts-with(@href, "#"))])' 0
    html 'contains(//h3, "<img src=x> & ")' true
    html 'contains(//tr[@id="f1-1"], "<script>")' true
    html '//tr[@id="f1-2"]//span[@class="badge fails"]' fails
    html 'count(//svg[starts-with(@aria-label, "Sequence chart")])' 2
    html 'count(//*[contains(@class, "culprit")])' 2
    html 'count(//circle[@class="belief"])' 3
    html 'count(//figure[not(figcaption)] | //svg[not(@aria-label)])' 0
    prints 'of 500 beliefs'
    checks 1 "$SWEPT" --format html --sweep N=2..6
    html 'count(//*[contains(@class, "series")]/circle)' 5
}

test_a_long_value_leaves_room_for_the_mark_on_a_chart() {
    checks 1 'hid x: 2**200..2**200+1; assert skip [= { reveal x };' --format html
    prints '…  ◀ the leak'
    prints '…  ✕ never happens'
}

# Each run takes several megabytes to compile, so these span many batches.
BULKY='const N = 1; hid a[20000]: bool; check N != 57;'

test_memory_follows_the_largest_run() {
    [ -z "${SANITIZED:-}" ] || return 0
    echo "$BULKY" > p.sp
    ulimit -v 700000
    exits 1 spc -j 1 --sweep N=1..200 --format csv p.sp
    same "$(grep -c ,holds, "$OUT")" 199
}

test_batches_make_one_report() {
    mkdir d
    for n in $(seq 50 61); do echo "${BULKY/1/$n}" > "d/$n.sp"; done
    exits 1 spc -j 2 --format json d
    json '[.files[].results[].verdict] | [length, index("fails")]' '[12,7]'
    exits 1 spc --format junit d
    xml 'concat(/*/@tests, " ", /*/@failures, " ", count(//testcase))' '12 1 12'
    exits 1 spc --format sarif d
    json '[.runs[0].results[] | select(.level == "error")] | length' 1
    same "$(for k in 1 2 3 4 5; do spc --list --shard $k/5 d; done | sort)" "$(spc --list d)"
}

test_sweeps_take_lists_and_steps() {
    echo 'const P = 0; check P >= 0;' > p.sp
    while IFS='|' read -r sweep values; do
        exits 0 spc --sweep "P=$sweep" --format json p.sp
        json '[.files[].sweep.P] | join(" ")' "$values"
    done << 'END'
0.1,0.2|1/10 1/5
7|7
0.1..0.9:0.2|1/10 3/10 1/2 7/10 9/10
0..10:4|0 4 8
1..2, max(4, 5), 10..30:2*5|1 2 5 10 20 30
END
}

test_the_page_of_a_sweep() {
    checks 1 'const P = 1; hid x: bool; proc Ask { reveal x (+ P) not x } // <i>
        print epsilon(Ask); check bayes(Ask) <= 3/4; show Ask;' --format html --sweep P=0.5..1:0.25
    prints '<td class="holds" title="holds">✓</td><td class="holds" title="holds">✓</td><td class="fails"'
    prints '>∞</text>'
    prints '<span class="word">reveal</span>'
    prints '<span class="comment">// &lt;i&gt;</span>'
    prints '<small>line 1: shows false</small>'
}

test_the_page_marks_the_leak() {
    checks 1 'hid a, b: bool; assert skip = skip;
        proc P { hid r: bool;
          hid t: bool := (a xor b) xor r }
        assert skip [= P for probes(1);
        assert skip [= { reveal a };' --format html
    prints '<article class="holds brief">'
    prints '<tr id="f1-3" class="leaking">'
    prints '<tr id="f1-5" class="leaking">'
    omits '<tr id="f1-2" class="leaking">'
    prints '>a: '
    prints '>outsider</text>'
}
