// The standard library. The build generates the table from stdlib/*.sp.
#ifndef SPC_BASE_LIBRARY_H
#define SPC_BASE_LIBRARY_H

#include <stddef.h>

// A file that is built into the executable: `std.<name>`. A NULL name ends a table of them.
typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t length;
} Library;

extern const Library standard_library[];

#endif
