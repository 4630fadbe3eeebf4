// Line plots. In that of a sweep, the first swept constant runs along the bottom, and there is a
// line for each observer and each value of the others. That of a privacy profile has one for each
// observer.
#include "cli/report/pictures.h"
#include <math.h>
#include <string.h>

enum {
    MOST_SERIES = 6,
    MOST_POINTS_MARKED = 40,
    MOST_ROWS = 200,
    LEFT = 62,
    RIGHT = 386,
    TOP = 28,
    BOTTOM = 216,
    TICKS = 4,
    WIDEST_NAME = 80
};

typedef struct {
    size_t series;
    SweptValue at;
    const char *value;
    double x, y;
} Sample;

typedef struct {
    double low, high, step;
} Scale;

struct Plot {
    Text *text; // while it is drawn
    Arena *arena;
    const char *name;
    StringSet series;
    VECTOR(Sample) samples;
    Scale across, up;
    bool is_logarithmic, has_infinity;
};

Plot *plot_new(Arena *arena, const Directive *print) {
    Plot *plot = NEW(arena, Plot);
    plot->arena = arena;
    plot->name = html_clipped(arena, obligation_name(arena, print), WIDEST_NAME);
    return plot;
}

void plot_add_samples(Plot *plot, const Unit *run, const Result *result) {
    Unit others = *run;
    others.swept.items++;
    others.swept.count--;
    for (size_t i = 0; i < result->observer_count; i++) {
        const Figure figure = result->judgements[i].value;
        if (!figure.text) continue;
        const char *name = string_format(run->arena, "%s%s", result_observer(result, i)->name,
                                         sweep_phrase(run->arena, &others));
        PUSH(plot->arena, plot->samples,
             (Sample){string_set_keep(plot->arena, &plot->series, name), run->swept.items[0],
                      string_copy(plot->arena, figure_string(run->arena, figure)),
                      rat_approximate(run->swept.items->value),
                      figure.is_finite_number ? rat_approximate(figure.near)
                      : *figure.text == '-'   ? -INFINITY
                                              : INFINITY});
    }
}

// Ticks fall on multiples of 1, 2 or 5 times a power of ten.
static Scale scale_over(double low, double high, double least_step) {
    if (high - low <= 1e-9 * fabs(high)) {
        const double margin = high != 0 ? fabs(high) / 2 : 1;
        low -= margin;
        high += margin;
    }
    const double rough = (high - low) / TICKS, power = pow(10, floor(log10(rough)));
    const double step = fmax(least_step, power * (rough > 5 * power   ? 10
                                                  : rough > 2 * power ? 5
                                                  : rough > power     ? 2
                                                                      : 1));
    return (Scale){step * floor(low / step + 1e-9), step * ceil(high / step - 1e-9), step};
}

static bool fit_scales(Plot *plot) {
    double x[] = {INFINITY, -INFINITY}, y[] = {INFINITY, -INFINITY};
    bool is_whole = true;
    for (const Sample *sample = plot->samples.items;
         sample < plot->samples.items + plot->samples.count; sample++) {
        if (sample->series >= MOST_SERIES) continue;
        is_whole &= rat_is_integer(sample->at.value);
        x[0] = fmin(x[0], sample->x);
        x[1] = fmax(x[1], sample->x);
        plot->has_infinity |= isinf(sample->y) != 0;
        if (isinf(sample->y)) continue;
        y[0] = fmin(y[0], sample->y);
        y[1] = fmax(y[1], sample->y);
    }
    if (x[0] > x[1]) return false;
    if (y[0] > y[1]) y[0] = y[1] = 0;
    plot->is_logarithmic = y[0] > 0 && y[1] > 1000 * y[0];
    plot->across = scale_over(x[0], x[1], is_whole);
    plot->up =
        plot->is_logarithmic ? scale_over(log10(y[0]), log10(y[1]), 1) : scale_over(y[0], y[1], 0);
    return true;
}

static double placed(Scale scale, double value, int from, int to) {
    return from + (to - from) * (value - scale.low) / (scale.high - scale.low);
}

static void add_axes(const Plot *plot) {
    for (int vertical = 0; vertical < 2; vertical++) {
        const Scale scale = vertical ? plot->up : plot->across;
        for (int tick = 0;
             tick <= 2 * TICKS && scale.low + tick * scale.step <= scale.high + scale.step / 2;
             tick++) {
            const double value = scale.step * round(scale.low / scale.step + tick) + 0.0;
            if (vertical)
                text_printf(plot->text,
                            "<path class=\"lane\" d=\"M%d %.1fH%d\"/><text x=\"%d\" y=\"%.1f\" "
                            "text-anchor=\"end\">%g</text>",
                            LEFT, placed(scale, value, BOTTOM, TOP), RIGHT, LEFT - 6,
                            placed(scale, value, BOTTOM, TOP) + 4,
                            plot->is_logarithmic ? pow(10, value) : value);
            else
                text_printf(plot->text,
                            "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%g</text>",
                            placed(scale, value, LEFT, RIGHT), BOTTOM + 18, value);
        }
    }
    text_printf(plot->text, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>",
                (LEFT + RIGHT) / 2, BOTTOM + 36,
                xml_escaped(plot->arena, plot->samples.items[0].at.name));
}

