/* The grammar of .sp files. There are no error productions: after a syntax error parse.c starts
   again at the next declaration, which keeps one slip from causing a run of messages. */
%require "3.6"
%expect 0
%define api.pure full
%define api.prefix {sp_grammar_}
%define api.token.prefix {TOKEN_}
%define api.value.type {Node *}
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%locations
%param {Parser *parser}

%code requires {
#include "ast/ast.h"
typedef struct Parser Parser;
}

%code {
#include "base/limits.h"
#include "parser/build.h"

#define YYMALLOC(size) memory_alloc(1, size)
#define YYFREE memory_free
#define YYMAXDEPTH (10 * LIMIT_NESTING)
#define YYLLOC_DEFAULT(result, parts, count)                                                  \
    ((result) = (count) ? span_join(YYRHSLOC(parts, 1), YYRHSLOC(parts, count))               \
                        : (Span){YYRHSLOC(parts, 0).source, YYRHSLOC(parts, 0).end,           \
                                 YYRHSLOC(parts, 0).end})

/* These make a node that spans the rule being reduced. */
#define LEAF(kind) node_new(parser->arena, NODE_##kind, yyloc)
#define NODE(kind, ...)                                                                       \
    build_node(parser, NODE_##kind, yyloc, (Node *[]){__VA_ARGS__},                           \
               sizeof((Node *[]){__VA_ARGS__}) / sizeof(Node *))
#define APPEND(list, item) build_append(parser, list, item, yyloc)
#define AS(kind, list) build_as(NODE_##kind, list, yyloc)
#define BINARY(kind, left, at, right) build_binary(parser, NODE_##kind, left, at, right, yyloc)

static int sp_grammar_lex(Node **value, Span *span, Parser *parser);
static void sp_grammar_error(const Span *span, Parser *parser, const char *message);
}

%token START_FILE START_VALUE START_STATEMENTS
%token NAME "a name" NUMBER "a number" STRING "quoted text" MEASURE "a measure"
%token PAIR_MEASURE "a measure of two programs" WITHIN "'within'" RUN "'run'" WIRE "'wire'"
%token BEFORE_STEP "a comma before a step"
%token AGENT "'agent'" ALONE "'alone'" AND "'and'" ASSERT "'assert'" ASSUMING "'assuming'"
%token BOOL "'bool'" BY "'by'" CHECK "'check'" CONST "'const'" DEF "'def'" DIV "'div'" DO "'do'"
%token ELIF "'elif'" ELSE "'else'" FALSE "'false'" FI "'fi'" FOR "'for'" GIVEN "'given'"
%token HID "'hid'" IF "'if'" IMPLIES "'implies'" IMPORT "'import'" IN "'in'" LOCAL "'local'"
%token MOD "'mod'" NOT "'not'" OD "'od'" OR "'or'" PRINT "'print'" PROC "'proc'"
%token REFINES "'refines'" REVEAL "'reveal'" SHOW "'show'" SKIP "'skip'" THEN "'then'"
%token TRUE "'true'" TRUSTED "'trusted'" TYPE "'type'" VAR "'var'" VIS "'vis'" WHERE "'where'"
%token WHILE "'while'" XOR "'xor'"
%token ASSIGN "':='" REFINED_BY "'[='" STRICTLY_REFINED_BY "'[<'" CHOICE "'(+)'" BIAS "'(+'"
%token OPEN_BLOCK "'|['" CLOSE_BLOCK "']|'" OPEN_ATOMIC "'<<'" CLOSE_ATOMIC "'>>'" DOTS "'..'"
%token POWER "'**'" UNEQUAL "'!='" AT_MOST "'<='" AT_LEAST "'>='"

/* Comparisons group to the left only so that build_binary can explain that they do not chain. */
%right "'implies'"
%left "'or'"
%left "'and'"
%precedence "'not'"
%left '=' "'!='" '<' "'<='" '>' "'>='"
%left "'xor'"
%left '+' '-'
%left '*' '/' "'div'" "'mod'"
%precedence NEGATION
%right "'**'"

