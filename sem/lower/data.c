// `table("…")`, `columns("…")` and `circuit("…")`: reads the file once, and makes a constant table
// of it. `netlist("…")` makes a design.
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/budget.h"
#include "base/limits.h"
#include "sem/data/circuit.h"
#include "sem/data/data_table.h"
#include "sem/data/netlist.h"
#include "sem/lower/lower.h"

// A call, with its arguments worked out.
typedef struct {
    const char *function, *written, *path;
    Span span;
    Margins margins;      // of `table`
    StringVector columns; // of `columns`; or the module of `netlist`
} Request;

static const Expr *table_of(Arena *arena, Span span, ExprVector items) {
    return expr_new(arena, EXPR_TABLE, span, items.items, items.count);
}

// 0 for a column of numbers.
static uint16_t add_lexicon(Lowering *lowering, const DataTable *data, size_t column) {
    Module *module = lowering->module;
    if (!data->words || !data->words[column].slices.count || module->lexicons.count == UINT16_MAX)
        return 0;
    PUSH(lowering->arena, module->lexicons, &data->words[column]);
    return (uint16_t)module->lexicons.count;
}

// Large tables repeat their values, so a recent constant serves again where it can.
static const Expr *constant_table(Lowering *lowering, Arena *scratch, const DataTable *data,
                                  Span span) {
    enum { RECENT = 1 << 12 };
    const Expr **recent = NEW_ARRAY(scratch, const Expr *, RECENT),
               **rows = NEW_ARRAY(scratch, const Expr *, data->rows),
               **row = NEW_ARRAY(scratch, const Expr *, data->columns);
    uint16_t *lexicons = NEW_ARRAY(scratch, uint16_t, data->columns);
    for (size_t column = 0; column < data->columns; column++)
        lexicons[column] = add_lexicon(lowering, data, column);
    for (size_t r = 0; r < data->rows; r++) {
        budget_tick(4 * data->columns);
        for (size_t column = 0; column < data->columns; column++) {
            const Rat value = data->values[r * data->columns + column];
            const Expr **known = &recent[(rat_hash(value) + lexicons[column]) % RECENT];
            if (!*known || !rat_equal((*known)->value, value) ||
                (*known)->lexicon != lexicons[column]) {
                Expr *constant = expr_leaf(lowering->arena, EXPR_CONSTANT, SORT_NUMBER, span);
                constant->value = value;
                constant->lexicon = lexicons[column];
                *known = constant;
            }
            row[column] = *known;
        }
        rows[r] = expr_new(lowering->arena, EXPR_TABLE, span, row, data->columns);
    }
    return expr_new(lowering->arena, EXPR_TABLE, span, rows, data->rows);
}

static const TableReading *reading_of(Arena *arena, const Request *request, const DataTable *data) {
    if (request->margins.is_given[MARGIN_HEADER] && request->margins.is_given[MARGIN_LABELS])
        return NULL;
    TableReading *reading = NEW(arena, TableReading);
    *reading = (TableReading){request->written,
                              data->rows,
                              data->columns,
                              data->margins.widths[MARGIN_HEADER],
                              data->margins.widths[MARGIN_LABELS],
                              {0}};
    for (size_t i = 0; i < request->columns.count; i++)
        if (data->words[i].slices.count) PUSH(arena, reading->words, request->columns.items[i]);
    return reading;
}

static void read_numbers(Lowering *lowering, const Source *source, const Request *request,
                         DataFile *file) {
    const DataSource from = {lowering->arena, arena_new(), lowering->diagnostics, source};
    DataTable data;
    if (request->columns.count ? read_columns(&from, request->columns, &data)
                               : read_table(&from, request->margins, &data)) {
        file->value = constant_table(lowering, from.scratch, &data, request->span);
        file->reading = reading_of(lowering->arena, request, &data);
        lowering->step_limit += 16 * data.rows * data.columns;
    }
    arena_free(from.scratch);
}

typedef struct {
    Arena *arena;
    Span span;
    ExprVector numbers; // each wire's number is made once
    ExprVector row;
} Builder;

static const Expr *sizes_row(Builder *builder, const size_t *sizes, size_t count) {
    builder->row.count = 0;
    for (size_t i = 0; i < count; i++) {
        while (builder->numbers.count <= sizes[i])
            PUSH(builder->arena, builder->numbers,
                 expr_constant(builder->arena, builder->span, SORT_NUMBER,
                               rat_of_size(builder->numbers.count)));
        PUSH(builder->arena, builder->row, builder->numbers.items[sizes[i]]);
    }
    return table_of(builder->arena, builder->span, builder->row);
}

