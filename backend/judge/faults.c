// Looking for run-time errors alone. The program runs unseen and keeps nothing, so its plan holds
// only the statements that might fault, and those that they depend on.
#include "backend/judge/job.h"
#include "sem/ir/interval.h"

void rule_out_faults(Job *job, const Frame *frame, const Program *program) {
    if (!frame->assuming && !frame->given && footprint_of(job->arena, program)->is_safe) return;
    Frame bare = *frame;
    bare.kept.count = 0;
    bare.every_prior = false;
    bare.is_blind = true;
    const Question question = question_for(job, QUESTION_FAULTS, &bare, program, NULL);
    const unsigned engines = job->view->engines;
    ask(job, &question);
    if (job->directive->kind != DIRECTIVE_LOCAL) job->view->engines = engines;
}
