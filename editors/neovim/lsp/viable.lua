return {
  cmd = { "viable", "lsp" },
  filetypes = { "lustre", "aadl", "fretish" },
  root_markers = { ".project", ".git" },
}
