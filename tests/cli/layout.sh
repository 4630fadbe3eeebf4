# `--fmt`: its rules by samples, its promises on scrambled copies of the project's files, and what it
# does to files. LAYOUT_SEEDS=50 scrambles them fifty times.

UNTIDY='hid   h:bool;' TIDY='hid h: bool;'

# The released files never change, and the others are there for their syntax errors.
UNFORMATTED='^tests/released/|^tests/cases/errors/(caret|chained-comparison|missing-semicolon|oplus|xor-and)\.sp$'

own_files() {
    (cd "$ROOT"; find docs integrations stdlib tests -name node_modules -prune -o -name '*.sp' -print) |
        grep -Ev "$UNFORMATTED" | sort
}

# has_bytes FILE FORMAT: the file has just these bytes.
# shellcheck disable=SC2059
has_bytes() { printf "$2" | cmp - "$1" || fail "$1 has other bytes: $(od -An -c "$1" | head -5)"; }

# lays_out BEFORE AFTER: both are formats for printf.
# shellcheck disable=SC2059
lays_out() {
    printf "$1" > p.sp
    exits 0 spc --fmt p.sp
    has_bytes p.sp "$2"
    exits 0 spc --fmt=check p.sp
}

test_layout_of_the_samples() {
    for before in "$ROOT"/tests/layout/*.before; do
        exits 0 spc --fmt - < "$before"
        output_is "${before%.before}.after"
        exits 0 spc --fmt=check "${before%.before}.after"
    done
}

test_layout_of_our_own_files() {
    mapfile -t files < <(own_files)
    cd "$ROOT"
    exits 0 spc --fmt=check "${files[@]}"
}

test_layout_of_the_blocks_in_the_manual() {
    for page in "$ROOT/README.md" "$ROOT"/docs/*.md; do
        mkdir -p "pages/${page##*/}"
        (cd "pages/${page##*/}"; split_blocks "$page")
    done
    exits 0 spc --fmt=check pages
}

# Copies the project's files and the samples to plain/, and scrambles them into scrambled/.
# awk cannot be trusted with a NUL.
scramble() {
    rm -rf plain scrambled
    mkdir plain
    own_files | grep -v nul-in-comment | tar -C "$ROOT" -cf - -T - | tar -C plain -xf -
    for sample in "$ROOT"/tests/layout/*.after; do cp "$sample" "plain/sample-${sample##*/}.sp"; done
    cp -r plain scrambled
    (cd plain; find . -name '*.sp' | sort |
        LC_ALL=C xargs awk -v into=../scrambled -v seed="$1" -v breaks="$2" -f "$ROOT/tests/layout/scramble.awk")
}

texts_in() { (cd "$1"; find . -name '*.sp' | sort | xargs awk 'FNR == 1 { print FILENAME } 1'); }
trees_in() { (cd "$1"; spc --emit ast . 2> "$ERR" || [ $? = 2 ]); }
# What each line says, and each comment in full.
lines_in() { texts_in "$1" | grep -an '[^[:blank:]]' | tr -d ' \t'; }
comments_in() { texts_in "$1" | grep -ao '//.*\|/\*[^/]*/\?\|\*/' | sed 's/[[:blank:]]*$//'; }

test_layout_keeps_all_but_blanks_and_then_rests() {
    for seed in $(seq "${LAYOUT_SEEDS:-1}"); do
        scramble "$seed" 1
        rm -rf laid
        cp -r scrambled laid
        exits 1 spc --fmt=check laid
        exits 0 spc --fmt laid
        exits 0 spc --fmt=check laid
        for view in lines comments trees; do
            "${view}_in" scrambled > before
            "${view}_in" laid > after
            [ "$(wc -l < before)" -gt 500 ] || fail "there are too few $view"
            diff before after > "$OUT" || fail "the $view differ with seed $seed"
        done
        ! texts_in laid | grep -a '[[:blank:]]$' > "$OUT" || fail 'a line ends in a blank'
    done
}

# The author decides only how far off a comment stands, and the padding in tables.
test_layout_does_not_depend_on_the_spacing() {
    for seed in $(seq "${LAYOUT_SEEDS:-1}"); do
        scramble "$seed" 0
        rm {plain,scrambled}/sample-tables.after.sp
        exits 1 spc --fmt=check scrambled
        [ "$(wc -l < "$OUT")" -gt 200 ] || fail 'too few files were scrambled'
        exits 0 spc --fmt scrambled
        diff <(texts_in plain | sed 's, *//,//,') <(texts_in scrambled | sed 's, *//,//,') > "$OUT" ||
            fail "the layout differs with seed $seed"
    done
}

