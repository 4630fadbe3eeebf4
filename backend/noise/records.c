// A count over a database has as many cases as totals, and not as databases. So hidden inputs that
// are read only in the terms of sums are grouped into records, and a breadth-first search finds one
// database for each list of totals.
#include "backend/evaluate/evaluate.h"
#include "backend/noise/search.h"
#include "base/forest.h"
#include "sem/ir/encode.h"

enum { LARGEST_RECORD = 1 << 12, LARGEST_RECORD_WITH_COINS = 32, FEWEST_TERMS = 3 };

typedef struct {
    const Expr *expr;
    size_t part, sum;
    const Cell *first;
} Candidate;

typedef struct {
    Search *search;
    Arena *arena;
    size_t *leaders; // by global
    bool *is_plain;  // it is read in some other way
    VECTOR(Candidate) candidates;
    PointerSet met; // the sums of the part at hand
    size_t part, sums;
} Grouper;

// The cells of a term that could be a summand; none otherwise.
static CellVector cells_of_term(Arena *arena, const Expr *term) {
    CellSet read = {.arena = arena};
    Int size = INT_ONE;
    Interval ignored;
    expr_visit_reads(term, cell_set_add, &read);
    for (size_t i = 0; i < read.cells.count; i++) {
        size = int_mul(arena, size, read.cells.items[i]->domain->size);
        if (cell_space(read.cells.items[i]) != SPACE_GLOBAL || !int_below(size, LARGEST_RECORD + 1))
            return (CellVector){0};
    }
    return read.cells.count && expr_bounds(arena, NULL, term, &ignored) ? read.cells
                                                                        : (CellVector){0};
}

static void group_reads(Grouper *grouper, const Expr *expr) {
    if (!expr->stateful) return;
    if (expr->kind == EXPR_CELL && cell_space(expr->cell) == SPACE_GLOBAL)
        grouper->is_plain[expr->cell->id / SPACE_COUNT] = true;
    const bool is_sum = expr->kind == EXPR_ADD && expr->count >= FEWEST_TERMS;
    const size_t known = grouper->met.pointers.count, sum = grouper->sums++;
    if (is_sum && pointer_set_add(grouper->arena, &grouper->met, expr) < known) return;
    budget_tick(expr->count);
    for (size_t i = 0; i < expr->count; i++) {
        const CellVector cells =
            is_sum ? cells_of_term(grouper->arena, expr->operands[i]) : (CellVector){0};
        if (!cells.count) {
            group_reads(grouper, expr->operands[i]);
            continue;
        }
        PUSH(grouper->arena, grouper->candidates,
             (Candidate){expr->operands[i], grouper->part, sum, cells.items[0]});
        for (size_t k = 1; k < cells.count; k++)
            forest_join(grouper->leaders, cells.items[0]->id / SPACE_COUNT,
                        cells.items[k]->id / SPACE_COUNT);
    }
}

static void group_steps(Grouper *grouper, Steps steps) {
    for (size_t s = 0; s < steps.count; s++) {
        const Stmt *stmt = steps.items[s]->stmt;
        for (size_t i = 0; i < stmt->count; i++) {
            group_reads(grouper, stmt->values[i]);
            if (stmt->targets) group_reads(grouper, stmt->targets[i]);
        }
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            group_steps(grouper, steps.items[s]->routes[arm].steps);
    }
}

// By leader; NULL for a group that is no record.
static Record **form_records(const Grouper *grouper) {
    const Search *search = grouper->search;
    const CellVector globals = search->question->halt->module->globals;
    Record **records = NEW_ARRAY(grouper->arena, Record *, globals.count);
    for (size_t g = 0; g < globals.count; g++) {
        const Cell *cell = globals.items[g];
        Record **record = &records[forest_root(grouper->leaders, g)];
        if (!search->inputs[g].parts.count) continue;
        if (!*record) *record = arena_copy(search->arena, &(Record){.size = 1}, 1, sizeof(Record));
        PUSH(search->arena, (*record)->cells, cell);
        const bool can_stand =
            PROVIDED("the input is read only in sums", !grouper->is_plain[g]) &&
            PROVIDED("she does not see the input", !observer_sees(search->frame.observer, cell)) &&
            PROVIDED("the input is not constrained", !is_constrained(search, cell)) &&
            int_below(cell->domain->size, LARGEST_RECORD + 1);
        (*record)->size *= can_stand ? (size_t)int_small(cell->domain->size) : 0;
        if ((*record)->size > LARGEST_RECORD) (*record)->size = 0;
    }
    // Such a term has a tally for each value of its record.
    for (size_t c = 0; c < grouper->candidates.count; c++) {
        const Candidate candidate = grouper->candidates.items[c];
        Record *record = records[forest_root(grouper->leaders, candidate.first->id / SPACE_COUNT)];
        if (candidate.expr->random && record->size > LARGEST_RECORD_WITH_COINS) record->size = 0;
    }
    for (size_t g = 0; g < globals.count; g++)
        if (records[g] && !records[g]->size) records[g] = NULL;
    return records;
}

