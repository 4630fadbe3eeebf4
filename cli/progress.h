// The line on a terminal's standard error that shows long work going on.
#ifndef SPC_CLI_PROGRESS_H
#define SPC_CLI_PROGRESS_H

#include "cli/session.h"

typedef struct {
    bool enabled, visible;
    double started;
} ProgressLine;

ProgressLine progress_line_new(void);
// Draws nothing in the first second of a run.
void progress_line_draw(ProgressLine *line, const Result *result, size_t view,
                        const Progress *progress);
void progress_line_clear(ProgressLine *line);

#endif
