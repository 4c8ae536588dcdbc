-- From squiggle to applied fix in real Neovim. With `viable` on the PATH, from the project's root:
--   nvim --clean --headless -l editors/neovim/test/microwave.lua

vim.opt.runtimepath:prepend(vim.fn.getcwd() .. "/editors/neovim")
vim.cmd.runtime("plugin/viable.lua")

local function wait_for(what, condition)
  assert(vim.wait(120000, condition, 50), "gave up waiting for " .. what)
  print("ok: " .. what .. "\n")
end

local function squiggles()
  return vim.tbl_filter(function(diagnostic)
    return diagnostic.code == "unrealizable"
  end, vim.diagnostic.get(0))
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n")
end

local function lens_says(pattern)
  return function()
    local lens = vim.lsp.codelens.get(0)[1]
    return lens ~= nil and lens.command.title:find(pattern) ~= nil
  end
end

-- Neovim removes its temporary folder, and stops its servers, when it exits.
local file = vim.fn.tempname() .. " é.lus"
vim.fn.writefile(vim.fn.readfile("examples/microwave.lus"), file)
vim.cmd.edit(vim.fn.fnameescape(file))

wait_for("a squiggle on both guarantees", function()
  return #squiggles() == 2
end)
wait_for("the verdict in a lens", lens_says("unrealizable.* %d+[.%d]* m?s$"))

local first = squiggles()[1]
vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
vim.lsp.buf.hover()
wait_for("the trace on hover", function()
  local window = vim.b.lsp_floating_preview
  local hover = window and text_of(vim.api.nvim_win_get_buf(window)) or ""
  return hover:find("no correct output") ~= nil and hover:find("keypad_enabled.*true") ~= nil
end)

local before = text_of(0)
vim.ui.select = function(choices, _, choose)
  assert(vim.startswith(choices[1].action.title, "Assume"), choices[1].action.title)
  choose(choices[1])
end
vim.lsp.buf.code_action()
wait_for("the assumption in the text", function()
  return select(2, text_of(0):gsub("assume ", "")) > select(2, before:gsub("assume ", ""))
end)

vim.cmd("silent write")
wait_for("a realizable contract", lens_says(" realizable.* m?s$"))
wait_for("the squiggles to go", function()
  return #vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) == 0
end)
