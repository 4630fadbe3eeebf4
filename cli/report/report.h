// The reports. Results go to standard output, and diagnostics always to standard error too.
#ifndef SPC_CLI_REPORT_REPORT_H
#define SPC_CLI_REPORT_REPORT_H

#include <jansson.h>

#include "cli/report/wording.h"

// terminal.c. These print as the run goes; the other formats take in a unit at a time.
void print_new_diagnostics(const Report *report, Unit *unit);
void print_result(const Report *report, const Unit *unit, const Result *result);
void print_listing(const Unit *unit, const Result *result);
void print_summary(const Report *report);
// With its source line and notes, as on standard error.
void add_diagnostic(Text *text, const Unit *unit, const Diagnostic *diagnostic, bool colour);
// What `show`, `print`, `run`, --explain and --stats add under a result.
void add_output(Text *text, const Report *report, const Module *module, const Result *result);

// `add` may keep nothing that lives in the unit, and `finish` prints whatever is still to be
// printed.
typedef struct {
    void (*add)(Report *report, const Unit *unit);
    void (*finish)(Report *report);
} ReportFormat;

extern const ReportFormat json_format, sarif_format, junit_format, csv_format, html_format;

// The format's draft, which starts zeroed.
#define DRAFT(report, Type)                                                                        \
    ((Type *)((report)->draft = (report)->draft ? (report)->draft : NEW((report)->arena, Type)))

// junit.c, for HTML too: safe in an element or an attribute. Line ends stay.
const char *xml_escaped(Arena *arena, const char *string);

// json_values.c, for SARIF too. Bytes that are not UTF-8 become U+FFFD.
json_t *json_text(const char *text);
// Prints the value as it stands at that depth in a document, and releases it.
void print_and_release(json_t *value, size_t depth);

// workings.c
void add_stats(Text *text, const Result *result);
// Any thread may call it.
void print_turn(const Unit *unit, const Result *result, size_t observer, const Turn *turn);

#endif
