" Vim syntax for the .sp language of spc.
if exists("b:current_syntax")
  finish
endif

syntax iskeyword @,48-57,_,',192-255

syntax keyword spDeclaration agent const def hid proc type var vis
syntax match spDeclaration "\<wire\>\ze\s\+\k\+\s*[:[,]"
syntax keyword spImport import
syntax keyword spDirective assert check print show
syntax match spDirective "^\s*\zsrun\>\ze\s*[^ :[,]"
syntax keyword spClause alone assuming by given local refines within
syntax keyword spStatement reveal skip trusted
syntax keyword spConditional if then elif else fi where
syntax keyword spRepeat for while do od in
syntax keyword spWordOperator and div implies mod not or xor
syntax keyword spType bool int
syntax keyword spConstant true false outsider
syntax keyword spFunction abs all any bitand bitor cheating coalitions len max min product sum uniform
syntax keyword spFunction circuit columns normalise gfinverse gfmul glitches inverse isprime ln log2 permutation probes table
syntax keyword spFunction netlist robust transitions uniform_shares
syntax keyword spFunction bayes expect gain guessing guesswork prob shannon
syntax keyword spFunction capacity delta distance epsilon ni pini rounds sni
syntax keyword spFunction exp exposed gaussian laplace renyi shannon_capacity

syntax match spNumber "\<\(0[xX]\x\+\|0[bB][01]\+\|\d\+\(\.\d\+\)\?\([eE][-+]\?\d\+\)\?\)\>"
syntax match spOperator ":=\|:in\>\|:∈\|\[=\|\[<\|(+)\|<<\|>>\|[⊑⊏~@⟪⟫]"
syntax match spError "[⊕^]\|&&\|||"
syntax region spString start=+"+ skip=+\\.+ end=+"+ oneline
syntax keyword spTodo TODO FIXME contained
syntax match spComment "//.*" contains=spTodo,@Spell
syntax region spComment start="/\*" end="\*/" contains=spTodo,@Spell

highlight default link spDeclaration StorageClass
highlight default link spImport Include
highlight default link spDirective PreProc
highlight default link spClause Keyword
highlight default link spStatement Statement
highlight default link spConditional Conditional
highlight default link spRepeat Repeat
highlight default link spWordOperator Operator
highlight default link spOperator Operator
highlight default link spType Type
highlight default link spConstant Constant
highlight default link spFunction Function
highlight default link spNumber Number
highlight default link spError Error
highlight default link spString String
highlight default link spTodo Todo
highlight default link spComment Comment

let b:current_syntax = "sp"
