" Vim takes *.sp for SPICE, so this overrides rather than uses :setfiletype.
autocmd BufRead,BufNewFile *.sp set filetype=sp
