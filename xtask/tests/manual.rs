//! The manual's Rust code on priors and on single crates is that of programs which the tests run.

use std::{fs, path::Path};

const PROGRAMS: [&str; 2] = ["crates/model/examples/alone.rs", "crates/pfgraph/tests/library/manual.rs"];

/// Each page stands with the heading of its section.
const SECTIONS: [(&str, &str); 3] = [
    ("README.md", "## As a toolkit"),
    ("docs/library.md", "## One crate alone"),
    ("docs/library.md", "## Another prior"),
];

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).unwrap()
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
fn each_paragraph_of_code_is_in_a_program() {
    let programs = without_spaces(&PROGRAMS.map(read).concat());
    for (page, heading) in SECTIONS {
        let text = read(page).replace("\r\n", "\n");
        let section = text.split_once(heading).expect(heading).1.split("\n## ").next().unwrap();
        let blocks =
            Vec::from_iter(section.split("```rust\n").skip(1).filter_map(|rest| rest.split("```").next()));
        assert!(!blocks.is_empty(), "{heading}");
        for paragraph in blocks.iter().flat_map(|block| block.split("\n\n")) {
            assert!(
                programs.contains(&without_spaces(paragraph)),
                "{page} has code that no test runs:\n{paragraph}"
            );
        }
    }
}
