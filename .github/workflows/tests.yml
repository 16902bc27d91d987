# The host's tests on three systems. This workflow has never run: expect to mend it the first time.
# The firmware's tests need Linux and its emulators, and .ci/run runs those.
name: Tests

on:
  workflow_dispatch:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  host:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.x"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    env:
      CI: "" # so that a test that needs an emulator skips
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --editable ".[dev,sim]"
      - run: >-
          python -m pytest -n auto
          tests/recordings tests/pipeline tests/learn tests/report tests/link/test_ports.py
          --ignore-glob "*/test_memory.py" --ignore-glob "*/test_rough_clocks.py"
      - name: The tests that need a pseudo-terminal
        if: runner.os != 'Windows'
        run: >-
          python -m pytest -n auto tests/check tests/cli tests/link tests/live
          tests/recordings/test_memory.py tests/recordings/test_rough_clocks.py
