-- The language server, through Neovim's own client and the lines of docs/editors.md.
-- tests/cli/editors.slow runs this in an empty folder. Each 𝑥 is 4 bytes, 2 units and 1 character.
local editor = dofile(debug.getinfo(1, "S").source:match("^@(.*/)") .. "editor.lua")
local open, go_to, replace, marks = editor.open, editor.go_to, editor.replace, editor.marks
local same, await, contains = editor.same, editor.await, editor.contains

-- No machine finishes this.
local SLOW = [[hid h: bool; proc Slow { hid i, j: 0..999999 := 0;
  while i < 999999 do i := i + 1; j := 0; while j < 999999 do j := j + 1 od od }]]

local function lines(text) return vim.split(text, "\n") end

local function server(name, arguments, more)
  return vim.tbl_extend("force", { name = name, cmd = { "spc", "--lsp", unpack(arguments) } }, more or {})
end

local tests = {}

function tests.the_file_is_not_spice()
  open("type.sp", { "hid h: bool;" })
  same({ vim.bo.filetype, vim.b.current_syntax, vim.bo.commentstring }, { "sp", "sp", "// %s" })
end

function tests.errors_come_and_go_as_you_type()
  open("errors.sp", lines [[
hid 𝑥𝑥: bool;
proc P { reveal 𝑥𝑥, missing }
assert P = P;]])
  await(marks, { "ERROR missing" })
  contains(editor.diagnostic_at("missing").message, "'missing'")
  replace("missing", "true")
  await(marks, { "HINT assert P = P" })
  replace("proc P", "const N = ;\nproc Unused { reveal 𝑥𝑥, absent }\nproc P")
  await(function() return vim.tbl_filter(function(mark) return not mark:find("^WARN") end, marks()) end,
    { "ERROR ;", "ERROR absent" })
end

