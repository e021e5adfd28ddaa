# docs/releasing.md says what each registry needs before this can work.
name: Publish

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  version:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # The tests hold package.json and the command to the version in deno.json.
      - name: Check that the tag is the version
        run: |
          expected="v$(jq --raw-output .version deno.json)"
          if [ "$GITHUB_REF_NAME" != "$expected" ]; then
            echo "::error::The tag is $GITHUB_REF_NAME, but deno.json calls for $expected"
            exit 1
          fi

  test:
    needs: version
    uses: ./.github/workflows/test.yml

  # A job for each registry, so that one can be run again without the other.
  jsr:
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci
      - run: npx deno publish

  npm:
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          # Its npm can publish with the job's identity, and needs no stored token.
          node-version: 24
      - run: npm ci
      - name: Name the repository, which npm compares with the provenance
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - name: Publish, a pre-release under the tag "next"
        run: npm publish --tag "${{ contains(github.ref_name, '-') && 'next' || 'latest' }}"
