# Builds a release on each system, tries every part as a user would, and attaches them to a draft release of the tag.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  sources:
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: r-lib/actions/setup-r@v2
      - run: .ci/dist sdist r-source
      - run: cargo package --workspace --locked --exclude pfgraph-python --exclude pfgraph-r --exclude xtask --exclude pfgraph-benches
      - uses: actions/upload-artifact@v4
        with:
          name: sources
          path: dist

  binaries:
    needs: sources
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, macos-14, windows-2022]
    runs-on: ${{ matrix.system }}
    steps:
      # The crates' licences are symbolic links, and the scripts need their line ends as they are.
      - run: git config --global core.symlinks true && git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - if: runner.os == 'Windows'
        run: rustup target add x86_64-pc-windows-gnu
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: r-lib/actions/setup-r@v2
      - uses: actions/download-artifact@v4
        with:
          name: sources
          path: dist
      - run: .ci/dist wheel command r-binary
      - run: .ci/installs command wheel r-binary
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: binaries
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: (cd dist && sha256sum -- * >../SHA256SUMS)
      - run: gh release create "$GITHUB_REF_NAME" dist/* SHA256SUMS --draft --repo "$GITHUB_REPOSITORY" --title "pfgraph $GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
