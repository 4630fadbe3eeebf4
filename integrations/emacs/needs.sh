# shellcheck shell=sh
# What `make test-emacs` needs. Emacs has Eglot built in from version 29.
has_eglot() { emacs --batch --eval "(progn (package-initialize) (require 'eglot))" > /dev/null 2>&1; }
need emacs-nox has_tool emacs
need elpa-eglot has_eglot