static size_t position_in(const Record *record, size_t value, size_t cell) {
    for (size_t i = 0; i < cell; i++)
        value /= (size_t)int_small(record->cells.items[i]->domain->size);
    return value % (size_t)int_small(record->cells.items[cell]->domain->size);
}

static const Rat *amounts_of(const Search *search, const Record *record, const Expr *term) {
    Rat *amounts = rat_zeros(search->arena, record->size);
    Evaluator evaluator = {search->arena, search->question->halt, .positions = search->positions};
    for (size_t value = 0; value < record->size; value++) {
        budget_tick(term->size + record->cells.count);
        for (size_t i = 0; i < record->cells.count; i++)
            search->positions[record->cells.items[i]->id] =
                int_of_size(position_in(record, value, i));
        amounts[value] = evaluate(&evaluator, term);
    }
    return amounts;
}

typedef struct {
    Encoder encoder;
    const Record *record;
} TermEncoder;

static void encode_field(Encoder *encoder, const Cell *cell) {
    const CellVector cells = ((TermEncoder *)encoder)->record->cells;
    size_t field = 0;
    while (cells.items[field] != cell) field++;
    encode_number(encoder, field);
}

static void encode_fields(Encoder *encoder, const Record *record) {
    encode_number(encoder, record->cells.count);
    for (size_t i = 0; i < record->cells.count; i++)
        encode_domain(encoder, record->cells.items[i]->domain);
}

// Terms that toss coins share their tallies if they are the same but for their records.
static void add_summands(const Grouper *grouper, Record *const *records) {
    Search *search = grouper->search;
    StringSet codes = {0};
    SizeVector firsts = {0};
    for (size_t c = 0; c < grouper->candidates.count; c++) {
        const Candidate candidate = grouper->candidates.items[c];
        Record *record = records[forest_root(grouper->leaders, candidate.first->id / SPACE_COUNT)];
        if (!record) continue;
        const bool is_random = candidate.expr->random;
        TermEncoder code = {{{grouper->arena}, encode_field}, record};
        encode_number(&code.encoder, candidate.sum);
        if (is_random) encode_fields(&code.encoder, record);
        if (is_random) encode_expr(&code.encoder, candidate.expr);
        const size_t number = string_set_add(grouper->arena, &codes, code.encoder.bytes.bytes,
                                             code.encoder.bytes.length);
        if (number == firsts.count) {
            PUSH(grouper->arena, firsts, search->tallies);
            search->tallies += is_random ? record->size : 1;
        }
        PUSH(search->arena, record->summands,
             (Summand){candidate.part, firsts.items[number],
                       is_random ? NULL : amounts_of(search, record, candidate.expr)});
    }
}

void find_records(Search *search) {
    const size_t globals = search->question->halt->module->globals.count;
    Arena *arena = arena_new();
    Grouper grouper = {search, arena, forest_new(arena, globals), NEW_ARRAY(arena, bool, globals)};
    for (; grouper.part < search->parts.count; grouper.part++) {
        grouper.met = (PointerSet){0};
        group_steps(&grouper, search->parts.items[grouper.part].steps);
    }
    Record *const *records = form_records(&grouper);
    add_summands(&grouper, records);
    StringSet kinds = {0};
    for (size_t g = 0; g < globals; g++) {
        Record *record = records[g];
        if (!record) continue;
        Encoder code = {.bytes.arena = arena};
        encode_fields(&code, record);
        for (const Summand *own = record->summands.items;
             own < record->summands.items + record->summands.count; own++) {
            encode_number(&code, own->tally);
            for (size_t value = 0; own->amounts && value < record->size; value++)
                encode_rat(&code, own->amounts[value]);
        }
        record->kind = string_set_add(arena, &kinds, code.bytes.bytes, code.bytes.length);
        for (size_t i = 0; i < record->cells.count; i++)
            input_of(search, record->cells.items[i])->record = record;
    }
    arena_free(arena);
}

bool record_adds_alike(const Search *search, const Record *record, size_t part) {
    size_t values[2] = {0, 0};
    for (size_t side = 0; side < 2; side++)
        for (size_t i = record->cells.count; i-- > 0;) {
            const Cell *cell = record->cells.items[i];
            Int position = INT_ZERO;
            domain_position(search->arena, cell->domain, input_of(search, cell)->values[side],
                            &position);
            values[side] =
                values[side] * (size_t)int_small(cell->domain->size) + (size_t)int_small(position);
        }
    for (const Summand *own = record->summands.items;
         own < record->summands.items + record->summands.count; own++)
        if (own->part == part &&
            (!own->amounts || !rat_equal(own->amounts[values[0]], own->amounts[values[1]])))
            return false;
    return true;
}

