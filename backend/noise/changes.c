// The pairs of a measure with a step. For each way in which the step changes a state, the parts
// that notice are entered from both states, for each value of their other inputs.
#include "backend/noise/pairs.h"
#include "sem/ir/encode.h"

typedef struct {
    Tournament *tournament;
    bool *is_marked; // by part
    SizeVector parts;
    CellVector cells, changed;
    StringSet paths; // with records in them, by the kinds of those
} Walker;

static void enter_marked(Search *search, void *context) {
    (void)search;
    Walker *walker = context;
    enter_pair(walker->tournament, walker->parts);
}

static void list_inputs_that_matter(const Search *search, const Part *part, CellVector *cells) {
    for (size_t i = 0; !part->shift.count && i < part->inputs.pointers.count; i++)
        PUSH(search->arena, *cells, column_cell(&part->inputs, i));
    for (const ShiftTerm *term = part->shift.items; term < part->shift.items + part->shift.count;
         term++)
        for (size_t i = 0, count = term_differs(search, term) ? term->cells.count : 0; i < count;
             i++)
            PUSH(search->arena, *cells, term->cells.items[i]);
}

// All that the step has touched is set, and so are the records around it.
static void mark_parts(Search *search, void *context) {
    Walker *walker = context;
    walker->parts.count = walker->cells.count = 0;
    for (size_t i = 0; i < walker->changed.count; i++) {
        const Input *input = input_of(search, walker->changed.items[i]);
        for (size_t k = 0; k < input->parts.count; k++) {
            const size_t p = input->parts.items[k];
            if (walker->is_marked[p] ||
                (input->record &&
                 PROVIDED("the record adds the same", record_adds_alike(search, input->record, p))))
                continue;
            walker->is_marked[p] = true;
            PUSH(search->arena, walker->parts, p);
            list_inputs_that_matter(search, &search->parts.items[p], &walker->cells);
        }
    }
    if (walker->parts.count)
        each_value(search, walker->cells, walker->is_marked, enter_marked, walker);
    for (size_t i = 0; i < walker->parts.count; i++)
        walker->is_marked[walker->parts.items[i]] = false;
}

// Records of one kind can change places, so a change to one stands for that to any other.
static bool is_new_path(Walker *walker, Search *search, Arena *arena, CellVector cells) {
    Encoder encoder = {.bytes.arena = arena};
    PointerSet records = {0};
    for (size_t i = 0; i < cells.count; i++) {
        const Input *input = input_of(search, cells.items[i]);
        const Record *record = input->record;
        size_t field = 0;
        while (record && record->cells.items[field] != cells.items[i]) field++;
        encode_number(&encoder, record ? 2 * record->kind + 1 : 2 * cells.items[i]->id);
        encode_number(&encoder, record ? pointer_set_add(arena, &records, record) : 0);
        encode_number(&encoder, field);
        encode_rat(&encoder, input->values[0]);
        encode_rat(&encoder, input->values[1]);
    }
    const size_t known = walker->paths.slices.count;
    return string_set_copy(search->arena, &walker->paths, encoder.bytes.bytes,
                           encoder.bytes.length) == known;
}

static void weigh_change(Search *search, CellVector cells, void *context) {
    Walker *walker = context;
    enter_step(walker->tournament);
    walker->changed.count = 0;
    bool has_record = false;
    for (size_t i = 0; i < cells.count; i++) {
        const Input *input = input_of(search, cells.items[i]);
        has_record |= input->record != NULL;
        if (rat_equal(input->values[0], input->values[1])) continue;
        PUSH(search->arena, walker->changed, cells.items[i]);
        walker->tournament->has_neighbours = true;
        if (PROVIDED("she does not see the change",
                     !observer_sees(search->frame.observer, cells.items[i])))
            continue;
        enter_visible_change(walker->tournament, cells.items[i]);
        return;
    }
    if (!has_record || !walker->changed.count) {
        mark_parts(search, walker);
        return;
    }
    Arena *arena = arena_new();
    CellVector fields = {0};
    for (size_t i = 0; i < cells.count; i++) {
        const Record *record = input_of(search, cells.items[i])->record;
        for (size_t k = 0; record && k < record->cells.count; k++)
            PUSH(arena, fields, record->cells.items[k]);
    }
    if (is_new_path(walker, search, arena, cells))
        each_value(search, fields, NULL, mark_parts, walker);
    arena_free(arena);
}

void enter_changes(Tournament *tournament) {
    Search *search = tournament->search;
    Walker walker = {tournament, NEW_ARRAY(search->arena, bool, search->parts.count)};
    each_change(search, weigh_change, &walker, &tournament->is_done);
}
