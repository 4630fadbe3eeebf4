/* The tokens of .sp files. The text is valid UTF-8, which is matched byte by byte. */
%top{
#include "base/budget.h"
#include "lexer/actions.h"
#include "parser/grammar.h"
}

%option reentrant 8bit never-interactive warn nodefault
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree
%option prefix="sp_scan_" extra-type="Lexer *"

%{
/* For such a rule flex keeps a state for each byte of a token, in a buffer that it never grows. */
#ifdef YY_TRAILING_MASK
#error "a rule 'a/b' needs a fixed length on one side"
#endif
#define YY_USER_ACTION scan_advance(yyextra, (size_t)yyleng);
#define YY_FATAL_ERROR(message) ((void)yy_fatal_error, budget_stop(STOP_MEMORY))
%}

TAIL     [\x80-\xbf]
LATIN    \xc2[\xaa\xb5\xba]|\xc3[\x80-\x96\x98-\xb6\xb8-\xbf]|[\xc4-\xc9]{TAIL}|\xca[\x80-\xaf]
GREEK    \xce[\x86\x88-\xbf]|\xcf{TAIL}
CYRILLIC [\xd0-\xd4]{TAIL}
EXTENDED \xe1[\xb8-\xbf]{TAIL}|\xe2\x84{TAIL}|\xf0\x9d[\x90-\x9f]{TAIL}
ASIAN    \xe3[\x81-\x83]{TAIL}|[\xe4-\xec]{TAIL}{TAIL}|\xed[\x80-\x9e]{TAIL}
LETTER   [A-Za-z_]|{LATIN}|{GREEK}|{CYRILLIC}|{EXTENDED}|{ASIAN}
/* Combining accents and subscripts. */
MARK     \xcc{TAIL}|\xcd[\x80-\x8e\x90-\xaf]|\xe2\x82[\x80-\x89\x90-\x9c]
INNER    {LETTER}|{MARK}|[0-9]
PRIME    '|"’"|"′"
/* No-break and typographic spaces too. */
BLANK    [ \t\n\f\v]|\xc2\xa0|\xe2\x80[\x80-\x8a\xaf]|\xe2\x81\x9f|\xe3\x80\x80
DECIMAL  [0-9]+("."[0-9]+)?([eE][-+]?[0-9]+)?
COMMENT  "/*"([^*]|\*+[^*/])*
CURLY    "“"|"”"|"„"
/* Any character but a line end or a double quote of any kind. */
UNQUOTED [^"\n\xe2]|\xe2[^\x80]{TAIL}|\xe2\x80[^\x9c-\x9e]

%%

{BLANK}+            {}
"//".*              |
{COMMENT}\*+"/"     { scan_comment(yyextra); }
{COMMENT}\**        { scan_error(yyextra, "this comment is never closed with '*/'"); }
"#".*               { scan_hash(yyextra); }

"check"             { return TOKEN_CHECK; }
"print"             { return TOKEN_PRINT; }
"assert"            { return TOKEN_ASSERT; }
"show"              { return TOKEN_SHOW; }
"def"               { return TOKEN_DEF; }
"proc"              { return TOKEN_PROC; }
"agent"             { return TOKEN_AGENT; }
"alone"             { return TOKEN_ALONE; }
"and"|"∧"           { return TOKEN_AND; }
"assuming"          { return TOKEN_ASSUMING; }
"bool"              { return TOKEN_BOOL; }
"by"                { return TOKEN_BY; }
"const"             { return TOKEN_CONST; }
"div"|"÷"           { return TOKEN_DIV; }
"do"                { return TOKEN_DO; }
"elif"              { return TOKEN_ELIF; }
"else"              { return TOKEN_ELSE; }
"false"             { return TOKEN_FALSE; }
"fi"                { return TOKEN_FI; }
"for"               { return TOKEN_FOR; }
"given"             { return TOKEN_GIVEN; }
"hid"               { return TOKEN_HID; }
"if"                { return TOKEN_IF; }
"implies"|"⇒"       { return TOKEN_IMPLIES; }
"import"            { return TOKEN_IMPORT; }
"in"|"∈"            { return TOKEN_IN; }
"local"             { return TOKEN_LOCAL; }
"mod"               { return TOKEN_MOD; }
"not"|"¬"           { return TOKEN_NOT; }
"od"                { return TOKEN_OD; }
"or"|"∨"            { return TOKEN_OR; }
"refines"           { return TOKEN_REFINES; }
"reveal"            { return TOKEN_REVEAL; }
"skip"              { return TOKEN_SKIP; }
"then"              { return TOKEN_THEN; }
"true"              { return TOKEN_TRUE; }
"trusted"           { return TOKEN_TRUSTED; }
"type"              { return TOKEN_TYPE; }
"var"               { return TOKEN_VAR; }
"vis"               { return TOKEN_VIS; }
"where"             { return TOKEN_WHERE; }
"while"             { return TOKEN_WHILE; }
"xor"|"∇"           { return TOKEN_XOR; }

{LETTER}{INNER}*{PRIME}* { scan_name(yyextra); return TOKEN_NAME; }

{DECIMAL}|0[xX][0-9a-fA-F]+|0[bB][01]+ { scan_number(yyextra); return TOKEN_NUMBER; }
[0-9]+("."[0-9]+)?{INNER}+ {
    scan_error(yyextra, "malformed number; numbers look like 3, 0.4, 0xff, 0b101 or 1e-6");
    scan_number(yyextra);
    return TOKEN_NUMBER;
}

\"([^"\\\n]|\\.)*\"               |
{CURLY}{UNQUOTED}*({CURLY}|\")    { scan_string(yyextra); return TOKEN_STRING; }
\"([^"\\\n]|\\.)*|{CURLY}{UNQUOTED}* {
    scan_error(yyextra, "this text has no closing quote on its line");
    scan_number(yyextra);
    return TOKEN_STRING;
}