static const Expr *circuit_table(Lowering *lowering, const Source *source, Span span) {
    Arena *arena = lowering->arena;
    Circuit circuit = {0};
    if (!read_circuit(arena, lowering->diagnostics, source, &circuit)) return NULL;
    Builder builder = {arena, span, {0}, {0}};
    ExprVector parts = {0}, gates = {0};
    PUSH(arena, parts, sizes_row(&builder, &circuit.wires, 1));
    PUSH(arena, parts, sizes_row(&builder, circuit.inputs.items, circuit.inputs.count));
    PUSH(arena, parts, sizes_row(&builder, circuit.outputs.items, circuit.outputs.count));
    for (size_t i = 0; i < circuit.gates.count; i++) {
        const Gate gate = circuit.gates.items[i];
        budget_tick(8);
        PUSH(arena, gates,
             sizes_row(&builder, (size_t[]){gate.kind, gate.left, gate.right, gate.out}, 4));
    }
    PUSH(arena, parts, table_of(arena, span, gates));
    return table_of(arena, span, parts);
}

// The error is at the call, since no one reads a netlist's text. Its note has the place there.
static const Design *read_design(Lowering *lowering, const Source *source, const Request *request) {
    NetlistFault fault = {NULL};
    const Design *design = read_netlist(
        lowering->arena, source, request->columns.count ? request->columns.items[0] : NULL, &fault);
    if (!design)
        diagnostic_note(lowering->diagnostics,
                        lower_error(lowering, request->span, "in '%s', %s",
                                    string_printable(lowering->arena, request->written),
                                    fault.message),
                        fault.span, "that is here");
    return design;
}

static const Source *open_data(Lowering *lowering, Span span, const char *path) {
    struct stat status;
    PUSH(lowering->arena, lowering->module->data_paths, path);
    const bool exists = !stat(path, &status);
    if (exists) budget_tick((uint64_t)status.st_size / 64); // for the reading, which has no ticks
    // A pipe or a device could block for ever.
    const Source *source = exists && S_ISREG(status.st_mode)
                               ? source_from_file(lowering->arena, path, LIMIT_DATA_BYTES)
                               : NULL;
    if (source) return source;
    const int failure = exists && !S_ISREG(status.st_mode) ? 0 : errno;
    const char *shown = string_printable(lowering->arena, path);
    if (failure == EFBIG)
        lower_give_up(lowering, span,
                      string_format(lowering->arena, "'%s' is too large: the limit is %d MiB",
                                    shown, LIMIT_DATA_BYTES >> 20));
    lower_error(lowering, span, "cannot read '%s': %s", shown,
                failure ? strerror(failure) : "it is not a regular file");
    return NULL;
}

static const char *call_key(Arena *arena, const Request *request) {
    Text key = {.arena = arena};
    text_printf(&key, "%s %zu %s", request->function, strlen(request->path), request->path);
    for (Margin margin = 0; margin < MARGIN_COUNT; margin++)
        text_printf(&key, " %d %zu", request->margins.is_given[margin],
                    request->margins.widths[margin]);
    for (size_t i = 0; i < request->columns.count; i++)
        text_printf(&key, " %zu %s", strlen(request->columns.items[i]), request->columns.items[i]);
    return text_string(&key);
}

// Returns the file's position among those that have been read.
static size_t read_once(Lowering *lowering, const Request *request) {
    DataFile file = {call_key(lowering->arena, request)};
    for (size_t i = 0; i < lowering->data_files.count; i++)
        if (!strcmp(lowering->data_files.items[i].call, file.call)) return i;
    Diagnostics *diagnostics = lowering->diagnostics;
    const Source *source = open_data(lowering, request->span, request->path);
    const bool is_netlist = !strcmp(request->function, "netlist");
    const size_t before = diagnostics->list.count;
    if (source && is_netlist)
        file.design = read_design(lowering, source, request);
    else if (source && !strcmp(request->function, "circuit"))
        file.value = circuit_table(lowering, source, request->span);
    else if (source)
        read_numbers(lowering, source, request, &file);
    for (size_t i = before; !is_netlist && i < diagnostics->list.count; i++)
        diagnostic_note(diagnostics, diagnostics->list.items[i], request->span,
                        "the file is read here");
    PUSH(lowering->arena, lowering->data_files, file);
    return lowering->data_files.count - 1;
}

// Returns the first value that the text has had.
static const Expr *first_use(Lowering *lowering, Span span, const Expr *value) {
    Module *module = lowering->module;
    for (size_t i = 0; i < module->data.count; i++)
        if (span_contains(module->data.items[i].span, span)) return module->data.items[i].value;
    PUSH(lowering->arena, module->data, (DataUse){span, value});
    return value;
}

void record_constant(Lowering *lowering, Span span, const Expr *value) {
    first_use(lowering, span, value);
}

// An attack file spells each call out once, so it must have one value.
static bool record_use(Lowering *lowering, Span span, const Expr *value) {
    if (first_use(lowering, span, value) == value) return true;
    lower_error(lowering, span,
                "this call reads its file in two ways; give each a call of its own");
    return false;
}

