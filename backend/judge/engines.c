// The table of engines, and what every question to them has in common.
#include <string.h>

#include "backend/algebraic/algebraic.h"
#include "backend/explicit/explicit.h"
#include "backend/judge/job.h"
#include "backend/noise/noise.h"
#include "backend/symbolic/symbolic.h"

static const EngineEntry *const engines[] = {NULL, &explicit_engine, &symbolic_engine,
                                             &algebraic_engine, &noise_engine};

const EngineEntry *engine_entry(Engine engine) {
    assert(engine != ENGINE_AUTO && engine < COUNT_OF(engines));
    return engines[engine];
}

bool engine_named(const char *name, Engine *engine) {
    for (*engine = ENGINE_AUTO; engine_name(*engine); ++*engine)
        if (!strcmp(name, engine_name(*engine))) return true;
    return false;
}

const char *engine_name(Engine engine) {
    return engine == ENGINE_AUTO        ? "auto"
           : engine < COUNT_OF(engines) ? engines[engine]->name
                                        : NULL;
}

static Engine row_of(const EngineEntry *entry) {
    Engine engine = 1;
    while (engine + 1 < COUNT_OF(engines) && engines[engine] != entry) engine++;
    return engine;
}

Engine algebraic_row(void) {
    return row_of(&algebraic_engine);
}

Engine noise_row(void) {
    return row_of(&noise_engine);
}

Question question_for(const Job *job, QuestionKind kind, const Frame *frame, const Program *first,
                      const Program *second) {
    return (Question){kind,
                      job->arena,
                      job->halt,
                      frame,
                      {first, second},
                      .spare = INT_ONE,
                      .table_size = job->wants.table_size,
                      .wants_strategy = job->wants.attack,
                      .is_faultless = job->claim.is_faultless,
                      .pins = job->pins};
}

void add_rule_uses(Arena *arena, Uses *uses, const EngineEntry *engine, const Answer *answer) {
    for (unsigned rule = 0; rule < MOST_RULES; rule++)
        if (answer->rule_uses[rule])
            uses_add(arena, uses, (Use){engine->rule_name(rule), answer->rule_uses[rule]});
}
