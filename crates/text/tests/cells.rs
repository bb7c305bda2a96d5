//! Names stay text, however a file is split.

use pfgraph_text::csv_field;
use proptest::{prelude::*, test_runner::RngSeed};

fn cells(text: &str, delimiter: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    reader.into_deserialize::<Vec<String>>().flat_map(Result::unwrap).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_cell_starts_a_formula_and_only_apostrophes_are_added(names in prop::array::uniform4("[x;,\t\n\r\" =+@-]{1,5}")) {
        let [a, b, c, d] = names.each_ref().map(|name| csv_field(name));
        let file = format!("{a},{b},0.5\n{c},{d},0.5\n");
        for cell in [b',', b';', b'\t'].into_iter().flat_map(|delimiter| cells(&file, delimiter)) {
            prop_assert!(!cell.trim_start().starts_with(['=', '+', '-', '@']), "{cell:?} in {file:?}");
        }
        let read = cells(&file, b',');
        prop_assert_eq!([0, 1, 3, 4].map(|at| read[at].replace('\'', "")), names);
    }
}
