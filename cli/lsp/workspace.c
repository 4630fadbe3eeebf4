// The references to a declaration. A global may be used by any file that imports it, so each open
// document and each .sp file of the workspace is studied in turn. A file that is in no workspace
// has its git repository for one, or else just the files beside it.
#include <dirent.h>
#include <string.h>
#include <unistd.h>

#include "cli/lsp/server.h"

enum { MOST_ENTRIES = 200000 };

typedef struct {
    Arena *arena;
    StringSet locations;
    StringVector paths; // for each of those
    size_t entries;
    bool is_narrow; // see References
} Candidates;

static void add_candidate(Candidates *candidates, const char *path) {
    if (string_set_keep(candidates->arena, &candidates->locations,
                        file_location(candidates->arena, path)) == candidates->paths.count)
        PUSH(candidates->arena, candidates->paths, path);
}

// Hidden folders, installed packages and links to folders are not the user's own work.
static void add_folder(Candidates *candidates, const char *path, bool descends) {
    StringVector inner = {0};
    DIR *folder = opendir(path);
    for (const struct dirent *entry;
         folder && (entry = readdir(folder)) && ++candidates->entries <= MOST_ENTRIES;)
        if (entry->d_name[0] != '.' && strcmp(entry->d_name, "node_modules") != 0)
            PUSH(candidates->arena, inner,
                 string_format(candidates->arena, "%s/%s", path, entry->d_name));
    if (folder) closedir(folder);
    for (size_t i = 0; i < inner.count; i++) {
        const char *suffix = strrchr(inner.items[i], '.');
        struct stat status;
        if (suffix && !strcmp(suffix, ".sp") && !stat(inner.items[i], &status) &&
            S_ISREG(status.st_mode))
            add_candidate(candidates, inner.items[i]);
        else if (descends && !lstat(inner.items[i], &status) && S_ISDIR(status.st_mode))
            add_folder(candidates, inner.items[i], true);
    }
}

// An imported file is one too, since its own directives are seen only from itself.
static void add_imports(Candidates *candidates, const Study *study) {
    for (size_t i = 0; i < study->editing.imports.count; i++) {
        const Source *source = study->editing.imports.items[i].source;
        if (source && !source->is_library)
            add_candidate(candidates, string_copy(candidates->arena, source->path));
    }
}

static bool is_in_workspace(const Study *study) {
    const char *location = file_location(study->arena, study->source->path);
    for (size_t i = 0; i < study->server->folders.count; i++) {
        const char *folder = file_location(study->arena, study->server->folders.items[i]);
        const size_t length = strlen(folder);
        if (!strncmp(location, folder, length) && location[length] == '/') return true;
    }
    return false;
}

// The nearest folder above the file that has a .git; or NULL.
static const char *repository_of(Arena *arena, const char *path) {
    for (size_t length = strlen(path); length-- > 1;)
        if (path[length] == '/' &&
            !access(string_format(arena, "%.*s/.git", (int)length, path), F_OK))
            return string_format(arena, "%.*s", (int)length, path);
    return NULL;
}

static Candidates first_candidates(const Study *study) {
    const Server *server = study->server;
    Candidates candidates = {.arena = study->arena};
    add_candidate(&candidates, study->source->path);
    add_imports(&candidates, study);
    for (size_t i = 0; i < server->documents.count; i++)
        add_candidate(&candidates, server->documents.items[i]->path);
    for (size_t i = 0; i < server->folders.count; i++)
        add_folder(&candidates, server->folders.items[i], true);
    const char *path = study->source->path, *slash = strrchr(path, '/');
    if (!is_in_workspace(study)) {
        const char *repository = repository_of(study->arena, path);
        if (repository) add_folder(&candidates, repository, true);
        candidates.is_narrow = !repository;
    }
    if (slash)
        add_folder(&candidates, string_format(study->arena, "%.*s", (int)(slash - path), path),
                   false);
    return candidates;
}

const char *location_of_source(Arena *arena, const Source *source) {
    return source->is_library ? source->path : file_location(arena, source->path);
}