static bool lower_margin(Lowering *lowering, const Node *argument, Margins *margins) {
    Margin margin = 0;
    while (margin < MARGIN_COUNT && (argument->kind != NODE_NAMED ||
                                     strcmp(child(argument, 0)->text, margin_name(margin)) != 0))
        margin++;
    if (margin == MARGIN_COUNT || margins->is_given[margin]) {
        lower_error(lowering, argument->span,
                    "after its file, 'table' takes 'header: N', 'labels: N', 'total_rows: N' and "
                    "'total_columns: N', each at most once");
        return false;
    }
    Int width;
    if (!lower_integer(lowering, child(argument, 1), "the number to skip", &width)) return false;
    if (!int_below(width, LIMIT_DATA_BYTES)) {
        lower_error(lowering, child(argument, 1)->span,
                    "the number to skip must be from 0 up to what the file has");
        return false;
    }
    margins->is_given[margin] = true;
    margins->widths[margin] = (size_t)int_small(width);
    return true;
}

static bool lower_request(Lowering *lowering, const Node *call, Request *request) {
    const Node *arguments = child(call, 1);
    for (size_t i = 0; i < child_count(arguments); i++) {
        const Node *argument = child(arguments, i);
        if (i && !strcmp(request->function, "table")) {
            if (!lower_margin(lowering, argument, &request->margins)) return false;
        } else if (argument->kind != NODE_STRING) {
            lower_error(lowering, argument->span, "'%s' takes the name of a %s, in quotes",
                        request->function,
                        !i                                     ? "file"
                        : strcmp(request->function, "netlist") ? "column"
                                                               : "module");
            return false;
        } else if (i) {
            PUSH(lowering->arena, request->columns, argument->text);
        }
    }
    request->written = child(arguments, 0)->text;
    return true;
}

static bool find_path(Lowering *lowering, const Node *call, Request *request) {
    const Source *home =
        lowering->overridden && !lowering->call ? lowering->overridden : call->span.source;
    request->path = source_neighbour(lowering->arena, home, request->written);
    if (home->target)
        PUSH(lowering->arena, lowering->module->first_choices,
             source_first_choice(lowering->arena, home, request->written));
    for (const Source *alias = home->alias; alias; alias = alias->alias) {
        const char *other = source_neighbour(lowering->arena, alias, request->written);
        if (!paths_are_rivals(request->path, other)) continue;
        lower_error(lowering, child(child(call, 1), 0)->span, "%s",
                    rivalry_message(lowering->arena, request->path, other));
        return false;
    }
    return true;
}

// The files from the 64th on share a bit.
static uint64_t table_bit(size_t position) {
    return (uint64_t)1 << (position < 63 ? position : 63);
}

const Expr *lower_data(Lowering *lowering, const Node *call) {
    Request request = {child(call, 0)->text, .span = call->span};
    if (!lower_request(lowering, call, &request) || !find_path(lowering, call, &request))
        return NULL;
    const size_t position = read_once(lowering, &request);
    const Expr *value = lowering->data_files.items[position].value;
    lowering->scope.tables |= table_bit(position);
    return value && record_use(lowering, call->span, value)
               ? expr_at(lowering->arena, value, call->span)
               : NULL;
}

const Design *lower_netlist(Lowering *lowering, const Node *call) {
    Request request = {child(call, 0)->text, .span = call->span};
    if (!argument_count(call) || argument_count(call) > 2) {
        lower_error(lowering, call->span,
                    "write 'netlist(\"core.json\")', or 'netlist(\"core.json\", \"module\")'");
        return NULL;
    }
    if (!lower_request(lowering, call, &request) || !find_path(lowering, call, &request))
        return NULL;
    const size_t position = read_once(lowering, &request);
    record_constant(lowering, call->span,
                    expr_constant(lowering->arena, call->span, SORT_NUMBER, RAT_ZERO));
    return lowering->data_files.items[position].design;
}

static const char *shown_word(Arena *arena, Slice word) {
    const char *text = string_format(arena, "%.*s", (int)word.length, word.bytes);
    return string_printable(arena, string_clip(arena, text, 30));
}

void check_words_agree(Lowering *lowering, Span comparison, const Expr *left, const Expr *right) {
    if (!left->lexicon || !right->lexicon || left->lexicon == right->lexicon) return;
    const StringSet *ours = lowering->module->lexicons.items[left->lexicon - 1],
                    *theirs = lowering->module->lexicons.items[right->lexicon - 1];
    for (size_t i = 0; i < ours->slices.count && i < theirs->slices.count; i++) {
        const Slice our = ours->slices.items[i], their = theirs->slices.items[i];
        budget_tick(1);
        if (our.length == their.length && !memcmp(our.bytes, their.bytes, our.length)) continue;
        advise(lowering->diagnostics, comparison,
               "this compares numbers, and each column numbers its own words: %zu is '%s' on the "
               "left, and '%s' on the right",
               i, shown_word(lowering->arena, our), shown_word(lowering->arena, their));
        return;
    }
}

void list_readings(Lowering *lowering, Directive *directive) {
    for (size_t i = 0; i < lowering->data_files.count; i++)
        if (lowering->data_files.items[i].reading && lowering->scope.tables & table_bit(i))
            PUSH(lowering->arena, directive->readings, lowering->data_files.items[i].reading);
}
