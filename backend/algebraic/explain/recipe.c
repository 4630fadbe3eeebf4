// A derivation as the lines of a simulator: what it is given, what it tosses and what it computes.
//
// Each observation is written out from the facts that it needs, and a fact or a variable gets a
// line and a name when it is first needed. As in the checker, a secret or a coin of the
// specification has a value only through an earlier fact that is just that variable.
#include <string.h>

#include "backend/algebraic/explain/explain.h"
#include "backend/algebraic/explain/spell.h"

enum {
    MOST_LINES = 40,
    MOST_LINES_IN_ALL = 120,
    MOST_TERMS = 16,
    MOST_CONJUNCTS = 8,
    MOST_COINS_IN_A_LINE = 3,
    DEEPEST = 200,
    WIDEST_CODE = 48
};

static const char *const LEFT_OUT = "…";

typedef struct {
    Speller speller;
    Arena *arena;
    const Comparison *comparison;
    PolyVector given;
    const Derivation *derivation;
    StringVector names;  // by variable; NULL until a line has brought it in
    SizeVector sources;  // by variable: the first fact that is just that variable, from 1; or 0
    const char **facts;  // by fact, as `names`
    const char **givens; // the same for the specification's view, through all stages
    size_t coins, steps, errors, depth, most_lines;
    bool has_partial_operation, has_symbols;
    StringVector lines;
} Recipe;

static void add_line(Recipe *recipe, const char *line) {
    PUSH(recipe->arena, recipe->lines, line);
}

// The simulator reads the file's visible variables, so none of its own may have such a name.
static const char *new_name(const Recipe *recipe, char letter, size_t *count) {
    const StringSet *taken = &recipe->speller.algebra->halt->module->names;
    for (;;) {
        const char *name = string_format(recipe->arena, "%c%zu", letter, ++*count);
        if (!string_set_has(taken, name, strlen(name))) return name;
    }
}

static const char *name_value(Speller *speller, const char *text) {
    Recipe *recipe = (Recipe *)speller;
    if (!strpbrk(text, " (*-")) return text;
    const char *name = new_name(recipe, 's', &recipe->steps);
    add_line(recipe, string_format(recipe->arena, "let  %s = %s", name, text));
    return name;
}

static Poly fact_value(const Recipe *recipe, size_t fact) {
    return fact < recipe->given.count
               ? recipe->given.items[fact]
               : recipe->derivation->deductions.items[fact - recipe->given.count].value;
}

static const char *fact_name(Recipe *recipe, size_t fact);
static const char *variable_name(Recipe *recipe, const Variable *variable, size_t before);

// A sum on its way to being spelt. Only the facts numbered below `before` may be used in it.
typedef struct {
    const Ring *ring;
    size_t before, more;
    NamedTerms terms;
} Sum;

// Adds the polynomial, times a fact unless that is SIZE_MAX.
static void add_terms(Recipe *recipe, Sum *sum, Poly poly, size_t fact) {
    Algebra *algebra = recipe->speller.algebra;
    FOR_TERMS(term, poly) {
        if (sum->terms.count == MOST_TERMS) {
            sum->more++;
            continue;
        }
        NamedTerm named = {term.coefficient, {0}};
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++) {
            const Variable *variable = monomial.factors[i].variable;
            PUSH(recipe->arena, named.factors,
                 (NamedFactor){variable_name(recipe, variable, sum->before),
                               monomial.factors[i].exponent, variable_fits(variable, sum->ring),
                               variable->is_bit});
        }
        if (fact != SIZE_MAX)
            PUSH(recipe->arena, named.factors,
                 (NamedFactor){fact_name(recipe, fact), 1,
                               poly_fits(algebra, fact_value(recipe, fact), sum->ring),
                               poly_fits(algebra, fact_value(recipe, fact), algebra->bits)});
        PUSH(recipe->arena, sum->terms, named);
    }
}

