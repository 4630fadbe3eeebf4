# shellcheck shell=sh
# What `make test-editors` needs, besides the group `node`.
need neovim has_tool nvim
need lua-check has_tool luacheck
need unzip has_tool unzip
