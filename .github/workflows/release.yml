name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  packages:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    container:
      image: debian:12
      options: --init --shm-size=1g
    steps:
      - name: Install git
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends bzip2 ca-certificates git
          git config --system --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: grep -qxF "version = \"${GITHUB_REF_NAME#v}\"" pyproject.toml
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Build the wheels and the kit
        run: scripts/wheel && scripts/kit
      - name: Test them
        run: scripts/test-wheel
      - name: Build and test the conda package
        run: |
          micromamba create --yes --prefix build-rattler --channel conda-forge rattler-build
          build-rattler/bin/rattler-build build --recipe packaging/conda --variant python=3.12
          cp output/linux-64/*.conda dist
      - name: Build and test the Debian packages
        run: |
          CUDAToolkit_ROOT=$PWD/build-portable/tools scripts/deb
          apt-get install -y -qq ./dist/ldatrain_*.deb
          ldatrain --input CHANGELOG.md --topics 5 --output /tmp/out
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: dist/*.*
          if-no-files-found: error
