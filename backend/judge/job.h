// What the parts of the judge share. Private to judge/.
#ifndef SPC_BACKEND_JUDGE_JOB_H
#define SPC_BACKEND_JUDGE_JOB_H

#include "backend/judge/judge.h"
#include "backend/symbolic/symbolic.h"

typedef struct {
    Arena *arena; // lasts for the job; the view's own is the halt's
    const Module *module;
    const Directive *directive;
    const Observer *observer;
    const JudgeSettings *settings;
    View *view;
    Halt *halt;
    Lease lease;
    bool decided; // the verdict stands, whatever happens to its explanation
} Job;

// One computation that either engine may be able to do. Each runs in a region of its own.
typedef struct {
    const Frame *frame;
    const Program *programs[2]; // the second may be NULL
    void (*explicitly)(Job *, void *);
    void (*symbolically)(Job *, void *, VariableOrder); // NULL if only listing states will do
    const char *needs_listing;                          // and then, what it is
    void *context;
} Task;

// engines.c: returns once one engine has finished; otherwise stops the job.
void perform(Job *job, const Task *task);
// Runs work that only adds detail. Returns whether it finished; only an internal error spreads.
bool try_extra(Job *job, uint64_t work, void (*function)(void *), void *argument);
void decide(Job *job, bool holds);

// relation.c
void judge_relation(Job *job);

// alone.c: the verdict under `alone`, by the explicit engine. May stop as undecided.
bool holds_alone(Job *job, Relation relation, bool is_final);

// measures.c. The value lives in the job's arena.
LogSum measure_value(Job *job, const Measure *measure);
void add_figure(Job *job, const LogSum *value);
void judge_formula(Job *job);
void judge_show(Job *job);

#endif
