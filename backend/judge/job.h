// One call of `prove`, as its parts see it. Private to judge/ and probing/.
//
// A part either asks the engines a question, or makes a smaller claim and proves that. A part that
// cannot go on stops the job, with the reason in its judgement.
#ifndef SPC_BACKEND_JUDGE_JOB_H
#define SPC_BACKEND_JUDGE_JOB_H

#include "backend/judge/judge.h"

typedef struct {
    Arena *arena; // lasts for the job; the judgement's own is the halt's
    Claim claim;
    Wants wants;
    Limits limits;
    Judgement *judgement;
    Halt *halt; // the judgement's
    CachePins *pins;
    Arena *calls; // see arena_for_calls
} Job;

static const Rounds ALL_ROUNDS = {0, 0};
static const Wants VERDICT_ONLY = {false};

// judge.c
// Gives the judgement its verdict, which then stands whatever happens to the rest of the job.
void decide(Job *job, bool holds);
// Keeps the first reason for which a checker has refused a proof. It may be NULL.
void note_rejection(Job *job, const char *reason);
// For statements that are made by expanding calls. It outlasts the job if the judgement may cite
// one.
Arena *arena_for_calls(Job *job);
// Runs work that the job can do without. Only an internal error, or a bound on the whole job's
// work, spreads; a rejection is noted.
Stop try_extra(Job *job, uint64_t work, void (*function)(void *), void *argument);

// parts.c
// The same claim about other programs, with its directive in `arena`.
Claim claim_about(Arena *arena, Claim claim, const Program *spec, const Program *impl, Calls calls);
// The job's limits, for a smaller claim. Its bounds hold for that anyway.
Limits limits_for_part(const Job *job, Rounds rounds);
// Proves a smaller claim. Only an internal error, or a bound on the whole job, stops the job.
Judgement prove_part(Job *job, Claim claim, Wants wants, Limits limits);
// Adds the engines, tactics, rules and contracts that the part has used to the job's own.
void credit_part(Job *job, const Judgement *part);
// Makes the part's judgement the job's. It must live in the halt's arena. If it is not decided,
// the job stops for the same reason.
void adopt_part(Job *job, const Judgement *part);
void count_contract_use(Job *job, ContractUse use);

// engines.c
const EngineEntry *engine_entry(Engine engine);
Engine algebraic_row(void);
Engine noise_row(void);
// Fills in what every question of the job shares. The frame must last as long as the question.
Question question_for(const Job *job, QuestionKind kind, const Frame *frame, const Program *first,
                      const Program *second);
void add_rule_uses(Arena *arena, Uses *uses, const EngineEntry *engine, const Answer *answer);

// An engine and its tactic.
typedef struct {
    Engine engine;
    unsigned tactic;
} Method;

// turns.c. These return once an engine has answered; otherwise they stop the job.
Answer ask(Job *job, const Question *question);
// With rounds of its own. If the answer is for what a method has left over, `*helper` is that.
Answer ask_for(Job *job, const Question *question, Rounds rounds, Method *helper);
// False only if it is plain that neither the prior nor the program can.
bool may_fault(Arena *arena, const Frame *frame, const Program *program);
// Halts on a run-time error that the program can reach from the prior of `frame`.
void rule_out_faults(Job *job, const Frame *frame, const Program *program);

// contracts.c
typedef struct Contracts Contracts;
Contracts *contracts_new(Job *job);
// The program with proved contracts in place of calls; itself if there is none to use. Those that
// are only refined by their bodies are used if `weaker` is not NULL, which then says so.
const Program *with_contracts(Contracts *contracts, const Program *program, bool *weaker);
// The program, unfolded if it is folded.
const Program *with_bodies(Job *job, const Program *program);
// The same, as the observer plays it if she cheats.
const Program *as_played(Job *job, const Program *program);
// Judges a relation, with contracts where they help.
void judge_with_contracts(Job *job);

// relation.c
void judge_relation(Job *job);
Question distance_question(Job *job, const Measure *measure);
Answer ask_distance(Job *job, Question question);

// runs.c
void judge_run(Job *job);
// Adds a run of each program to the judgement's example, if that is of a difference in effect.
void add_runs(Job *job, const Frame *frame);
// Adds the runs of a test bench that bear its failure out.
void add_waves(Job *job);

// power_up.c: if the claim would average over what registers start with, judges it for each of
// their values instead. Returns false, having done nothing, if there is no need.
bool judge_each_power_up(Job *job);

// outlook.c: for a job that has ended undecided.
void note_outlook(Job *job);

// public_coins.c: notes a branch on a coin in a program that has leaked too much. With `events`, it
// must be one of them.
void note_public_coin(Job *job, const Program *program, const Events *events);

// thresholds.c: the comparisons of a check's measure with constants; none if it is used otherwise.
Thresholds thresholds_of(Arena *arena, const Directive *directive, size_t measure);

// What is known of one measure of a formula. Its numbers live in the job's arena.
typedef struct {
    Enclosure value;
    int side; // 1 if the value is only an upper bound, which the formula treats alike; -1 if a
              // lower
    Engine encloser;              // the engine that could only enclose it; or ENGINE_AUTO
    const Neighbours *neighbours; // the worst, if they came with the value
    size_t twin;                  // the position of the first measure that is the same
    bool is_lonely;               // it is about neighbours, and she has none
    bool prefers_exact;           // see Question
    bool is_rough;                // see Answer
    bool is_stuck;                // closer bounds would cost too much
} Reading;

enum { FIRST_PRECISION_BITS = 40 };

// readings.c
typedef struct {
    Enclosure value; // exact, or close enough to print
    const Reading *readings;
    size_t bits; // to which the formula was worked out
} Settlement;
// Stops the job if it cannot settle the directive's formula.
Settlement settle_formula(Job *job);
// One for each measure, in the job's arena.
const Enclosure *reading_values(Job *job, const Reading *readings);
// `reading` has the last answer to the question, if there was one, and gets the new value.
Answer ask_to_precision(Job *job, Question *question, size_t bits, Reading *reading);

// channels.c
void read_channel(Job *job, const Measure *written, size_t bits, Reading *reading);
// NULL if no two neighbours differ.
const Neighbours *worst_neighbours(Job *job, const Measure *written, const Reading *reading);

// formulas.c
// To about so many bits; with 0, exactly.
void read_measure(Job *job, Contracts *contracts, size_t position, size_t bits, Reading *reading);
// An exact value, in the job's arena.
Real measure_value(Job *job, const Measure *measure);
void add_figure(Job *job, const Real *value);
void judge_formula(Job *job);
void judge_show(Job *job);

#endif
