// Words that newcomers bring from other languages. The parser and lowering both meet them.
#include "ast/ast.h"
#include <string.h>

static const struct {
    const char *words, *advice;
} foreign[] = {
    {" return ", "a proc gives its result through a 'var' parameter, and a def is one expression: "
                 "'def f(x) = E'"},
    {" let var ", "declare a variable with who sees it, as in 'hid z: 0..3 := 1', or a constant "
                  "with 'const z = 1'"},
    {" int ",
     "types are finite, and follow the name: 'hid z: 0..255'; 'int' serves only for a local "
     "that has a value: 'hid z: int := laplace(1/2)'"},
    {" integer nat uint byte real float long char ",
     "types are finite, like '0..255', and follow the name: 'hid z: 0..255'"},
    {" Lap lap dlap normal gauss ",
     "noise on all the integers is 'laplace(r)' or 'gaussian(r)', as in 'hid z: int := "
     "laplace(1/2)'"},
    {" u8 u16 u32 u64 i8 i16 i32 i64 uint8 uint16 uint32 uint64 uint8_t uint32_t uint64_t ",
     "a type is a range, such as '0..2**8-1'"},
    {" observe assume condition ",
     "to condition on an event, run the model as the prior: 'print prob(skip, E) given Model "
     "assuming a'; to publish a value, write 'reveal'"},
    {" abort exit halt break continue ",
     "a program always runs to its end: guard the rest with 'if' or a flag, or write 'assert G' "
     "for what must never happen"},
    {" pass nop noop ", "the program that does nothing is 'skip'"},
    {" range ", "a range has both its ends: '0..n-1'"},
    {" flip bernoulli Bernoulli coin ", "a coin is 'true (+ 1/2) false'"},
    {" random rand randint ", "draw with 'uniform(0..n-1)'"},
    {" send recv receive ", "a message is a value that another agent sees; " HOW_TO_SEND},
    {" broadcast publish leak output ", "to show a value to everyone, write 'reveal a'"},
    {" pow power ", "a power is written 'x**n', and modulo q it is 'x**n mod q'"},
    {" entropy shannon_entropy ",
     "what she does not know is measured by 'shannon(P)', or by 'guessing(P)'"},
    {" vulnerability min_entropy minentropy leakage ",
     "her chance of guessing the secret is 'bayes(P)'"},
    {" probability Pr ", "the chance of an event is 'prob(P, G)'"},
    {" function fn func ", "write 'proc P(x) { … }' or 'def f(x) = E;'"},
};

const char *foreign_word_advice(const char *word) {
    const size_t length = strlen(word);
    for (size_t i = 0; length && i < COUNT_OF(foreign); i++)
        for (const char *at = strstr(foreign[i].words, word); at; at = strstr(at + 1, word))
            if (at[-1] == ' ' && at[length] == ' ') return foreign[i].advice;
    return NULL;
}