static const char *operand_name(Recipe *recipe, Poly poly, size_t before) {
    Sum sum = {poly.ring, before, .more = 0};
    add_terms(recipe, &sum, poly, SIZE_MAX);
    return name_value(&recipe->speller, spell_sum(&recipe->speller, sum.ring, sum.terms, sum.more));
}

static bool is_total(Algebra *algebra, const Variable *atom) {
    const PolyVector operands = atom->operands;
    if (operands.count < 2 || atom->op == EXPR_MAP || atom->op == EXPR_AND ||
        expr_is_comparison(atom->op) || operator_form(atom->op) == FORM_STRUCTURE ||
        operator_form(atom->op) == FORM_FORMULA)
        return true;
    Interval ranges[3], result;
    for (size_t i = 0; i < operands.count; i++)
        if (!poly_bounds(algebra, operands.items[i], &ranges[i])) return false;
    return operands.count == 2
               ? interval_operate(algebra->scratch, atom->op, ranges[0], ranges[1], &result)
               : interval_operate_ternary(algebra->scratch, atom->op, ranges, &result);
}

static const char *atom_text(Recipe *recipe, const Variable *atom, StringVector operands) {
    recipe->has_partial_operation |= !is_total(recipe->speller.algebra, atom);
    return spell_atom(&recipe->speller, atom, operands);
}

static const char *cell_name(Recipe *recipe, const Cell *cell) {
    recipe->has_symbols |= cell->domain->sort == SORT_SYMBOL;
    return cell->name;
}

static const char *toss(Recipe *recipe, const Variable *coin) {
    const char *name = new_name(recipe, 't', &recipe->coins),
               *size = spell_number(recipe->arena, coin->size);
    add_line(recipe,
             int_is_zero(coin->size)
                 ? string_format(recipe->arena,
                                 "toss %s for a draw of the implementation's whose odds vary", name)
                 : string_format(recipe->arena,
                                 coin->is_unit ? "toss %s from 1 to %s" : "toss %s below %s", name,
                                 size));
    return name;
}

static const char *place_text(const Recipe *recipe, const Stmt *stmt) {
    const Module *module = recipe->speller.algebra->halt->module;
    Text text = {.arena = recipe->arena};
    text_add(&text, line_name(recipe->arena, module->source, stmt->span));
    for (const Call *call = stmt->call; call; call = call->caller)
        if (call->round)
            text_printf(&text, ", %s", call_label(recipe->arena, &module->symbols, call));
        else if (recipe->speller.algebra->pick_count && call->caller)
            text_printf(&text, ", from %s", line_name(recipe->arena, module->source, call->span));
    return text_string(&text);
}

static const char *pick_text(Recipe *recipe, const Toss *pick) {
    const Stmt *stmt = pick->step->stmt, *step = stmt->source->source;
    const char *name = cell_name(recipe, pick->coin->cell);
    return string_format(recipe->arena, step && step->is_choice ? "'%s' at %s" : "%s at %s", name,
                         place_text(recipe, stmt));
}

static const char *take_error(Recipe *recipe, const Variable *pick) {
    const char *name = new_name(recipe, 'e', &recipe->errors);
    const Transcript *impl = recipe->comparison->sides[OWNER_IMPL].transcript;
    add_line(recipe, string_format(recipe->arena, "take %s from the cheat: her error in %s", name,
                                   pick_text(recipe, &impl->picks.items[pick->last_pick - 1])));
    return name;
}

// A long conjunction mostly says that none of many errors was made.
static const char *conjunction_text(Recipe *recipe, const Variable *atom, size_t before) {
    Text text = {.arena = recipe->arena};
    for (size_t i = 0; i < atom->operands.count && i < MOST_CONJUNCTS; i++) {
        const Variable *test = poly_as_variable(recipe->speller.algebra, atom->operands.items[i]);
        text_join(&text, " and ",
                  is_atom(test, EXPR_EQUAL) && !test->is_secret && !test->has_coins
                      ? string_format(recipe->arena, "%s = 0",
                                      operand_name(recipe, test->operands.items[0], before))
                      : operand_name(recipe, atom->operands.items[i], before));
    }
    if (atom->operands.count > MOST_CONJUNCTS)
        text_printf(&text, " and %s (%zu more)", LEFT_OUT, atom->operands.count - MOST_CONJUNCTS);
    return text_string(&text);
}

