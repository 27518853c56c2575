name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      image: debian:12 # the app uses the system's libraries, so this is the oldest it runs on
      options: --init
    steps:
      - name: Install the tools
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates dpkg-dev git libpython3.11 python3-venv
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v5
      - name: Lint and test
        run: bash .ci/run
      - name: Build the installer
        if: ${{ !cancelled() }}
        run: python3 scripts/build_app.py
      - name: Install it and check the frozen app
        if: ${{ !cancelled() }}
        run: |
          apt-get install -y ./dist/h2desk_*.deb
          python3 scripts/check_frozen.py --program /usr/bin/h2desk
      - uses: actions/upload-artifact@v5
        with:
          name: installer-linux
          path: dist/*.deb
          if-no-files-found: error
      - uses: actions/upload-artifact@v5
        if: ${{ !cancelled() }}
        with:
          name: check-linux
          path: build/check

  desktop:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: windows, runner: windows-2025, installer: dist/*-setup.exe }
          - { name: macos, runner: macos-15, installer: dist/*.dmg }
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install Inno Setup
        if: runner.os == 'Windows'
        run: choco upgrade innosetup --yes --no-progress
      - name: Test
        run: python scripts/test.py
      - name: Build the installer and check the frozen app
        if: ${{ !cancelled() }}
        run: python scripts/check_frozen.py
      - uses: actions/upload-artifact@v5
        with:
          name: installer-${{ matrix.name }}
          path: ${{ matrix.installer }}
          if-no-files-found: error
      - uses: actions/upload-artifact@v5
        if: ${{ !cancelled() }}
        with:
          name: check-${{ matrix.name }}
          path: build/check
