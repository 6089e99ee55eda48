# Publishes the book on this repository's own GitHub Pages. docs/book.md says how to turn it on.
name: Book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    # A copy that has not turned Pages on is left in peace.
    if: github.event_name == 'workflow_dispatch' || github.event.repository.has_pages
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install -e ".[book]"
      # The build keeps the recordings that still hold, and replaces the rest.
      - uses: actions/cache@v4
        with:
          path: build/book/_live
          key: recordings-${{ github.sha }}
          restore-keys: recordings-
      - run: python -m sphinx -W -c docs -d build/doctrees . build/book
      - uses: actions/upload-pages-artifact@v4
        with:
          path: build/book

  deploy:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