static const char *introduce_variable(Recipe *recipe, const Variable *variable, size_t before) {
    if (is_pick(variable)) return take_error(recipe, variable);
    if (variable->kind == VARIABLE_INPUT && !variable->is_secret)
        return cell_name(recipe, variable->cell);
    if (variable->kind == VARIABLE_COIN && variable->owner == OWNER_IMPL)
        return toss(recipe, variable);
    const size_t source =
        variable->id < recipe->sources.count ? recipe->sources.items[variable->id] : 0;
    if (source && source <= before) return fact_name(recipe, source - 1);
    assert(variable->kind == VARIABLE_ATOM); // the checker has seen to that
    if (variable->op == EXPR_AND)
        return name_value(&recipe->speller, conjunction_text(recipe, variable, before));
    StringVector operands = {0};
    for (size_t i = 0; i < variable->operands.count && i < MOST_TERMS; i++)
        PUSH(recipe->arena, operands, operand_name(recipe, variable->operands.items[i], before));
    if (variable->operands.count > MOST_TERMS)
        PUSH(recipe->arena, operands,
             string_format(recipe->arena, "%s (%zu more)", LEFT_OUT,
                           variable->operands.count - MOST_TERMS));
    return name_value(&recipe->speller, atom_text(recipe, variable, operands));
}

static bool is_full(const Recipe *recipe) {
    return recipe->lines.count >= recipe->most_lines || recipe->depth >= DEEPEST;
}

// Valid until the next call.
static const char **name_of(Recipe *recipe, const Variable *variable) {
    while (recipe->names.count <= variable->id) PUSH(recipe->arena, recipe->names, NULL);
    return &recipe->names.items[variable->id];
}

static const char *variable_name(Recipe *recipe, const Variable *variable, size_t before) {
    if (*name_of(recipe, variable)) return *name_of(recipe, variable);
    recipe->depth++;
    const char *name = is_full(recipe) ? LEFT_OUT : introduce_variable(recipe, variable, before);
    recipe->depth--;
    return recipe->names.items[variable->id] = name;
}

static const char *sum_text(Recipe *recipe, const Deduction *deduction, size_t fact) {
    Sum sum = {deduction->value.ring, fact, .more = 0};
    for (size_t i = 0; i < deduction->premises.count; i++)
        add_terms(recipe, &sum, deduction->premises.items[i].multiplier,
                  deduction->premises.items[i].fact);
    add_terms(recipe, &sum, deduction->rest, SIZE_MAX);
    return spell_sum(&recipe->speller, sum.ring, sum.terms, sum.more);
}

static const char *order_text(Recipe *recipe, const Deduction *deduction) {
    const size_t count = deduction->premises.count;
    Text items = {.arena = recipe->arena};
    for (size_t i = 0; i < count && i < MOST_TERMS; i++)
        text_join(&items, ", ", fact_name(recipe, deduction->premises.items[i].fact));
    if (count > MOST_TERMS)
        text_join(&items, ", ",
                  string_format(recipe->arena, "%s (%zu more)", LEFT_OUT, count - MOST_TERMS));
    return string_format(recipe->arena, "the code of the permutation [%s]", text_string(&items));
}

static const char *deduction_text(Recipe *recipe, size_t fact) {
    const Deduction *deduction = &recipe->derivation->deductions.items[fact - recipe->given.count];
    if (deduction->inference == INFER_SUM) return sum_text(recipe, deduction, fact);
    if (deduction->inference == INFER_ORDER) return order_text(recipe, deduction);
    StringVector operands = {0};
    for (size_t i = 0; i < deduction->premises.count; i++)
        PUSH(recipe->arena, operands, fact_name(recipe, deduction->premises.items[i].fact));
    assert(operands.count);
    if (deduction->inference == INFER_IS_ZERO)
        return string_format(recipe->arena, "%s = 0", operands.items[0]);
    if (deduction->inference == INFER_INVERSE)
        return spell_inverse(&recipe->speller, fact_value(recipe, deduction->premises.items->fact),
                             operands.items[0], 0);
    return atom_text(recipe, poly_as_variable(recipe->speller.algebra, deduction->value), operands);
}

