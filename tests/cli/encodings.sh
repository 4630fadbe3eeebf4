# Files as people save them give the same verdicts, on the same lines, as clean ones.

CLEAN='// A remark
hid h: 0..3;

assert "fine": { reveal h } [= { reveal h - 1 > 0 };
  assert "leaks": skip [= { reveal h };'

outcomes() { jq -c '[.files[0].results[] | [.line, .label, .verdict]]' "$OUT"; }

# same_after COMMAND...: the command turns the clean file into another.
same_after() {
    printf '%s\n' "$CLEAN" | "$@" > p.sp
    ! cmp -s p.sp <(printf '%s\n' "$CLEAN") || fail "'$*' changed nothing"
    exits 1 spc --strict --format json p.sp
    same "$(outcomes)" '[[4,"fine","holds"],[5,"leaks","fails"]]'
}

with_mark() { { printf '\xef\xbb\xbf'; cat; } | iconv -f UTF-8 -t "$1"; }

test_byte_order_marks_and_wide_encodings() {
    for encoding in UTF-8 UTF-16LE UTF-16BE; do same_after with_mark $encoding; done
    for encoding in UTF-16LE UTF-16BE; do same_after iconv -f UTF-8 -t $encoding; done
}

test_line_ends_and_spaces() {
    same_after sed 's/$/\r/'
    same_after tr '\n' '\r'
    same_after tr ' ' '\t'
    same_after head -c -1
    same_after sed 's/ /\xc2\xa0/g'
}

test_characters_from_a_pdf() {
    same_after sed 's/"\([a-z]*\)"/“\1”/; s/ - / − /; s/\[=/⊑/'
}

test_latin_1_in_a_comment() { same_after env LC_ALL=C sed 's/remark/r\xe9marque/'; }

test_greek_names() { same_after sed 's/\bh\b/αβ′/g'; }

test_spaces_and_accents_in_paths() {
    mkdir 'mes modèles'
    echo 'hid h: bool;' > 'mes modèles/clé secrète.sp'
    echo 'import "clé secrète.sp"; assert skip [= { reveal h };' > 'mes modèles/é 1.sp'
    exits 1 spc 'mes modèles'
    prints 'fails  mes modèles/é 1.sp:1'
}

test_columns_count_characters_on_long_lines() {
    checks 2 "// $(repeat 300 é)
/* $(repeat 1000 α) */ check unknown;"
    complains 'p.sp:2:1014: error:'
}

test_invisible_characters_are_named() {
    checks 2 $'hid h: bool;\nassert skip [= { reveal h\xe2\x80\x8b };'
    complains 'p.sp:2:26: error: invisible character U+200B (zero width space)'
    checks 2 $'hid h: bool; \xe2\x80\xae assert skip = skip;'
    complains 'U+202E (right-to-left override)'
    omits $'\xe2\x80\xae'
    checks 0 "$HOLDS"$' // \xe2\x80\xae'
    complains 'warning: U+202E'
}

test_a_binary_file_is_an_error() {
    head -c 20000 "$BUILD/spc" > p.sp
    exits 2 spc p.sp
    complains 'p.sp:1:1: error:'
    iconv -f UTF-8 -t UTF-8 "$ERR" > /dev/null
}
