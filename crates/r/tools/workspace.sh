#!/bin/sh
# Run from src/ of a source package, it makes a Cargo workspace of the crates in workspace/ and the one in rust/.
set -eu

rm -rf workspace/rust
cp -R rust workspace/rust
sed -e 's/^members = .*/members = ["rust"]/' -e '/^default-members = /d' workspace/root.toml >workspace/Cargo.toml
