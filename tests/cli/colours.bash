# The colours that every editor's grammar must give. Expectations are source text with each coloured
# run marked as «class text». A test passes in a command that marks sample.sp so, in colours.out.

# gives_colours COMMAND...: on the expectations in standard input.
gives_colours() {
    cat > expected
    sed 's/«[a-z]* //g; s/»//g' expected > sample.sp
    rm -f colours.out
    exits 0 "$@"
    diff -u expected colours.out || fail 'the colours differ'
}

# words KINDS: the kind, class, spelling and example of each such word, with tabs between.
words() {
    sed -En 's/^('"$1"')\(([A-Z]+), "([^"]+)", "([^"]+)".*/\1\t\L\2\E\t\3\t\4/p' "$ROOT/ast/words.def"
}

colours_each_word_in_its_example() {
    local class word example
    words 'RESERVED|PREDEFINED' > words
    same "$(wc -l < words)" "$(grep -c '^[A-Z]' "$ROOT/ast/words.def")"
    cut -f 4 words > sample.sp
    exits 0 "$@"
    while IFS=$'\t' read -r _ class word _ example; do
        case $class in observer | measure) class=function ;; esac
        [[ $example == *"«$class $word»"* ]] || fail "'$word' is no $class in: $example"
    done < <(paste words colours.out)
}

leaves_the_names_of_a_file_plain() {
    words PREDEFINED | cut -f 3 | sed 's/.*/«declaration hid» &: «type bool»;\
«declaration proc» «routine P_&» {\
  & «operator :=» & «operator xor» «operator not» &; & «operator :in» & «operator (+)» &;\
  «statement reveal» [&] «conditional if» & «conditional else» [«number 0»];\
  «loop for» & «loop in» «type bool» «loop do» «statement reveal» & «loop od»\
}\
«directive assert» P_& = P_&;/' | gives_colours "$@"
    exits 0 spc --list sample.sp
}

colours_the_tokens_of_the_scanner() {
    gives_colours "$@" << 'END'
in' if’ od′ in₁ iné éin αfor forα ℓin 𝑥in in𝑥 in日 x_in in_x in2 x2 x'' IF
«loop in»×«loop in»≤«number 2»−«constant true»
«number 3» «number 0.4» «number 1e-9» «number 2.5E+3» «number 0xfF» «number 0b101» «number 0»..«number 3» «number 0»..«constant true»
S «operator [=» I «operator [<» J «operator ⊑» K «operator ⊏» L «operator ~» M «operator ∼» a[i] = b
x «operator :=» a «operator (+)» b; x «operator :in» {a «operator @» p}; x «operator :∈» a «operator (+» p) b
«operator ¬»a«operator ∧»b«operator ∨»c«operator ⇒»d«operator ∇»e«operator ÷»f«operator ∈»T
«operator <<» a «operator >>» «operator ⟪» b «operator ⟫» «operator ⟨⟨» c «operator ⟩⟩» «operator |[» d «operator ]|»
a «error ⊕» b «error ^» c «error &&» d «error ||» e
«declaration hid» x:index; «declaration hid» z:«type int» «operator :=» «function laplace» (r)
«directive check» «string "if \" // \\"»: x «string “if // ”» x «string „if“» x «string “if"» x «string "“"» x
x «comment // if " “ /*»
x «comment /* if // "»
«comment if “ */» «conditional if» «comment /**/» «conditional fi» «comment /* ” */»
u(in: x, type: u.in, «string "if"»: u.out); «declaration import» std.table;
«declaration def» «routine sum»(x) = «function sum»(x); «declaration proc» «routine run» { run(x) } «directive run» run;
«directive run» «string "label"»: P; «directive run» { x }; «directive run» «statement skip»;
{ «declaration wire» w[N], v: T; «declaration wire» wire: T; «declaration vis» wire: T }
S «operator [=» I «clause within» «number 2»**-«number 40» «loop for» A, «constant outsider» «clause within» (d) «clause by» «function bayes»;
END
}

# has_the_right_colours COMMAND...
has_the_right_colours() {
    colours_each_word_in_its_example "$@"
    leaves_the_names_of_a_file_plain "$@"
    colours_the_tokens_of_the_scanner "$@"
}