":="|":in"|":∈"     { return TOKEN_ASSIGN; }
":"/"in"({INNER}|{PRIME}) { return ':'; /* `hid x:index` */ }
"[="|"⊑"            { return TOKEN_REFINED_BY; }
"[<"|"⊏"            { return TOKEN_STRICTLY_REFINED_BY; }
"(+)"               { return TOKEN_CHOICE; }
"(+"                { return TOKEN_BIAS; }
"|["                { return TOKEN_OPEN_BLOCK; }
"]|"                { return TOKEN_CLOSE_BLOCK; }
"]"/"||"[^[]        { return ']'; /* `a[i]||b`, to give the hint */ }
"<<"|"⟪"|"⟨⟨"       { return TOKEN_OPEN_ATOMIC; }
">>"|"⟫"|"⟩⟩"       { return TOKEN_CLOSE_ATOMIC; }
".."                { return TOKEN_DOTS; }
"**"|"∗∗"           { return TOKEN_POWER; }
"!="|"≠"            { return TOKEN_UNEQUAL; }
"<="|"≤"            { return TOKEN_AT_MOST; }
">="|"≥"            { return TOKEN_AT_LEAST; }
"=="                { return '='; }
"×"|"∗"             { return '*'; }
"−"|"–"             { return '-'; }
"∼"                 { return '~'; }
[-+*/=<>~@,;:.(){}[\]] { return yytext[0]; }

"⊕" {
    scan_error(yyextra, "'⊕' has two readings; write 'xor' for exclusive or, "
                        "or '(+)' for probabilistic choice");
    return TOKEN_XOR;
}
"^" {
    scan_error(yyextra, "'^' has two readings; write 'xor' for exclusive or, or '**' for a power");
    return TOKEN_POWER;
}
"&&"                { scan_foreign(yyextra, "'and'"); return TOKEN_AND; }
"||"                { scan_foreign(yyextra, "'or'"); return TOKEN_OR; }
"&"                 { scan_foreign(yyextra, "'and', or 'bitand(x, y)'"); return TOKEN_AND; }
"|"                 { scan_foreign(yyextra, "'or', or 'bitor(x, y)'"); return TOKEN_OR; }
"!"                 { scan_foreign(yyextra, "'not'"); return TOKEN_NOT; }
"%"                 { if (scan_percent(yyextra)) return TOKEN_MOD; }
"++"                { scan_foreign(yyextra, "'x := x + 1' in full"); }
"<>"|"/="           { scan_foreign(yyextra, "'!='"); return TOKEN_UNEQUAL; }
"=>"|"==>"          { scan_foreign(yyextra, "'implies'"); return TOKEN_IMPLIES; }
"->"|"-->"|"→"      { return scan_arrow(yyextra); }
"⊓"|"|~|" {
    scan_error(yyextra, "there is no demonic choice; a coin chooses in 'P (+) Q', and for a choice "
                        "that may go either way declare a global, since claims cover all its values");
    return TOKEN_CHOICE;
}
"+="|"-="|"*="      { scan_foreign(yyextra, "'x := x + 1' in full"); return TOKEN_ASSIGN; }
"?"                 { scan_foreign(yyextra, "'E if G else F'"); return TOKEN_IF; }

[\xc0-\xf7]{TAIL}*|. { scan_stray(yyextra); }

%%

void *yyalloc(yy_size_t size, yyscan_t yyscanner) {
    (void)yyscanner;
    return memory_alloc(1, size);
}

void *yyrealloc(void *memory, yy_size_t size, yyscan_t yyscanner) {
    (void)yyscanner;
    return memory_resize(memory, 1, size);
}

void yyfree(void *memory, yyscan_t yyscanner) {
    (void)yyscanner;
    memory_free(memory);
}

void lexer_open(Lexer *lexer, Arena *arena, Diagnostics *diagnostics, const Source *source) {
    *lexer = (Lexer){.arena = arena, .diagnostics = diagnostics, .token.span.source = source};
    yylex_init_extra(lexer, &lexer->scanner);
    // At each NUL flex rescans the token so far, so its copy has none. Actions read the source.
    lexer->copy = memory_zeroed(source->length + 2, 1);
    for (size_t i = 0; i < source->length; i++)
        lexer->copy[i] = source->text[i] ? source->text[i] : '\1';
    yy_scan_buffer(lexer->copy, source->length + 2, lexer->scanner);
}

void lexer_close(Lexer *lexer) {
    yylex_destroy(lexer->scanner);
    memory_free(lexer->copy);
}

Token lexer_next(Lexer *lexer) {
    lexer->previous = lexer->token.code;
    lexer->previous_end = lexer->token.span.end;
    lexer->token.code = yylex(lexer->scanner);
    if (!lexer->token.code) scan_advance(lexer, 0);
    return lexer->token;
}