static const char *sight_text(Recipe *recipe, const Seen *seen) {
    Arena *arena = recipe->arena;
    const Stmt *stmt = seen->step->stmt;
    if (!stmt->span.source) return seen->cell ? cell_name(recipe, seen->cell) : "a value";
    const bool is_shown = seen->step->kind == STEP_OBSERVE && !seen->cell;
    const Span span = is_shown ? stmt->values[seen->position]->span : stmt->span;
    const char *code = span.source
                           ? string_format(arena, "'%s'", span_excerpt(arena, span, WIDEST_CODE))
                           : "a value";
    recipe->has_symbols |= is_shown && stmt->values[seen->position]->sort == SORT_SYMBOL;
    Text text = {.arena = arena};
    if (seen->step->kind == STEP_BRANCH) text_add(&text, "the arm, counted from 0, of ");
    text_printf(&text, "%s at %s", seen->cell ? cell_name(recipe, seen->cell) : code,
                place_text(recipe, stmt));
    return text_string(&text);
}

// The specification's view is its observations, and then the final values that she sees.
static const char *given_text(Recipe *recipe, size_t fact) {
    const Transcript *spec = recipe->comparison->sides[0].transcript;
    if (fact < spec->seen.count)
        return string_format(recipe->arena, "%s%s", sight_text(recipe, &spec->seen.items[fact]),
                             spec->seen.items[fact].is_guarded ? ", or 0 if that is not reached"
                                                               : "");
    const Frame *frame = recipe->comparison->inputs->frame;
    const Kept *kept = frame->kept.items;
    for (size_t position = spec->seen.count;; kept++)
        if (kept->assigned && observer_sees(frame->observer, kept->cell) && position++ == fact)
            break;
    return string_format(recipe->arena, "the final value of %s", cell_name(recipe, kept->cell));
}

// She works with the exponents of what is a power in a group.
static const char *as_exponent(const Recipe *recipe, Poly value, const char *text) {
    const Algebra *algebra = recipe->speller.algebra;
    const Variable *power = poly_as_variable(algebra, poly_opened(algebra, value));
    const Subgroup *group = subgroup_of(algebra, power);
    if (!group) return text;
    return as_exponent(recipe, power->operands.items[1],
                       string_format(recipe->arena, "the logarithm to the base %s of %s",
                                     spell_number(recipe->arena, group->generator), text));
}

static const char *as_power(Recipe *recipe, Poly value, const char *exponent) {
    const Algebra *algebra = recipe->speller.algebra;
    const Variable *power = poly_as_variable(algebra, poly_opened(algebra, value));
    const Subgroup *group = subgroup_of(algebra, power);
    if (!group) return exponent;
    return string_format(
        recipe->arena, "%s**%s mod %s",
        name_value(&recipe->speller, spell_number(recipe->arena, group->generator)),
        name_value(&recipe->speller, as_power(recipe, power->operands.items[1], exponent)),
        name_value(&recipe->speller, spell_number(recipe->arena, group->modulus)));
}

static const char *introduce_fact(Recipe *recipe, size_t fact) {
    if (fact >= recipe->given.count)
        return name_value(&recipe->speller, deduction_text(recipe, fact));
    if (recipe->givens[fact]) return recipe->givens[fact];
    const char *name = recipe->givens[fact] = new_name(recipe, 's', &recipe->steps);
    add_line(
        recipe,
        string_format(recipe->arena, "take %s from the specification: %s", name,
                      as_exponent(recipe, recipe->comparison->sides[0].transcript->view.items[fact],
                                  given_text(recipe, fact))));
    return name;
}

