// What the parts of the JSON report share. Each function returns a new reference.
#ifndef SPC_CLI_REPORT_JSON_H
#define SPC_CLI_REPORT_JSON_H

#include "cli/report/report.h"

typedef struct {
    Arena *arena;
    const Report *report;
    const Module *module;
    const Directive *directive;
} Writer;

// json_values.c. `put` takes over the value.
void put(json_t *object, const char *key, json_t *value);
json_t *json_count(size_t count);
json_t *json_exact(const Writer *writer, Rat value);
json_t *json_decimal(const Writer *writer, Rat value);
json_t *json_strings(StringVector strings);
json_t *json_state(const Writer *writer, State state);
json_t *json_place(const char *path, Span span);
json_t *json_stretch(const char *path, Span span);

// json_gadgets.c
json_t *json_probing(const Writer *writer, const Probing *probing);
json_t *json_uniformity(const Writer *writer, const Uniformity *uniformity);
json_t *json_device(const Device *device);

// json_stories.c
json_t *json_run(const Writer *writer, const Journal *journal);
json_t *json_counterexample(const Writer *writer, const Counterexample *example);
json_t *json_exploit(const Writer *writer, const Exploit *exploit);

#endif
