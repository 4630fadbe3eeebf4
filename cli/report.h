// The reports. Results go to standard output, and diagnostics always to standard error too.
#ifndef SPC_CLI_REPORT_H
#define SPC_CLI_REPORT_H

#include <jansson.h>

#include "cli/words.h"

typedef struct {
    size_t verdicts[VERDICT_ERROR + 1]; // of obligations; a finished show or print is not one
    size_t errors, limits;              // among the diagnostics
} Tally;

Tally tally_session(const Session *session);

// report_text.c. These print as the run goes; the other formats print once, at its end.
void print_new_diagnostics(const Session *session, Unit *unit);
void print_result(const Session *session, const Unit *unit, const Result *result);
void print_listing(const Unit *unit, const Result *result);
void print_summary(const Session *session);
// With its source line and notes, as on standard error.
void add_diagnostic(Text *text, const Unit *unit, const Diagnostic *diagnostic, bool colour);
// What `show`, `print`, --explain and --stats add under a result.
void add_output(Text *text, const Session *session, const Module *module, const Result *result);

void print_json(const Session *session);
void print_sarif(const Session *session);
void print_junit(const Session *session);

// report_json.c, for SARIF too. Bytes that are not UTF-8 become U+FFFD.
json_t *json_text(const char *text);
void print_and_release(json_t *document);

#endif
