name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # This image has no CUDA toolkit, so the GPU code is not built or tested here.
    container:
      image: debian:12
      # The tests end child processes, which an init process must reap. Chromium and MPI need more
      # shared memory than a container has by default.
      options: --init --shm-size=1g
    steps:
      # Without git, the checkout is not a repository, and the linters cannot list its files.
      - name: Install git
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends ca-certificates git
          git config --system --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Run all checks
        run: .ci/run
