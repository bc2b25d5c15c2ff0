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
