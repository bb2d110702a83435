name: Check and publish the book

on:
  push:
  pull_request:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    outputs:
      # Only the default branch is published, whatever its name. Scheduled runs are always on it.
      publish: >-
        ${{ github.event_name == 'schedule' ||
        github.ref == format('refs/heads/{0}', github.event.repository.default_branch) }}
    env:
      GWCBR_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      GWCBR_BRANCH: ${{ github.event.repository.default_branch || github.ref_name }}
      CHROMIUM: google-chrome
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements*.txt
      - run: bash .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v7
        with:
          name: notebooks
          path: _build/html/_sources/notebooks/
          if-no-files-found: error
          retention-days: 1

  # What a reader's `pip install` gets today. No other job waits for this one.
  newest:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: make book
      - uses: actions/setup-python@v7
        with:
          python-version: "3.x"
      - run: make test-newest

  deploy:
    if: needs.check.outputs.publish == 'true'
    needs: check
    runs-on: ubuntu-24.04
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # Colab and Binder open only files that are in the repository. This branch holds the latest
  # notebooks, the wheel, and the two files from which Binder makes its environment.
  notebooks:
    if: needs.check.outputs.publish == 'true'
    needs: check
    runs-on: ubuntu-24.04
    concurrency: built-notebooks
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - run: git switch --orphan built-notebooks
      - uses: actions/download-artifact@v8
        with:
          name: notebooks
      - run: |
          ls ./*.whl > requirements.txt
          echo python-3.11 > runtime.txt
          git add -- *.ipynb *.whl requirements.txt runtime.txt
          git -c user.name=github-actions -c user.email= commit -m "Build the notebooks of $GITHUB_SHA"
          git push --force origin built-notebooks