/* What lies on the stack at an error is all that is in sight there. */
%destructor { salvage_fragment(parser, $$); }
  NAME declaration watchers agents agent declarators declarator parameters parameter_list parameter
  directive claim chain clauses clause observers observer body atomic block sequence statements
  statement step arms shares summands targets target element programs program call arguments
  argument generator loops filter binder domain expressions expression value operation primary
  members member

%%

start:
  START_FILE items
| START_VALUE value                             { APPEND(parser->items, $2); }
| START_STATEMENTS sequence                     { salvage_fragment(parser, $2); }
;

items:
  %empty                                        { $$ = NULL; }
| items item                                    { parser_add_item(parser, $2); $$ = $1; }
| items ';'
;

item:
  "'import'" STRING ';'                         { $$ = NODE(IMPORT, $2); }
| "'import'" NAME '.' NAME ';'                  { $$ = NODE(IMPORT, $2, $4); }
| "'agent'" declarators ';'                     { $$ = AS(AGENTS, $2); }
| "'proc'" NAME parameters body                 { $$ = NODE(PROC, $2, $3, $4); }
| "'proc'" NAME parameters "'refines'" programs body { $$ = NODE(PROC, $2, $3, $6, $5); }
| declaration ';'                               { $1->span = @$; $$ = $1; }
| directive ';'
;

declaration:
  "'const'" NAME '=' expression                 { $$ = NODE(CONST, $2, $4); }
| "'def'" NAME parameters '=' expression        { $$ = NODE(DEF, $2, $3, $5); }
| "'type'" NAME '=' domain                      { $$ = NODE(TYPE, $2, $4); }
| watchers declarators ':' domain               { $$ = NODE(VARIABLES, $1, $2, $4, NULL); }
| watchers declarators ':' domain "':='" expression { $$ = NODE(VARIABLES, $1, $2, $4, $6); }
| watchers declarators ':' domain "':='" expression "'by'" target {
    $$ = NODE(VARIABLES, $1, $2, $4, $6, $8);
  }
;

watchers:
  "'hid'"                                       { $$ = LEAF(HID); }
| WIRE                                          { $$ = LEAF(WIRE); }
| "'vis'"                                       { $$ = LEAF(VIS); }
| "'vis'" '{' agents '}'                        { $$ = AS(VIS, $3); }
;

agents:
  agent                                         { $$ = NODE(LIST, $1); }
| agents ',' agent                              { $$ = APPEND($1, $3); }
;

agent:
  target
| target loops                                  { $$ = build_generator(parser, $1, $2, @$); }
;

declarators:
  declarator                                    { $$ = NODE(LIST, $1); }
| declarators ',' declarator                    { $$ = APPEND($1, $3); }
;

declarator:
  NAME                                          { $$ = NODE(DECLARATOR, $1); }
| declarator '[' value ']'                      { $$ = APPEND($1, $3); }
| declarator '[' binder ']'                     { $$ = APPEND($1, $3); }
;

parameters:
  %empty                                        { $$ = LEAF(LIST); }
| '(' ')'                                       { $$ = LEAF(LIST); }
| '(' parameter_list ')'                        { $$ = $2; }
;

parameter_list:
  parameter                                     { $$ = NODE(LIST, $1); }
| parameter_list ',' parameter                  { $$ = APPEND($1, $3); }
;

parameter:
  NAME                                          { $$ = NODE(PLAIN_PARAMETER, $1); }
| "'agent'" NAME                                { $$ = NODE(AGENT_PARAMETER, $2); }
| "'type'" NAME                                 { $$ = NODE(TYPE_PARAMETER, $2); }
| "'proc'" NAME                                 { $$ = NODE(PROC_PARAMETER, $2); }
| "'var'" NAME                                  { $$ = NODE(VAR_PARAMETER, $2); }
;

directive:
  "'assert'" label claim clauses                { $$ = NODE(ASSERT, $2, $3, $4); }
