// Numbers as programs and spreadsheets write them, and what else turns up in their place. A field
// is taken apart without being copied, and most numbers fit a machine word.
#include "sem/data/field_value.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum { LONGEST_NUMBER = 1000, LARGEST_EXPONENT = 9999, DIGITS_IN_A_WORD = 18 };

// The part of a field that has not been read yet.
typedef struct {
    const char *at, *end;
} Rest;

static Rest rest_of(Span field) {
    return (Rest){field.source->text + field.begin, field.source->text + field.end};
}

static bool take(Rest *rest, const char *text) {
    const size_t length = strlen(text);
    if ((size_t)(rest->end - rest->at) < length || memcmp(rest->at, text, length) != 0)
        return false;
    rest->at += length;
    return true;
}

static Slice take_digits(Rest *rest) {
    const char *first = rest->at;
    while (rest->at < rest->end && *rest->at >= '0' && *rest->at <= '9') rest->at++;
    return (Slice){first, (size_t)(rest->at - first)};
}

static void take_spaces(Rest *rest) {
    while (take(rest, " ")) continue;
}

typedef struct {
    Slice whole, places;
    long exponent;
} Decimal;

static bool take_exponent(Rest *rest, long *exponent) {
    Rest ahead = *rest;
    if (!take(&ahead, "e") && !take(&ahead, "E")) return true;
    const bool negative = take(&ahead, "-");
    if (!negative) take(&ahead, "+");
    const Slice digits = take_digits(&ahead);
    for (size_t i = 0; i < digits.length && *exponent <= LARGEST_EXPONENT; i++)
        *exponent = 10 * *exponent + (digits.bytes[i] - '0');
    const bool fits = *exponent <= LARGEST_EXPONENT;
    if (negative) *exponent = -*exponent;
    if (digits.length) *rest = ahead;
    return fits;
}

static bool take_decimal(Rest *rest, Decimal *decimal) {
    *decimal = (Decimal){take_digits(rest), {"", 0}, 0};
    if (take(rest, ".") || take(rest, ",")) decimal->places = take_digits(rest);
    const bool fits = take_exponent(rest, &decimal->exponent);
    take_spaces(rest);
    return fits && decimal->whole.length + decimal->places.length;
}

static bool is_zero(Decimal decimal) {
    for (size_t i = 0; i < decimal.whole.length; i++)
        if (decimal.whole.bytes[i] != '0') return false;
    return !decimal.places.length || is_zero((Decimal){decimal.places, {"", 0}, 0});
}

typedef struct {
    Decimal above, below;
    bool is_negative, is_fraction, is_percentage;
} Numeral;

static bool take_numeral(Span field, Numeral *numeral) {
    Rest rest = rest_of(field);
    numeral->is_negative = take(&rest, "-") || take(&rest, "−");
    if (!numeral->is_negative) take(&rest, "+");
    if (field.end - field.begin > LONGEST_NUMBER || !take_decimal(&rest, &numeral->above))
        return false;
    numeral->is_fraction = take(&rest, "/");
    take_spaces(&rest);
    if (numeral->is_fraction && (!take_decimal(&rest, &numeral->below) || is_zero(numeral->below)))
        return false;
    numeral->is_percentage = take(&rest, "%") || take(&rest, "\u00a0%") || take(&rest, "\u202f%");
    return rest.at == rest.end;
}

static Rat decimal_value(Arena *arena, Decimal decimal) {
    const Slice whole = decimal.whole, places = decimal.places;
    if (decimal.exponent || whole.length + places.length > DIGITS_IN_A_WORD)
        return rat_parse(arena, string_format(arena, "%.*s%.*se%ld", (int)whole.length, whole.bytes,
                                              (int)places.length, places.bytes,
                                              decimal.exponent - (long)places.length));
    int64_t digits = 0, scale = 1;
    for (size_t i = 0; i < whole.length; i++) digits = 10 * digits + (whole.bytes[i] - '0');
    for (size_t i = 0; i < places.length; i++, scale *= 10)
        digits = 10 * digits + (places.bytes[i] - '0');
    return rat_make(arena, int_of(digits), int_of(scale));
}

bool field_number(Arena *arena, Span field, Rat *value) {
    Numeral numeral;
    if (!take_numeral(field, &numeral)) return false;
    *value = decimal_value(arena, numeral.above);
    if (numeral.is_fraction) *value = rat_div(arena, *value, decimal_value(arena, numeral.below));
    if (numeral.is_percentage) *value = rat_div(arena, *value, rat_of(100));
    if (numeral.is_negative) *value = rat_negate(arena, *value);
    return true;
}

