// The engines' contest for one question. Private to turns.c, which runs it, and interlude.c. What
// it allocates lives in the job's arena, and what it adds to the account in the halt's.
#ifndef SPC_BACKEND_JUDGE_CONTEST_H
#define SPC_BACKEND_JUDGE_CONTEST_H

#include "backend/judge/job.h"

// Allowances grow no further.
enum { LAST_ROUND = 14 };

typedef struct {
    const Question *question;
    Method method;
    Prospect prospect;
    Method helper;        // that left this question over; its engine is ENGINE_AUTO if none did
    const Answer *origin; // of the helper
} Attempt;

typedef struct {
    Job *job;
    Judgement *account; // of who has answered, or why no one has
    Rounds rounds;
    VECTOR(Attempt) attempts; // still in the running, in the order of their turns
    size_t at;
    unsigned round;
    Dimensions dimensions;
    size_t faultless_sides;
    bool is_held_by_faults; // a turn of this round has ended in the search for them
    bool is_crowded;        // the first in line is paused, and holds a fair part of the memory
    bool needs_room;        // for a turn that has run out of memory beside it
    const Question *for_circuits; // while they may still settle it; otherwise NULL
    unsigned leftover_grade;
    Stop worst; // of the reasons why attempts have dropped out
    bool is_won;
    Answer answer;
    Method helper; // of the attempt that has answered
} Contest;

// turns.c
// In ticks of listing states.
uint64_t whole_allowance(const Contest *contest, unsigned round);
// Halts on a run-time error in either program. A side that has been cleared is not run again.
void rule_out_faults_of(Contest *contest, const Question *question);
// Drops every attempt, and enters the engines for this question instead.
void restart_contest(Contest *contest, const Question *question);

// interlude.c: may win the contest, restart it, or clear its `for_circuits`, which must be set.
void give_circuits_their_turn(Contest *contest);

#endif
