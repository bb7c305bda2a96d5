//! Small tables to make awkward, and what becomes of them.

use pfgraph_data::{text::Message, *};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// The bytes of a file in `formats`.
pub fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/formats/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A standard normal number for a row and a column.
pub fn noise(row: usize, column: usize) -> f64 {
    rng((row as u64) << 20 | column as u64).sample(StandardNormal)
}

/// Rows of cells. The first is the header.
#[derive(Clone)]
pub struct Sheet(pub Vec<Vec<String>>);

impl Sheet {
    /// Columns `prefix`1, `prefix`2, … of a Gaussian chain, each value as `write` has it.
    pub fn chain(prefix: &str, rows: usize, columns: usize, write: impl Fn(f64) -> String) -> Self {
        let mut rng = rng(7);
        let mut row = |_| {
            let mut x: f64 = rng.sample(StandardNormal);
            let next = |_| {
                x = 0.5 * x + 0.866 * rng.sample::<f64, _>(StandardNormal);
                write(x)
            };
            (0..columns).map(next).collect()
        };
        Self(
            [(1..=columns).map(|j| format!("{prefix}{j}")).collect()]
                .into_iter()
                .chain((0..rows).map(&mut row))
                .collect(),
        )
    }

    pub fn measures() -> Self {
        Self::chain("m", 40, 6, |x| format!("{:.2}", 3.0 * x))
    }

    /// Answers from 1 to 5.
    pub fn items() -> Self {
        Self::chain("Q", 150, 6, |x| (3.0 + 1.1 * x).round().clamp(1.0, 5.0).to_string())
    }

    pub fn counts() -> Self {
        Self::chain("gene", 30, 8, |x| (500.0 * (0.3 * x).exp()).round().to_string())
    }

    /// `change` gets the row from 0, the column and the cell.
    pub fn map(mut self, change: impl Fn(usize, usize, &str) -> String) -> Self {
        for (i, row) in self.0[1..].iter_mut().enumerate() {
            row.iter_mut().enumerate().for_each(|(j, cell)| *cell = change(i, j, cell));
        }
        self
    }

    /// One cell in eleven becomes `code`.
    pub fn with_gaps(self, code: &str) -> Self {
        self.map(|i, j, cell| if (3 * i + 5 * j) % 11 == 0 { code } else { cell }.into())
    }

    /// `cell` gets the row from 0 and its numbers.
    pub fn with_column(mut self, at: usize, heading: &str, cell: impl Fn(usize, &[f64]) -> String) -> Self {
        self.0[0].insert(at, heading.into());
        for (i, row) in self.0[1..].iter_mut().enumerate() {
            let numbers: Vec<f64> = row.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
            row.insert(at, cell(i, &numbers));
        }
        self
    }

    pub fn with_labels(self) -> Self {
        self.with_column(0, "sample", |i, _| format!("s{i}"))
    }

    /// `cell` gets the column.
    pub fn with_row(mut self, at: usize, cell: impl Fn(usize) -> String) -> Self {
        self.0.insert(at, (0..self.0[0].len()).map(cell).collect());
        self
    }

    pub fn with_header(mut self, name: impl Fn(usize) -> String) -> Self {
        self.0[0] = (0..self.0[0].len()).map(name).collect();
        self
    }

    pub fn transposed(&self) -> Self {
        Self((0..self.0[0].len()).map(|j| self.0.iter().map(|row| row[j].clone()).collect()).collect())
    }

    pub fn joined(&self, separator: &str) -> String {
        let quote = |cell: &String| {
            if cell.contains(separator) || cell.contains('"') {
                format!("\"{}\"", cell.replace('"', "\"\""))
            } else {
                cell.clone()
            }
        };
        self.0.iter().map(|row| row.iter().map(quote).collect::<Vec<_>>().join(separator) + "\n").collect()
    }

    pub fn csv(&self) -> String {
        self.joined(",")
    }

    pub fn body(&self) -> String {
        Self(self.0[1..].to_vec()).csv()
    }

    pub fn load(&self) -> Outcome {
        load(self.csv())
    }
}

pub struct Outcome(pub Result<Prepared, Message>);

pub fn load(bytes: impl AsRef<[u8]>) -> Outcome {
    load_with(bytes, |_, _| ())
}

pub fn load_with(bytes: impl AsRef<[u8]>, change: impl FnOnce(&mut ReadOptions, &mut Recipe)) -> Outcome {
    let (mut options, mut recipe) = Default::default();
    change(&mut options, &mut recipe);
    Outcome(
        Table::read(bytes.as_ref(), &options)
            .and_then(|table| table.prepare(&recipe))
            .map_err(|error| error.message()),
    )
}

pub fn overruling(rule: Rule, bytes: impl AsRef<[u8]>) -> Outcome {
    load_with(bytes, |options, _| options.overrule = vec![rule])
}

pub fn list(names: &str) -> Vec<String> {
    names.split(',').map(String::from).collect()
}

impl Outcome {
    #[track_caller]
    pub fn table(&self) -> &Prepared {
        self.0.as_ref().unwrap()
    }

    #[track_caller]
    pub fn has_values_of(&self, clean: &Outcome) -> &Self {
        let (found, clean) = (self.table(), clean.table());
        let same =
            |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * (1.0 + b.abs()) || (a.is_nan() && b.is_nan());
        let is_same =
            found.values.len() == clean.values.len() && found.values.iter().zip(&clean.values).all(same);
        assert!(
            is_same,
            "{} rows of {:?}: {:#?} {:#?}",
            found.rows(),
            found.names,
            found.notes,
            found.warnings
        );
        self
    }

    #[track_caller]
    pub fn is(&self, clean: &Outcome) -> &Self {
        assert_eq!(self.table().names, clean.table().names, "{:#?}", self.table().notes);
        self.has_values_of(clean)
    }

    #[track_caller]
    pub fn notes(&self, part: &str) -> &Self {
        assert!(self.table().notes.iter().any(|note| note.contains(part)), "{:#?}", self.table().notes);
        self
    }

    #[track_caller]
    pub fn warns(&self, part: &str) -> &Self {
        let Prepared { warnings, notes, .. } = self.table();
        assert!(warnings.iter().any(|warning| warning.contains(part)), "{warnings:#?} {notes:#?}");
        self
    }

    /// Exactly these columns were set aside, with a reason that has these words.
    #[track_caller]
    pub fn sets_aside(&self, names: &str, reason: &str) -> &Self {
        let Prepared { set_aside, warnings, .. } = self.table();
        let found: Vec<&str> = set_aside.iter().map(|column| &*column.name).collect();
        assert_eq!(found.join(","), names, "{warnings:#?}");
        assert!(set_aside.iter().all(|column| column.reason.contains(reason)), "{set_aside:?}");
        self
    }

    #[track_caller]
    pub fn keeps_all(&self) -> &Self {
        self.sets_aside("", "")
    }

    /// Long tails aside.
    #[track_caller]
    pub fn is_quiet(&self) -> &Self {
        let warnings = &self.table().messages;
        assert!(
            warnings.iter().all(|warning| ["heavy-tails", "skewed-counts"].contains(&&*warning.kind)),
            "{warnings:#?}"
        );
        self
    }

    #[track_caller]
    pub fn fails(&self, part: &str) {
        let message = self.0.as_ref().map(|table| (&table.notes, &table.warnings)).unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
}