static const char *fact_name(Recipe *recipe, size_t fact) {
    if (recipe->facts[fact]) return recipe->facts[fact];
    recipe->depth++;
    recipe->facts[fact] = is_full(recipe) ? LEFT_OUT : introduce_fact(recipe, fact);
    recipe->depth--;
    return recipe->facts[fact];
}

static void follow(Recipe *recipe, const Simulation *simulation) {
    const Derivation *derivation = recipe->derivation = &simulation->derivation;
    recipe->given = values_opened(&recipe->comparison->checker->rules, simulation->given,
                                  derivation->opens_given);
    const size_t facts = recipe->given.count + derivation->deductions.count;
    recipe->facts = NEW_ARRAY(recipe->arena, const char *, facts);
    recipe->sources.count = 0;
    for (size_t fact = facts; fact-- > 0;) {
        const Variable *variable =
            poly_as_variable(recipe->speller.algebra, fact_value(recipe, fact));
        if (!variable) continue;
        while (recipe->sources.count <= variable->id) PUSH(recipe->arena, recipe->sources, 0);
        recipe->sources.items[variable->id] = fact + 1;
    }
}

// In a game most messages are dealt shares, so several that are new coins go in one line.
static size_t add_fresh_coins(Recipe *recipe, size_t first, size_t end) {
    const Transcript *impl = recipe->comparison->checker->transcripts[OWNER_IMPL];
    Algebra *algebra = recipe->speller.algebra;
    Text list = {.arena = recipe->arena};
    const Variable *model = poly_as_variable(algebra, impl->view.items[first]);
    size_t done = first;
    for (; algebra->pick_count && done < end && done < first + MOST_COINS_IN_A_LINE; done++) {
        const Variable *coin = poly_as_variable(algebra, impl->view.items[done]);
        if (!coin || coin->kind != VARIABLE_COIN || coin->owner != OWNER_IMPL || coin->is_unit ||
            int_is_zero(coin->size) || !int_equal(coin->size, model->size) ||
            *name_of(recipe, coin))
            break;
        *name_of(recipe, coin) = new_name(recipe, 't', &recipe->coins);
        text_join(&list, "; ",
                  string_format(recipe->arena, "%s for %s", *name_of(recipe, coin),
                                sight_text(recipe, &impl->seen.items[done])));
    }
    if (done > first)
        add_line(recipe,
                 string_format(recipe->arena, "toss and show, below %s: %s",
                               spell_number(recipe->arena, model->size), text_string(&list)));
    return done - first;
}

// The first goals of the derivation are so many of the view, from `first` on.
static void add_observations(Recipe *recipe, size_t first, size_t count) {
    const Transcript *impl = recipe->comparison->sides[1].transcript;
    const size_t end = first + count < impl->seen.count ? first + count : impl->seen.count;
    size_t done = first;
    while (done < end && !is_full(recipe)) {
        const size_t coins = add_fresh_coins(recipe, done, end);
        done += coins;
        if (coins) continue;
        const Seen *seen = &impl->seen.items[done];
        const char *value =
            as_power(recipe, impl->view.items[done],
                     deduction_text(recipe, recipe->derivation->conclusions.items[done - first]));
        done++;
        add_line(recipe, string_format(recipe->arena, "show %s%s as %s", sight_text(recipe, seen),
                                       seen->is_guarded ? ", if that is reached," : "", value));
    }
    if (done < end)
        add_line(recipe, string_format(recipe->arena, "%s and %zu more observations", LEFT_OUT,
                                       end - done));
}

// What was left out of the observations may get its line here.
static void make_room(Recipe *recipe) {
    if (recipe->lines.count > MOST_LINES_IN_ALL) return;
    recipe->most_lines = recipe->lines.count + MOST_LINES;
    for (size_t id = 0; id < recipe->names.count; id++)
        if (recipe->names.items[id] == LEFT_OUT) recipe->names.items[id] = NULL;
}

