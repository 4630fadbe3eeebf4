// The course of a proof that one program refines another in a game, but for luck. Both are run and
// idealised; then the final coins are shared, the specification's picks answered, and a simulator
// found for each stage.
#include "backend/algebraic/game/game.h"

static Restriction *where_unaborted(const Rules *rules, const Transcript *transcript) {
    Restriction *passed = restriction_new(rules, rules->algebra->arena);
    restrict_to_honest(passed, transcript, true);
    const PolyVector checks = checks_of(rules, transcript, CHECK_MET_HONESTLY);
    for (size_t i = 0; i < checks.count; i++) restrict_by(passed, checks.items[i], false);
    return passed;
}

// Returns what the charges add up to.
static Rat run_both(Comparison *comparison, bool reversed, Rat most) {
    const Rules *rules = comparison->rules;
    Arena *arena = comparison->algebra->arena;
    Rat total = RAT_ZERO;
    for (size_t k = 2; k-- > 0;) {
        Side *side = &comparison->sides[k];
        side->as_run = transcribe_game(comparison->inputs,
                                       comparison->question->programs[k != reversed], side->masker);
        side->transcript = transcript_copy(rules, side->as_run);
        idealise(rules, side->transcript, rat_sub(arena, most, total));
        side->unaborted = where_unaborted(rules, side->transcript);
        total = rat_add(arena, total, total_charge(arena, side->transcript));
    }
    return total;
}

static Obstacle at_value(const Comparison *comparison, Poly value, Rat most, Obstacle otherwise) {
    const Obstacle check =
        stubborn_check(comparison->rules, comparison->sides[OWNER_IMPL].transcript, value, most);
    return check.reason ? check : otherwise;
}

static Span place_of_sight(const Transcript *transcript, size_t position) {
    return position < transcript->seen.count ? transcript->seen.items[position].step->stmt->span
                                             : (Span){0};
}

static Obstacle at_answers(const Comparison *comparison) {
    for (size_t k = 2; k-- > 0;) {
        const Transcript *transcript = comparison->sides[k].transcript;
        const size_t sight = first_untimely_sight(comparison->algebra, transcript);
        if (sight != SIZE_MAX)
            return (Obstacle){place_of_sight(transcript, sight),
                              "it could simulate this message only from a pick that comes later"};
    }
    return (Obstacle){.reason = "it found no picks in the specification that match hers"};
}

static Obstacle at_final(const Comparison *comparison, Rat most) {
    const size_t kept = comparison->differing;
    return at_value(
        comparison, comparison->checker->transcripts[OWNER_IMPL]->finals.items[kept], most,
        (Obstacle){.reason =
                       string_format(comparison->algebra->halt->arena,
                                     "it could not tell whether %s ends alike in both programs",
                                     comparison->inputs->frame->kept.items[kept].cell->name)});
}

static Obstacle at_goal(const Comparison *comparison, size_t goal, Rat most) {
    const Checker *checker = comparison->checker;
    const Stage *stage = &checker->stages.items[checker->stages_done];
    const Obstacle otherwise =
        goal < stage->sights
            ? (Obstacle){place_of_sight(checker->transcripts[OWNER_IMPL],
                                        stage->first_sight + goal),
                         "it could not simulate this message from what the specification has shown "
                         "by then"}
            : (Obstacle){checker->transcripts[OWNER_SPEC]
                             ->picks.items[stage->first_answer + goal - stage->sights]
                             .step->stmt->span,
                         "it could not make this pick from what the simulator knows by then"};
    return at_value(comparison, stage->goals.items[goal], most, otherwise);
}

// No reason if the checker has accepted it all.
static Obstacle find_proof(Comparison *comparison, Rat most) {
    comparison_reduce(comparison);
    Checker *checker = comparison->checker;
    if (!check_answers(checker, find_answers(comparison))) return at_answers(comparison);
    prove_finals(comparison);
    if (comparison->differing != SIZE_MAX) return at_final(comparison, most);
    for (size_t stuck = 0; checker->stages_done < checker->stages.count;)
        if (!find_stage(comparison, &stuck)) return at_goal(comparison, stuck, most);
    if (!checker_has_proved(checker, RELATION_REFINES))
        halt_with(comparison->algebra->halt, HALT_REJECTED, (Span){0},
                  "the checker found a step of the proof missing");
    return (Obstacle){.reason = NULL};
}

typedef struct {
    const Attempt *attempt;
    bool reversed;
    Rat most;
    Estimate estimate;
} Proof;

static void try_proof(void *context) {
    Proof *proof = context;
    const Attempt *attempt = proof->attempt;
    const Question *question = attempt->question;
    Arena *results = question->halt->arena;
    Comparison *comparison = comparison_new(question, frame_in_order(arena_new(), question->frame),
                                            attempt->tactic, attempt->answer->rule_uses);
    const Rat charge = run_both(comparison, proof->reversed, proof->most);
    Estimate *estimate = &proof->estimate;
    estimate->obstacle = find_proof(comparison, proof->most);
    if (estimate->obstacle.reason) return;
    attempt->answer->points += spot_check_game(comparison);
    estimate->high = rat_keep(results, charge);
    for (size_t k = 2; k-- > 0;)
        add_lucks(results, &estimate->lucks, comparison->sides[k].transcript);
    if (question->wants_simulator && !proof->reversed)
        estimate->simulator = arena_copy(
            results, &(Simulator){.recipe = describe_stages(comparison)}, 1, sizeof(Simulator));
}

static Estimate prove_within(const Attempt *attempt, bool reversed, Rat most, uint64_t ticks) {
    Proof proof = {attempt, reversed, most, {RAT_ZERO, RAT_ONE}};
    const Obstacle obstacle = try_apart(attempt->question->halt, ticks, try_proof, &proof);
    if (obstacle.reason) proof.estimate = (Estimate){RAT_ZERO, RAT_ONE, .obstacle = obstacle};
    return proof.estimate;
}

// The further tries are brief. Names can hide what a short computation would show, and a mask may
// multiply.
static Estimate prove_somehow(const Attempt *attempt, bool reversed, Rat most) {
    enum { WORK_FOR_A_FURTHER_TRY = 1 << 21 };
    const size_t names = attempt->answer->rule_uses[RULE_NAME_FACTOR];
    const Estimate first = prove_within(attempt, reversed, most, 0);
    if (!first.obstacle.reason || first.obstacle.is_luck) return first;
    Tactic others[] = {*attempt->tactic, *attempt->tactic};
    others[0].largest_factor = SIZE_MAX;
    others[1].families |= RULES_SCALING;
    for (size_t i = attempt->answer->rule_uses[RULE_NAME_FACTOR] == names; i < COUNT_OF(others);
         i++) {
        const Estimate other =
            prove_within(&(Attempt){attempt->question, &others[i], attempt->answer}, reversed, most,
                         WORK_FOR_A_FURTHER_TRY);
        if (!other.obstacle.reason) return other;
    }
    return first;
}

Estimate prove_game(const Attempt *attempt, bool reversed, Rat most) {
    const Estimate anywhere = prove_somehow(attempt, reversed, most);
    const Question *drawn =
        anywhere.obstacle.reason ? question_with_prior(arena_new(), attempt->question) : NULL;
    if (!drawn) return anywhere;
    const Estimate averaged =
        prove_somehow(&(Attempt){drawn, attempt->tactic, attempt->answer}, reversed, most);
    mark_as_averaged(averaged.lucks);
    return averaged.obstacle.reason ? anywhere : averaged;
}
