// Smaller claims inside a job: making them, proving them, and taking over what comes of them.
#include "backend/judge/job.h"

void uses_add(Arena *arena, Uses *uses, Use use) {
    size_t at = 0;
    while (at < uses->count && uses->items[at].name != use.name) at++;
    if (at == uses->count) PUSH(arena, *uses, (Use){use.name, 0});
    uses->items[at].count += use.count;
}

void uses_add_all(Arena *arena, Uses *uses, Uses more) {
    for (size_t i = 0; i < more.count; i++) uses_add(arena, uses, more.items[i]);
}

void count_contract_use(Job *job, ContractUse use) {
    Judgement *own = job->judgement;
    size_t at = 0;
    while (at < own->contracts.count && own->contracts.items[at].name != use.name) at++;
    if (at == own->contracts.count)
        PUSH(job->halt->arena, own->contracts, (ContractUse){use.name, 0, 0});
    own->contracts.items[at].calls += use.calls;
    own->contracts.items[at].shapes += use.shapes;
}

Claim claim_about(Arena *arena, Claim claim, const Program *spec, const Program *impl,
                  Calls calls) {
    Directive *directive = arena_copy(arena, claim.directive, 1, sizeof *directive);
    directive->spec = spec;
    directive->impl = impl;
    claim.directive = directive;
    claim.calls = calls;
    return claim;
}

Limits limits_for_part(const Job *job, Rounds rounds) {
    Limits limits = job->limits;
    limits.bounds = (Bounds){0};
    limits.rounds = rounds;
    return limits;
}

Judgement prove_part(Job *job, Claim claim, Wants wants, Limits limits) {
    const Judgement part = prove(job->halt->arena, claim, wants, limits);
    note_rejection(job, part.rejection);
    if (part.verdict == VERDICT_ERROR && part.halt.kind == HALT_INTERNAL)
        halt_with(job->halt, HALT_INTERNAL, part.halt.span, "%s", part.halt.message);
    if (part.stop == STOP_TIME || part.stop == STOP_INTERRUPT) {
        if (!is_decided(job->judgement)) adopt_part(job, &part);
        budget_stop(part.stop);
    }
    if (!is_decided(&part)) budget_tick(0); // it may have been the job's own bound that was passed
    return part;
}

void credit_part(Job *job, const Judgement *part) {
    Judgement *own = job->judgement;
    Arena *arena = job->halt->arena;
    own->engines |= part->engines;
    own->routes |= part->routes;
    own->points += part->points;
    uses_add_all(arena, &own->tactics, part->tactics);
    uses_add_all(arena, &own->rules, part->rules);
    for (size_t i = 0; i < part->contracts.count; i++)
        count_contract_use(job, part->contracts.items[i]);
}

void adopt_part(Job *job, const Judgement *part) {
    assert(part->halt.arena == job->halt->arena);
    Judgement *own = job->judgement;
    const Judgement before = *own;
    *own = *part;
    credit_part(job, &before);
    note_rejection(job, before.rejection);
    for (size_t i = 0; i < before.probings.count; i++)
        PUSH(job->halt->arena, own->probings, before.probings.items[i]);
    for (size_t i = 0; i < before.uniformities.count; i++)
        PUSH(job->halt->arena, own->uniformities, before.uniformities.items[i]);
    for (size_t i = 0; i < before.broken_contracts.count; i++)
        PUSH(job->halt->arena, own->broken_contracts, before.broken_contracts.items[i]);
    if (!is_decided(own)) budget_stop(part->stop ? part->stop : STOP_GAVE_UP);
}
