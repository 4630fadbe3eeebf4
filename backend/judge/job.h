// What the parts of the judge share. Private to judge/.
#ifndef SPC_BACKEND_JUDGE_JOB_H
#define SPC_BACKEND_JUDGE_JOB_H

#include "backend/judge/judge.h"
#include "sem/ir/encode.h"

// The first proof that a checker refused, in any part of a job and on any of its threads.
typedef struct {
    atomic_bool is_noted;
    char message[128];
} Rejection;

typedef struct {
    Arena *arena; // lasts for the job; the view's own is the halt's
    const Module *module;
    const Directive *directive;
    const Observer *observer;
    const JudgeSettings *settings;
    View *view;
    Halt *halt;
    CachePins *pins;
    Rounds rounds; // for the next question
    Rejection *rejection;
} Job;

// turns.c
// Fills in what every question of the job shares. The frame must last as long as the question.
Question question_for(const Job *job, QuestionKind kind, const Frame *frame, const Program *first,
                      const Program *second);
Engine algebraic_row(void);
// Returns once an engine has answered; otherwise stops the job.
Answer ask(Job *job, const Question *question);
// Runs work that the job can do without. Only an internal error, or a bound on the whole job's
// work, spreads; a rejection is noted. `halted` may be NULL.
Stop try_extra(Job *job, uint64_t work, void (*function)(void *), void *argument, HaltKind *halted);
// Gives the view its verdict, which then stands whatever happens to the rest of the job.
void decide(Job *job, bool holds);

// faults.c: halts on a run-time error that the program can reach from the prior of `frame`.
void rule_out_faults(Job *job, const Frame *frame, const Program *program);

// shape.c. The shape of a call is its two arms, with each cell reduced to its type and whether the
// observer sees it. Start a Shaper as `{.encoder.bytes.arena = arena, .observer = observer}`.
typedef struct {
    Encoder encoder;
    const Observer *observer;
    size_t first_inner_id, end_inner_id;
    VECTOR(uint32_t) numbers; // by cell id, from 1
    CellVector cells;         // in order of first use
} Shaper;

// Valid until the next use of the shaper.
Slice shape_of(Shaper *shaper, const Stmt *call);
// The claim that the body of the call last given to shape_of equals its contract, for the outsider.
Directive shape_claim(Shaper *shaper, const Stmt *call);
// Whether the programs differ only in the names of locals, and in checks that cannot fail.
bool programs_are_alike(Arena *arena, const Observer *observer, const Program *a, const Program *b);

// contracts.c
typedef struct Contracts Contracts;
Contracts *contracts_new(Job *job);
// The program with proved contracts in place of calls; itself if there is none to use. Those that
// are only refined by their bodies are used if `weaker` is not NULL, which then says so.
const Program *with_contracts(Contracts *contracts, const Program *program, bool *weaker);
// Judges a relation, with contracts where they help.
void judge_with_contracts(Job *job);

// probes.c: a refinement for an observer with probes.
void judge_probes(Job *job);
// gadget.c: `ni`, `sni` or `pini`.
bool gadget_condition_holds(Job *job, const Measure *measure);

// relation.c
void judge_relation(Job *job);
// The value lives in the job's arena.
Real distance_value(Job *job, const Measure *measure);

// formulas.c. The value lives in the job's arena.
Real measure_value(Job *job, const Measure *measure);
void add_figure(Job *job, const Real *value);
void judge_formula(Job *job);
void judge_show(Job *job);

#endif
