//! The R package is in step with the workspace, which it cannot inherit from.

use std::{fs, path::Path};

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

#[test]
fn its_source_package_has_every_crate() {
    let manifest = fs::read_to_string(root().join("Cargo.toml")).unwrap();
    let crates: Vec<&str> =
        manifest.split("path = \"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert!(crates.contains(&"crates/pfgraph"));
    for folder in crates {
        let link = root().join("crates/r/src/workspace").join(folder);
        assert!(link.symlink_metadata().is_ok(), "{} should link to {folder}", link.display());
    }
}

#[test]
fn it_has_the_version_of_the_crates() {
    let description = fs::read_to_string(root().join("crates/r/DESCRIPTION")).unwrap();
    assert!(description.lines().any(|line| line == concat!("Version: ", env!("CARGO_PKG_VERSION"))));
}
