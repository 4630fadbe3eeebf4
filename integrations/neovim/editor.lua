-- What the tests of the language server do in Neovim, and what they see there.
-- Buffers count columns in bytes and the server in UTF-16, so places are given by the text at them.
local editor = {}

local PATIENCE_MILLISECONDS = 60000

---@param got any
---@param wanted any
function editor.same(got, wanted)
  if not vim.deep_equal(got, wanted) then
    error(("got %s, not %s"):format(vim.inspect(got), vim.inspect(wanted)), 2)
  end
end

---@param text string
---@param part string
function editor.contains(text, part)
  if not text:find(part, 1, true) then error(("%q lacks %q"):format(text, part), 2) end
end

--- Waits until `look` gives `wanted`.
---@param look fun(): any
---@param wanted any
function editor.await(look, wanted)
  vim.wait(PATIENCE_MILLISECONDS, function() return vim.deep_equal(look(), wanted) end, 2)
  editor.same(look(), wanted)
end

---@return table[] clients those of the current buffer that are ready
function editor.clients()
  local all = vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0)
  return vim.tbl_filter(function(client) return client.initialized end, vim.tbl_values(all))
end

--- Saves a file and edits it. With `config` it gets a server of its own.
---@param name string not ending in .sp, if there is a `config`
---@param lines string[]
---@param config table?
---@return integer buffer
function editor.open(name, lines, config)
  vim.fn.writefile(lines, name)
  vim.cmd("hide edit " .. vim.fn.fnameescape(name))
  if config then vim.lsp.buf_attach_client(0, (vim.lsp.start or vim.lsp.start_client)(config)) end
  editor.await(function() return #editor.clients() end, 1)
  return vim.api.nvim_get_current_buf()
end

---@return string[]
function editor.lines() return vim.api.nvim_buf_get_lines(0, 0, -1, true) end

--- Puts the cursor on the first place that has `text`.
---@param text string
---@return integer row, integer column both from 0
function editor.go_to(text)
  for row, line in ipairs(editor.lines()) do
    local column = line:find(text, 1, true)
    if column then
      vim.api.nvim_win_set_cursor(0, { row, column - 1 })
      return row - 1, column - 1
    end
  end
  error("the buffer lacks " .. text)
end

---@param old string
---@param new string
function editor.replace(old, new)
  local row, column = editor.go_to(old)
  vim.api.nvim_buf_set_text(0, row, column, row, column + #old, vim.split(new, "\n"))
end

---@return string place the file's name, and its line from the cursor on
function editor.cursor()
  return vim.fn.expand("%:t") .. ": " .. vim.api.nvim_get_current_line():sub(vim.fn.col("."))
end

---@param buffer integer?
---@return string[] marks each diagnostic's severity and the text under it, sorted
function editor.marks(buffer)
  local marks = vim.tbl_map(function(mark)
    local line = vim.api.nvim_buf_get_lines(mark.bufnr, mark.lnum, mark.lnum + 1, false)[1] or ""
    local text = line:sub(mark.col + 1, mark.end_lnum == mark.lnum and mark.end_col or -1)
    return vim.diagnostic.severity[mark.severity] .. " " .. text
  end, vim.diagnostic.get(buffer or 0))
  table.sort(marks)
  return marks
end

---@param text string
---@return table diagnostic the first on the line that has `text`
function editor.diagnostic_at(text) return vim.diagnostic.get(0, { lnum = (editor.go_to(text)) })[1] end

--- Asks about the place of the cursor, where Neovim has no command whose effect could be seen.
---@param method string
---@param more table? further parameters
---@return any result, table? error
function editor.ask(method, more)
  local parameters = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, method, parameters, PATIENCE_MILLISECONDS)))
  return answer.result, answer.error or answer.err
end

---@return string text of the window that hover opens
function editor.hover()
  local function floats(id) return vim.api.nvim_win_get_config(id).relative ~= "" end
  local function window() return vim.tbl_filter(floats, vim.api.nvim_list_wins())[1] end
  vim.lsp.buf.hover()
  editor.await(function() return window() ~= nil end, true)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window()), 0, -1, true)
  vim.api.nvim_win_close(window(), true)
  return table.concat(lines, "\n")
end

--- Runs a command that fills the quickfix or the location list.
---@param command fun()
---@return table[] items
function editor.listed(command)
  command()
  editor.await(function() return vim.bo.buftype end, "quickfix")
  local is_local = vim.fn.getwininfo(vim.fn.win_getid())[1].loclist == 1
  local items = is_local and vim.fn.getloclist(0) or vim.fn.getqflist()
  vim.cmd("close")
  return items
end

---@param process integer|string
---@return string[] children of any of its threads
function editor.children(process)
  local children = {}
  for _, list in ipairs(vim.fn.glob("/proc/" .. process .. "/task/*/children", false, true)) do
    vim.list_extend(children, vim.fn.split(vim.fn.readfile(list)[1] or ""))
  end
  return children
end

--- Runs each test, and quits with a status that says whether all passed.
---@param tests table<string, fun()>
function editor.run(tests)
  local names = vim.fn.sort(vim.tbl_keys(tests))
  local failed = #names == 0
  for _, name in ipairs(names) do
    local passed, problem = xpcall(tests[name], debug.traceback)
    io.stdout:write(passed and ("ok %s\n"):format(name) or ("FAILED %s: %s\n"):format(name, problem))
    failed = failed or not passed
  end
  vim.cmd(failed and "cquit" or "qall!")
end

return editor
