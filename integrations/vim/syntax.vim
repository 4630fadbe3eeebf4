" Vim syntax for the .sp language of spc. integrations/fill-words puts the words in.
"
" Every name is matched whole, so that no word is found inside one. Of two patterns that match at
" one place, the later wins.
if exists("b:current_syntax")
  finish
endif
scriptencoding utf-8

let s:letters = 'A-Za-z_ªµºÀ-ÖØ-öø-\u1fff\u2080-\u213f\u3040-\ud7bf\U0001d400-\U0001d7ff'
let s:name = '[' . s:letters . '][0-9' . s:letters . "]*['’′]*"
let s:end = '[0-9' . s:letters . "'’′]" . '\@!'
let s:reserved = '\%(@RESERVED:\|@\)' . s:end
let s:free_name = '\%(' . s:reserved . '\)\@!' . s:name

" Only the newer of Vim's two engines takes such wide ranges.
function! s:Match(group, pattern) abort
  execute 'syntax match' a:group '/\%#=2' . a:pattern . '/'
endfunction

" Colours the words where they follow one pattern and precede another.
function! s:Words(group, before, words, after) abort
  let before = empty(a:before) ? '' : '\%(' . a:before . '\)\@80<='
  call s:Match(a:group, before . '\%(' . a:words . '\)' . s:end . '\ze' . a:after)
endfunction

call s:Match('spName', s:name)

call s:Words('spDeclaration', '', '@RESERVED_DECLARATION:\|@', '')
call s:Words('spDirective', '', '@RESERVED_DIRECTIVE:\|@', '')
call s:Words('spClause', '', '@RESERVED_CLAUSE:\|@', '')
call s:Words('spStatement', '', '@RESERVED_STATEMENT:\|@', '')
call s:Words('spConditional', '', '@RESERVED_CONDITIONAL:\|@', '')
call s:Words('spLoop', '', '@RESERVED_LOOP:\|@', '')
call s:Words('spOperator', '', '@RESERVED_OPERATOR:\|@', '')
call s:Words('spType', '', '@RESERVED_TYPE:\|@', '')
call s:Words('spConstant', '', '@RESERVED_CONSTANT:\|@', '')

" A file may take these for its own names, so they are coloured only in their places.
let s:program = '\s*\%(["“”„{⟪]\|<<\|⟨⟨\||\[\|skip' . s:end . '\|' . s:free_name . '\)'
let s:value = '\s\+\%(\d\|(+\@!\|' . s:free_name . '\)'
let s:arguments = '\s*(+\@!'
call s:Words('spDeclaration', '', '@PREDEFINED_DECLARATION:\|@', '\s\+' . s:free_name . '\s*[:[,]')
call s:Words('spDirective', '\%(^\|[;}]\)\s*', '@PREDEFINED_DIRECTIVE:\|@', s:program)
call s:Words('spClause', '', '@PREDEFINED_CLAUSE:\|@', s:value)
call s:Words('spType', ':\s*', '@PREDEFINED_TYPE:\|@', '\s*:')
call s:Words('spConstant', '\<for\s[^;]*,\s*\|\<for\s\+', '@PREDEFINED_CONSTANT:\|@', '\%(\s*[[:∈]\|\s\+in\>\)\@!')
call s:Words('spFunction', '', '@FUNCTION:\|@\|@OBSERVER:\|@\|@MEASURE:\|@', s:arguments)
call s:Words('spFunction', '\<by\s\+', '@MEASURE:\|@', '')
call s:Words('spRoutine', '\<\%(proc\|def\)\s\+', s:free_name, '')

" The port of a netlist may have any name, as in `u.in` and `u(in: x)`.
call s:Match('spName', '\.\.\|\.' . s:name)
call s:Match('spName', s:reserved . '\ze\s*:\%([=∈]\|in' . s:end . '\)\@!')

call s:Match('spNumber', '0[xX]\x\+\|0[bB][01]\+\|\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\)\=')
call s:Match('spOperator', ':[=∈]\|:in' . s:end . '\|\[[=<]\|(+)\=\|<<\|>>\|⟨⟨\|⟩⟩\||\[\|\]|\|[⊑⊏~∼@⟪⟫∧∨¬⇒∇÷∈]')
call s:Match('spError', '[⊕^]\|&&\|||')
syntax match spString /"\%([^"\\]\|\\.\)*"\=\|[“”„][^"“”„]*["“”„]\=/
syntax keyword spTodo TODO FIXME contained
syntax match spComment "//.*" contains=spTodo,@Spell
syntax region spComment start="/\*" end="\*/" contains=spTodo,@Spell
syntax sync minlines=200

highlight default link spDeclaration StorageClass
highlight default link spDirective PreProc
highlight default link spClause Keyword
highlight default link spStatement Statement
highlight default link spConditional Conditional
highlight default link spLoop Repeat
highlight default link spOperator Operator
highlight default link spType Type
highlight default link spConstant Constant
highlight default link spFunction Function
highlight default link spRoutine Function
highlight default link spNumber Number
highlight default link spError Error
highlight default link spString String
highlight default link spTodo Todo
highlight default link spComment Comment

let b:current_syntax = "sp"
