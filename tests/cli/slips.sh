# Habits from other languages. Each message must say what to write.

test_slips_in_statements() {
    while IFS='|' read -r statement advice; do
        checks 2 "hid a, b: bool; hid x: 0..7; proc P { $statement } assert skip ~ P;"
        complains "$advice"
    done << 'END'
return x|'var' parameter
let z = 1|'hid z: 0..3 := 1'
int z|'hid z: 0..255'
var z: bool|'hid z: 0..3 := 1'
observe a|given Model assuming a
abort|guard the rest with 'if'
pass|'skip'
x := x << 1|'x * 2**k'
x := x >> 1|'x div 2**k'
a := true (+ 50%) false|/100
a := true (+ .5) false|'0.5'
x++|x := x + 1
a := a ==> b|'implies'
a := x in {1, 2}|'x = 1 or x = 2'
x := if a then 1 else 2|'1 if a else 2'
x :in {1, 2,}|nothing follows this comma
hid z: bool = true|':='
hid h: bool[3]|'hid h[3]: bool'
for i in range(3) do skip od|'0..n-1'
a := flip(1/2)|'true (+ 1/2) false'
hid w: u8|'0..2**8-1'
print x|outside any proc
x := x / 2|'div'
x := (x / 3) mod 7|inverse
IdealTransfer(a, a, b, b)|import std.ot
END
}

test_slips_in_declarations_and_directives() {
    while IFS='|' read -r item advice; do
        checks 2 "hid h: bool; $item"
        complains "$advice"
    done << 'END'
proc P(x: bool) { skip }|a parameter has no type
def f(x) { x }|'def f(x) = E;'
assert bayes(skip) <= 1/2;|with 'check'
check skip [= { reveal h };|'assert S [= I'
assert skip [= reveal h;|'{ reveal h }'
END
}

test_slips_of_newcomers() {
    while IFS='|' read -r item advice; do
        checks 2 "agent A, B; vis{A} a: bool; hid x[4]: bool; hid n: 0..7; proc S { skip } proc I { skip }
$item
assert S = I;"
        complains "$advice"
    done << 'END'
proc P { A -> B: a } run P;|assign it to a 'vis{B}' variable
proc P { A → B: a } run P;|assign it to a 'vis{B}' variable
proc P { reveal a to B } run P;|assign it to a 'vis{B}' variable
proc P { send(A, B, a) } run P;|assign it to a 'vis{B}' variable
assert S <= I;|'assert S [= I'
check S <= I;|'assert S [= I'
print bayse(S);|did you mean 'bayes'
print entropy(S);|'shannon(P)'
print entropy({ reveal a });|'shannon(P)'
assert S [= I given a = 1;|'assuming a = 1'
#define N 3|'const N = 3;'
run { n := pow(n, 2) };|'x**n'
run { a := ~a };|'not a'
run { reveal x[0:2] };|'x[0..1]'
run { hid k := a };|'hid k: 0..255 := a'
run { S ⊓ I };|no demonic choice
proc P { run S } run P;|outside any proc
run S for probes(1);|probes
END
}

test_a_diagnostic_has_an_end() {
    checks 2 'hid h: bool; check nowhere;' --format json
    json '.files[0].diagnostics[0] | [.line, .column, .end_line, .end_column]' '[1,20,1,27]'
    exits 2 spc --format sarif p.sp
    json '.runs[0].results[0].locations[0].physicalLocation.region | [.endLine, .endColumn]' '[1,27]'
}