| "'assert'" label "'not'" claim clauses        { $$ = NODE(ASSERT_NOT, $2, $4, $5); }
| "'check'" label value clauses                 { $$ = NODE(CHECK, $2, $3, $4); }
| "'show'" label programs clauses               { $$ = NODE(SHOW, $2, $3, $4); }
| "'show'" label programs ',' expressions clauses { $$ = NODE(SHOW, $2, $3, $6, $5); }
| "'show'" label programs BEFORE_STEP programs clauses { $$ = NODE(SHOW, $2, $3, $6, $5); }
| "'print'" label value clauses                 { $$ = NODE(PRINT, $2, $3, $4); }
| RUN label programs clauses                    { $$ = NODE(RUN, $2, $3, $4); }
;

label:
  %empty                                        { $$ = NULL; }
| STRING ':'
;

claim:
  "'local'" programs                            { $$ = NODE(LOCAL, $2); }
| chain
;

chain:
  programs relation programs                    { $$ = NODE(CHAIN, $1, $2, $3); }
| chain relation programs                       { $$ = APPEND(APPEND($1, $2), $3); }
;

relation:
  "'[='"                                        { $$ = LEAF(REFINED_BY); }
| "'[<'"                                        { $$ = LEAF(STRICTLY_REFINED_BY); }
| "'refines'"                                   { $$ = LEAF(REFINES); }
| '='                                           { $$ = LEAF(SAME_AS); }
| '~'                                           { $$ = LEAF(AGREES_WITH); }
;

clauses:
  %empty                                        { $$ = LEAF(LIST); }
| clauses clause                                { $$ = APPEND($1, $2); }
;

clause:
  "'for'" observers                             { $$ = AS(OBSERVERS, $2); }
| "'assuming'" value                            { $$ = NODE(ASSUMING, $2); }
| "'given'" programs                            { $$ = NODE(GIVEN, $2); }
| WITHIN value                                  { $$ = NODE(WITHIN, $2); }
| "'alone'"                                     { $$ = LEAF(ALONE); }
| "'by'" call                                   { $$ = NODE(BY, $2); }
| "'by'" NAME                                   { $$ = NODE(BY, $2); }
;

observers:
  observer                                      { $$ = NODE(LIST, $1); }
| observers ',' observer                        { $$ = APPEND($1, $3); }
;

observer:
  target
| call
| '{' agents '}'                                { $$ = AS(SET, $2); }
| '[' observer loops ']'                        { $$ = build_generator(parser, $2, $3, @$); }
;

body:
  block
| atomic
;

atomic:
  "'<<'" sequence "'>>'"                        { $$ = NODE(ATOMIC, $2); }
;

block:
  '{' sequence '}'                              { $$ = AS(BLOCK, $2); }
| "'|['" sequence "']|'"                        { $$ = AS(BLOCK, $2); }
;

sequence:
  %empty                                        { $$ = LEAF(BLOCK); }
| statements
| statements ';'
;

statements:
  statement                                     { $$ = NODE(BLOCK, $1); }
| statements ';' statement                      { $$ = APPEND($1, $3); }
;

statement:
  programs
| declaration
| step
| step "'by'" target                            { $$ = NODE(PERFORMED, $1, $3); }
| element '(' ')'                               { $$ = NODE(CYCLE, $1, LEAF(LIST)); }
| element '(' arguments ')'                     { $$ = NODE(CYCLE, $1, $3); }
| "'assert'" label value                        { $$ = NODE(REQUIRE, $2, $3); }
| arms "'fi'"                                   { $$ = AS(IF, $1); }
| arms "'else'" sequence "'fi'"                 { $$ = APPEND($1, $3); }
| "'for'" binder "'do'" sequence "'od'"         { $$ = NODE(FOR, $2, $4); }
| "'while'" expression "'do'" sequence "'od'"   { $$ = NODE(WHILE, $2, $4); }
| "'trusted'" block                             { $$ = NODE(TRUSTED, $2); }
;

step:
  targets "':='" expressions                    { $$ = NODE(ASSIGN, $1, $3); }
