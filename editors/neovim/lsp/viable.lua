return {
  cmd = { "viable", "lsp" },
  filetypes = { "lustre", "aadl" },
  root_markers = { ".project", ".git" },
}
