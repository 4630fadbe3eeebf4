// Drawing a sequence chart. Private to the HTML report.
#ifndef SPC_CLI_REPORT_CHART_H
#define SPC_CLI_REPORT_CHART_H

#include "cli/report/pictures.h"

typedef enum { ROLE_PLAIN, ROLE_LEAK, ROLE_IMPOSSIBLE, ROLE_LIE } Role;

typedef struct {
    size_t sender;    // or NO_AGENT
    CellVector shows; // their watchers get it; it is empty if everyone does
    const char *text;
    Span span; // no place for what is seen at the start
    const Call *call;
    Role role;
} Message;

typedef struct {
    const Module *module;
    const Directive *directive;
    const Observer *observer; // whose lanes are marked; or NULL
    VECTOR(Message) messages;
    size_t total; // with those that are not drawn
} Chart;

// The title and the caption are plain text.
void add_chart(Text *text, const Chart *chart, const char *title, const char *caption);

#endif
