// Runs every suite in one process.
#include "base/thread.h"
#include "tests/unit/suites.h"

static void *run_suites(void *failed) {
    SRunner *runner = srunner_create(NULL);
#define X(name) srunner_add_suite(runner, name##_suite());
    SUITES(X)
#undef X
    srunner_set_fork_status(runner, CK_NOFORK);
    srunner_run_all(runner, CK_ENV);
    *(int *)failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return NULL;
}

// The tests get the same deep stack as the command's own work.
int main(void) {
    int failed = 1;
    pthread_t thread;
    memory_init();
    if (thread_start(&thread, run_suites, &failed)) pthread_join(thread, NULL);
    return failed != 0;
}
