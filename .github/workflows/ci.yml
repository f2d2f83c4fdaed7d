name: CI

on:
  push:
    branches: [main]
  pull_request:
  release:
    types: [published]

permissions:
  contents: read

env:
  CARGO_TERM_COLOR: always
  # The oldest Rust that Cargo.toml allows. Pinning it keeps new lints from failing old code.
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      # There is no corpus here. The script lists the tests that it leaves out for that reason.
      - if: runner.os == 'Linux'
        run: .ci/run
      # Tests that need the corpus, a display or a missing adapter are reported as ignored.
      - if: runner.os != 'Linux'
        run: cargo test --locked --no-fail-fast

  semver:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      # cargo-semver-checks follows the latest stable Rust.
      RUSTUP_TOOLCHAIN: stable
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: scripts/semver

  binaries:
    if: github.event_name == 'release'
    needs: [test, semver]
    permissions:
      contents: write
    strategy:
      matrix:
        include:
          # An older Ubuntu links against an older glibc, so the binary runs on more systems.
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu, program: dxtc }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, program: dxtc.exe }
          - { os: macos-latest, target: aarch64-apple-darwin, program: dxtc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      TAG: ${{ github.event.release.tag_name }}
      TARGET: ${{ matrix.target }}
      PROGRAM: ${{ matrix.program }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$TARGET"
      - run: cargo build --locked --release --target "$TARGET"
      - name: Pack the binary and attach it to the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          name=dxtc-$TAG-$TARGET
          mkdir "$name"
          cp "target/$TARGET/release/$PROGRAM" README.md CHANGELOG.md LICENSE-* "$name"
          if [[ $RUNNER_OS == Windows ]]; then
            archive=$name.zip
            7z a "$archive" "$name"
          else
            archive=$name.tar.gz
            tar -czf "$archive" "$name"
          fi
          gh release upload "$TAG" "$archive" --clobber
