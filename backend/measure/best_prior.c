// Looks for the prior at which a channel tells most. Blahut and Arimoto's iteration is cheap, but
// crawls where rows are alike; so with few rows, Newton's method with a barrier finishes the job.
#include <math.h>
#include <string.h>

#include "backend/measure/capacity.h"
#include "base/budget.h"

enum { MOST_ROWS_FOR_NEWTON = 600, NEWTON_STEPS = 160, FIRST_ITERATIONS = 64 };

static const double SMALLEST_GAP = 2e-15, SMALLEST_WEIGHT = 1e-30;

typedef struct {
    const ChannelMatrix *channel;
    size_t count;
    double **rows, *entropies; // the likelihoods, and those of each row
    double *outputs, *logs,
        *gains; // under the prior; a gain is a row's divergence from the outputs
    double *prior, *best, gap;
} Search;

// Returns the mutual information, and keeps the prior whose bounds are closest.
static double weigh_prior(Search *search) {
    const ChannelMatrix *channel = search->channel;
    double total = 0, mean = 0, most = 0;
    for (size_t x = 0; x < search->count; x++) total += search->prior[x];
    memset(search->outputs, 0, channel->columns * sizeof(double));
    for (size_t x = 0; x < search->count; x++) {
        const Likelihoods row = channel->rows.items[x];
        budget_tick(row.count / 2 + 4);
        search->prior[x] = fmax(search->prior[x] / total, SMALLEST_WEIGHT);
        for (size_t i = 0; i < row.count; i++)
            search->outputs[row.items[i].column] += search->prior[x] * search->rows[x][i];
    }
    for (size_t y = 0; y < channel->columns; y++)
        search->logs[y] = search->outputs[y] > 0 ? log(search->outputs[y]) : 0;
    for (size_t x = 0; x < search->count; x++) {
        const Likelihoods row = channel->rows.items[x];
        search->gains[x] = -search->entropies[x];
        for (size_t i = 0; i < row.count; i++)
            search->gains[x] -= search->rows[x][i] * search->logs[row.items[i].column];
        mean += search->prior[x] * search->gains[x];
        most = fmax(most, search->gains[x]);
    }
    if (most - mean < search->gap) {
        search->gap = most - mean;
        memcpy(search->best, search->prior, search->count * sizeof(double));
    }
    return mean;
}

// Steps grow for as long as they gain.
static void iterate(Search *search, size_t iterations) {
    double pace = 1, before = 0;
    for (size_t i = 0; i < iterations && search->gap > SMALLEST_GAP; i++) {
        const double mean = weigh_prior(search);
        pace = mean >= before ? pace * 1.1 : fmax(1, pace / 4);
        before = mean;
        for (size_t x = 0; x < search->count; x++)
            search->prior[x] *= exp(fmin(2, fmax(-30, pace * (search->gains[x] - mean))));
    }
}

// The curvature, for steps that are relative to each weight, as its Cholesky factor.
static void factor_curvature(const Search *search, double barrier, double *dense, double *factor) {
    const size_t n = search->count;
    for (size_t x = 0; x < n; x++) {
        const Likelihoods row = search->channel->rows.items[x];
        memset(dense, 0, search->channel->columns * sizeof(double));
        for (size_t i = 0; i < row.count; i++)
            if (search->outputs[row.items[i].column] > 0)
                dense[row.items[i].column] =
                    search->prior[x] * search->rows[x][i] / search->outputs[row.items[i].column];
        for (size_t z = 0; z <= x; z++) {
            const Likelihoods other = search->channel->rows.items[z];
            double sum = 0;
            budget_tick((other.count + z) / 8 + 1);
            for (size_t i = 0; i < other.count; i++)
                sum += dense[other.items[i].column] * search->rows[z][i];
            sum *= search->prior[z];
            for (size_t k = 0; k < z; k++) sum -= factor[x * n + k] * factor[z * n + k];
            factor[x * n + z] = z < x ? sum / factor[z * n + z] : sqrt(fmax(sum, 0) + barrier);
        }
    }
}

static void solve(const double *factor, size_t n, double *vector) {
    for (size_t x = 0; x < n; x++) {
        for (size_t k = 0; k < x; k++) vector[x] -= factor[x * n + k] * vector[k];
        vector[x] /= factor[x * n + x];
    }
    for (size_t x = n; x-- > 0;) {
        for (size_t k = x + 1; k < n; k++) vector[x] -= factor[k * n + x] * vector[k];
        vector[x] /= factor[x * n + x];
    }
}

static void follow_barrier(Arena *arena, Search *search) {
    const size_t n = search->count;
    double *factor = NEW_ARRAY(arena, double, n *n), *ascent = NEW_ARRAY(arena, double, n),
           *drift = NEW_ARRAY(arena, double, n),
           *dense = NEW_ARRAY(arena, double, search->channel->columns);
    double barrier = 0.1 / (double)n;
    for (size_t x = 0; x < n; x++) search->prior[x] = 1;
    for (size_t step = 0; step < NEWTON_STEPS && search->gap > SMALLEST_GAP; step++) {
        const double mean = weigh_prior(search);
        factor_curvature(search, barrier, dense, factor);
        for (size_t x = 0; x < n; x++) {
            ascent[x] = search->prior[x] * (search->gains[x] - mean) + barrier;
            drift[x] = search->prior[x];
        }
        solve(factor, n, ascent);
        solve(factor, n, drift);
        double gained = 0, spread = 0, fall = 0;
        for (size_t x = 0; x < n; x++) gained += search->prior[x] * ascent[x];
        for (size_t x = 0; x < n; x++) spread += search->prior[x] * drift[x];
        for (size_t x = 0; x < n; x++) ascent[x] -= gained / spread * drift[x];
        for (size_t x = 0; x < n; x++) fall = fmax(fall, -ascent[x]);
        for (size_t x = 0; x < n; x++) search->prior[x] *= 1 + ascent[x] / fmax(1, fall / 0.8);
        if (fall < 0.8) barrier = fmax(barrier * 0.6, 1e-16 / (double)n);
    }
}

double *search_for_best_prior(Arena *arena, const ChannelMatrix *channel, size_t bits) {
    const size_t n = channel->rows.count;
    Search search = {channel,
                     n,
                     NEW_ARRAY(arena, double *, n),
                     NEW_ARRAY(arena, double, n),
                     NEW_ARRAY(arena, double, channel->columns),
                     NEW_ARRAY(arena, double, channel->columns),
                     NEW_ARRAY(arena, double, n),
                     NEW_ARRAY(arena, double, n),
                     NEW_ARRAY(arena, double, n),
                     INFINITY};
    for (size_t x = 0; x < n; x++) {
        const Likelihoods row = channel->rows.items[x];
        search.rows[x] = NEW_ARRAY(arena, double, row.count);
        search.prior[x] = search.best[x] = 1;
        for (size_t i = 0; i < row.count; i++) {
            const double likelihood = search.rows[x][i] = rat_approximate(row.items[i].likelihood);
            if (likelihood > 0) search.entropies[x] -= likelihood * log(likelihood);
        }
    }
    iterate(&search, n <= MOST_ROWS_FOR_NEWTON ? FIRST_ITERATIONS : bits * bits / 4);
    if (n <= MOST_ROWS_FOR_NEWTON) follow_barrier(arena, &search);
    return search.best;
}
