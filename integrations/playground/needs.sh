# What `make playground` needs, but for micromamba. Its tests also need the group `browser`.
# shellcheck shell=sh
needs build
needs node
need m4 has_tool m4
need xz-utils has_tool xz
