// The values of a formula's measures. Those that are only enclosed are asked for again, to twice as
// many bits each time, until the formula is settled or that has become too dear.
#include "backend/judge/job.h"
#include "backend/measure/formula.h"
#include "base/budget.h"
#include "sem/ir/encode.h"

enum {
    LAST_PRECISION_BITS = FIRST_PRECISION_BITS << 6,
    WORK_TO_SETTLE = 1 << 30,
    WORK_FOR_MORE_DIGITS = 1 << 27,
    GROWTH_OF_WORK = 32,
    MEASURES_TOLD = 3,
    WIDEST_MEASURE = 60
};

Answer ask_to_precision(Job *job, Question *question, size_t bits, Reading *reading) {
    question->precision = bits;
    question->encloser = bits ? reading->encloser : ENGINE_AUTO;
    question->may_be_rough = bits == FIRST_PRECISION_BITS && !reading->is_rough;
    const Answer answer = ask(job, question);
    reading->is_rough = answer.is_rough;
    reading->value = answer.is_enclosed ? (Enclosure){answer.value, answer.upper, false}
                                        : enclosure_of(answer.value);
    reading->encloser = answer.is_enclosed && !answer.is_rough ? answer.engine : ENGINE_AUTO;
    return answer;
}

typedef struct {
    Job *job;
    Contracts *contracts;
    Reading *readings;
    const size_t *twins; // for each measure, the first that is the same
    size_t position, bits;
} Reader;

// A measure is often written twice, to bound it from both sides.
static const size_t *twins_of(Arena *arena, const Directive *directive) {
    size_t *twins = NEW_ARRAY(arena, size_t, directive->measures.count);
    StringSet codes = {0};
    SizeVector firsts = {0};
    for (size_t i = 0; i < directive->measures.count; i++) {
        const Measure *measure = directive->measures.items[i];
        twins[i] = i;
        if (!measure_is_of_channel(measure) || !measure->program->meaning) continue;
        Encoder encoder = {.bytes.arena = arena};
        encode_number(&encoder, measure->kind);
        encode_number(&encoder, measure->program->meaning);
        encode_number(&encoder, measure->second ? measure->second->meaning : 0);
        encode_rat(&encoder, measure->alpha);
        if (measure->ratio) encode_expr(&encoder, measure->ratio);
        const size_t code =
            string_set_add(arena, &codes, encoder.bytes.bytes, encoder.bytes.length);
        while (firsts.count <= code) PUSH(arena, firsts, i);
        twins[i] = firsts.items[code];
    }
    return twins;
}

static void read_again(void *context) {
    const Reader *reader = context;
    Reading *known = &reader->readings[reader->position], fresh = *known;
    read_measure(reader->job, reader->contracts, reader->position, reader->bits, &fresh);
    if (!fresh.value.is_exact)
        fresh.value = enclosure_meet(reader->job->arena, &fresh.value, &known->value);
    *known = fresh;
}

// A rough bound may prove a claim, but names no neighbours for one that fails. Returns whether
// there was any.
static bool refine_rough_bounds(Reader *reader) {
    bool has_any = false;
    for (size_t i = 0; i < reader->job->claim.directive->measures.count; i++) {
        Reading *reading = &reader->readings[reader->position = i];
        has_any |= reading->is_rough;
        if (reader->twins[i] != i)
            *reading = reader->readings[reader->twins[i]];
        else if (reading->is_rough)
            read_again(reader);
    }
    return has_any;
}

// Returns false if no measure can be known any better.
static bool tighten(Reader *reader, uint64_t work) {
    Job *job = reader->job;
    bool has_tightened = false;
    for (size_t i = 0; i < job->claim.directive->measures.count; i++) {
        Reading *reading = &reader->readings[reader->position = i];
        if (reader->twins[i] != i) *reading = reader->readings[reader->twins[i]];
        if (reader->twins[i] != i || reading->value.is_exact || reading->is_stuck) continue;
        reading->is_stuck = try_extra(job, work, read_again, reader) != STOP_NONE;
        job->judgement->setbacks.count = 0;
        budget_tick(0);
        has_tightened |= !reading->is_stuck;
    }
    return has_tightened;
}

const Enclosure *reading_values(Job *job, const Reading *readings) {
    const size_t count = job->claim.directive->measures.count;
    Enclosure *values = NEW_ARRAY(job->arena, Enclosure, count);
    for (size_t i = 0; i < count; i++) values[i] = readings[i].value;
    return values;
}

static Enclosure value_of(const Reader *reader, const Expr *formula) {
    Job *job = reader->job;
    return evaluate_formula(job->arena, job->halt, formula, reading_values(job, reader->readings),
                            2 * reader->bits);
}

