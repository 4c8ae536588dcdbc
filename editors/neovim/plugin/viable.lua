-- For Neovim 0.11 or later. Put this folder on the runtime path, and `viable` on the PATH.

vim.filetype.add({ extension = { lus = "lustre", aadl = "aadl", fret = "fretish" } })
vim.lsp.enable("viable")

local group = vim.api.nvim_create_augroup("viable", {})

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = { "lustre", "aadl" },
  command = [[setlocal commentstring=--\ %s]],
})

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = "fretish",
  command = [[setlocal commentstring=//\ %s]],
})

-- FRET's colours for the fields of a sentence, and lighter ones for a dark background.
local function colour_fields()
  for field, colours in pairs({
    scope = { light = "#9F0500", dark = "#F2706B" },
    condition = { light = "#FB9E00", dark = "#FB9E00" },
    component = { light = "#68BC00", dark = "#68BC00" },
    timing = { light = "#0062B1", dark = "#52A7EC" },
    response = { light = "#653294", dark = "#BC8FE6" },
  }) do
    vim.api.nvim_set_hl(0, "@lsp.mod." .. field .. ".fretish", { fg = colours[vim.o.background], default = true })
  end
end
colour_fields()
vim.api.nvim_create_autocmd("ColorScheme", { group = group, callback = colour_fields })

vim.api.nvim_create_autocmd("LspAttach", {
  group = group,
  callback = function(event)
    if vim.lsp.get_client_by_id(event.data.client_id).name ~= "viable" then
      return
    end
    vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    -- Neovim does not fetch lenses by itself. The server publishes diagnostics with each new verdict.
    vim.api.nvim_clear_autocmds({ group = group, buffer = event.buf })
    vim.api.nvim_create_autocmd("DiagnosticChanged", {
      group = group,
      buffer = event.buf,
      callback = function()
        -- A refresh is dropped while an earlier one is under way.
        vim.defer_fn(function()
          if vim.api.nvim_buf_is_valid(event.buf) then
            vim.lsp.codelens.refresh({ bufnr = event.buf })
          end
        end, 200)
      end,
    })
  end,
})
