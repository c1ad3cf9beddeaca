name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  checks:
    # Keep this on GitHub's throwaway machines: the container below is no barrier against a pull request's code.
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false

      # GCC 12's sanitizers crash at random with more bits than these. A container cannot change the setting.
      - name: Let the sanitizers run
        run: sudo sysctl -w vm.mmap_rnd_bits=28

      # .ci/run needs root and Debian 12, whose kernels the tests boot. QEMU emulates, so it needs no /dev/kvm.
      # - The tests make namespaces, mount /proc and trace processes. They get no right to power off.
      # - --init reaps the processes that tests leave behind, which would otherwise seem to be still running.
      # - The copy belongs to root, so git needs no safe.directory.
      # - The image has Node in /usr/local/bin. Debian has it in /usr/bin, where the toolkit's package expects it.
      - name: Run every check
        run: >-
          docker run --rm --init --env CI --env GITHUB_ACTIONS
          --cap-add SYS_ADMIN --cap-add SYS_PTRACE
          --security-opt apparmor=unconfined --security-opt seccomp=unconfined
          --volume "$GITHUB_WORKSPACE:/checkout:ro"
          node:20-bookworm
          sh -c 'cp -R /checkout /thermanager && cp /usr/local/bin/node /usr/bin/node && /thermanager/.ci/run'
