# Makes the release's tarball on Linux, and prices with it on a real machine of each system.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  pack:
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm run release
      - uses: actions/upload-artifact@v4
        with:
          name: tarball
          path: |
            *.tgz
            test/package/prices.mjs

  price:
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/download-artifact@v4
        with:
          name: tarball
      - run: npm install ./*.tgz && node test/package/prices.mjs prices.json && cat prices.json
        shell: bash