bool field_is(Span field, const char *text) {
    Rest rest = rest_of(field);
    return take(&rest, text) && rest.at == rest.end;
}

// In any case. The list ends with NULL.
static bool field_is_among(Span field, const char *const *words) {
    const size_t length = field.end - field.begin;
    for (; *words; words++)
        if (strlen(*words) == length && !strncasecmp(*words, rest_of(field).at, length))
            return true;
    return false;
}

bool field_has(Span field, const char *characters) {
    const Rest rest = rest_of(field);
    for (; *characters; characters++)
        if (memchr(rest.at, *characters, (size_t)(rest.end - rest.at))) return true;
    return false;
}

// ½ and its kin, in the two blocks of Unicode that have them.
static bool is_vulgar_fraction(Span field) {
    uint32_t first = 0;
    const size_t length = field.end - field.begin;
    return utf8_decode(rest_of(field).at, length, &first) == length &&
           ((first >= 0xbc && first <= 0xbe) || (first >= 0x2150 && first <= 0x215e));
}

// A month's name and a number, in either order: Jan-02, 1 Feb.
static bool is_date(Span field) {
    static const char *const months[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                         "jul", "aug", "sep", "oct", "nov", "dec",
                                         "mär", "mrz", "mai", "okt", "dez", NULL};
    const char *text = field.source->text;
    Span month = field;
    while (month.begin < month.end && strchr("0123456789 ./-", text[month.begin])) month.begin++;
    while (month.begin < month.end && strchr("0123456789 ./-,", text[month.end - 1])) month.end--;
    return field_is_among(month, months) && field_has(field, "0123456789");
}

// "2024 results" is a title, and "0.8x" a slip.
static bool starts_as_a_number(Span field) {
    Rest rest = rest_of(field);
    if (take(&rest, "=") || take(&rest, "−")) return true;
    const char *space = memchr(rest.at, ' ', (size_t)(rest.end - rest.at));
    return *rest.at && strchr("0123456789+-.,", *rest.at) &&
           !(space && isalpha((unsigned char)space[1]));
}

FieldKind field_kind(Span field) {
    static const char *const missing[] = {"nan", "na", "n/a", "inf", "null", NULL};
    static const char *const stand_ins[] = {"?", "??", "???",  "*",   "–",    "—",
                                            "…", "∞",  "<na>", "nat", "n.a.", NULL};
    if (field.begin == field.end) return FIELD_BLANK;
    if (take_numeral(field, &(Numeral){.is_negative = false})) return FIELD_NUMBER;
    if (field_is_among(field, missing) || (*rest_of(field).at == '#' && field_has(field, "!/?")))
        return FIELD_MISSING;
    if (starts_as_a_number(field)) return FIELD_DAMAGED;
    if (field_is_among(field, stand_ins) || is_vulgar_fraction(field)) return FIELD_STAND_IN;
    return is_date(field) ? FIELD_DATE : FIELD_WORD;
}

TotalName total_name(Span label) {
    static const char *const sure[] = {"total", "totals", "grand total", "sum",
                                       "summe", "gesamt", NULL};
    static const char *const likely[] = {"all",       "overall",      "subtotal",
                                         "row total", "column total", NULL};
    for (uint32_t at = label.begin; at < label.end; at++)
        if (label.source->text[at] == ':') label.end = at;
    return field_is_among(label, sure)     ? TOTAL_SURELY
           : field_is_among(label, likely) ? TOTAL_PERHAPS
                                           : TOTAL_NOT;
}

// "1,234" may be a thousand or a little over one.
static bool may_group_thousands(Span field) {
    Rest rest = rest_of(field);
    if (!take(&rest, "-")) take(&rest, "+");
    const Slice whole = take_digits(&rest);
    return whole.length && whole.length <= 3 && *whole.bytes != '0' && take(&rest, ",") &&
           take_digits(&rest).length == 3 && !field_has(field, "eE");
}

void note_decimal_marks(DecimalMarks *marks, Span field) {
    marks->has_point = marks->has_point || field_has(field, ".");
    marks->has_comma = marks->has_comma || (field_has(field, ",") && !may_group_thousands(field));
}

const char *comma_problem(DecimalMarks marks, Span field) {
    if (!field_has(field, ",")) return NULL;
    if (marks.has_point) return "has a comma, but the table also has decimal points";
    return marks.has_comma ? NULL
                           : "is ambiguous: the comma may be a decimal one, or group thousands";
}
