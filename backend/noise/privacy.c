// The worst pair of neighbours. For each way in which the step changes a state, the parts that
// notice are run from both states, for each value of their other inputs. A part is run once for
// each shape and pair of inputs, and a list of such parts is composed once.
#include "backend/noise/inline.h"
#include "backend/noise/pairs.h"
#include "sem/ir/encode.h"

enum { WORK_FOR_ROUGH_BOUND = 1 << 22 };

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

static void enter_rows(Tournament *tournament, const Roster *starts, size_t first, size_t second,
                       SizeVector *parts) {
    Search *search = tournament->search;
    const size_t width = starts->columns.pointers.count;
    budget_tick(width);
    for (size_t i = 0; i < width; i++)
        set_input(search, column_cell(&starts->columns, i), starts->values.items[first * width + i],
                  starts->values.items[second * width + i]);
    parts->count = 0;
    for (size_t p = 0; p < search->parts.count; p++) {
        const PointerSet *inputs = &search->parts.items[p].inputs;
        bool differs = false;
        for (size_t i = 0; i < inputs->pointers.count && !differs; i++) {
            const Input *input = input_of(search, column_cell(inputs, i));
            differs = !rat_equal(input->values[0], input->values[1]);
        }
        if (differs) PUSH(search->arena, *parts, p);
    }
    if (parts->count) enter_pair(tournament, *parts);
}

// For each view, the highest and the lowest weight among some rows; and which rows have them.
typedef struct {
    size_t present;
    Weight weights[2];
    size_t rows[2];
} Extremes;

static size_t absent_row(const OutputRow *rows, SizeVector members, uint32_t view) {
    for (size_t m = 0;; m++) {
        const OutputRow *row = &rows[members.items[m]];
        size_t at = 0;
        while (at < row->outputs.count && row->outputs.items[at].view != view) at++;
        if (at == row->outputs.count) return members.items[m];
    }
}

// Where all are neighbours and one run has them all, only the extremes of each view matter. They
// make two rows that bound every pair, and the view that is most uneven gives the pair to try.
static void enter_extremes(Tournament *tournament, const Roster *starts, const Part *part,
                           const OutputRow *rows, SizeVector members) {
    Arena *arena = arena_new();
    const JointRun *joint = part->joint;
    Extremes *views = NEW_ARRAY(arena, Extremes, joint->ending->views.count);
    OutputRow bounds[2] = {{.lost = RAT_ZERO}, {.lost = RAT_ZERO}};
    for (size_t m = 0; m < members.count; m++) {
        const OutputRow *row = &rows[members.items[m]];
        bounds[0].lost = bounds[1].lost = rat_max(bounds[0].lost, row->lost);
        bounds[0].has_stray = bounds[1].has_stray |= row->has_stray;
        budget_tick(row->outputs.count);
        for (const Output *output = row->outputs.items;
             output < row->outputs.items + row->outputs.count; output++) {
            Extremes *own = &views[output->view];
            for (size_t k = 0; k < 2; k++)
                if (!own->present ||
                    rat_compare(output->weight, own->weights[k]) * (k ? -1 : 1) > 0)
                    own->weights[k] = output->weight, own->rows[k] = members.items[m];
            own->present++;
        }
    }
    for (uint32_t v = 0; v < joint->ending->views.count; v++) {
        if (views[v].present) PUSH(arena, bounds[0].outputs, (Output){v, views[v].weights[0]});
        if (views[v].present == members.count)
            PUSH(arena, bounds[1].outputs, (Output){v, views[v].weights[1]});
    }
    const Weighing all = weigh_rows(arena, tournament->search->question, joint->ending, bounds,
                                    (size_t[]){SIZE_MAX, SIZE_MAX});
    const size_t view = all.scores[false].tag;
    if (view != SIZE_MAX)
        enter_rows(tournament, starts, views[view].rows[0],
                   views[view].present < members.count ? absent_row(rows, members, (uint32_t)view)
                                                       : views[view].rows[1],
                   &(SizeVector){0});
    enter_upper_bound(tournament, (Mark){all.scores[true], part->times});
    arena_free(arena);
}