// An infinite value breaks the line, and is marked beyond the end of the scale.
static void add_series(const Plot *plot, size_t series) {
    Text path = {.arena = plot->arena};
    bool is_drawing = false;
    text_printf(plot->text, "<g class=\"series s%zu\">", series);
    for (const Sample *sample = plot->samples.items;
         sample < plot->samples.items + plot->samples.count; sample++) {
        if (sample->series != series) continue;
        const bool was_drawing = is_drawing;
        is_drawing = !isinf(sample->y);
        if (!is_drawing) {
            text_printf(
                plot->text,
                "<text class=\"infinite\" x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%s</text>",
                placed(plot->across, sample->x, LEFT, RIGHT), sample->y > 0 ? TOP - 12 : BOTTOM + 5,
                sample->y > 0 ? "∞" : "−∞");
            continue;
        }
        const double x = placed(plot->across, sample->x, LEFT, RIGHT),
                     y = placed(plot->up, plot->is_logarithmic ? log10(sample->y) : sample->y,
                                BOTTOM, TOP);
        text_printf(&path, "%c%.1f %.1f", was_drawing ? 'L' : 'M', x, y);
        if (plot->samples.count <= MOST_POINTS_MARKED * plot->series.slices.count)
            text_printf(plot->text, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\"/>", x, y);
    }
    text_printf(plot->text, "<path d=\"%s\"/></g>", text_string(&path));
}

static void add_values(const Plot *plot) {
    text_add(
        plot->text,
        "<details><summary>The values</summary><div class=\"scroll\"><table class=\"values\">");
    for (size_t i = 0; i < plot->samples.count && i < MOST_ROWS; i++) {
        const Sample *sample = &plot->samples.items[i];
        text_printf(plot->text, "<tr><td>%s = %s</td><td>%s</td><td>%s</td></tr>\n",
                    xml_escaped(plot->arena, sample->at.name),
                    html_clipped(plot->arena, sample->at.text, WIDEST_NAME),
                    xml_escaped(plot->arena, plot->series.slices.items[sample->series].bytes),
                    xml_escaped(plot->arena, sample->value));
    }
    text_add(plot->text, "</table></div>");
    if (plot->samples.count > MOST_ROWS)
        text_printf(plot->text, "<p>… and %zu more; --format csv has them all.</p>",
                    plot->samples.count - MOST_ROWS);
    text_add(plot->text, "</details>");
}

void add_sweep_plot(Text *text, Plot *plot) {
    if (!plot->samples.count) return;
    plot->text = text;
    const bool can_draw = plot->samples.items[0].at.is_number && fit_scales(plot);
    text_printf(text, "<figure><figcaption><b>%s</b> against %s%s.%s", plot->name,
                xml_escaped(plot->arena, plot->samples.items[0].at.name),
                plot->is_logarithmic ? ", on a logarithmic scale" : "",
                plot->has_infinity ? " ∞ marks an infinite value." : "");
    for (size_t s = 0; can_draw && plot->series.slices.count > 1 && s < plot->series.slices.count &&
                       s < MOST_SERIES;
         s++)
        text_printf(text, " <span class=\"key s%zu\">● %s</span>", s,
                    xml_escaped(plot->arena, plot->series.slices.items[s].bytes));
    if (can_draw && plot->series.slices.count > MOST_SERIES)
        text_printf(text, " %zu more lines are not drawn.",
                    plot->series.slices.count - MOST_SERIES);
    text_add(text, "</figcaption>");
    if (can_draw) {
        text_printf(text,
                    "<svg viewBox=\"0 0 400 %d\" role=\"img\" aria-label=\"Line plot of %s; the "
                    "values follow\">",
                    BOTTOM + 42, plot->name);
        add_axes(plot);
        for (size_t s = 0; s < plot->series.slices.count && s < MOST_SERIES; s++)
            add_series(plot, s);
        text_add(text, "</svg>");
    }
    add_values(plot);
    text_add(text, "</figure>\n");
}

// A δ that may be 0 has no place on a logarithmic scale, so a steep line ends before it.
void add_profile_plot(Text *text, const Result *result) {
    Arena *arena = text->arena;
    Plot plot = {.arena = arena, .name = "δ"};
    for (size_t i = 0; i < result->observer_count; i++) {
        const PrivacyProfile *profile = result->judgements[i].profile;
        double last = 1;
        for (size_t p = 0; profile && p < profile->count; p++) {
            const ProfilePoint *point = &profile->items[p];
            const bool may_be_zero = point->delta.lower ? !strcmp(point->delta.lower, "0")
                                                        : rat_is_zero(point->delta.near);
            if (may_be_zero && last < 1e-3 * rat_approximate(profile->items[0].delta.near)) break;
            last = may_be_zero ? last : rat_approximate(point->delta.near);
            PUSH(arena, plot.samples,
                 (Sample){string_set_keep(arena, &plot.series, result_observer(result, i)->name),
                          {"ε", decimal_string(arena, point->epsilon, DIGITS_READ), point->epsilon,
                           true},
                          figure_briefly(arena, point->delta),
                          rat_approximate(point->epsilon),
                          may_be_zero ? 0 : last});
        }
    }
    add_sweep_plot(text, &plot);
}
