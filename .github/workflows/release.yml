name: Release the package

on:
  push:
    tags: ["v*"]

permissions: {}

jobs:
  attach:
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - name: Check that the tag is the package's version
        run: |
          version="v$(node -p 'require("./package.json").version')"
          if [ "$GITHUB_REF_NAME" != "$version" ]; then
            echo "::error::The tag is $GITHUB_REF_NAME, but package.json says $version."
            exit 1
          fi
      - name: Build the tarball
        # With no version in its name, releases/latest/download/bucketdrop.tgz lasts.
        run: mv "$(npm pack --silent)" bucketdrop.tgz
      - name: Attach it to a draft, and then publish the release
        env:
          GH_TOKEN: ${{ github.token }}
        # Where releases are immutable, a published one takes no more assets.
        run: |
          tag="$GITHUB_REF_NAME"
          gh release view "$tag" > /dev/null || gh release create "$tag" --draft --verify-tag --generate-notes
          if [ "$(gh release view "$tag" --json isDraft --jq .isDraft)" = true ]; then
            gh release upload "$tag" bucketdrop.tgz --clobber
            gh release edit "$tag" --draft=false
          elif ! gh release view "$tag" --json assets --jq '.assets[].name' | grep -qxF bucketdrop.tgz; then
            echo "::error::$tag was published without bucketdrop.tgz. Leave a release as a draft, for this workflow to publish."
            exit 1
          fi

  publish:
    needs: attach
    if: vars.NPM_PACKAGE_NAME != ''
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          check-latest: true
      - name: Give the attached tarball the owner's name
        env:
          GH_TOKEN: ${{ github.token }}
          NAME: ${{ vars.NPM_PACKAGE_NAME }}
        run: |
          gh release download "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --pattern bucketdrop.tgz
          tar -xzf bucketdrop.tgz
          cd package
          npm pkg set "name=$NAME" "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
          npm pkg delete scripts devDependencies
      - name: Publish
        working-directory: package
        # There is no token: npm trusts this workflow by its name. That needs npm 11.5.1 or later.
        run: npm publish --access public