test_layout_keeps_warnings_and_prints_none() {
    printf 'hid h:0..3;\nshow {reveal h// 2  \n};\nshow {reveal h\n// 2\n};\n' > p.sp
    exits 0 spc --fmt p.sp
    is_silent "$ERR"
    is_silent "$OUT"
    exits 0 spc p.sp
    same "$(grep -o '^p.sp:[0-9]*:.*warning' "$ERR")" 'p.sp:2:17: warning'
}

test_layout_needs_no_import() {
    lays_out 'import "gone.sp";show  Unknown;' 'import "gone.sp"; show Unknown;\n'
    # Whether these are measures depends on what is imported.
    echo 'def distance(a, b) = a - b;' > far.sp
    lays_out 'import "far.sp";check distance(2+1,1)=2+rounds({skip});' \
        'import "far.sp"; check distance(2 + 1, 1) = 2 + rounds({ skip });\n'
    exits 0 spc p.sp
    checks 2 'check distance(2+1,1)=2;' --fmt
    checks 2 'import "far.sp"; check distance(skip, skip) = ;' --fmt
    complains 'p.sp:1:47: error'
}

test_layout_check_lists_and_changes_nothing() {
    mkdir -p d/e
    echo "$UNTIDY" | tee d/a.sp d/e/c.sp d/notes.txt > $'d/new\nline.sp'
    echo "$TIDY" > d/b.sp
    exits 1 spc --fmt=check d
    has_bytes "$OUT" 'd/a.sp\nd/e/c.sp\nd/new\\x0aline.sp\n'
    has_bytes d/a.sp "$UNTIDY\n"
    exits 0 spc --fmt d
    has_bytes d/e/c.sp "$TIDY\n"
    has_bytes d/notes.txt "$UNTIDY\n"
    exits 0 spc --fmt=check d
    is_silent "$OUT"
}

test_layout_of_standard_input() {
    exits 0 spc --fmt - <<< "$UNTIDY"
    has_bytes "$OUT" "$TIDY\n"
    exits 0 spc --fmt - <<< "$TIDY"
    has_bytes "$OUT" "$TIDY\n"
    exits 1 spc --fmt=check - <<< "$UNTIDY"
    has_bytes "$OUT" '<stdin>\n'
    exits 2 spc --fmt - <<< 'hid h'
    is_silent "$OUT"
    exits 2 bash -c 'spc --fmt - > /dev/full' <<< "$UNTIDY"
    complains 'cannot write the output'
}

test_layout_leaves_a_syntax_error_alone_and_goes_on() {
    echo 'hid   h bool;' > a.sp
    echo 'const  N=2^3;' > b.sp
    echo "$UNTIDY" > c.sp
    exits 2 spc --fmt=check a.sp c.sp
    has_bytes "$OUT" 'c.sp\n'
    exits 2 spc --fmt a.sp gone.sp b.sp c.sp
    complains 'a.sp:1:'
    complains 'b.sp:1:11: error'
    complains "cannot read 'gone.sp'"
    has_bytes a.sp 'hid   h bool;\n'
    has_bytes b.sp 'const  N=2^3;\n'
    has_bytes c.sp "$TIDY\n"
}

test_layout_of_nothing_is_no_pass() {
    mkdir empty
    echo "$TIDY" > p.sp
    exits 2 spc --fmt=check empty p.sp
    complains "there is no .sp file in 'empty'"
    exits 2 spc --fmt empty
    exits 2 spc --fmt=check
}

test_layout_at_the_ends_of_a_file() {
    lays_out '' ''
    lays_out ' \n\t\n' ''
    lays_out '\n\n ;' '\n\n;\n'
    lays_out '// only \n\n\n' '// only\n'
}

test_layout_keeps_line_ends_and_marks() {
    lays_out 'hid  a:bool; \r\n\r\n/* b \r\n*/ hid b:bool;' 'hid a: bool;\r\n\r\n/* b \r\n*/ hid b: bool;\r\n'
    lays_out 'hid  a:bool;\rhid b:bool;\r\r' 'hid a: bool;\rhid b: bool;\r'
    lays_out ' ;\r\n ;\n ;\r ;\n' ';\r\n;\n;\r;\n'
    lays_out ';\r \n;\n' ';\r\r\n;\n'
    lays_out '\xef\xbb\xbf  hid a:bool;\r\n\r\n\x1a' '\xef\xbb\xbfhid a: bool;\r\n\x1a'
    lays_out 'hid a:bool;\x1a' 'hid a: bool;\n\x1a'
}

