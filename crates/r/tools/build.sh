#!/bin/sh
# Run from src/, it compiles the crate in rust/ to rust.a. With "flags", prints what else the linker needs.
#
# In a checkout, workspace/ holds links to the other crates. R CMD build copies what they point to,
# so in a source package it holds the crates themselves.
set -eu

if [ "${1-}" = flags ]; then
    case $(uname) in
        Darwin) echo "-Wl,-dead_strip -framework CoreFoundation -framework IOKit" ;;
        # R may have loaded a libzstd of its own, whose symbols must not take the place of ours.
        *) echo "-Wl,--gc-sections -Wl,--exclude-libs,ALL -lpthread -ldl -lm" ;;
    esac
    exit
fi

# PFGRAPH_LIBRARY is the path of a libpfgraph_r.a that is built already.
if [ -z "${PFGRAPH_LIBRARY-}" ]; then
    PATH=$PATH:$HOME/.cargo/bin
    if ! command -v cargo >/dev/null; then
        echo "pfgraph needs Rust 1.95 or later, and cargo is not on the PATH. See https://rustup.rs" >&2
        exit 1
    fi
    if [ -L workspace/root.toml ]; then
        manifest=rust/Cargo.toml
    else
        rm -rf workspace/rust
        cp -R rust workspace/rust
        sed -e 's/^members = .*/members = ["rust"]/' -e '/^default-members = /d' workspace/root.toml >workspace/Cargo.toml
        manifest=workspace/rust/Cargo.toml
    fi
    cargo build --release --manifest-path $manifest
    target=$(cargo metadata --no-deps --format-version 1 --manifest-path $manifest |
        sed 's/.*"target_directory":"\([^"]*\)".*/\1/')
    PFGRAPH_LIBRARY=$target/release/libpfgraph_r.a
fi
ln -sf "$PFGRAPH_LIBRARY" rust.a
