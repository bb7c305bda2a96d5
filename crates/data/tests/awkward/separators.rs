//! Empty cells do not mislead the guess of the separator, and the user can give it.

use crate::sheet::*;

fn separated(text: &str, separator: &str) -> Outcome {
    load_with(text, |options, _| options.separator = Some(separator.parse().unwrap()))
}

#[test]
fn empty_cells_move_no_name() {
    let clean = Sheet::measures();
    for separator in ["\t", ",", ";", "|"] {
        for at in [0, 3, 6] {
            let empty = clean.clone().with_column(at, "notes", |_, _| String::new());
            load(empty.joined(separator)).is(&clean.load()).sets_aside("notes", "fewer than 3");
            let of_pandas = empty.with_column(0, "", |i, _| i.to_string());
            load(of_pandas.joined(separator)).is(&clean.load());
        }
        let gappy = clean.clone().map(|i, j, cell| if i % 6 == j { "" } else { cell }.into());
        load(gappy.joined(separator)).is(&gappy.load());
    }
}

#[test]
fn a_separator_can_be_given() {
    let clean = Sheet::measures();
    separated(&clean.joined(":"), ":").is(&clean.load());
    separated(&clean.joined("\t"), "\\t").is(&clean.load());
    separated(&clean.joined("   "), "whitespace").is(&clean.load());
    separated(&clean.csv(), "tab").fails("`separator`");
    load_with(file("rows.npy"), |options, _| options.separator = "tab".parse().ok())
        .fails("leave out `separator`");
    assert!("5".parse::<pfgraph_data::Separator>().unwrap_err().to_string().contains("is no separator"));
}
