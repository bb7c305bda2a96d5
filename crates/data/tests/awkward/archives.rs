//! Compression and archives.

use std::io::{Cursor, Write};

use flate2::{Compression, GzBuilder};
use pfgraph_data::Rule;
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::sheet::*;

pub fn gzip(builder: GzBuilder, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_zip_file_with_one_table() {
    let (text, clean) = (Sheet::measures().csv().into_bytes(), Sheet::measures().load());
    load(zip(&[("README.txt", b"hi"), ("d/t.csv", &text), ("__MACOSX/d/._t.csv", b"\0")]))
        .is(&clean)
        .notes("d/t.csv");
    load(zip(&[("t.csv.gz", &gzip(GzBuilder::new(), &text))])).is(&clean);
    load(zip(&[("a.csv", &text), ("b.csv", &text)])).fails("several files, \"a.csv\", \"b.csv\"");
    load_with(zip(&[("t.csv", &[b'1'; 9000])]), |options, _| options.limit = 5000)
        .fails("larger than the limit");
    load((0..5).fold(text, |inner, _| zip(&[("t", &inner)]))).fails("packed more than");
}

#[test]
fn gzip_may_be_padded_but_not_followed_by_anything_else() {
    let packed = gzip(GzBuilder::new(), Sheet::measures().csv().as_bytes());
    load([&packed[..], &[0; 300]].concat()).is(&Sheet::measures().load()).notes("zero bytes");
    load([&packed[..], b"1,2,3\n"].concat()).fails("damaged");
}

#[test]
fn bgzip_needs_its_end_marker() {
    let block = |text: &str| gzip(GzBuilder::new().extra(*b"BC\x02\0\0\0"), text.as_bytes());
    let blocks: Vec<u8> = Sheet::measures().csv().split_inclusive('\n').flat_map(block).collect();
    load([blocks.clone(), block("")].concat()).is(&Sheet::measures().load());
    load(&blocks).fails("cut short");
    overruling(Rule::EndMarker, &blocks).is(&Sheet::measures().load());
}

#[test]
fn brackets_are_not_always_json() {
    let ions = Sheet::measures().with_header(|j| format!("[ion{j}]"));
    ions.clone().with_column(6, "unit", |_, _| "[mg/L]".into()).load().is(&ions.load());
    for markup in
        ["[[1,2],[3,4]]", "[\n{\"a\":1,\"b\":2}\n]", "{\"a\":1,\"b\":2}\n{\"a\":3,\"b\":4}\n", "<a>1,2</a>"]
    {
        load(markup).fails("JSON, XML or HTML");
    }
}
