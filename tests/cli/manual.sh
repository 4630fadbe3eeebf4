# Runs the examples in the README and the manual, each page in a folder of its own.
#
# A ```sp block whose first line is "// NAME.sp" is saved under that name, for later blocks to use.
# So is a ```csv block, as data.csv.
# Any other ```sp block must hold. A ```console block is a transcript: each "$ " line is run, and
# the output must be exactly the rest. Blocks of other kinds are not run.

# Writes block-001.sp, block-002.console and so on.
split_blocks() {
    awk '/^```(sp|console|csv)$/ { file = sprintf("block-%03d.%s", ++count, substr($0, 4)); next }
         /^```/ { file = "" }
         file { print > file }' "$1"
}

replay_transcript() {
    set +e
    trap - ERR
    local line status=0
    while IFS= read -r line; do
        [[ $line == '$ '* ]] || continue
        echo "$line"
        bash -c "(exit $status); ${line#'$ '}" 2>&1 < /dev/null
        status=$?
    done < "$1"
}

run_page() {
    local name
    ln -s "$ROOT/docs" docs
    split_blocks "$1"
    for block in block-*; do
        if [[ $block == *.console ]]; then
            (replay_transcript "$block") > "$OUT"
            output_is "$block"
        elif [[ $block == *.csv ]]; then
            cp "$block" data.csv
        else
            name=$(sed -n '1s,^// \([a-z-]*\.sp\)$,\1,p' "$block")
            if [ -n "$name" ]; then cp "$block" "$name"; else exits 0 spc --strict=all "$block"; fi
        fi
    done
}

test_the_examples_in_the_manual() {
    for page in $(grep -lE '^```(sp|console)$' "$ROOT/README.md" "$ROOT"/docs/*.md); do
        echo "in $page"
        mkdir page
        (cd page; run_page "$page")
        rm -r page
    done
}

test_links_in_the_manual() {
    for page in "$ROOT/README.md" "$ROOT"/docs/*.md; do
        for target in $(sed -n 's/.*\](\([a-z.][^)#:]*\)[#)].*/\1/p' "$page"); do
            [ -e "$(dirname "$page")/$target" ] || fail "$page links to $target"
        done
    done
}

test_every_library_entry_is_in_the_manual() {
    for name in $(sed -n 's/^proc \([A-Z][A-Za-z0-9]*\).*/\1/p' "$ROOT"/stdlib/*.sp); do
        grep -qF "\`$name(" "$ROOT/docs/stdlib.md" || fail "docs/stdlib.md lacks $name"
    done
}

test_vim_knows_every_function() {
    for name in $(sed -n 's/^| `\([a-z0-9]*\)(.*/\1/p' "$ROOT/docs/language.md"); do
        grep -qw "$name" "$ROOT/integrations/vim/syntax.vim" || fail "the Vim syntax lacks $name"
    done
}
