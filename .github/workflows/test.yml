name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    name: PostgreSQL ${{ matrix.postgres }}
    strategy:
      fail-fast: false
      matrix:
        postgres: [15, 16, 17, 18]
    runs-on: ubuntu-latest
    timeout-minutes: 30
    container:
      image: debian:12
      # The crash tests need a first process that reaps killed servers.
      options: --init
    env:
      PG_CONFIG: /usr/lib/postgresql/${{ matrix.postgres }}/bin/pg_config
      DEBIAN_FRONTEND: noninteractive
    steps:
      - name: Add PostgreSQL's own package repository
        run: |
          apt-get -qq update
          apt-get -qq install --yes ca-certificates git gnupg make postgresql-common
          /usr/share/postgresql-common/pgdg/apt.postgresql.org.sh -y
      - uses: actions/checkout@v4
        with:
          # The tests of updates build qcron 1.0 from its commit.
          fetch-depth: 0
      - run: make test COPT=-Werror
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: logs-${{ matrix.postgres }}
          path: build/pg*/log

  lint:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # Other releases of clang-format lay the code out differently.
    container: debian:12
    steps:
      - run: apt-get -qq update && apt-get -qq install --yes ca-certificates git make
      - uses: actions/checkout@v4
      - run: make lint
