#!/bin/sh
# Prints the C table that base/library.h declares: embed.sh FILE.sp...
set -eu
echo '#include "base/library.h"'
for file in "$@"; do
    echo "static const unsigned char $(basename "$file" .sp)_bytes[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '};'
done
echo 'const Library standard_library[] = {'
for file in "$@"; do
    name=$(basename "$file" .sp)
    echo "{\"$name\", ${name}_bytes, sizeof ${name}_bytes},"
done
echo '{NULL, NULL, 0}};'