// How a list of totals was first reached: from an earlier one, by giving one more record a value.
typedef struct {
    size_t from;
    const Record *record;
    size_t value;
} Pedigree;

typedef struct {
    Arena *arena;
    const bool *is_marked;
    size_t *columns; // by tally, from 1
    Roster totals;   // each is counted from those that all records have at their first values
    VECTOR(Pedigree) pedigrees;
    Rat *row;
} Totaller;

static void add_amounts(const Totaller *totaller, const Record *record, size_t value,
                        bool is_negated) {
    for (const Summand *own = record->summands.items;
         own < record->summands.items + record->summands.count; own++) {
        if (!totaller->is_marked[own->part]) continue;
        Rat *total = &totaller->row[totaller->columns[own->tally + (own->amounts ? 0 : value)] - 1];
        *total = (is_negated ? rat_sub : rat_add)(totaller->arena, *total,
                                                  own->amounts ? own->amounts[value] : RAT_ONE);
    }
}

static void extend_totals(Totaller *totaller, const Record *record, size_t first) {
    const size_t width = totaller->totals.columns.pointers.count;
    for (size_t from = first, end = totaller->totals.count; from < end; from++)
        for (size_t value = 1; value < record->size; value++) {
            budget_tick(width + 4 * record->summands.count);
            for (size_t i = 0; i < width; i++)
                totaller->row[i] = totaller->totals.values.items[from * width + i];
            add_amounts(totaller, record, value, false);
            add_amounts(totaller, record, 0, true);
            if (roster_add(totaller->arena, &totaller->totals, totaller->row) ==
                totaller->pedigrees.count)
                PUSH(totaller->arena, totaller->pedigrees, (Pedigree){from, record, value});
        }
}

static void set_record(const Search *search, const Record *record, size_t value) {
    for (size_t i = 0; i < record->cells.count; i++) {
        const Cell *cell = record->cells.items[i];
        const Rat own =
            domain_value(search->arena, cell->domain, int_of_size(position_in(record, value, i)));
        set_input(search, cell, own, own);
    }
}

static int order_kinds(const void *left, const void *right) {
    const Record *a = *(const Record *const *)left, *b = *(const Record *const *)right;
    return a->kind != b->kind ? order_sizes(&a->kind, &b->kind)
                              : order_sizes(&a->cells.items[0]->id, &b->cells.items[0]->id);
}

static void number_tallies(Totaller *totaller, const Record *record) {
    for (const Summand *own = record->summands.items;
         own < record->summands.items + record->summands.count; own++)
        for (size_t i = 0; totaller->is_marked[own->part] && i < (own->amounts ? 1 : record->size);
             i++) {
            size_t *column = &totaller->columns[own->tally + i];
            *column = 1 + pointer_set_add(totaller->arena, &totaller->totals.columns, column);
        }
}

// A record of the same kind as the last can only extend the totals that this one made new.
void each_total(Search *search, PointerSet *records, const bool *is_marked, Visitor *visit,
                void *context) {
    Arena *arena = arena_new();
    const size_t count = records->pointers.count;
    const Record **sorted = arena_copy(arena, records->pointers.items, count, sizeof(Record *));
    sort_items(sorted, count, sizeof(Record *), order_kinds);
    Totaller totaller = {arena, is_marked, NEW_ARRAY(arena, size_t, search->tallies)};
    for (size_t r = 0; r < count; r++) number_tallies(&totaller, sorted[r]);
    totaller.row = rat_zeros(arena, totaller.totals.columns.pointers.count);
    roster_add(arena, &totaller.totals, totaller.row);
    PUSH(arena, totaller.pedigrees, (Pedigree){0});
    for (size_t r = 0, fresh = 0; r < count; r++) {
        const size_t known = totaller.totals.count;
        extend_totals(&totaller, sorted[r],
                      r && sorted[r]->kind == sorted[r - 1]->kind ? fresh : 0);
        fresh = known;
        set_record(search, sorted[r], 0);
    }
    const Pedigree *pedigrees = totaller.pedigrees.items;
    for (size_t t = 0; t < totaller.pedigrees.count; t++) {
        for (size_t at = t; at; at = pedigrees[at].from)
            set_record(search, pedigrees[at].record, pedigrees[at].value);
        visit(search, context);
        for (size_t at = t; at; at = pedigrees[at].from)
            set_record(search, pedigrees[at].record, 0);
    }
    for (size_t r = 0; r < count; r++)
        for (size_t i = 0; i < sorted[r]->cells.count; i++)
            input_of(search, sorted[r]->cells.items[i])->is_set = false;
    arena_free(arena);
}
