name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container:
      image: debian:12
      # The Slurm test's daemons listen on the address of the host name, which must be loopback.
      options: --init --hostname localhost
    steps:
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends git ca-certificates zstd
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/ccache
            ~/.cache/dormouse-tidy
          key: ci-${{ github.sha }}
          restore-keys: ci-
      - run: .ci/run

  portable:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container: debian:12
    steps:
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends git ca-certificates
      - uses: actions/checkout@v4
      - run: tests/package/portable

  conda:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    continue-on-error: ${{ matrix.system == 'macos-latest' }} # It has never been run.
    defaults:
      run:
        shell: bash -el {0}
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: environment.yml
          cache-environment: true
      - run: scripts/demo
      - run: scripts/test
      - run: python -m pip install --no-build-isolation .
      - run: python -c "import dormouse; print(dormouse.score('results/cohort/mice/m1-day1.edf'))"
