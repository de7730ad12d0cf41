name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: rustup update stable
      - run: .ci/run

  package:
    strategy:
      matrix:
        system: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: rustup update stable
      - run: scripts/package
      - run: scripts/check-packages target/packages
      - uses: actions/upload-artifact@v4
        with:
          name: relicgl-${{ runner.arch }}
          path: target/packages
          if-no-files-found: error

  wheels:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: rustup update stable
      - run: scripts/wheel
      - run: scripts/test-wheel target/wheels/*manylinux*x86_64.whl
      - uses: actions/upload-artifact@v4
        with:
          name: relicgl-wheels
          path: target/wheels
          if-no-files-found: error
