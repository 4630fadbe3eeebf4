// The standard library. The build generates the table from stdlib/*.sp.
#ifndef SPC_CLI_LIBRARY_H
#define SPC_CLI_LIBRARY_H

#include "parser/imports.h"

extern const Library standard_library[];

#endif
