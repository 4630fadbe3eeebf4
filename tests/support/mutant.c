// In the build of `make mutants`: switches off the side condition that SPC_MUTANT names, as
// "file: what".
#include <string.h>

#include "base/invariant.h"

#ifdef SPC_MUTANTS
bool is_switched_off(const char *file, const char *what) {
    const char *wanted = getenv("SPC_MUTANT");
    const size_t length = strlen(file);
    return wanted && !strncmp(wanted, file, length) && !strncmp(wanted + length, ": ", 2) &&
           !strcmp(wanted + length + 2, what);
}
#endif
