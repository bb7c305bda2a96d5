//! Input that would not fit is refused before it is allocated, and a long read can be followed and stopped.

use std::{
    io::{Read, Write},
    sync::Mutex,
};

use pfgraph_data::{
    Error, ReadOptions, Recipe, Table,
    formats::{Follower, Source, Watch},
    staged::Draft,
};

#[global_allocator]
static MEMORY: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const LIMIT: usize = 40_000_000;

/// Packs a `head`, and then a `line` so many thousand times.
fn packed(head: &str, line: &str, thousands: usize) -> Vec<u8> {
    let gzip = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    [gzip(head), gzip(&line.repeat(1000)).repeat(thousands)].concat()
}

fn npy_header(rows: usize, columns: usize) -> Vec<u8> {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    [&b"\x93NUMPY\x01\x00\x76\x00"[..], format!("{header:117}\n").as_bytes()].concat()
}

fn prepare(mut input: impl Read, recipe: &Recipe, follower: &dyn Follower) -> Result<Draft, Error> {
    let mut watch = Watch::default();
    watch.memory = LIMIT as u64;
    watch.follower = follower;
    Draft::of_table(
        Table::read_watched(Source::Stream(&mut input), &ReadOptions::default(), &watch)?,
        recipe,
        &watch,
    )
}

#[track_caller]
fn within_the_limit(input: impl Read, recipe: &Recipe) -> Result<Draft, Error> {
    let before = MEMORY.current_usage();
    MEMORY.reset_peak_usage();
    let outcome = prepare(input, recipe, &());
    let taken = MEMORY.peak_usage() - before;
    assert!(taken < LIMIT, "it took {taken} bytes");
    outcome
}

#[track_caller]
fn assert_refused(input: impl Read, advice: &str) {
    let message = within_the_limit(input, &Recipe::default()).map(drop).unwrap_err().message();
    assert_eq!(message.kind, "memory", "{message}");
    assert!(
        message.to_string().contains("40 MB is available") && message.to_string().contains(advice),
        "{message}"
    );
}

/// It stops the work once it has heard of this step.
struct Impatient(&'static str, Mutex<bool>);

impl Follower for Impatient {
    fn working(&self, step: &str, _: Option<f64>) {
        *self.1.lock().unwrap() |= step.starts_with(self.0);
    }

    fn cancelled(&self) -> bool {
        *self.1.lock().unwrap()
    }
}

/// One test, because memory is counted for the whole process.
#[test]
fn reading_keeps_to_its_limit_and_can_be_stopped() {
    for thousands in [30_000, 3000, 400] {
        assert_refused(&packed("a,b,c\n", "1,2,4\n", thousands)[..], "`max_memory`");
    }
    assert_refused(npy_header(500, 100_000).chain(std::io::repeat(0)), "500 rows and 100000 columns");
    let banner = "%%MatrixMarket matrix coordinate integer general\n";
    assert_refused(format!("{banner}9000 9000 50000000\n").as_bytes(), "50000000 entries");

    // Written out, this would take 160 MB.
    let entries: String =
        (0..40_000).map(|at| format!("{} {} {}\n", 1 + at / 8, 1 + at * 7 % 4000, 1 + at % 11)).collect();
    let sparse = format!("{banner}5000 4000 40000\n{entries}");
    assert_refused(sparse.as_bytes(), "`top_variance`");
    let mut recipe = Recipe::default();
    recipe.top_variance = "20".parse().ok();
    assert_eq!(within_the_limit(sparse.as_bytes(), &recipe).unwrap().variables(), 20);

    for step in [
        "Reading the input",
        "Choosing",
        "Checking",
        "Looking for totals",
        "Looking for derived",
        "Looking for collinear",
    ] {
        let outcome = prepare(sparse.as_bytes(), &recipe, &Impatient(step, false.into()));
        assert!(matches!(outcome, Err(Error::Cancelled)), "{step}");
    }
}
