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
