// A derivation as the lines of a simulator: what it is given, what it tosses and what it computes.
#include "backend/algebraic/comparison.h"

#include <string.h>

enum { MOST_LINES = 40, MOST_TERMS = 10, DEEPEST = 3, WIDEST_NUMBER = 24, WIDEST_CODE = 48 };

typedef struct {
    const Contrast *contrast;
    Algebra *algebra;
    Arena *arena;
    const Derivation *derivation;
    const char **names, **facts; // by variable and by fact; NULL until a line has brought it in
    size_t coins, steps;
    StringVector lines;
} Cook;

static const char *poly_text(Cook *cook, Poly poly, size_t depth);

static const char *number_text(const Cook *cook, Int number) {
    if (int_bits(number) > 16 && int_is_power_of_two(number))
        return string_format(cook->arena, "2**%zu", int_bits(number) - 1);
    return string_clip(cook->arena, int_string(cook->arena, number), WIDEST_NUMBER);
}

static void add_line(Cook *cook, const char *line) {
    PUSH(cook->arena, cook->lines, line);
}

static const char *atom_text(Cook *cook, const Variable *atom, StringVector operands) {
    Text text = {.arena = cook->arena};
    const bool is_infix = atom->op >= EXPR_EQUAL && atom->op <= EXPR_POWER;
    const char *name = atom->op == EXPR_MAP     ? "draw"
                       : atom->op == EXPR_ALIAS ? ""
                                                : operator_name(atom->op);
    for (size_t i = 0; i < operands.count; i++)
        text_join(&text, is_infix ? string_format(cook->arena, " %s ", name) : ", ",
                  operands.items[i]);
    if (!*name && !strchr(text_string(&text), ' ')) return text_string(&text);
    return string_format(cook->arena, "%s(%s)", is_infix ? "" : name, text_string(&text));
}

static const char *variable_text(Cook *cook, const Variable *variable, size_t depth) {
    if (cook->names[variable->id]) return cook->names[variable->id];
    if (variable->cell)
        return variable->kind == VARIABLE_INPUT
                   ? variable->cell->name
                   : string_format(cook->arena, "final(%s)", variable->cell->name);
    if (variable->kind == VARIABLE_COIN) {
        cook->names[variable->id] = string_format(cook->arena, "t%zu", ++cook->coins);
        const char *range =
            int_is_zero(variable->size)
                ? ""
                : string_format(cook->arena, variable->is_unit ? " from 1 to %s" : " below %s",
                                number_text(cook, variable->size));
        add_line(cook, string_format(cook->arena, "toss %s%s", cook->names[variable->id], range));
        return cook->names[variable->id];
    }
    StringVector operands = {0};
    for (size_t i = 0; i < variable->operands.count; i++)
        PUSH(cook->arena, operands,
             depth < DEEPEST ? poly_text(cook, variable->operands.items[i], depth + 1) : "…");
    return atom_text(cook, variable, operands);
}

// Appends a term of a sum: the coefficient times `rest`, which is empty for the constant.
static void add_term(const Cook *cook, Text *text, const Ring *ring, Int coefficient,
                     const char *rest) {
    const bool by_xor = ring->is_bits || ring->kind == RING_BINARY;
    const Int opposite = ring_negate(cook->arena, ring, coefficient);
    const bool negative =
        !by_xor && (ring->kind == RING_INTEGERS ? int_sign(coefficient) < 0
                                                : int_compare(opposite, coefficient) < 0);
    const Int size = negative ? opposite : coefficient;
    text_add(text, !text->length ? (negative ? "-" : "")
                   : by_xor      ? " xor "
                   : negative    ? " - "
                                 : " + ");
    if (!int_is_one(size) || !*rest)
        text_printf(text, "%s%s", number_text(cook, size), *rest ? "*" : "");
    text_add(text, rest);
}

static const char *monomial_text(Cook *cook, size_t number, size_t depth) {
    const Monomial monomial = cook->algebra->monomials.items[number];
    Text text = {.arena = cook->arena};
    for (size_t i = 0; i < monomial.count; i++) {
        text_join(&text, "*", variable_text(cook, monomial.factors[i].variable, depth));
        if (monomial.factors[i].exponent > 1)
            text_printf(&text, "**%zu", monomial.factors[i].exponent);
    }
    return text_string(&text);
}

static void add_terms(Cook *cook, Text *text, Poly poly, size_t depth) {
    size_t shown = 0;
    FOR_TERMS(term, poly) {
        if (shown++ == MOST_TERMS) break;
        add_term(cook, text, poly.ring, term.coefficient,
                 monomial_text(cook, term.monomial, depth));
    }
    if (poly_length(poly) > MOST_TERMS)
        text_printf(text, " and %zu more terms", poly_length(poly) - MOST_TERMS);
}

static const char *poly_text(Cook *cook, Poly poly, size_t depth) {
    Text text = {.arena = cook->arena};
    add_terms(cook, &text, poly, depth);
    return text.length ? text_string(&text) : "0";
}

static Poly fact_value(const Cook *cook, size_t fact) {
    const PolyVector given = cook->contrast->parties[0].view;
    return fact < given.count ? given.items[fact]
                              : cook->derivation->deductions.items[fact - given.count].value;
}

