# The README and the manual: their examples, as pages.bash runs them, and their links.

# The page on hardware needs Yosys, so hardware.slow runs it.
test_the_examples_in_the_manual() {
    for page in $(grep -lE '^```(sp|console)$' "$ROOT/README.md" "$ROOT"/docs/*.md | grep -v /hardware.md); do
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
    "$ROOT/integrations/fill-words" "$ROOT/integrations/vim/syntax.vim" > syntax.vim
    for name in $(sed -n 's/^| `\([a-z0-9]*\)(.*/\1/p' "$ROOT/docs/language.md"); do
        grep -qw "$name" syntax.vim || fail "the Vim syntax lacks $name"
    done
}