static bool suffices(const Job *job, const Enclosure *value, unsigned digits) {
    const Directive *directive = job->claim.directive;
    return value->is_exact ||
           (directive->kind == DIRECTIVE_PRINT && directive->formula->sort == SORT_NUMBER &&
            enclosure_digits(job->arena, value) >= digits);
}

_Noreturn static void give_up(const Reader *reader) {
    Job *job = reader->job;
    const Directive *directive = job->claim.directive;
    Arena *arena = job->halt->arena;
    Text text = {.arena = job->arena};
    for (size_t i = 0, told = 0; i < directive->measures.count; i++) {
        const Figure figure = enclosure_figure(arena, &reader->readings[i].value);
        if (directive->kind == DIRECTIVE_CHECK) PUSH(arena, job->judgement->measures, figure);
        if (!figure.lower || reader->twins[i] != i || told++ >= MEASURES_TOLD) continue;
        text_printf(&text, "%s %s is %s", told > 1 ? ";" : ":",
                    span_excerpt(job->arena, directive->measures.items[i]->span, WIDEST_MEASURE),
                    enclosure_words(job->arena, figure));
    }
    halt_with(job->halt, HALT_UNDECIDED, (Span){0}, "%s%s",
              directive->kind == DIRECTIVE_PRINT
                  ? "its value is known only within bounds, which are too far apart"
                  : "its values are known only within bounds, which do not settle it, and can "
                    "never settle an equality",
              text_string(&text));
}

// What could be had exactly before there were enclosures still can, at whatever cost.
static void insist_on_exact_values(Reader *reader) {
    for (size_t i = 0; i < reader->job->claim.directive->measures.count; i++) {
        Reading *reading = &reader->readings[i];
        if (reader->twins[i] != i)
            *reading = reader->readings[reader->twins[i]];
        else if (!reading->value.is_exact && reading->prefers_exact)
            read_measure(reader->job, reader->contracts, i, 0, reading);
    }
}

// Returns the formula's value at the last precision that it has come to. The work so far began at
// `started`.
static Enclosure tightened(Reader *reader, Enclosure value, uint64_t started) {
    const Job *job = reader->job;
    const Expr *formula = job->claim.directive->formula;
    const uint64_t share = GROWTH_OF_WORK * (budget_work_done() - started);
    while (!suffices(job, &value, PRINTED_DIGITS) && reader->bits < LAST_PRECISION_BITS) {
        const bool would_do = suffices(job, &value, FEWEST_PRINTED_DIGITS);
        // Digits that come slowly, and at a price, will not get to 12.
        if (would_do && !suffices(job, &value, PRINTED_DIGITS / 2) &&
            budget_work_done() - started > WORK_FOR_MORE_DIGITS)
            break;
        started = budget_work_done();
        reader->bits *= 2;
        if (!tighten(reader,
                     would_do ? WORK_FOR_MORE_DIGITS + share / 2 : WORK_TO_SETTLE + share) &&
            !formula->has_exp)
            break;
        value = value_of(reader, formula);
    }
    return value;
}

Settlement settle_formula(Job *job) {
    const Directive *directive = job->claim.directive;
    Reader reader = {job, contracts_new(job),
                     NEW_ARRAY(job->arena, Reading, directive->measures.count),
                     twins_of(job->arena, directive), .bits = FIRST_PRECISION_BITS};
    const uint64_t started = budget_work_done();
    for (size_t i = 0; i < directive->measures.count; i++) {
        reader.readings[i].twin = i;
        if (reader.twins[i] == i)
            read_measure(job, reader.contracts, i, reader.bits, &reader.readings[i]);
        reader.readings[i] = reader.readings[reader.twins[i]];
        if (reader.readings[i].is_lonely)
            PUSH(job->halt->arena, job->judgement->without_neighbours, i);
    }
    Enclosure value = value_of(&reader, directive->formula);
    const bool holds =
        value.is_exact && directive->kind == DIRECTIVE_CHECK && rat_is_one(value.low.bits.constant);
    if (!holds && refine_rough_bounds(&reader)) value = value_of(&reader, directive->formula);
    value = tightened(&reader, value, started);
    if (!suffices(job, &value, FEWEST_PRINTED_DIGITS)) {
        insist_on_exact_values(&reader);
        value = value_of(&reader, directive->formula);
    }
    if (!suffices(job, &value, FEWEST_PRINTED_DIGITS)) give_up(&reader);
    return (Settlement){value, reader.readings, 2 * reader.bits};
}
