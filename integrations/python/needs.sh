# shellcheck shell=sh
# What testing and linting the Python package need. Building it needs only Python.

has_module() {
    "${SYSTEM_PYTHON:-/usr/bin/python3}" -c \
        'import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))' "$1" 2> /dev/null
}

need git has_tool git
need file has_tool file
need python3-pip has_module pip
need python3-numpy has_module numpy
need python3-pandas has_module pandas
need python3-ipython has_module IPython
need python3-mypy has_module mypy
need python3-flake8 has_module flake8
