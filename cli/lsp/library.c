// The library is in the executable, and an editor opens only files. So a part is copied into the
// user's cache when a place in it is first wanted, under a folder that is named for its contents.
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "cli/lsp/server.h"
#include "cli/session.h"

// NULL if the user has no home.
static const char *cache_folder(Arena *arena) {
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (cache && *cache == '/') return string_format(arena, "%s/spc", cache);
    return home && *home == '/' ? string_format(arena, "%s/.cache/spc", home) : NULL;
}

const char *library_copy(Arena *arena, const Source *source) {
    const char *folder = cache_folder(arena);
    errno = ENOENT;
    if (!folder) return NULL;
    const char *path = string_format(arena, "%s/%08" PRIx32 "/std/%s.sp", folder,
                                     (uint32_t)hash_bytes(source->text, source->length),
                                     source->path + strlen("std."));
    const Source *copy = source_from_file(arena, path, LIMIT_SOURCE_BYTES);
    if (copy && !strcmp(copy->text, source->text)) return path;
    errno = write_whole(arena, path, source->text);
    if (errno) return NULL;
    chmod(path, S_IRUSR | S_IRGRP | S_IROTH);
    return path;
}

bool is_library_copy(Arena *arena, const char *path) {
    const char *folder = cache_folder(arena);
    if (!folder) return false;
    const char *prefix = string_format(arena, "%s/", file_location(arena, folder));
    return !strncmp(file_location(arena, path), prefix, strlen(prefix));
}
