// The spot check of a game. The programs are run against their transcripts as they were made, with
// her errors and with none. Where no test was lucky, those must also have the values that the
// checker has worked with, once the simulator's answers are put in.
#include "backend/algebraic/game/game.h"

static bool was_lucky(Algebra *algebra, const Transcript *ideal) {
    for (size_t i = 0; i < ideal->charges.count; i++)
        if (!rat_equal(poly_value(algebra, ideal->charges.items[i].test),
                       poly_value(algebra, ideal->charges.items[i].ideal)))
            return true;
    return false;
}

static bool have_equal_values(Algebra *algebra, PolyVector a, PolyVector b) {
    for (size_t i = 0; i < a.count; i++)
        if (!rat_equal(poly_value(algebra, a.items[i]), poly_value(algebra, b.items[i])))
            return false;
    return true;
}

// Random errors fail every check, so each point is tried without them as well.
static Point point_for(Inputs *inputs, Spots *spots, const Transcript *transcript, bool is_honest) {
    const Point point = next_point(inputs, spots, (Starts){0});
    for (size_t i = 0; is_honest && i < transcript->picks.count; i++)
        point.values[transcript->picks.items[i].coin->id] =
            transcript->picks.items[i].coin->range.low;
    return point;
}

// Returns false if there is no run.
static bool replays(Algebra *algebra, Replayer *replayer, Point point, Spots *spots) {
    const ReplayResult result = replay_from(replayer, point, spots);
    require_agreement(algebra, result != REPLAY_DIFFERS, "their polynomials");
    return result == REPLAY_AGREES;
}

static void enter_with_answers(const Checker *checker, Point point) {
    Algebra *algebra = checker->rules.algebra;
    const Transcript *spec = checker->transcripts[OWNER_SPEC];
    for (size_t i = 0; i < spec->picks.count; i++)
        point.values[spec->picks.items[i].coin->id] =
            rat_keep(algebra->arena, poly_value(algebra, checker->answers[i]));
    point_enter(algebra, point);
}

static void check_proof_at(const Comparison *comparison, Point point) {
    Algebra *algebra = comparison->algebra;
    const Transcript *const *proved = comparison->checker->transcripts;
    enter_with_answers(comparison->checker, point);
    for (size_t k = 0; k < 2; k++) {
        const Transcript *as_run = comparison->sides[k].as_run;
        require_agreement(algebra,
                          was_lucky(algebra, proved[k]) ||
                              (have_equal_values(algebra, as_run->view, proved[k]->view) &&
                               have_equal_values(algebra, as_run->finals, proved[k]->finals)),
                          "what algebra has made of their tests");
    }
    require_agreement(algebra, have_equal_values(algebra, proved[0]->finals, proved[1]->finals),
                      "the final state that algebra has proved");
    require_agreement(algebra, simulators_run(comparison, point),
                      "the simulator that algebra found");
}

size_t spot_check_game(Comparison *comparison) {
    Inputs *inputs = comparison->inputs;
    Algebra *algebra = comparison->algebra;
    Replayer *replayers[2];
    Spots spots = spots_begin(comparison->started);
    for (size_t k = 0; k < 2; k++) {
        Transcript *as_run = comparison->sides[k].as_run;
        transcript_settle(comparison->rules, as_run);
        meet_inputs(inputs, &as_run->plan);
        replayers[k] = replayer_new(inputs, as_run);
    }
    const Transcript *impl = comparison->sides[OWNER_IMPL].as_run;
    while (spots_next(&spots))
        for (size_t is_honest = 0; is_honest <= (impl->picks.count > 0); is_honest++) {
            const Point point = point_for(inputs, &spots, impl, is_honest);
            if (replays(algebra, replayers[0], point, &spots) &&
                replays(algebra, replayers[1], point, &spots)) {
                check_proof_at(comparison, point);
                spots.confirmed += !is_honest;
            }
            algebra_tidy(algebra);
        }
    return spots.confirmed;
}

size_t spot_check_luck(Inputs *inputs, const Transcript *as_run, const Transcript *ideal,
                       const Expr *payoff, Rat value, uint64_t started) {
    Algebra *algebra = inputs->rules->algebra;
    Spots spots = spots_begin(started);
    meet_inputs(inputs, &as_run->plan);
    Replayer *replayer = replayer_new(inputs, as_run);
    while (spots_next(&spots))
        for (size_t is_honest = 0; is_honest <= (as_run->picks.count > 0); is_honest++) {
            if (replays(algebra, replayer, point_for(inputs, &spots, as_run, is_honest), &spots)) {
                require_agreement(algebra,
                                  was_lucky(algebra, ideal) ||
                                      rat_equal(evaluate(replayer_state(replayer), payoff), value),
                                  "what algebra has made of their tests");
                spots.confirmed += !is_honest;
            }
            algebra_tidy(algebra);
        }
    return spots.confirmed;
}
