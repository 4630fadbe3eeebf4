// The reports. Results go to standard output, and diagnostics always to standard error too.
#ifndef SPC_CLI_REPORT_REPORT_H
#define SPC_CLI_REPORT_REPORT_H

#include <jansson.h>

#include "cli/report/wording.h"

// terminal.c. These print as the run goes; the other formats print once, at its end.
void print_new_diagnostics(const Report *report, Unit *unit);
void print_result(const Report *report, const Unit *unit, const Result *result);
void print_listing(const Unit *unit, const Result *result);
void print_summary(const Report *report);
// With its source line and notes, as on standard error.
void add_diagnostic(Text *text, const Unit *unit, const Diagnostic *diagnostic, bool colour);
// What `show`, `print`, --explain and --stats add under a result.
void add_output(Text *text, const Report *report, const Module *module, const Result *result);

void print_json(const Report *report);
void print_sarif(const Report *report);
void print_junit(const Report *report);
void print_csv(const Report *report);
void print_html(const Report *report);

// junit.c, for HTML too: safe in an element or an attribute. Line ends stay.
const char *xml_escaped(Arena *arena, const char *string);

// json.c, for SARIF too. Bytes that are not UTF-8 become U+FFFD.
json_t *json_text(const char *text);
void print_and_release(json_t *document);

#endif
