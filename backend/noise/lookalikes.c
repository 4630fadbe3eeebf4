// The pairs of a measure without a step: any two starts that she cannot tell apart. They are
// entered one by one, or, where one run has them all, through the extremes of each view.
#include "backend/noise/pairs.h"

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

void enter_lookalikes(Tournament *tournament) {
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
