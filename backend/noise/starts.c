// Listing initial states. Only the cells that the prior constrains are listed together; any other
// takes all its values, and only when a part that matters reads it.
#include "backend/noise/search.h"

static uint64_t row_hash(const Roster *roster, const Rat *row) {
    uint64_t hash = 1;
    for (size_t i = 0; i < roster->columns.pointers.count; i++)
        hash = hash_mix(hash, rat_hash(row[i]));
    return hash;
}

size_t roster_find(const Roster *roster, const Rat *row) {
    const size_t width = roster->columns.pointers.count;
    budget_tick(width + 4);
    IndexProbe probe = index_probe(&roster->index, row_hash(roster, row));
    for (size_t at; index_next(&probe, &at);) {
        size_t same = 0;
        while (same < width && rat_equal(roster->values.items[at * width + same], row[same]))
            same++;
        if (same == width) return at;
    }
    return roster->count;
}

size_t roster_add(Arena *arena, Roster *roster, const Rat *row) {
    const size_t at = roster_find(roster, row);
    if (at < roster->count) return at;
    for (size_t i = 0; i < roster->columns.pointers.count; i++)
        PUSH(arena, roster->values, rat_keep(arena, row[i]));
    index_add(arena, &roster->index, row_hash(roster, row), at);
    return roster->count++;
}

Rows roster_rows(const Roster *roster) {
    return (Rows){&roster->columns, roster->count, roster->values.items};
}

void list_permitted(Search *search) {
    const Question *question = search->question;
    Arena *arena = search->arena;
    const Frame *asked = question->frame;
    CellSet cells = {.arena = arena};
    if (asked->assuming) expr_visit_reads(asked->assuming, cell_set_add, &cells);
    cell_set_add_all(&cells, footprint_of(arena, asked->given)->touched);
    Frame frame = {&the_outsider, asked->given, asked->assuming, asked->assuming_span};
    for (size_t i = 0; i < cells.cells.count; i++) {
        pointer_set_add(arena, &search->permitted.columns, cells.cells.items[i]);
        PUSH(arena, frame.kept, (Kept){cells.cells.items[i]});
    }
    const Plan plan = plan_program(arena, &frame, NEW(arena, Program));
    const RunResult *ending = run_noisily(
        arena,
        &(RunOrder){question->halt, &plan, plan.steps, INPUTS_DRAWN, {.count = 1}, cells.cells});
    Rat *row = rat_zeros(arena, cells.cells.count);
    for (size_t s = 0; s < ending->states.count; s++) {
        for (size_t i = 0; i < cells.cells.count; i++) {
            Value value = value_of(RAT_ZERO);
            ending_read(ending, &ending->states.items[s], plan_slot(&plan, cells.cells.items[i]),
                        &value);
            row[i] = value.a;
        }
        roster_add(arena, &search->permitted, row);
    }
}

void set_input(const Search *search, const Cell *cell, Rat first, Rat second) {
    Input *input = input_of(search, cell);
    input->is_set = true;
    input->values[0] = first;
    input->values[1] = second;
}

typedef struct {
    CellVector cells;
    Visitor *visit;
    void *context;
} Odometer;

static void turn_odometer(Search *search, void *context) {
    const Odometer *odometer = context;
    const Cell *const *cells = odometer->cells.items;
    const size_t count = odometer->cells.count;
    Arena *arena = count ? arena_new() : NULL;
    Int *positions = count ? NEW_ARRAY(arena, Int, count) : NULL;
    for (size_t changed = count;;) {
        budget_tick(changed + 1);
        for (size_t i = 0; i < changed; i++) {
            const Rat value = domain_value(arena, cells[i]->domain, positions[i]);
            set_input(search, cells[i], value, value);
        }
        odometer->visit(search, odometer->context);
        for (changed = 0; changed < count; positions[changed++] = INT_ZERO) {
            positions[changed] = int_add(arena, positions[changed], INT_ONE);
            if (!int_equal(positions[changed], cells[changed]->domain->size)) break;
        }
        if (changed++ == count) break;
    }
    for (size_t i = 0; i < count; i++) input_of(search, cells[i])->is_set = false;
    arena_free(arena);
}

