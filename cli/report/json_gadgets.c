// Probes, gadgets and instances, as JSON.
#include "cli/report/json.h"
#include "cli/report/wording.h"

static json_t *json_sharings(const Measure *condition, bool outputs) {
    json_t *list = json_array();
    for (size_t i = 0; i < condition->sharings.count; i++) {
        const Sharing *sharing = &condition->sharings.items[i];
        if (!(outputs ? sharing->is_output : sharing->is_input)) continue;
        json_t *object = json_pack("{so so}", "array", json_text(sharing->name), "shares",
                                   json_count(sharing->shares.count));
        if (condition->kind == MEASURE_UNIFORM_SHARES)
            put(object, "by", json_string(sharing->is_additive ? "sum" : "xor"));
        json_array_append_new(list, object);
    }
    return list;
}

static json_t *json_cell_names(CellVector cells) {
    json_t *names = json_array();
    for (size_t i = 0; i < cells.count; i++)
        json_array_append_new(names, json_text(cells.items[i]->name));
    return names;
}

static json_t *json_net(const Probe *probe) {
    json_t *object =
        json_pack("{so so so}", "instance", json_text(probe->cycle->device->name), "name",
                  json_text(probe->net->name), "cycle", json_count(probe->cycle->number));
    if (probe->net->cell) put(object, "cell", json_text(probe->net->cell));
    if (probe->net->place) put(object, "verilog", json_text(probe->net->place));
    return object;
}

static json_t *json_probe(const Writer *writer, const Probe *probe) {
    Arena *arena = writer->arena;
    json_t *object = json_place(writer->module->source->path, probe->span);
    put(object, probe->output ? "output" : "wire",
        json_text(probe->output ? probe->output
                  : probe->net  ? wire_name(arena, probe)
                                : span_excerpt(arena, probe->span, INT32_MAX)));
    put(object, "calls",
        json_text(call_phrase(arena, writer->module, writer->directive, probe->call)));
    if (probe->terms) put(object, "terms", json_count(probe->terms));
    if (probe->is_transition) put(object, "transition", json_true());
    if (probe->net) put(object, "net", json_net(probe));
    if (probe->behind.count) put(object, "shows", json_strings(labels_behind(arena, probe)));
    return object;
}

static void put_sharings(json_t *object, const Measure *condition) {
    put(object, "inputs", json_sharings(condition, false));
    put(object, "outputs", json_sharings(condition, true));
    put(object, "secrets", json_cell_names(condition->unshared));
}

json_t *json_probing(const Writer *writer, const Probing *probing) {
    json_t *probes = json_array();
    for (size_t i = 0; i < probing->probes.count; i++)
        json_array_append_new(probes, json_probe(writer, &probing->probes.items[i]));
    json_t *object = json_pack("{so so so}", "wires", json_count(probing->wires), "probes", probes,
                               "needs", json_cell_names(probing->needs));
    if (probing->needs.count) put(object, "allowed", json_count(probing->allowed));
    if (probing->registered.count) put(object, "registered", json_cell_names(probing->registered));
    if (probing->condition) put_sharings(object, probing->condition);
    return object;
}

json_t *json_uniformity(const Writer *writer, const Uniformity *uniformity) {
    json_t *object = json_object();
    put_sharings(object, uniformity->condition);
    if (!uniformity->shares.count) return object;
    put(object, "start", json_state(writer, uniformity->secrets));
    put(object, "end", json_state(writer, uniformity->shares));
    put(object, "probability", json_exact(writer, uniformity->likelihoods[1]));
    put(object, "uniform_probability", json_exact(writer, uniformity->likelihoods[0]));
    return object;
}

json_t *json_device(const Device *device) {
    json_t *object = json_pack(
        "{so so so so}", "name", json_text(device->name), "module", json_text(device->design->name),
        "cycles", json_count(device->cycles), "unset_registers", json_count(device->unknowns));
    if (device->design->clock) put(object, "clock", json_text(device->design->clock));
    return object;
}
