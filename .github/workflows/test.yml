# Runs the tests with the real @std packages from JSR, for which `npm test` has only stand-ins.
name: Test

on:
  push:
    branches: ["**"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # The oldest Node that the package supports. Debian has Chromium as an ordinary package.
    container: node:20
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    env:
      NO_COLOR: "1"
      # The folder of public test files is not in the repository, so the tests that need it are
      # skipped. A test that lacks anything else fails, since GitHub sets CI.
      WITHOUT_SHARED: "1"
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false

      - name: Install the peer programs and the pinned tools
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          bash .ci/install-peers
          node tools/run.mjs install
          echo "$PWD/tools/toolchain/node_modules/deno" >>"$GITHUB_PATH"

      - name: Run the tests
        run: deno task test | tee "$RUNNER_TEMP/test.log"

      - name: List the skipped tests in the job's summary
        run: node tools/list_skipped.mjs <"$RUNNER_TEMP/test.log" >>"$GITHUB_STEP_SUMMARY"
