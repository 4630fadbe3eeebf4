// libFuzzer's entry point: any bytes are read as a table, a circuit, a netlist, a source and a
// draft.
#include <string.h>

#include "base/budget.h"

#include "parser/imports.h"
#include "sem/data/circuit.h"
#include "sem/data/data_table.h"
#include "sem/data/netlist.h"
#include "sem/lower/analyse.h"
#include <stdlib.h>

// Small bounds keep each input quick, and exercise the way out of the budget as well.
enum { MOST_WORK = 200000, MOST_BYTES = 256 << 20 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void show_places(Text *text, const Diagnostics *diagnostics) {
    for (size_t i = 0; i < diagnostics->list.count; i++)
        if (diagnostics->list.items[i]->span.source)
            text_add_caret(text, diagnostics->list.items[i]->span, "");
}

// A reader either gives a result or says why not.
static void read_data(void *context) {
    const Slice *input = context;
    Arena *arena = arena_new();
    const Source *source = source_from_bytes(arena, "input.txt", input->bytes, input->length);
    Diagnostics said[4] = {{.arena = arena}, {.arena = arena}, {.arena = arena}, {.arena = arena}};
    Margins given = {{0}, {false}};
    for (Margin margin = 0; margin < MARGIN_COUNT; margin++) {
        const size_t choice = input->length >> 2 * margin & 3;
        given.is_given[margin] = choice > 0;
        given.widths[margin] = choice - (choice > 0);
    }
    const StringVector names = {(const char *[]){"a", "b"}, 1 + input->length % 2, 2};
    const bool results[COUNT_OF(said)] = {
        read_table(&(DataSource){arena, arena, &said[0], source}, (Margins){{0}, {false}},
                   &(DataTable){0}),
        read_table(&(DataSource){arena, arena, &said[1], source}, given, &(DataTable){0}),
        read_columns(&(DataSource){arena, arena, &said[2], source}, names, &(DataTable){0}),
        read_circuit(arena, &said[3], source, &(Circuit){0})};
    for (size_t i = 0; i < COUNT_OF(said); i++) {
        if (results[i] == (said[i].reports > 0)) abort();
        show_places(&(Text){.arena = arena}, &said[i]);
    }
}

static void read_design(void *context) {
    const Slice *input = context;
    Arena *arena = arena_new();
    const Source *source = source_from_bytes(arena, "input.json", input->bytes, input->length);
    NetlistFault fault = {0};
    const bool is_read = read_netlist(arena, source, NULL, &fault) != NULL;
    if (is_read == (fault.message != NULL)) abort();
    if (fault.span.source) text_add_caret(&(Text){.arena = arena}, fault.span, "");
}

// NULL if it imports a file, which would make the result depend on the machine.
static const Source *source_of(Arena *arena, const Slice *input) {
    const Source *source = source_from_bytes(arena, "input.sp", input->bytes, input->length);
    for (const char *at = source->text; at < source->text + source->length; at++)
        if (!strncmp(at, "import", strlen("import")) &&
            strncmp(at, "import std", strlen("import std")) != 0)
            return NULL;
    return source;
}

static void compile(void *context) {
    Arena *arena = arena_new();
    Diagnostics diagnostics = {.arena = arena};
    Text text = {.arena = arena};
    const Source *source = source_of(arena, context);
    if (!source) return;
    const NodeVector items = parse_with_imports(arena, &diagnostics, source, NULL);
    for (size_t i = 0; !diagnostics.reports && i < items.count; i++)
        node_print(&text, items.items[i]);
    if (!diagnostics.reports) {
        const Module *module = analyse(arena, &diagnostics, source, items, (DefinitionVector){0});
        if (!diagnostics.reports && source->length < 400) module_print(&text, module);
    }
    show_places(&text, &diagnostics);
}

// As an editor reads it.
static void read_draft(void *context) {
    Arena *arena = arena_new();
    Diagnostics diagnostics = {.arena = arena};
    const Source *source = source_of(arena, context);
    if (!source) return;
    const NodeVector items = parse_draft(arena, &diagnostics, source, &(Editing){.salvages = true});
    const uint32_t middle = (uint32_t)source->length / 2;
    find_occurrences(&(Diagnostics){.arena = arena}, items,
                     &(Occurrences){.arena = arena, .cursor = {source, middle, middle}});
    analyse_draft(arena, &diagnostics, source, items, (DefinitionVector){0}, &(Draft){0});
    show_places(&(Text){.arena = arena}, &diagnostics);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    memory_init();
    Slice input = {(const char *)data, size};
    budget_run((Bounds){.bytes = MOST_BYTES, .work = MOST_WORK}, compile, &input);
    budget_run((Bounds){.bytes = MOST_BYTES, .work = MOST_WORK}, read_draft, &input);
    budget_run((Bounds){.bytes = MOST_BYTES, .work = MOST_WORK}, read_data, &input);
    budget_run((Bounds){.bytes = MOST_BYTES, .work = MOST_WORK}, read_design, &input);
    return 0;
}
