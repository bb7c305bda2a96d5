#!/bin/sh
# Run from src/, it compiles the crate in rust/ to rust.a. With "flags", prints what else the linker needs.
#
# In a checkout, workspace/ holds links to the other crates. R CMD build copies what they point to, so in a source package
# it holds the crates themselves. That of a release also has everyone else's, in vendor.tar.xz.
#
# PFGRAPH_LIBRARY is the path of a libpfgraph_r.a that is built already. PFGRAPH_TARGET is the system to build for.
set -eu

if [ "${1-}" = flags ]; then
    case $(uname) in
        Darwin) echo "-Wl,-dead_strip -framework CoreFoundation -framework IOKit" ;;
        # R may have loaded a libzstd of its own, whose symbols must not take the place of ours.
        *) echo "-Wl,--gc-sections -Wl,--exclude-libs,ALL -lpthread -ldl -lm" ;;
    esac
    exit
fi

if [ -n "${PFGRAPH_LIBRARY-}" ]; then
    ln -sf "$PFGRAPH_LIBRARY" rust.a
    exit
fi

fail() {
    echo "$1" >&2
    exit 1
}

PATH=$PATH:$HOME/.cargo/bin
command -v cargo >/dev/null && command -v rustc >/dev/null ||
    fail "pfgraph needs Rust 1.95 or later, and cargo or rustc is not on the PATH. See https://rustup.rs, or install the binary package."
echo "Using $(cargo --version) and $(rustc --version)"

if [ -L workspace/root.toml ]; then
    set -- --manifest-path rust/Cargo.toml
else
    [ -d workspace/crates/pfgraph ] ||
        fail "This checkout has no symbolic links. Install the source package of a release, or clone with git -c core.symlinks=true."
    # R's check must find nothing of the build but the library.
    trap 'rm -rf workspace/rust workspace/Cargo.toml workspace/target workspace/vendor workspace/cargo-home workspace/gcc' EXIT
    sh ../tools/workspace.sh
    set -- --manifest-path workspace/rust/Cargo.toml
    # CRAN allows two jobs.
    export CARGO_BUILD_JOBS="${CARGO_BUILD_JOBS:-2}"
fi

if [ -f workspace/vendor.tar.xz ]; then
    # R unpacks xz by itself, where the system's tar may not.
    "$R_HOME/bin/Rscript" --vanilla -e "untar('workspace/vendor.tar.xz', exdir = 'workspace', tar = 'internal')"
    # Nothing is fetched, and nothing is written to the user's home.
    export CARGO_HOME="$PWD/workspace/cargo-home"
    mkdir -p "$CARGO_HOME"
    printf '[source.crates-io]\nreplace-with = "vendored"\n[source.vendored]\ndirectory = "vendor"\n' >"$CARGO_HOME/config.toml"
    set -- "$@" --frozen
fi

case ${PFGRAPH_TARGET-} in *windows-gnu)
    # Rust links its build scripts with libgcc_eh, whose contents Rtools has in libgcc.
    mkdir -p workspace/gcc
    printf '!<arch>\n' >workspace/gcc/libgcc_eh.a
    export LIBRARY_PATH="${LIBRARY_PATH:+$LIBRARY_PATH:}$PWD/workspace/gcc"
    # R links with the compiler's own libraries of Windows.
    export WINAPI_NO_BUNDLED_LIBRARIES=1
    ;;
esac

cargo build --release ${PFGRAPH_TARGET:+--target "$PFGRAPH_TARGET"} "$@"
target=$(cargo metadata --no-deps --format-version 1 "$@" | sed -e 's/.*"target_directory":"\([^"]*\)".*/\1/' -e 's|\\\\|/|g')
rm -f rust.a
cp "$target/${PFGRAPH_TARGET-}/release/libpfgraph_r.a" rust.a
