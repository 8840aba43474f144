# Builds the addons and the WebAssembly module, packs them into one tarball, and tries that on every platform.
# A tag such as v1.2.3 then publishes it. Started by hand, it publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  # The oldest macOS on which Node 20 runs on both processors.
  MACOSX_DEPLOYMENT_TARGET: "11.0"

jobs:
  addon:
    strategy:
      matrix:
        # AlmaLinux 8 has glibc 2.28, the oldest on which Node 20 runs.
        include:
          - { platform: linux-x64, os: ubuntu-24.04, container: "almalinux:8", glibc: "2.28" }
          - { platform: linux-arm64, os: ubuntu-24.04-arm, container: "almalinux:8", glibc: "2.28" }
          - { platform: darwin-arm64, os: macos-15 }
          - { platform: darwin-x64, os: macos-15-intel }
          - { platform: win32-x64, os: windows-2025 }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    steps:
      - if: matrix.container
        run: dnf install --assumeyes gcc git tar gzip
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 20 }
      - uses: dtolnay/rust-toolchain@stable
      - run: node scripts/release.mjs addon --glibc="${{ matrix.glibc }}"
      - uses: actions/upload-artifact@v4
        with:
          name: addon-${{ matrix.platform }}
          path: dist/native
          if-no-files-found: error

  wasm:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 20 }
      - uses: dtolnay/rust-toolchain@stable
        with: { targets: wasm32-unknown-unknown }
      - run: node scripts/release.mjs wasm
      - uses: actions/upload-artifact@v4
        with: { name: wasm, path: dist/wasm, if-no-files-found: error }

  pack:
    needs: [addon, wasm]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with: { node-version: 24 }
      - uses: actions/download-artifact@v5
        with: { pattern: "addon-*", merge-multiple: true, path: dist/native }
      - uses: actions/download-artifact@v5
        with: { name: wasm, path: dist/wasm }
      - run: node scripts/release.mjs pack --tag="$TAG" linux-x64 linux-arm64 darwin-arm64 darwin-x64 win32-x64
        env:
          TAG: ${{ github.ref_type == 'tag' && github.ref_name || '' }}
      - uses: actions/upload-artifact@v4
        with: { name: tarball, path: out/release, if-no-files-found: error }

  try:
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/download-artifact@v5
        with: { name: tarball, path: out/release }
      - run: node scripts/release.mjs try

  publish:
    if: github.event_name == 'push'
    needs: try
    runs-on: ubuntu-24.04
    # npm trusts this workflow by its identity, so no token is stored.
    permissions:
      contents: write
      id-token: write
    steps:
      - uses: actions/setup-node@v5
        with: { node-version: 24 }
      - uses: actions/download-artifact@v5
        with: { name: tarball }
      - run: gh release create "$GITHUB_REF_NAME" ./*.tgz --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
      - run: npm publish ./*.tgz --access public