| '(' shares ')' "':='" expression              { $$ = NODE(SHARE, $2, $5); }
| '(' summands ')' "':='" expression            { $$ = NODE(ADDITIVE, $2, $5); }
| "'xor'" '(' targets ')' "':='" expression     { $$ = NODE(SHARE, $3, $6); }
| call "':='" expression                        { $$ = build_summed(parser, $1, $3, @$); }
| "'reveal'" expressions                        { $$ = AS(REVEAL, $2); }
;

arms:
  "'if'" expression "'then'" sequence           { $$ = NODE(IF, $2, $4); }
| arms "'elif'" expression "'then'" sequence    { $$ = APPEND(APPEND($1, $3), $5); }
;

shares:
  target "'xor'" target                         { $$ = NODE(LIST, $1, $3); }
| shares "'xor'" target                         { $$ = APPEND($1, $3); }
;

summands:
  target '+' target                             { $$ = NODE(LIST, $1, $3); }
| summands '+' target                           { $$ = APPEND($1, $3); }
;

targets:
  target                                        { $$ = NODE(LIST, $1); }
| targets ',' target                            { $$ = APPEND($1, $3); }
;

target:
  NAME
| element
| target '.' port                               { $$ = NODE(PORT, $1, $3); }
;

element:
  target '[' domain ']'                         { $$ = NODE(INDEX, $1, $3); }
;

port:
  NAME
| STRING
;

programs:
  program
| programs "'(+)'" program                      { $$ = build_choice(parser, $1, @2, NULL, $3, @$); }
| programs "'(+'" value ')' program             { $$ = build_choice(parser, $1, @2, $3, $5, @$); }
;

program:
  "'skip'"                                      { $$ = LEAF(SKIP); }
| NAME
| call
| body
;

call:
  NAME '(' ')'                                  { $$ = NODE(CALL, $1, LEAF(LIST)); }
| NAME '(' arguments ')'                        { $$ = NODE(CALL, $1, $3); }
;

arguments:
  argument                                      { $$ = NODE(LIST, $1); }
| arguments ',' argument                        { $$ = APPEND($1, $3); }
;

argument:
  domain
| generator
| STRING
| port ':' domain                               { $$ = NODE(NAMED, $1, $3); }
;

generator:
  expression loops                              { $$ = build_generator(parser, $1, $2, @$); }
;

loops:
  "'for'" binder filter                         { $$ = NODE(GENERATOR, NULL, $2, $3); }
| "'for'" binder filter loops                   { $$ = NODE(GENERATOR, $4, $2, $3); }
;

filter:
  %empty                                        { $$ = NULL; }
| "'where'" value                               { $$ = $2; }
;

binder:
  NAME "'in'" domain                            { $$ = NODE(BINDER, $1, $3); }
;

/* A type, a range or a distribution: only the place of use can tell. */
domain:
  expression
| operation "'..'" operation                    { $$ = NODE(RANGE, $1, $3); }
;

expressions:
  expression                                    { $$ = NODE(LIST, $1); }
| expressions ',' expression                    { $$ = APPEND($1, $3); }
;

expression:
  value
| expression "'(+)'" value                      { $$ = build_choice(parser, $1, @2, NULL, $3, @$); }
| expression "'(+'" value ')' value             { $$ = build_choice(parser, $1, @2, $3, $5, @$); }
;

value:
  operation
| operation "'if'" operation "'else'" value     { $$ = NODE(CONDITIONAL, $3, $1, $5); }
;

operation:
  primary