void each_value(Search *search, CellVector cells, const bool *is_marked, Visitor *visit,
                void *context) {
    enum { MOST_BITS = 48 };
    Odometer odometer = {{0}, visit, context};
    PointerSet records = {0}, met = {0};
    Arena *arena = NULL;
    size_t bits = 0;
    for (size_t i = 0; i < cells.count; i++) {
        const Input *input = input_of(search, cells.items[i]);
        if (input->is_set) continue;
        if (!arena) arena = arena_new();
        if (input->record && is_marked) {
            pointer_set_add(arena, &records, input->record);
        } else if (pointer_set_add(arena, &met, cells.items[i]) == odometer.cells.count) {
            PUSH(arena, odometer.cells, cells.items[i]);
            bits += int_bits(cells.items[i]->domain->size) - 1;
        }
    }
    if (bits > MOST_BITS)
        halt_with(search->question->halt, HALT_UNSUPPORTED, (Span){0},
                  "it would have to try each of 2**%zu values of inputs such as %s, which are not "
                  "only added up",
                  bits, odometer.cells.items[0]->name);
    if (records.pointers.count)
        each_total(search, &records, is_marked, turn_odometer, &odometer);
    else
        turn_odometer(search, &odometer);
    arena_free(arena);
}

typedef struct {
    Roster roster;
    Rat *row;
} Lister;

static void add_start(Search *search, void *context) {
    Lister *lister = context;
    for (size_t i = 0; i < lister->roster.columns.pointers.count; i++)
        lister->row[i] = input_of(search, column_cell(&lister->roster.columns, i))->values[0];
    roster_add(search->arena, &lister->roster, lister->row);
}

Roster starts_over(Search *search, CellVector cells) {
    Arena *arena = search->arena;
    Lister lister = {.row = rat_zeros(arena, cells.count)};
    bool *is_marked = NEW_ARRAY(arena, bool, search->parts.count), has_constraint = false;
    const Rows permitted = roster_rows(&search->permitted);
    const size_t width = permitted.columns->pointers.count;
    for (size_t i = 0; i < cells.count; i++) {
        const Input *input = input_of(search, cells.items[i]);
        pointer_set_add(arena, &lister.roster.columns, cells.items[i]);
        has_constraint |= is_constrained(search, cells.items[i]);
        for (size_t p = 0; p < input->parts.count; p++) is_marked[input->parts.items[p]] = true;
    }
    for (size_t r = 0; r < (has_constraint ? permitted.count : 1); r++) {
        for (size_t i = 0; i < width; i++)
            set_input(search, column_cell(permitted.columns, i), permitted.values[r * width + i],
                      permitted.values[r * width + i]);
        each_value(search, cells, is_marked, add_start, &lister);
    }
    for (size_t i = 0; i < width; i++)
        input_of(search, column_cell(permitted.columns, i))->is_set = false;
    return lister.roster;
}

// Numbers the rows by the values that she sees in them.
static const size_t *classes_of(const Search *search, const Roster *roster, size_t *count) {
    Arena *arena = search->arena;
    const size_t width = roster->columns.pointers.count;
    size_t *classes = NEW_ARRAY(arena, size_t, roster->count);
    Roster seen = {roster->columns};
    Rat *row = rat_zeros(arena, width);
    for (size_t r = 0; r < roster->count; r++) {
        for (size_t i = 0; i < width; i++)
            if (observer_sees(search->frame.observer, column_cell(&roster->columns, i)))
                row[i] = roster->values.items[r * width + i];
        classes[r] = roster_add(arena, &seen, row);
    }
    *count = seen.count;
    return classes;
}

Roster all_starts(Search *search, const size_t **classes, size_t *class_count) {
    const CellVector globals = search->question->halt->module->globals;
    CellVector cells = {0};
    for (size_t g = 0; g < globals.count; g++)
        if (search->inputs[g].parts.count ||
            (observer_sees(search->frame.observer, globals.items[g]) &&
             is_constrained(search, globals.items[g])))
            PUSH(search->arena, cells, globals.items[g]);
    const Roster roster = starts_over(search, cells);
    *classes = classes_of(search, &roster, class_count);
    return roster;
}

bool has_lookalikes(Search *search) {
    const Frame *frame = search->question->frame;
    for (size_t i = 0; i < frame->kept.count; i++)
        if (is_secret_from(frame->observer, frame->kept.items[i].cell) &&
            !is_constrained(search, frame->kept.items[i].cell))
            return true;
    size_t classes = 0;
    classes_of(search, &search->permitted, &classes);
    return classes < search->permitted.count;
}
