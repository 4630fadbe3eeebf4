/*
 * The pictures of `--format html`. Each is a figure with a caption that says what it shows, and
 * takes its colours from the page's style sheet. Private to the HTML report.
 */
#ifndef SPC_CLI_REPORT_PICTURES_H
#define SPC_CLI_REPORT_PICTURES_H

#include "cli/report/report.h"
#include "cli/report/wording.h"

// Escaped, and cut to `width` characters.
static inline const char *html_clipped(Arena *arena, const char *string, size_t width) {
    return xml_escaped(arena, string_clip(arena, string, width));
}

// chart.c: the observations of a leak as messages between lanes, once for each run of a pair.
void add_sequence_chart(Text *text, const Module *module, const Directive *directive,
                        const Observer *observer, const Counterexample *example);
// beliefs.c: a heat map, and a triangle if there are just three secrets.
void add_belief_pictures(Text *text, const Module *module, const Table *table,
                         const char *observer);
// plot.c: what one `print` gave in each run of a sweep. A plot keeps its own copy of that.
typedef struct Plot Plot;
Plot *plot_new(Arena *arena, const Directive *print);
void plot_add_samples(Plot *plot, const Unit *run, const Result *result);
void add_sweep_plot(Text *text, Plot *plot);
// style.c: the rules, to standard output.
void print_style(void);

#endif