// The rows of the one part's joint run, in the order of the starts; NULL unless there is such a
// part.
static const OutputRow *joint_rows(const Search *search, const Roster *starts, const Part **found) {
    const Part *sole = NULL;
    for (const Part *part = search->parts.items; part < search->parts.items + search->parts.count;
         part++) {
        if (!part->inputs.pointers.count) continue;
        if (!PROVIDED("one part reads the inputs", !sole)) return NULL;
        sole = part;
    }
    if (!sole || !sole->joint) return NULL;
    *found = sole;
    OutputRow *rows = NEW_ARRAY(search->arena, OutputRow, starts->count);
    Rat *own = rat_zeros(search->arena, sole->inputs.pointers.count);
    for (size_t r = 0; r < starts->count; r++) {
        for (size_t i = 0; i < sole->inputs.pointers.count; i++)
            own[i] = starts->values
                         .items[r * starts->columns.pointers.count +
                                pointer_set_find(&starts->columns, column_cell(&sole->inputs, i))];
        const size_t row = roster_find(&sole->joint->roster, own);
        assert(row < sole->joint->roster.count);
        rows[r] = sole->joint->rows[row];
    }
    return rows;
}

static void enter_lookalikes(Tournament *tournament) {
    Search *search = tournament->search;
    const size_t *classes = NULL;
    size_t class_count = 0;
    const Roster starts = all_starts(search, &classes, &class_count);
    SizeVector *members = NEW_ARRAY(search->arena, SizeVector, class_count), parts = {0};
    for (size_t r = 0; r < starts.count; r++) PUSH(search->arena, members[classes[r]], r);
    const Part *sole = NULL;
    const OutputRow *rows = joint_rows(search, &starts, &sole);
    tournament->has_neighbours = has_lookalikes(search);
    for (const SizeVector *own = members; own < members + class_count; own++) {
        if (rows && own->count > 1) enter_extremes(tournament, &starts, sole, rows, *own);
        for (size_t a = 0; !rows && a < own->count; a++)
            for (size_t b = 0; b < a && !tournament->is_done; b++)
                enter_rows(tournament, &starts, own->items[b], own->items[a], &parts);
    }
}

static bool hold_tournament(Search *search, Directions directions, Answer *answer) {
    search->directions = directions;
    Tournament *tournament = tournament_new(search);
    if (search->question->measure->second)
        each_change(search, weigh_change,
                    &(Walker){tournament, NEW_ARRAY(search->arena, bool, search->parts.count)},
                    &tournament->is_done);
    else
        enter_lookalikes(tournament);
    declare_worst(tournament, answer);
    return tournament->has_step || !search->question->measure->second;
}

typedef struct {
    const Question *question;
    const Program *program;
    Directions directions;
    Answer answer;
    bool has_step;
} Substitute;

static void weigh_substitute(void *context) {
    Substitute *substitute = context;
    substitute->has_step =
        hold_tournament(search_new(arena_new(), substitute->question, substitute->program),
                        substitute->directions, &substitute->answer);
}

// What shows more gives an upper bound, which may be all that the claim needs.
static bool bound_roughly(Substitute *substitute, Answer *answer) {
    const Question *question = substitute->question;
    const Halt before = *question->halt;
    const Stop stop =
        budget_run((Bounds){.work = WORK_FOR_ROUGH_BOUND}, weigh_substitute, substitute);
    if (stop == STOP_GAVE_UP && question->halt->kind != HALT_UNSUPPORTED) budget_stop(stop);
    *question->halt = before;
    budget_tick(0);
    if (stop) return false;
    *answer = substitute->answer;
    if (!answer->is_enclosed) answer->upper = answer->value;
    answer->value = real_of(RAT_ZERO);
    answer->neighbours = NULL;
    answer->is_enclosed = answer->is_rough = true;
    return true;
}

bool weigh_program(Arena *arena, const Question *question, const Program *program,
                   Directions directions, Answer *answer) {
    const Observer *observer = question->frame->observer;
    Search *search = search_new(arena, question, program);
    bool has_noise = false, is_tangled = false;
    for (const Part *part = search->parts.items; part < search->parts.items + search->parts.count;
         part++) {
        has_noise |= part->noises > 0;
        is_tangled |= part->noises > 1 || (part->noises && part->sights > 1);
    }
    bool is_faithful = false;
    Substitute sums = {question,
                       has_noise ? noisy_sums_of(arena, program, observer, &is_faithful) : NULL,
                       directions};
    const bool stands_in = sums.program && is_faithful && is_tangled,
               may_be_rough = sums.program && !is_faithful && question->may_be_rough;
    if (stands_in || may_be_rough) survey_parts(search, false);
    if (may_be_rough && bound_roughly(&sums, answer)) return sums.has_step;
    if (stands_in) {
        search = search_new(arena, question, sums.program);
        search->is_derived = true;
    }
    survey_parts(search, true);
    return hold_tournament(search, directions, answer);
}
