# Writes each file again below the folder `into`, with random blanks between its tokens. With
# `breaks` set it adds line breaks and comments too. It has its own idea of a token, and its own
# random numbers, which follow from `seed` in the same way in every awk. Run it in the C locale.

function random(n) {
    seed = (seed * 75 + 74) % 65537
    return seed % n
}

function blanks(least,    text, count) {
    for (count = least + random(3); count > 0; count--) text = text (random(6) ? " " : "\t")
    return text
}

function is_word(character) { return !index(" \t!\"()*+,-./:;<=>@[]{|}~", character) }

function is_bracket(character) { return index("(){},;", character) }

# Two words would join if they touched, and so might two signs.
function may_touch(left, right,    a, b) {
    a = substr(left, length(left))
    b = substr(right, 1, 1)
    return is_bracket(a) || is_bracket(b) || (is_word(a) != is_word(b) && a != ":" && left != ":in")
}

# No comment goes before a parenthesis, where it would hide a measure.
function gap(left, right,    kind) {
    kind = breaks ? random(24) : 24
    if (kind < 3) return blanks(0) "\n" (kind ? "" : "\n") blanks(0)
    if (kind == 3 && right != "(") return blanks(1) "// note" blanks(0) "\n" blanks(0)
    if (kind == 4 && right != "(") return blanks(1) "/* note */" blanks(0)
    if (kind == 5 && right != "(") return blanks(1) "/* two\n lines */" blanks(0)
    if (left == "," && !breaks) return random(2) ? " " : "" # more would make a table look aligned
    return may_touch(left, right) && random(2) ? "" : blanks(1)
}

function token_length(text) {
    if (match(text, /^\/\/.*/) || match(text, /^"([^"\\]|\\.)*"/) ||
        match(text, /^[0-9]+(\.[0-9]+)?[eE][-+]?[0-9]+/) || match(text, /^[0-9]+\.[0-9]+/) ||
        match(text, /^(\(\+\)|\(\+|:=|:in|:∈|\[=|\[<|\|\[|\]\||<<|>>|\.\.|\*\*|[!<>=]=)/))
        return RLENGTH
    for (RLENGTH = 1; is_word(substr(text, 1, 1)) && RLENGTH < length(text) &&
         is_word(substr(text, RLENGTH + 1, 1)); RLENGTH++);
    return RLENGTH
}

FNR == 1 { close(file); file = into "/" FILENAME }

# A line with part of a block comment, with curly quotes or with `:index` is left as it is.
in_comment || /\/\*|“|:index/ {
    if (/\/\*|\*\//) in_comment = !/\*\/[^*]*$/ || /\/\*[^\/]*$/
    print > file
    next
}

{
    line = previous = ""
    for (rest = $0; rest !~ /^[ \t]*$/; previous = token) {
        sub(/^[ \t]+/, "", rest)
        token = substr(rest, 1, token_length(rest))
        rest = substr(rest, length(token) + 1)
        line = line (previous == "" ? blanks(0) : token ~ /^\/\// ? blanks(1) : gap(previous, token)) token
    }
    print line blanks(0) > file
}
