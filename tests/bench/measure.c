// measure SECONDS COMMAND...: runs the command for at most that much processor time, in 12 GiB of
// address space and with its output discarded, and prints "STATUS SECONDS MEGABYTES".
// STATUS is the exit status, or "stopped". SECONDS is user plus system time.
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CANNOT_RUN = 127 };

// The timer outlasts the exec, and its signal ends the command.
static void become(char **command, double seconds) {
    const long microseconds = (long)(seconds * 1e6) + 1;
    const struct itimerval time = {.it_value = {microseconds / 1000000, microseconds % 1000000}};
    const struct rlimit space = {(rlim_t)12 << 30, (rlim_t)12 << 30};
    const int nowhere = open("/dev/null", O_WRONLY);
    if (!setitimer(ITIMER_PROF, &time, NULL) && !setrlimit(RLIMIT_AS, &space) &&
        dup2(nowhere, STDOUT_FILENO) >= 0 && dup2(nowhere, STDERR_FILENO) >= 0)
        execvp(command[0], command);
    _exit(CANNOT_RUN);
}

static double seconds_of(struct timeval time) {
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

int main(int count, char **arguments) {
    if (count < 3) {
        fputs("usage: measure SECONDS COMMAND...\n", stderr);
        return EXIT_FAILURE;
    }
    const pid_t child = fork();
    if (child == 0) become(arguments + 2, strtod(arguments[1], NULL));
    int status = 0;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0) {
        perror("measure");
        return EXIT_FAILURE;
    }
    if (WIFEXITED(status))
        printf("%d", WEXITSTATUS(status));
    else
        printf("stopped");
    printf(" %.3f %.0f\n", seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
           (double)usage.ru_maxrss * 1024 / 1e6);
    return EXIT_SUCCESS;
}