test_layout_keeps_spellings() {
    lays_out 'proc P{if a\xe2\x80\x99then skip ﬁ}// ﬂat\0\xff' 'proc P { if a\xe2\x80\x99 then skip ﬁ } // ﬂat\0\xff\n'
    lays_out 'check\xc2\xa0“a\xc2\xa0 \tb”:1==0X1;' 'check “a\xc2\xa0 \tb”: 1 == 0X1;\n'
    lays_out 'check\xa0\x93caf\xe9\x94:1\x961=0;// \x81' 'check \x93caf\xe9\x94: 1 \x96 1 = 0; // \x81\n'
}

test_layout_keeps_wide_encodings() {
    for encoding in UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
        for mark in '' $'\xef\xbb\xbf'; do
            printf '%sproc P{\r\nreveal 𝑥∧é}  // ﬁ' "$mark" | iconv -f UTF-8 -t $encoding > p.sp
            exits 0 spc --fmt p.sp
            printf '%sproc P {\r\n  reveal 𝑥 ∧ é }  // ﬁ\r\n' "$mark" | iconv -f UTF-8 -t $encoding | cmp - p.sp
        done
    done
}

# Without the blanks, these three characters of Windows-1252 are one of UTF-8.
test_layout_refuses_bytes_that_would_join() {
    printf 'type T = 0..\xe9 \x96 \xaa;\n' | tee p.sp > saved
    exits 2 spc --fmt p.sp
    complains 'save it as UTF-8'
    cmp p.sp saved
}

test_layout_keeps_modes_and_links() {
    mkdir real
    long=real/$(repeat 252 n).sp
    echo "$UNTIDY" > "$long"
    chmod 750 "$long"
    ln -s "$long" link.sp
    exits 0 spc --fmt link.sp
    same "$(readlink link.sp)" "$long"
    same "$(stat -c %a "$long") $(ls -A real | wc -l)" '750 1'
    has_bytes "$long" "$TIDY\n"
}

test_layout_does_not_touch_a_tidy_file() {
    echo "$TIDY" > p.sp
    touch -d 2001-01-01 p.sp
    chmod 444 p.sp
    before=$(stat -c '%i %Y' p.sp)
    exits 0 spc --fmt p.sp
    same "$(stat -c '%i %Y' p.sp)" "$before"
}

test_layout_loses_nothing_if_it_cannot_write() {
    repeat 1000 "$UNTIDY" | tee p.sp > saved
    exits 2 bash -c 'ulimit -f 4; spc --fmt p.sp'
    complains "cannot write 'p.sp': File too large; it is left as it was"
    chmod 444 p.sp
    exits 2 spc --fmt p.sp
    complains "cannot write 'p.sp': it is read-only"
    cmp p.sp saved
    same "$(ls -A)" $'p.sp\nsaved'
    exits 2 spc --fmt <(echo "$UNTIDY")
    complains 'it is not a regular file'
}

test_layout_of_deep_and_long_files() {
    lays_out "const N=$(repeat 20000 '( ')1$(repeat 20000 ' )');" "const N = $(repeat 20000 '(')1$(repeat 20000 ')');\n"
    lays_out "type T=$(repeat 1500 '0 ..f( ')1$(repeat 1500 ')');" "type T = $(repeat 1500 '0..f(')1$(repeat 1500 ')');\n"
    lays_out "const N=1$(repeat 50000 '/**/+1');" "const N = 1$(repeat 50000 ' /**/ + 1');\n"
    checks 3 "const N=$(repeat 6000 '[')1$(repeat 6000 ']');" --fmt
    complains 'nested too deeply'
}

test_layout_refuses_to_outgrow_the_limit() {
    { echo 'proc P'; repeat 2000 $'{\n'; repeat 5000 $'skip;\n'; repeat 2000 '}'; } | tee p.sp > saved
    exits 3 spc --fmt p.sp
    complains 'the file would be too large once it is laid out'
    cmp p.sp saved
    head -c 16777217 /dev/zero > p.sp
    exits 3 spc --fmt=check p.sp
    complains 'the file is too large'
}