| "'not'" operation                             { $$ = NODE(NOT, $2); }
| '-' operation %prec NEGATION                  { $$ = NODE(NEGATE, $2); }
| operation "'implies'" operation               { $$ = BINARY(IMPLIES, $1, @2, $3); }
| operation "'or'" operation                    { $$ = BINARY(OR, $1, @2, $3); }
| operation "'and'" operation                   { $$ = BINARY(AND, $1, @2, $3); }
| operation '=' operation                       { $$ = BINARY(EQUAL, $1, @2, $3); }
| operation "'!='" operation                    { $$ = BINARY(UNEQUAL, $1, @2, $3); }
| operation '<' operation                       { $$ = BINARY(LESS, $1, @2, $3); }
| operation "'<='" operation                    { $$ = BINARY(AT_MOST, $1, @2, $3); }
| operation '>' operation                       { $$ = BINARY(GREATER, $1, @2, $3); }
| operation "'>='" operation                    { $$ = BINARY(AT_LEAST, $1, @2, $3); }
| operation "'xor'" operation                   { $$ = BINARY(XOR, $1, @2, $3); }
| operation '+' operation                       { $$ = BINARY(ADD, $1, @2, $3); }
| operation '-' operation                       { $$ = BINARY(SUBTRACT, $1, @2, $3); }
| operation '*' operation                       { $$ = BINARY(MULTIPLY, $1, @2, $3); }
| operation '/' operation                       { $$ = BINARY(DIVIDE, $1, @2, $3); }
| operation "'div'" operation                   { $$ = BINARY(DIV, $1, @2, $3); }
| operation "'mod'" operation                   { $$ = BINARY(MOD, $1, @2, $3); }
| operation "'**'" operation                    { $$ = BINARY(POWER, $1, @2, $3); }
;

primary:
  NUMBER
| target
| call
| "'true'"                                      { $$ = LEAF(TRUE); }
| "'false'"                                     { $$ = LEAF(FALSE); }
| "'bool'"                                      { $$ = LEAF(BOOL); }
| '(' domain ')'                                { $$ = $2; $$->parenthesised = true; }
| '[' expressions ']'                           { $$ = AS(TABLE, $2); }
| '[' generator ']'                             { $$ = NODE(TABLE, $2); }
| '{' '}'                                       { $$ = LEAF(SET); }
| '{' members '}'                               { $$ = AS(SET, $2); }
| '{' expression "'for'" binder '}'             { $$ = NODE(COMPREHENSION, $2, $4, NULL); }
| '{' expression "'for'" binder "'where'" value '}' { $$ = NODE(COMPREHENSION, $2, $4, $6); }
| MEASURE '(' programs ')'                      { $$ = NODE(MEASURE, $1, $3, LEAF(LIST)); }
| MEASURE '(' programs ',' arguments ')'        { $$ = NODE(MEASURE, $1, $3, $5); }
| PAIR_MEASURE '(' programs ')'                 { $$ = NODE(MEASURE, $1, $3, LEAF(LIST)); }
| PAIR_MEASURE '(' programs ',' programs ')'    { $$ = NODE(MEASURE, $1, $3, LEAF(LIST), $5); }
| PAIR_MEASURE '(' programs ',' programs ',' arguments ')' { $$ = NODE(MEASURE, $1, $3, $7, $5); }
| "'xor'" '(' argument ')' {
    Node *name = node_new(parser->arena, NODE_NAME, @1);
    name->text = "xor";
    $$ = NODE(CALL, name, NODE(LIST, $3));
  }
;

members:
  member                                        { $$ = NODE(LIST, $1); }
| members ',' member                            { $$ = APPEND($1, $3); }
;

member:
  domain
| expression '@' value                          { $$ = NODE(WEIGHTED, $1, $3); }
;

%%

static int sp_grammar_lex(Node **value, Span *span, Parser *parser) {
    const Token token = (parser->salvage.is_resumed ? salvage_token : parser_next_token)(parser);
    *value = token.node;
    *span = token.span;
    return token.code;
}

/* With a custom reporter, bison calls this only when its stack is full. */
static void sp_grammar_error(const Span *span, Parser *parser, const char *message) {
    (void)message;
    report_too_deep(parser, *span);
}

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser) {
    if (parser->salvage.is_resumed) return 0;
    yysymbol_kind_t kinds[YYNTOKENS];
    const char *names[YYNTOKENS];
    const int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);
    for (int i = 0; i < count; i++) names[i] = yysymbol_name(kinds[i]);
    report_syntax_error(parser, (Expected){names, count > 0 ? (size_t)count : 0});
    return 0;
}
