//! A file that is cut or corrupted gives a table or an error, with no panic, hang or huge allocation.
//!
//! `cargo xtask corrupt` runs this for longer, through `PFGRAPH_CASES` and `PFGRAPH_SEED`.

use std::{
    fs,
    io::{Cursor, Read, Write},
    sync::mpsc::{self, RecvTimeoutError},
    time::Duration,
};

use pfgraph_data::{Error, ReadOptions, Recipe, Table};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use zip::{CompressionMethod, ZipArchive, ZipWriter, write::SimpleFileOptions};

#[global_allocator]
static MEMORY: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// For files of a few kilobytes, with the default limit of 2 GiB. xz may ask for a window of 128 MiB
/// besides, which is not counted here.
const MOST_BYTES: usize = 100 << 20;

/// A case takes milliseconds, so one that takes this long does not end.
const HANG: Duration = Duration::from_secs(120);

fn fixture(name: &str) -> Vec<u8> {
    fs::read(format!("{}/tests/formats/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: Vec<(String, Vec<u8>)>) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))
            .unwrap();
        archive.write_all(&bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn unzip(bytes: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let file = |index| {
        let (mut file, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (String::from_utf8_lossy(file.name_raw()).into(), bytes)
    };
    (0..ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(file).collect()
}

fn samples() -> Vec<(String, Vec<u8>)> {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats")).unwrap();
    let mut names: Vec<String> =
        folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name != "README.md");
    names.sort();
    let table = fixture("table.csv");
    let text = String::from_utf8(table.clone()).unwrap();
    let series = format!(
        "!Sample_characteristics_ch1\tage: 3 y\tage: 4 y; sex: F\n!series_matrix_table_begin\n{}!series_matrix_table_end\n",
        text.replace(',', "\t")
    );
    let survey = "Title\n\n,A,,B\nid,x,y,z\n1,Agree,5%,4 - Yes\n2,Neutral,(3)%,1 - No\n3,Agree,.a,2\n4,Disagree,７%,4 - Yes\n\
                  5,Agree,1%,2\nTotal,,9%,9\n\nNext\n1,2\n3,4\n";
    let others = [
        ("gzip", gzip(&table)),
        ("zip", zip(vec![("t.csv".into(), table)])),
        ("utf-16", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("series", series.into()),
        ("survey", survey.into()),
        ("matrix", "Variable,M,1,2,3\n1. a,3.2,—\n2. b,2.1,.5**,—\n3. c,4,.2,-.1,—\nN,,9,9,9\n".into()),
        ("market", "%%MatrixMarket matrix coordinate real general\n%\n5 3 7\n1 1 2\n2 1 .5\n5 1 3\n2 2 1\n4 2 7\n1 3 4\n3 3 1\n".into()),
        ("long", "who,group,a\n1,x,2\n1,y,3\n2,x,5\n2,y,1\n3,x,4\n3,y,9\n4,y,7\n4,x,0\n5,x,2\n".into()),
    ];
    names
        .into_iter()
        .map(|name| (name.clone(), fixture(&name)))
        .chain(others.map(|(name, bytes)| (name.into(), bytes)))
        .collect()
}

/// Cuts the bytes, or changes a few: at random, to a size that is huge, or by moving some.
fn spoil(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let huge: [&[u8]; 8] = [
        b"\xff\xff\xff\x7f",
        b"\x7f\xff\xff\xff",
        b"\xff\xff\xff\xff\xff\xff\xff\xff",
        b"\x00\x00\x00\x04",
        b"\x04\x00\x00\x00",
        b"\xfe\xff\xff\xff\x07",
        b"\x80\x00\x00\x01",
        b"\0\0\0\0",
    ];
    for _ in 0..rng.random_range(1..4) {
        if bytes.is_empty() {
            return;
        }
        let (at, from) = (rng.random_range(0..bytes.len()), rng.random_range(0..bytes.len()));
        let run = |start: usize, length: usize| start..bytes.len().min(start + length);
        let (place, new): (_, Vec<u8>) = match rng.random_range(0..10) {
            0 => (at..bytes.len(), Vec::new()),
            1 | 2 => (run(at, 1), vec![bytes[at] ^ 1 << rng.random_range(0..8)]),
            3 => (run(at, 1), vec![rng.random()]),
            4..7 => Some(huge[rng.random_range(0..huge.len())])
                .map(|size| (run(at, size.len()), size.into()))
                .unwrap(),
            7 => (run(at, rng.random_range(0..20)), bytes[run(from, rng.random_range(0..20))].into()),
            // Sizes that are written as text.
            8 => {
                let digit = (at..bytes.len()).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(at);
                (digit..digit, vec![b'9'; rng.random_range(1..12)])
            }
            _ => (run(at, 8), bytes[run(from, 8)].into()),
        };
        bytes.splice(place, new);
    }
}

/// A checksum would stop most damage to a workbook before its decoder saw it.
fn spoilt(name: &str, bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    if (name.ends_with("xlsx") || name.ends_with("ods")) && rng.random_bool(0.8) {
        let mut files = unzip(&bytes);
        let main = files.iter().position(|file| file.0.ends_with("sheet1.xml") || file.0 == "content.xml");
        let at = main.filter(|_| rng.random_bool(0.7)).unwrap_or(rng.random_range(0..files.len()));
        spoil(&mut files[at].1, rng);
        return zip(files);
    }
    spoil(&mut bytes, rng);
    bytes
}

fn options(name: &str, rng: &mut Rng) -> ReadOptions {
    let mut options = ReadOptions::default();
    match (name, rng.random_range(0..10)) {
        (_, 0) | ("matrix", 3..) => (options.correlations, options.samples) = (true, Some(20)),
        (_, 1) | ("long", 3..) => options.long = "who,group,a".parse().ok(),
        (_, 2) => options.transpose = true,
        _ => {}
    }
    options
}

/// The outcome, unless it took too much memory.
fn read(bytes: &[u8], options: &ReadOptions) -> Result<Result<(), Error>, String> {
    let before = MEMORY.current_usage();
    MEMORY.reset_peak_usage();
    let outcome = Table::read(bytes, options).and_then(|table| table.prepare(&Recipe::default()));
    let taken = MEMORY.peak_usage().saturating_sub(before);
    match outcome {
        _ if taken > MOST_BYTES => Err(format!("took {taken} bytes")),
        Ok(table) if table.values.iter().any(|x| x.is_infinite()) => Err("gave an infinite value".into()),
        Err(error) if error.to_string().contains(char::is_control) => Err(format!("said {error:?}")),
        outcome => Ok(outcome.map(drop)),
    }
}

fn replaced(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = bytes.windows(old.len()).position(|window| window == old).unwrap();
    bytes.splice(at..at + old.len(), new.iter().copied());
    bytes
}

fn huge_claims_are_refused() {
    let overwritten =
        |mut bytes: Vec<u8>, at: usize, new: &[u8]| (bytes[at..at + new.len()].copy_from_slice(new), bytes).1;
    let mut ods = unzip(&fixture("merged.ods"));
    for file in ods.iter_mut().filter(|file| file.0 == "content.xml") {
        file.1 = replaced(
            file.1.clone(),
            b"<table:table-row>",
            b"<table:table-row table:number-rows-repeated=\"999999\">",
        );
    }
    let archive = zip(vec![("t.csv".into(), fixture("table.csv"))]);
    let directory = archive.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    let claims = [
        overwritten(fixture("bytecode.sav"), 80, b"\xff\xff\xff\x7f"),
        replaced(fixture("rows.npy"), b"(8, 3), }        ", b"(999999999, 3), }"),
        replaced(fixture("118.dta"), b"<N>\x08\0\0\0\0", b"<N>\x08\0\0\0\x01"),
        overwritten(archive, directory + 24, b"\0\0\0\xf0"),
        zip(ods),
    ];
    for bytes in claims {
        let message = read(&bytes, &ReadOptions::default()).unwrap().unwrap_err().to_string();
        assert!(message.contains("larger than the limit"), "{message}");
    }
    // The lengths of the texts: blocks of 128 in 4 parts, and a count of 5 that becomes 2³¹.
    let lengths = replaced(
        fixture("delta.parquet"),
        b"\x80\x01\x04\x05\x06\x03\x02\0\0",
        b"\x80\x01\x04\xff\xff\xff\xff\x07\0",
    );
    read(&lengths, &ReadOptions::default()).unwrap().unwrap_err();
    // The lengths of the data, indices, starts, row names, levels, codes and depths each grow by 2²³.
    for header in [6248, 10992, 13360, 16832, 23208, 20424, 25856] {
        let longer = overwritten(fixture("declared.h5ad"), header + 34, b"\x80");
        let message = read(&longer, &ReadOptions::default()).unwrap().unwrap_err().to_string();
        assert!(message.contains("lacks some") || message.contains("not of one size"), "{message}");
    }
    // Many members, so that the size at the end is small.
    let mut options = ReadOptions::default();
    options.limit = 3 * MOST_BYTES as u64;
    let bomb = gzip(&vec![b'1'; 1 << 22]).repeat(100);
    assert!(read(&bomb, &options).unwrap().unwrap_err().to_string().contains("unpacked input is larger"));
}

/// One test, because memory is counted for the whole process.
#[test]
fn every_format_survives() {
    huge_claims_are_refused();
    let setting = |name, usual| std::env::var(name).map_or(usual, |value: String| value.parse().unwrap());
    let (cases, seed): (u64, u64) = (setting("PFGRAPH_CASES", 400), setting("PFGRAPH_SEED", 1));
    let (starting, started) = mpsc::channel();
    let worker = std::thread::spawn(move || {
        let mut faults = Vec::new();
        for (name, bytes) in samples() {
            let (mut tables, mut caught) = (0, 0);
            for case in 0..cases {
                let mut rng = Rng::seed_from_u64(seed << 32 | case);
                let (bytes, options) = (spoilt(&name, &bytes, &mut rng), options(&name, &mut rng));
                starting.send(format!("{name}, case {case}")).unwrap();
                match std::panic::catch_unwind(|| read(&bytes, &options)).unwrap_or(Err("panicked".into())) {
                    Ok(Ok(())) => tables += 1,
                    Ok(Err(error)) => caught += u64::from(error.to_string().contains("parts contradict")),
                    Err(fault) => {
                        let path = format!("{}/{seed}-{case}-{name}", env!("CARGO_TARGET_TMPDIR"));
                        fs::write(&path, bytes).unwrap();
                        faults.push(format!("{path} {fault}"));
                    }
                }
            }
            println!("{name:16} {cases} cases, {tables} tables, {caught} stopped by the guard");
        }
        faults
    });
    let mut last = String::new();
    loop {
        match started.recv_timeout(HANG) {
            Ok(case) => last = case,
            Err(RecvTimeoutError::Timeout) => panic!("{last} does not end"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    assert_eq!(worker.join().unwrap(), [""; 0]);
}