static const char *sight_text(const Cook *cook, const Seen *seen) {
    const Stmt *stmt = seen->step->stmt;
    const Span span = stmt->span.source && seen->step->kind == STEP_OBSERVE && !seen->cell
                          ? stmt->values[seen->position]->span
                          : stmt->span;
    const char *what = seen->cell    ? seen->cell->name
                       : span.source ? string_format(cook->arena, "'%s'",
                                                     span_excerpt(cook->arena, span, WIDEST_CODE))
                                     : "a value";
    if (!stmt->span.source) return what;
    if (stmt->span.source->is_library)
        return string_format(cook->arena, "%s in %s", what, stmt->span.source->path);
    return string_format(cook->arena, "%s at line %zu", what, span_start(stmt->span).line);
}

static const char *fact_name(Cook *cook, size_t fact);

// From the facts that its operands are, since what is in them may be secret.
static const char *deduced_atom_text(Cook *cook, const Deduction *deduction) {
    StringVector operands = {0};
    for (size_t i = 0; i < deduction->premises.count; i++)
        PUSH(cook->arena, operands, fact_name(cook, deduction->premises.items[i].fact));
    return atom_text(cook, deduction->atom, operands);
}

static const char *deduction_text(Cook *cook, const Deduction *deduction) {
    if (deduction->atom) return deduced_atom_text(cook, deduction);
    if (deduction->function)
        return string_format(cook->arena,
                             deduction->function == FUNCTION_INVERSE ? "inverse(%s)" : "(%s = 0)",
                             fact_name(cook, deduction->premises.items->fact));
    Algebra *algebra = cook->algebra;
    Text text = {.arena = cook->arena};
    Poly rest = deduction->value;
    for (size_t i = 0; i < deduction->premises.count; i++) {
        const Premise premise = deduction->premises.items[i];
        rest = poly_subtract(
            algebra, rest,
            premise_value(algebra, premise.multiplier, fact_value(cook, premise.fact)));
        FOR_TERMS(term, premise.multiplier) {
            const char *factor = monomial_text(cook, term.monomial, 0);
            if (i < MOST_TERMS)
                add_term(cook, &text, rest.ring, term.coefficient,
                         string_format(cook->arena, "%s%s%s", factor, *factor ? "*" : "",
                                       fact_name(cook, premise.fact)));
        }
    }
    if (deduction->premises.count > MOST_TERMS)
        text_printf(&text, " and %zu more terms", deduction->premises.count - MOST_TERMS);
    add_terms(cook, &text, rest, 0);
    const bool is_reduced = rest.ring->kind == RING_MODULAR && !rest.ring->is_bits &&
                            strpbrk(text_string(&text), " *-");
    return is_reduced    ? string_format(cook->arena, "(%s) mod %s", text_string(&text),
                                         number_text(cook, rest.ring->size))
           : text.length ? text_string(&text)
                         : "0";
}

static const char *fact_name(Cook *cook, size_t fact) {
    const Party *spec = &cook->contrast->parties[0];
    if (cook->facts[fact] || cook->lines.count > MOST_LINES)
        return cook->facts[fact] ? cook->facts[fact] : "…";
    const char *meaning =
        fact >= spec->view.count
            ? deduction_text(cook, &cook->derivation->deductions.items[fact - spec->view.count])
        : fact < spec->transcript->seen.count
            ? sight_text(cook, &spec->transcript->seen.items[fact])
            : "a final value that she sees";
    cook->facts[fact] = fact >= spec->view.count && !strchr(meaning, ' ') && *meaning != '-'
                            ? meaning
                            : string_format(cook->arena, "s%zu", ++cook->steps);
    if (cook->facts[fact] != meaning)
        add_line(cook, string_format(cook->arena,
                                     fact < spec->view.count ? "take %s from the specification: %s"
                                                             : "let  %s = %s",
                                     cook->facts[fact], meaning));
    return cook->facts[fact];
}

// A secret or a coin of the specification is used only once it has been worked out.
static void name_learnt_variables(Cook *cook, size_t facts) {
    for (size_t fact = 0; fact < facts; fact++) {
        const Variable *variable = poly_as_variable(cook->algebra, fact_value(cook, fact));
        if (variable && !cook->names[variable->id] &&
            (variable->is_secret || variable->owner == OWNER_SPEC))
            cook->names[variable->id] = fact_name(cook, fact);
    }
}

StringVector describe_recipe(const Contrast *contrast, const Derivation *derivation) {
    Algebra *algebra = contrast->algebra;
    const size_t given = contrast->parties[0].view.count,
                 facts = given + derivation->deductions.count;
    Cook cook = {contrast,
                 algebra,
                 algebra->arena,
                 derivation,
                 NEW_ARRAY(algebra->arena, const char *, algebra->variables.count),
                 NEW_ARRAY(algebra->arena, const char *, facts),
                 .coins = 0};
    name_learnt_variables(&cook, facts);
    const Transcript *impl = contrast->parties[1].transcript;
    size_t done = 0;
    for (; done < impl->seen.count && cook.lines.count < MOST_LINES; done++) {
        const char *value = deduction_text(
            &cook, &derivation->deductions.items[derivation->conclusions.items[done] - given]);
        add_line(&cook, string_format(cook.arena, "show %s as %s",
                                      sight_text(&cook, &impl->seen.items[done]), value));
    }
    if (done < impl->seen.count)
        add_line(&cook,
                 string_format(cook.arena, "… and %zu more observations", impl->seen.count - done));
    if (!cook.lines.count)
        add_line(&cook, "do nothing: she can work out all that the implementation shows her");
    StringVector lines = {0};
    for (size_t i = 0; i < cook.lines.count; i++)
        PUSH(algebra->halt->arena, lines, string_copy(algebra->halt->arena, cook.lines.items[i]));
    return lines;
}
