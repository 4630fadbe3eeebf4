// One pass checks the grammar; after that, a value is skipped by counting brackets. Comments are
// blanks, since `write_json -aig` has them. The text ends in a NUL, at which every scan stops.
#include "sem/data/datum.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/budget.h"
#include "base/text.h"

enum { DEEPEST_VALUE = 64, LONGEST_INTEGER = 18 };

static const char *past_blanks(const char *at) {
    for (;;) {
        while (*at == ' ' || *at == '\n' || *at == '\t') at++;
        const char *end = at[0] == '/' && at[1] == '*' ? strstr(at + 2, "*/") : NULL;
        if (!end) return at;
        at = end + 2;
    }
}

static bool has_hex_digits(const char *at) {
    for (size_t i = 0; i < 4; i++)
        if (!isxdigit((unsigned char)at[i])) return false;
    return true;
}

// Each of these moves `*at` past its part, and returns NULL; or to a fault, and says what it is.
static const char *check_string(const char **at) {
    if (**at != '"') return "a name in quotes should come here";
    for (++*at; **at != '"'; ++*at) {
        if (!**at || **at == '\n') return "this text has no closing quote";
        if (**at != '\\') continue;
        if (!*++*at || !(strchr("\"\\/bfnrt", **at) || (**at == 'u' && has_hex_digits(*at + 1))))
            return "this is no escape of JSON";
    }
    ++*at;
    return NULL;
}

static const char *check_word(const char **at) {
    static const char *const words[] = {"true", "false", "null"};
    size_t length = isdigit((unsigned char)(*at)[**at == '-']) ? strspn(*at, "0123456789+-.eE") : 0;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (!strncmp(*at, words[i], strlen(words[i]))) length = strlen(words[i]);
    *at += length;
    return length ? NULL : "a value should come here";
}

static const char *check_value(const char **at, size_t depth);

static const char *check_member(const char **at, bool has_key, size_t depth) {
    const char *fault = has_key ? check_string(at) : NULL;
    if (fault) return fault;
    *at = past_blanks(*at);
    if (has_key && **at != ':') return "a ':' should come here";
    *at = past_blanks(*at + has_key);
    return check_value(at, depth);
}

static const char *check_value(const char **at, size_t depth) {
    budget_tick(1);
    if (**at == '"') return check_string(at);
    if (**at != '{' && **at != '[') return check_word(at);
    if (depth == DEEPEST_VALUE) return "it is nested too deeply";
    const char closer = **at == '{' ? '}' : ']';
    *at = past_blanks(*at + 1);
    for (bool has_more = **at != closer; has_more;) {
        const char *fault = check_member(at, closer == '}', depth + 1);
        if (fault) return fault;
        *at = past_blanks(*at);
        has_more = **at == ',';
        if (has_more) *at = past_blanks(*at + 1);
    }
    if (**at != closer) return "a ',' or a closing bracket should come here";
    ++*at;
    return NULL;
}

const char *datum_check(const Source *source, Datum *at) {
    const char *const whole = past_blanks(source->text), *const end = source->text + source->length;
    *at = whole;
    const char *fault = check_value(at, 0);
    if (fault) return *at == end ? "the file ends too soon" : fault;
    *at = past_blanks(*at);
    if (*at != end) return "the file should end here";
    *at = whole;
    return NULL;
}

static const char *past_string(const char *at) {
    for (at++; *(at += strcspn(at, "\"\\")) != '"';) at += 2;
    return at + 1;
}

static const char *past_value(const char *at) {
    if (*at == '"') return past_string(at);
    if (*at != '{' && *at != '[') return at + strcspn(at, ",]}/ \t\n");
    const char *const start = at++;
    for (size_t depth = 1; depth;) {
        at += strcspn(at, "\"{}[]/");
        if (*at == '"' || *at == '/') {
            at = *at == '"' ? past_string(at) : past_blanks(at);
            continue;
        }
        depth = *at == '{' || *at == '[' ? depth + 1 : depth - 1;
        at++;
    }
    budget_tick((size_t)(at - start) / 64);
    return at;
}

bool datum_next(Members *members) {
    if (!datum_is_object(members->whole) && !datum_is_array(members->whole)) return false;
    const char *at = past_blanks(members->value ? past_value(members->value) : members->whole + 1);
    if (*at == '}' || *at == ']') return false;
    if (*at == ',') at = past_blanks(at + 1);
    if (datum_is_object(members->whole)) {
        members->key = at;
        at = past_blanks(past_blanks(past_string(at)) + 1);
    }
    members->value = at;
    return true;
}

bool datum_equals(Datum datum, const char *string) {
    const size_t length = strlen(string);
    return datum_is_string(datum) && !strncmp(datum + 1, string, length) &&
           datum[length + 1] == '"';
}

Datum datum_member(Datum object, const char *key) {
    for (Members members = {object}; datum_is_object(object) && datum_next(&members);)
        if (datum_equals(members.key, key)) return members.value;
    return NULL;
}

// `at` is just past the backslash. Returns what follows the escape.
static const char *add_escaped(Text *text, const char *at) {
    static const char letters[] = "bfnrt", controls[] = "\b\f\n\r\t";
    if (*at == 'u') {
        const char digits[] = {at[1], at[2], at[3], at[4], 0};
        text_add_code_point(text, (uint32_t)strtoul(digits, NULL, 16));
        return at + sizeof digits;
    }
    const char *letter = strchr(letters, *at);
    text_append(text, letter ? &controls[letter - letters] : at, 1);
    return at + 1;
}

const char *datum_text(Arena *arena, Datum datum) {
    if (!datum_is_string(datum)) return NULL;
    Text raw = {.arena = arena}, shown = {.arena = arena};
    const char *at = datum + 1;
    size_t plain = strcspn(at, "\"\\");
    for (; at[plain] != '"'; plain = strcspn(at, "\"\\")) {
        text_append(&raw, at, plain);
        at = add_escaped(&raw, at + plain + 1);
    }
    if (raw.length) text_append(&raw, at, plain);
    text_add_printable(&shown, raw.length ? raw.bytes : at, raw.length ? raw.length : plain);
    return text_string(&shown);
}

bool datum_integer(Datum datum, int64_t *value) {
    if (!datum) return false;
    const char *digits = datum + (*datum == '-');
    const size_t count = strspn(digits, "0123456789");
    if (!count || count > LONGEST_INTEGER || strchr("+-.eE", digits[count])) return false;
    *value = strtoll(datum, NULL, 10);
    return true;
}