// What the name at that place stands for in the study; or NULL.
static const Node *declared_at(const Study *study, const char *location, uint32_t offset) {
    for (size_t i = 0; i < study->occurrences.list.count; i++) {
        const Occurrence *occurrence = &study->occurrences.list.items[i];
        const Span span = occurrence->name->span;
        if (span.begin == offset &&
            !strcmp(location_of_source(study->arena, span.source), location))
            return occurrence->declared;
    }
    return NULL;
}

static void add_references(Arena *arena, References *references, const Study *study,
                           const Node *declared) {
    Reference last = {0};
    for (size_t i = 0; i < study->occurrences.list.count; i++) {
        const Occurrence *occurrence = &study->occurrences.list.items[i];
        const Span span = occurrence->name->span;
        if (occurrence->declared != declared) continue;
        last = (Reference){span.source == last.span.source ? last.location
                                                           : location_of_source(arena, span.source),
                           span, occurrence->owner != NULL};
        PUSH(arena, references->list, last);
    }
}

static int order_references(const void *left, const void *right) {
    const Reference *a = left, *b = right;
    const int order = strcmp(a->location, b->location);
    return order ? order : (a->span.begin > b->span.begin) - (a->span.begin < b->span.begin);
}

static void keep_distinct(References *references) {
    Reference *items = references->list.items;
    sort_items(items, references->list.count, sizeof *items, order_references);
    size_t kept = 0;
    for (size_t i = 0; i < references->list.count; i++)
        if (!kept || order_references(&items[kept - 1], &items[i])) items[kept++] = items[i];
    references->list.count = kept;
}

static bool reads_any(const Study *study, const References *references) {
    for (size_t i = 0; i <= study->editing.imports.count; i++) {
        const Source *source = i ? study->editing.imports.items[i - 1].source : study->source;
        const char *location = source ? location_of_source(study->arena, source) : "";
        for (size_t k = 0; k < references->list.count; k++)
            if (!strcmp(references->list.items[k].location, location)) return true;
    }
    return false;
}

// An item that may be meant for an import, in a file that has the name; or no place.
static Span broken_import(const Study *study, const char *name) {
    for (size_t i = 0; i < study->items.count; i++) {
        const Span span = study->items.items[i]->span;
        if (study->items.items[i]->kind == NODE_BROKEN &&
            strstr(span_text(study->arena, span), ".sp") && strstr(study->source->text, name))
            return span;
    }
    return (Span){0};
}

static void search_workspace(References *references, const Study *home, const Node *declared) {
    Candidates candidates = first_candidates(home);
    const char *location = location_of_source(home->arena, declared->span.source);
    Studies others = {0};
    references->is_partial = candidates.entries > MOST_ENTRIES;
    references->is_narrow = candidates.is_narrow;
    for (size_t i = 1; i < candidates.paths.count; i++) {
        Study study = study_new(home->server, arena_new());
        if (!study_file(&study, candidates.paths.items[i])) continue;
        study_names(&study, NULL);
        const Node *same = declared_at(&study, location, declared->span.begin);
        const Span doubt = broken_import(&study, declared->text);
        if (doubt.source) references->broken_import = span_place(home->arena, doubt);
        if (same) add_references(home->arena, references, &study, same);
        if (same) add_imports(&candidates, &study);
        if (same || study.editing.imports.count || reads_any(&study, references))
            PUSH(home->arena, others, arena_copy(home->arena, &study, 1, sizeof study));
        else
            arena_free(study.arena);
    }
    for (size_t i = 0; i < others.count; i++)
        if (reads_any(others.items[i], references))
            PUSH(home->arena, references->studies, others.items[i]);
}

References find_references(Study *study, const Occurrence *occurrence) {
    References references = {0};
    add_references(study->arena, &references, study, occurrence->declared);
    PUSH(study->arena, references.studies, study);
    if (occurrence_of(&study->occurrences, occurrence->declared)->is_global)
        search_workspace(&references, study, occurrence->declared);
    keep_distinct(&references);
    return references;
}
