# What a release offers, as artifacts of the run. Nothing is published from here.
name: Build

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
  binaries:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          # A binary needs the C library of the system that built it, or a later one.
          - { system: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { system: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { system: macos-15, target: aarch64-apple-darwin }
          - { system: macos-15-intel, target: x86_64-apple-darwin }
          - { system: windows-2025, target: x86_64-pc-windows-msvc }
    env:
      NAME: weylamp-${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      # One wheel serves CPython 3.10 and later.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --out dist
      - name: Run the wheel
        run: |
          pip install dist/*.whl
          weylamp xsec "e- e+ > ta- ta+" --sqrt-s 91.2
      # On Linux the wheel was built in a container, whose files in target/ this user may not change.
      - name: Build and run the command
        run: |
          cargo install --path . --locked --target-dir "$RUNNER_TEMP/target" --root "$NAME" --no-track
          "$NAME/bin/weylamp" xsec "e- e+ > ta- ta+" --sqrt-s 91.2
          cp README.md CHANGELOG.md LICENSE-APACHE LICENSE-MIT "$NAME"
          cp amp-densities/sets/README.md "$NAME/NNPDF.md"
          tar -czf "$NAME.tar.gz" "$NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ env.NAME }}
          path: |
            dist/*.whl
            ${{ env.NAME }}.tar.gz
          if-no-files-found: error

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: source
          path: dist/*.tar.gz
          if-no-files-found: error

  book:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: cargo install mdbook --locked --version '^0.5'
      - run: mdbook build
      - uses: actions/upload-artifact@v4
        with:
          name: book
          path: target/book
          if-no-files-found: error
