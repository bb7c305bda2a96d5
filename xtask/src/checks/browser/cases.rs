//! The fits, comparisons and diaries whose reports are checked by default.

use std::path::{Path, PathBuf};

use anyhow::Result;
use pfgraph::{
    Analysis, Annotation, Existing, Silent,
    data::{Grouping, Table, Timing},
};
use pfgraph_simstudy::{Dataset, Diary, DiaryDesign, Standard};

use crate::support::copies;

/// A table that is too wide to draw whole: its variables and rows, and the size of its blocks.
const WIDE: (usize, usize, usize) = (6000, 200, 60);

/// This analysis has a pair of each status.
const KNOWN: &str = r#"{"model": {"known": [
    {"from": "</script><b>", "to": "V4", "source": "<i>book"},
    {"from": "V5", "to": "V6", "status": "present"},
    {"from": "V7", "to": "V8", "status": "absent"}
]}}"#;

/// A name, the table's scenario, variables and rows, and the analysis as JSON.
const CASES: [(&str, Standard, usize, usize, &str); 9] = [
    ("small", Standard::Hub, 10, 300, "{}"),
    ("known", Standard::Hub, 10, 100, KNOWN),
    ("nominal", Standard::Hub, 10, 300, r#"{"preparation": {"nominal": ["<b>region"]}}"#),
    ("few-rows", Standard::Cluster, 72, 80, r#"{"model": {"iterations": 60}}"#),
    ("medium", Standard::Random, 600, 300, r#"{"model": {"iterations": 40, "chains": 2}}"#),
    ("large", Standard::Rsm, 1000, 300, r#"{"model": {"iterations": 24, "chains": 2}}"#),
    ("empty", Standard::Empty, 30, 100, "{}"),
    ("baseline", Standard::Ar2, 80, 200, r#"{"method": "mb"}"#),
    ("over-the-limit", Standard::Empty, 260, 600, r#"{"method": "glasso", "penalty": {"lambda": 0.001}}"#),
];

/// A comparison's name and its variables, and the scenario of each group.
const COMPARISONS: [(&str, usize, &[Standard]); 4] = [
    ("groups", 20, &[Standard::Ar2, Standard::Banded]),
    ("equal-groups", 10, &[Standard::Hub; 2]),
    ("five-groups", 12, &[Standard::Ar2, Standard::Banded, Standard::Ar2, Standard::Hub, Standard::Ar2]),
    ("wide-groups", 300, &[Standard::Hub, Standard::Ar2]),
];

fn names(variables: usize) -> impl Iterator<Item = String> {
    let hostile = ["</script><b>", "Größe, <img src=x>", "=1+1"].map(String::from);
    hostile.into_iter().chain((4..=variables).map(|j| format!("V{j}")))
}

/// Saves each in a folder under `out`, and gives the folders.
pub fn simulated(out: &Path) -> Result<Vec<PathBuf>> {
    let annotation = || Annotation::new([("</script><b>", "<i>hub"), ("V4", "leaf"), ("V5", "leaf")]);
    let fit = |(name, scenario, variables, rows, analysis): (&str, Standard, usize, usize, &str)| {
        let values = Dataset::simulate(&scenario, variables, rows, 1)?.values;
        let mut table = Table::from_rows(names(variables), &values)?;
        let mut analysis: Analysis = serde_json::from_str(analysis)?;
        for column in &analysis.preparation.nominal {
            let region = |row: &[f64]| {
                ["<i>east", "west", "=north"][usize::from(row[3] > 0.0) + usize::from(row[3] + row[4] > 0.5)]
            };
            table = table.with_labels(column, &Vec::from_iter(values.chunks(variables).map(region)))?;
        }
        analysis.annotation = (name == "small").then(annotation);
        analysis.run_in(table, out.join(name), Existing::Overwrite, &Silent)?;
        Ok(out.join(name))
    };
    let compare = |(name, variables, scenarios): (&str, usize, &[Standard])| {
        let (mut values, mut labels) = (Vec::new(), Vec::new());
        for (seed, scenario) in (1..).zip(scenarios) {
            let rows = if seed == 1 { 400 } else { 300 };
            values.extend(Dataset::simulate(scenario, variables, rows, seed)?.values);
            labels.extend(vec![format!("<b>site </script> {seed}"); rows]);
        }
        let table = Table::from_rows(names(variables), &values)?.with_labels("<i>group", &labels)?;
        let mut analysis: Analysis = serde_json::from_str(r#"{"model": {"iterations": 100}}"#)?;
        analysis.annotation = (name == "groups").then(annotation);
        analysis.compare_many_in(
            table,
            &Grouping::by("<i>group"),
            out.join(name),
            Existing::Overwrite,
            &Silent,
        )?;
        Ok(out.join(name))
    };
    let follow = |(name, persons): (&str, usize)| {
        let mut design = DiaryDesign::default();
        design.persons = persons;
        let diary = Diary::simulate(&design, 1)?;
        let table = Table::from_rows(names(design.variables), &diary.values)?;
        let keys =
            |at: usize| Vec::from_iter((0..diary.rows()).map(|row| format!("<b>{}", diary.key(row)[at])));
        let mut analysis = Analysis::default();
        analysis.preparation.unit = vec!["person".into()];
        analysis.annotation = Some(annotation());
        let table = table.with_labels("person", &keys(0))?.with_labels("day", &keys(1))?;
        analysis.temporal_in(
            table,
            &Timing::default().within(["day"]),
            out.join(name),
            Existing::Overwrite,
            &Silent,
        )?;
        Ok(out.join(name))
    };
    let (variables, rows, block) = WIDE;
    copies::write(out, (&Standard::Cluster, block), (variables, rows), 1)?;
    Analysis::default().run_in(out.join("data.csv"), out.join("wide"), Existing::Overwrite, &Silent)?;
    CASES
        .into_iter()
        .map(fit)
        .chain(COMPARISONS.into_iter().map(compare))
        .chain([("diary", 100), ("few-persons", 3)].into_iter().map(follow))
        .chain([Ok(out.join("wide"))])
        .collect()
}