static const char *answer_text(const Recipe *recipe, const Toss *pick, const char *error) {
    static const char OPPOSITE[] = "1 xor ";
    if (!pick->coin->is_bit) return string_format(recipe->arena, "with the error %s", error);
    return strncmp(error, OPPOSITE, strlen(OPPOSITE))
               ? string_format(recipe->arena, "honestly, but flipped if %s", error)
               : string_format(recipe->arena, "honestly if %s, and otherwise flipped",
                               error + strlen(OPPOSITE));
}

static void add_answers(Recipe *recipe, const Stage *stage) {
    const Transcript *spec = recipe->comparison->sides[0].transcript;
    size_t left_out = 0;
    for (size_t goal = stage->sights; goal < stage->goals.count; goal++) {
        if (!stage->goals.items[goal].count) continue;
        left_out += is_full(recipe);
        if (left_out) continue;
        const char *value = deduction_text(recipe, recipe->derivation->conclusions.items[goal]);
        const Toss *pick = &spec->picks.items[stage->first_answer + goal - stage->sights];
        add_line(recipe, string_format(recipe->arena, "pick %s of the specification %s",
                                       pick_text(recipe, pick), answer_text(recipe, pick, value)));
    }
    if (left_out)
        add_line(recipe, string_format(recipe->arena, "%s and %zu more picks", LEFT_OUT, left_out));
}

// What the reader must know to run the lines.
static void add_conventions(Recipe *recipe) {
    const StringSet *symbols = &recipe->speller.algebra->halt->module->symbols;
    Text numbers = {.arena = recipe->arena};
    for (size_t i = 0; recipe->has_symbols && i < symbols->slices.count; i++)
        text_join(&numbers, ", ",
                  string_format(recipe->arena, "%s is %zu", symbols->slices.items[i].bytes, i));
    if (numbers.length)
        add_line(recipe, string_format(recipe->arena, "symbols count as numbers: %s",
                                       text_string(&numbers)));
    if (recipe->has_partial_operation)
        add_line(recipe, "an operation that has no value, such as a division by 0, counts as 0");
    if (!recipe->lines.count)
        add_line(recipe, "do nothing: she can work out all that the implementation shows her");
}

static Recipe recipe_for(const Comparison *comparison) {
    Algebra *algebra = comparison->algebra;
    Recipe recipe = {{algebra, name_value, NULL},
                     algebra->arena,
                     comparison,
                     .givens = NEW_ARRAY(algebra->arena, const char *,
                                         comparison->sides[0].transcript->view.count),
                     .most_lines = MOST_LINES};
    recipe.speller.counter = new_name(&recipe, 'i', &(size_t){0});
    return recipe;
}

static StringVector finish(Recipe *recipe) {
    Arena *results = recipe->speller.algebra->halt->arena;
    add_conventions(recipe);
    StringVector lines = {0};
    for (size_t i = 0; i < recipe->lines.count; i++)
        PUSH(results, lines, string_copy(results, recipe->lines.items[i]));
    return lines;
}

StringVector describe_recipe(const Comparison *comparison, const Simulation *simulation) {
    Recipe recipe = recipe_for(comparison);
    follow(&recipe, simulation);
    add_observations(&recipe, 0, simulation->goals.count);
    return finish(&recipe);
}

StringVector describe_stages(const Comparison *comparison) {
    Recipe recipe = recipe_for(comparison);
    for (size_t i = 0; i < comparison->checker->stages.count; i++) {
        const Stage *stage = &comparison->checker->stages.items[i];
        follow(&recipe, comparison->simulations.items[i]);
        make_room(&recipe);
        add_observations(&recipe, stage->first_sight, stage->sights);
        make_room(&recipe);
        add_answers(&recipe, stage);
    }
    if (comparison->sides[0].transcript->picks.count)
        add_line(&recipe, "make every other pick of the specification honestly");
    if (comparison->algebra->pick_count && recipe.lines.count)
        add_line(&recipe, "an error is what is added to the honest value, by xor for bits and "
                          "words; a random honest value counts as 0");
    return finish(&recipe);
}