function tests.verdicts_stand_at_their_lines()
  open("verdicts.sp", lines [[
hid 𝑥: bool;
proc Leak { /* 𝑥 */ reveal 𝑥 }
assert skip [= Leak;
assert Leak [= skip;
assert skip [= { while 𝑥 do skip od };
print bayes(skip);]])
  await(marks, {
    "ERROR assert skip [= Leak", "ERROR reveal 𝑥", "HINT assert Leak [= skip", "HINT print bayes(skip)",
    "WARN assert skip [= { while 𝑥 do skip od }",
  })
  contains(editor.diagnostic_at("skip [= Leak").message, "fails")
  contains(editor.diagnostic_at("reveal 𝑥").message, "leaks to outsider")
  contains(editor.diagnostic_at("Leak [= skip").message, "holds")
  contains(editor.diagnostic_at("while").message, "undecided")
  contains(editor.diagnostic_at("print").message, "1/2")
end

-- The new checks never end, so nothing but the edit can take the old verdicts away.
function tests.a_verdict_does_not_outlive_its_text()
  local config = server("forgetful", { "--timeout", "1000000" })
  local fast = "hid h: bool; proc Slow { hid pad: bool; reveal h xor pad }"
  vim.fn.writefile({ fast }, "fast.sp")
  open("imported", { 'import "fast.sp";', "assert Slow = skip;" }, config)
  await(marks, { "HINT assert Slow = skip" })
  vim.fn.writefile(lines(SLOW), "fast.sp")
  await(marks, {})
  replace('import "fast.sp";', fast)
  await(marks, { "HINT assert Slow = skip" })
  replace(fast, SLOW)
  await(marks, {})
  vim.cmd("bdelete!")
end

function tests.a_verdict_follows_an_unsaved_import()
  local part = open("a part é.sp", { "const N = 1;" })
  local whole = open("whole.sp", { 'import "a part é.sp";', "check N = 1;" })
  local function marks_of_whole() return marks(whole) end
  await(marks, { "HINT check N = 1" })
  vim.cmd("hide buffer " .. part)
  replace("1", "2")
  await(marks_of_whole, { "ERROR check N = 1" })
  replace("2", "oops")
  await(marks, { "ERROR oops" })
  await(marks_of_whole, { 'ERROR import "a part é.sp";' })
  vim.cmd("bdelete!")
  await(marks_of_whole, { "HINT check N = 1" })
end

function tests.a_verdict_follows_a_table_on_disk()
  vim.fn.writefile({ "1" }, "data.csv")
  open("table.sp", { 'const T = table("data.csv");', "check T[0][0] = 1;" })
  await(marks, { "HINT check T[0][0] = 1" })
  vim.fn.writefile({ "22" }, "data.csv")
  await(marks, { "ERROR check T[0][0] = 1" })
end

-- With a time limit that never comes, only the edit can end the first check.
function tests.an_edit_cancels_a_long_check()
  local children = editor.children
  local others = children(vim.fn.getpid())
  open("long", lines(SLOW .. "\nassert Slow = skip;"), server("patient", { "--timeout", "1000000" }))
  local process = vim.tbl_filter(function(id) return not vim.tbl_contains(others, id) end, children(vim.fn.getpid()))[1]
  await(function() return #children(process) end, 1)
  local check = children(process)[1]
  go_to("Slow =")
  contains(editor.hover(), "proc Slow")
  replace(SLOW:match("while i.*od od"), "skip")
  await(marks, { "HINT assert Slow = skip" })
  same(vim.fn.isdirectory("/proc/" .. check), 0)
end

function tests.a_check_that_runs_out_of_time_is_undecided()
  open("late", lines(SLOW .. "\nassert Slow = skip;"), server("hasty", { "--timeout", "0.2" }))
  await(marks, { "WARN assert Slow = skip" })
  contains(vim.diagnostic.get(0)[1].message, "time")
end

function tests.arguments_and_options_reach_the_server()
  local config = server("informed", { "-D", "N=2" }, { init_options = { verdicts = "information" } })
  open("options", { "const N = 1;", "check N = 2;" }, config)
  await(marks, { "INFO check N = 2" })
  contains(editor.diagnostic_at("check").message, "-D N=2")
end

-- As the VS Code extension gets them.
function tests.verdicts_can_come_as_notifications()
  local last = {}
  open("notified", { "check 1 = 1;", "check 1 = 2;", "print 1/2;" }, server("notifying", {}, {
    init_options = { verdictNotifications = true },
    handlers = { ["spc/verdicts"] = function(_, batch) last = batch end },
  }))
  local function finished()
    return last.checking == false and last.version == vim.lsp.util.buf_versions[vim.fn.bufnr()]
      and vim.tbl_map(function(one) return one.range.start.line .. " " .. one.verdict end, last.verdicts)
  end
  await(finished, { "0 holds", "1 fails", "2 value" })
  same(marks(), { "ERROR check 1 = 2" })
  replace("1/2", "")
  await(finished, {})
end

local NAMES = lines [[
import std.ot;
agent Alice, Bob;
vis{Alice} 𝑥𝑥, key': 0..3;
// Tells everyone.
proc Tell { reveal 𝑥𝑥, key' }
proc Shadow { hid key': bool; reveal key' }
proc Pass { /* 𝑥𝑥𝑥𝑥𝑥𝑥 */ Tell; Shadow; IdealTransfer(key', 0, 1, true) }
run Pass;]]

function tests.hover()
  open("hover.sp", NAMES)
  go_to("key' }")
  contains(editor.hover(), "0..3")
  contains(editor.hover(), "Alice")
  go_to("Tell;")
  contains(editor.hover(), "Tells everyone.")
  go_to("reveal")
  contains(editor.hover(), "Shows a value to everyone.")
end

function tests.definition()
  open("definition.sp", NAMES)
  go_to("key', 0")
  vim.lsp.buf.definition()
  await(editor.cursor, "definition.sp: key': 0..3;")
  go_to("IdealTransfer")
  vim.lsp.buf.definition()
  await(function() return editor.cursor():match("^[^(]*") end, "ot.sp: IdealTransfer")
  contains(vim.fn.expand("%:p"), vim.env.HOME .. "/.cache/")
  same({ vim.bo.filetype, vim.fn.getfperm(vim.fn.expand("%")) }, { "sp", "r--r--r--" })
  await(function() return #editor.clients() end, 1)
  go_to("require_words")
  vim.lsp.buf.definition()
  await(function() return editor.cursor():match("^[^(]*") end, "types.sp: require_words")
end

function tests.references_and_highlights()
  local buffer = open("references.sp", NAMES)
  local function place(row, column) return row .. " " .. NAMES[row]:sub(column, column + #"key':") end
  local wanted = { "3 key': ", "5 key' }", "7 key', " }
  go_to("key' }")
  same(vim.tbl_map(function(item) return place(item.lnum, item.col) end, editor.listed(vim.lsp.buf.references)), wanted)
  vim.lsp.buf.document_highlight()
  local namespaces = vim.api.nvim_get_namespaces()
  local highlights = namespaces["nvim.lsp.references"] or namespaces.vim_lsp_references
  await(function()
    local found = vim.api.nvim_buf_get_extmarks(buffer, highlights, 0, -1, {})
    return vim.tbl_map(function(mark) return place(mark[2] + 1, mark[3] + 1) end, found)
  end, wanted)
end

function tests.rename()
  local shared = open("shared.sp", { "hid 𝑥, old: bool;" })
  open("rename.sp", { 'import "shared.sp";', "run { reveal 𝑥, old; hid old: bool; reveal old }; // old" })
  go_to("old;")
  same(editor.ask("textDocument/prepareRename").start, { line = 1, character = 17 })
  contains(select(2, editor.ask("textDocument/rename", { newName = "𝑥" })).message, "clash")
  contains(select(2, editor.ask("textDocument/rename", { newName = "if" })).message, "reserved")
  vim.lsp.buf.rename("𝑦'")
  await(function() return editor.lines()[2] end, "run { reveal 𝑥, 𝑦'; hid old: bool; reveal old }; // old")
  same(vim.api.nvim_buf_get_lines(shared, 0, -1, true), { "hid 𝑥, 𝑦': bool;" })
  go_to("reveal")
  same(editor.ask("textDocument/prepareRename"), nil)
end

function tests.completion()
  local function offers(label)
    local answer = editor.ask("textDocument/completion")
    return #vim.tbl_filter(function(item) return item.label == label end, answer.items or answer) == 1
  end
  open("completion.sp", NAMES)
  replace("hid key': bool; reveal key' }", "hid inner: bool; reveal 𝑥𝑥,  /**/ }")
  go_to(" /**/")
  local in_scope = { "inner", "key'", "Tell", "IdealTransfer", "uniform" }
  same(vim.tbl_filter(offers, { "Pass", unpack(in_scope) }), in_scope)
  go_to("Tell;")
  same(vim.tbl_filter(offers, { "Shadow", "inner" }), { "Shadow" })
end

function tests.outline()
  open("outline.sp", NAMES)
  local function entry(item) return item.lnum .. " " .. item.text end
  same(vim.tbl_map(entry, editor.listed(vim.lsp.buf.document_symbol)), {
    "2 [Object] Alice", "2 [Object] Bob", "3 [Variable] 𝑥𝑥", "3 [Variable] key'",
    "5 [Function] Tell", "6 [Function] Shadow", "7 [Function] Pass", "8 [Event] run Pass",
  })
end

function tests.formatting()
  local untidy = { "hid   𝑥:bool ;", "proc P{", "reveal 𝑥+1 // 𝑥", "}", "run P;" }
  local format = vim.lsp.buf.format or function(options) vim.lsp.buf.formatting_sync({}, options.timeout_ms) end
  open("format.sp", untidy)
  format({ timeout_ms = 60000 })
  same(editor.lines(), { "hid 𝑥: bool;", "proc P {", "  reveal 𝑥 + 1 // 𝑥", "}", "run P;" })
end

function tests.a_message_that_makes_no_sense_does_not_end_the_server()
  open("nonsense.sp", NAMES)
  same(select(2, editor.ask("spc/noSuchMethod")).code, -32601)
  same(select(2, editor.ask("textDocument/hover", { textDocument = 7 })).code, -32602)
  same(editor.ask("textDocument/hover", { position = { line = 1e6, character = -1 } }), nil)
  vim.lsp.buf_notify(0, "textDocument/didChange", { contentChanges = "none" })
  go_to("Tell;")
  contains(editor.hover(), "Tells everyone.")
end

-- Neovim writes only JSON, and its newer versions stop reading at an answer whose id is null. So a
-- shell puts the bad bytes before Neovim's first message, and keeps the two answers to them.
function tests.bytes_that_are_no_message_do_not_end_the_server()
  local bytes = [[stray\377\r\nContent-Length: 5\r\n\r\n{"id"Content-Length: 900\r\n\r\n{}]]
  local relay = [[{ printf "$0"; cat; } | spc --lsp | {
    for _ in 1 2; do read -r _ size; read -r; read -rN "${size%?}" answer; echo "$answer"; done > refusals; cat; }]]
  open("garbled", { "check 1 = 1;" }, { name = "garbled", cmd = { "bash", "-c", relay, bytes } })
  await(marks, { "HINT check 1 = 1" })
  local function code(answer) return vim.json.decode(answer).error.code end
  same(vim.tbl_map(code, vim.fn.readfile("refusals")), { -32700, -32700 })
end

editor.run(tests)
