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

// messages.c: one judgement's run, or the observations of its leak, once for each run of a pair.
void add_sequence_charts(Text *text, const Module *module, const Result *result, size_t observer);
// beliefs.c: a heat map, and a triangle if there are just three secrets.
void add_belief_pictures(Text *text, const Module *module, const Table *table,
                         const char *observer);
// plot.c: what one `print` gave in each run of a sweep. A plot keeps its own copy of that.
typedef struct Plot Plot;
Plot *plot_new(Arena *arena, const Directive *print);
void plot_add_samples(Plot *plot, const Unit *run, const Result *result);
void add_sweep_plot(Text *text, Plot *plot);
// The same for a `show` with a step, of δ against ε. Any other result adds nothing.
void add_profile_plot(Text *text, const Result *result);
// verdicts.c: the verdicts of a sweep, as a grid. It keeps its own copy of them.
typedef struct Verdicts Verdicts;
Verdicts *verdicts_new(Arena *arena);
void verdicts_add(Verdicts *verdicts, const Unit *run, const Result *result);
void add_verdict_grid(Text *text, const Verdicts *verdicts);
// listing.c: a source in colour, with the results of all its runs at their lines. A line's id is
// "fNUMBER-LINE".
typedef struct Listing Listing;
Listing *listing_new(Arena *arena, const Source *source, size_t number);
void listing_mark(Listing *listing, const Result *result);
void add_listing(Text *text, const Listing *listing);
// style.c: the rules, to standard output.
void print_style(void);

#endif
