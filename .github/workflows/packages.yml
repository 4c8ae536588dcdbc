name: Test and package

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-22.04, platforms: linux-x64 }
          - { system: windows-2022, platforms: win32-x64 }
          - { system: macos-15, platforms: darwin-arm64 darwin-x64, target: x86_64-apple-darwin }
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup update stable
      - if: matrix.target
        run: rustup target add ${{ matrix.target }}
      - run: cargo test --locked
      - run: |
          for platform in ${{ matrix.platforms }}; do
            python scripts/package archive "$platform"
            python scripts/package vsix "$platform"
          done
      - uses: actions/upload-artifact@v4
        with:
          name: viable-${{ matrix.system }}
          path: target/package/viable-*
          if-no-files-found: error
