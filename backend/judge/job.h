// What the parts of the judge share. Private to judge/.
#ifndef SPC_BACKEND_JUDGE_JOB_H
#define SPC_BACKEND_JUDGE_JOB_H

#include "backend/judge/judge.h"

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
} Job;

// turns.c
// Fills in what every question of the job shares. The frame must last as long as the question.
Question question_for(const Job *job, QuestionKind kind, const Frame *frame, const Program *first,
                      const Program *second);
// Returns once an engine has answered; otherwise stops the job.
Answer ask(Job *job, const Question *question);
// Runs work that the job can do without. Only an internal error, or a bound on the whole job's
// work, spreads; `halted` may be NULL.
Stop try_extra(Job *job, uint64_t work, void (*function)(void *), void *argument, HaltKind *halted);
// Gives the view its verdict, which then stands whatever happens to the rest of the job.
void decide(Job *job, bool holds);

// faults.c: halts on a run-time error that the program can reach from the prior of `frame`.
void rule_out_faults(Job *job, const Frame *frame, const Program *program);

// relation.c
void judge_relation(Job *job);

// formulas.c. The value lives in the job's arena.
Real measure_value(Job *job, const Measure *measure);
void add_figure(Job *job, const Real *value);
void judge_formula(Job *job);
void judge_show(Job *job);

#endif
