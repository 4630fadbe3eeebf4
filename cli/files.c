// Writing a file, through a temporary one beside it.
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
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

// Only root may give a file away, but a member of its group can at least keep that.
static bool keep_owner(int descriptor, const struct stat *old) {
    return !fchown(descriptor, old->st_uid, old->st_gid) ||
           !fchown(descriptor, (uid_t)-1, old->st_gid);
}

// Closes the file, with its contents on the disk. Returns an errno, or 0.
static int fill_file(int descriptor, const struct stat *old, const Text *contents) {
    int failure = 0;
    for (size_t done = 0; !failure && done < contents->length;) {
        const ssize_t written = write(descriptor, contents->bytes + done, contents->length - done);
        if (written < 0) failure = errno;
        if (written > 0) done += (size_t)written;
    }
    keep_owner(descriptor, old);
    if (!failure && (fchmod(descriptor, old->st_mode & ~(mode_t)S_IFMT) || fsync(descriptor)))
        failure = errno;
    return close(descriptor) && !failure ? errno : failure;
}

static bool is_as_read(const char *path, const struct stat *read) {
    struct stat now;
    return !stat(path, &now) && now.st_ino == read->st_ino && now.st_size == read->st_size &&
           now.st_mtim.tv_sec == read->st_mtim.tv_sec &&
           now.st_mtim.tv_nsec == read->st_mtim.tv_nsec;
}

const char *replace_file(Arena *arena, const char *path, const struct stat *read,
                         const Text *contents) {
    char real[PATH_MAX];
    if (!S_ISREG(read->st_mode)) return "it is not a regular file";
    // A rename would get past the file's own mode, and so would root.
    if (!(read->st_mode & (S_IWUSR | S_IWGRP | S_IWOTH))) return "it is read-only";
    if (!realpath(path, real) || access(real, W_OK)) return strerror(errno);
    Text temporary = {.arena = arena};
    text_printf(&temporary, "%.*s/.spc-XXXXXX", (int)(strrchr(real, '/') - real), real);
    const int descriptor = mkstemp(temporary.bytes);
    if (descriptor < 0)
        return string_format(arena, "no file can be made in its folder: %s", strerror(errno));
    const int failure = fill_file(descriptor, read, contents);
    const char *problem = failure                         ? strerror(failure)
                          : !is_as_read(real, read)       ? "something else has just changed it"
                          : rename(temporary.bytes, real) ? strerror(errno)
                                                          : NULL;
    if (problem) remove(temporary.bytes);
    return problem;
}
