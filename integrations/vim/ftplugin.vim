" Editing .sp files: comments, indentation by two, and the pairs that matchit's % jumps between.
if exists("b:did_ftplugin")
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:/*,mb:*,ex:*/,:// commentstring=//\ %s
setlocal expandtab shiftwidth=2 softtabstop=2 suffixesadd=.sp
" An `if` without a `then` is a value, and has no `fi`.
let b:match_words = '\<if\>\ze.*\<then\>:\<elif\>:\<fi\>,\<do\>:\<od\>,<<:>>'

let b:undo_ftplugin = "setlocal comments< commentstring< expandtab< shiftwidth< softtabstop<"
let b:undo_ftplugin .= " suffixesadd< | unlet! b:match_words"
