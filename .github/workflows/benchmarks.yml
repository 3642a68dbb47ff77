name: Benchmarks

on:
  push:
    branches: [main]
  pull_request:
    branches: [main]

permissions: {}

# One run on main goes at a time, since each adds to the results of the one before. GitHub keeps only the newest
# of the runs that wait, and cancels the others; so each run measures every commit that has no results yet.
concurrency:
  group: benchmarks-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  compare:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    timeout-minutes: 90
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install "pip>=25.1" && python -m pip install --group bench
      - run: asv machine --yes
      # HEAD is the pull request merged into main, so its first parent is main, which asv wants as a local branch.
      - run: git branch --force main HEAD^1
      # A shared runner is noisy, hence the wide factor.
      - run: asv continuous --factor 1.5 --interleave-rounds --split --show-stderr main HEAD

  measure:
    if: github.event_name == 'push' && github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    timeout-minutes: 350
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/cache/restore@v4
        with:
          path: .asv/results
          key: asv-results-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: asv-results-
      - run: python -m pip install "pip>=25.1" && python -m pip install --group bench .
      # Each runner has a new host name, which would start a new line on every graph.
      - run: asv machine --machine github
      # The history starts with the first push that was measured, or again if main has been rewritten since.
      - name: Measure every commit that has no results
        timeout-minutes: 320
        env:
          BEFORE: ${{ github.event.before }}
        run: |
          mkdir -p .asv/results
          for since in $(cat .asv/results/since 2>/dev/null) "$BEFORE" HEAD^; do
            git merge-base --is-ancestor "$since" HEAD 2>/dev/null && break
          done
          git rev-parse "$since" >.asv/results/since
          asv run --machine github --show-stderr --skip-existing-commits "$since..HEAD"
      # What was measured is kept even after a failure, so that the next run goes on from there.
      - uses: actions/cache/save@v4
        if: always()
        with:
          path: .asv/results
          key: asv-results-${{ github.run_id }}-${{ github.run_attempt }}
      - run: asv publish && python -m benchmarks.standings
      - uses: actions/upload-pages-artifact@v3
        with:
          path: .asv/html

  publish:
    needs: measure
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v4
