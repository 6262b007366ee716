name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: make ${{ matrix.target }} on ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11"]
        target: [test, reproduce]
        include:
          # This job fails if the real images cannot be had. The others then skip what needs them.
          - { os: ubuntu-latest, python: "3.13", target: test, options: --need-real-images }
          - { os: ubuntu-latest, python: "3.11", target: test-lowest }
          - { os: ubuntu-latest, python: "3.11", target: lint docs }
    defaults:
      run:
        shell: bash
    env:
      FUZZYREPRO_DATA: ${{ github.workspace }}/.images
      PYTHONUTF8: "1"
      PYTEST_ADDOPTS: ${{ matrix.options }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      - uses: actions/cache@v4
        with:
          path: .images
          key: images-${{ hashFiles('data/images.tsv') }}
      - if: runner.os == 'Windows'
        run: choco install make --no-progress
      - run: make PYTHON=python ${{ matrix.target }}
