// Writing a file, through a temporary one beside it.
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/session.h"

static void make_folders(Arena *arena, const char *path) {
    for (size_t length = 1; path[length]; length++)
        if (path[length] == '/') mkdir(string_format(arena, "%.*s", (int)length, path), 0777);
}

int write_whole(Arena *arena, const char *path, const char *contents) {
    make_folders(arena, path);
    const char *temporary = string_format(arena, "%s.%ld.tmp", path, (long)getpid());
    FILE *file = fopen(temporary, "wx");
    if (!file) return errno;
    int failure = fputs(contents, file) == EOF ? errno : 0;
    if (fclose(file) && !failure) failure = errno;
    if (!failure && rename(temporary, path)) failure = errno;
    if (failure) remove(temporary);
    return failure;
}
