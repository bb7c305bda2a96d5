//! Writes the manual's table of which options combine, by asking the plan about each pair of them.

use anyhow::{Context, Error, Result};
use pfgraph::{
    Analysis, Shard, Structure, Task,
    data::{Grouping, Timing},
    settings::{Given, offered},
};

use super::text::replace;

/// A choice is a flag that the table lists.
struct Choice {
    label: &'static str,
    /// These settings make it, each as a name and perhaps a word.
    settings: &'static [&'static str],
    /// It needs these too, unless the other choice gives them.
    needs: &'static [&'static str],
}

const fn choice(label: &'static str, settings: &'static [&'static str]) -> Choice {
    Choice { label, settings, needs: &[] }
}

const COMPARE: &str = "compare";
const TEMPORAL: &str = "temporal";
const SHARD: &str = "--shard";

const CHOICES: [Choice; 30] = [
    choice(COMPARE, &[]),
    choice(TEMPORAL, &[]),
    choice("--method glasso", &["method glasso"]),
    choice("--kernel pseudo", &["kernel pseudo"]),
    Choice { needs: &["prior dl"], ..choice("--kernel latent", &["kernel latent"]) },
    choice("--preset paper", &["preset paper"]),
    choice("--correlations", &["correlations", "samples 100"]),
    choice("--compositional", &["compositional"]),
    choice("--ordinal all", &["ordinal all"]),
    choice("--links on", &["links on"]),
    choice("--links off", &["links off"]),
    choice("--known", &["known pairs.csv"]),
    choice("--edge-prior", &["edge_prior 0.1"]),
    Choice { needs: &["prior dl"], ..choice("--spike on", &["spike on"]) },
    choice("--hidden", &["hidden 2"]),
    choice("--prior horseshoe", &["prior horseshoe"]),
    Choice { needs: &["prior dl"], ..choice("--diagonal dp", &["diagonal dp"]) },
    choice("--transform log1p", &["transform log1p"]),
    choice("--transform depth", &["transform depth"]),
    choice("--transform detrend", &["transform detrend"]),
    choice("--transform prewhiten", &["transform prewhiten"]),
    choice("--transform rank-normal", &["transform rank-normal"]),
    choice("--top-variance", &["top_variance 10"]),
    choice("--center-by", &["center_by batch"]),
    choice("--unit", &["unit person"]),
    choice("--weights", &["weights w"]),
    choice("--sampling-units", &["sampling_units area"]),
    choice("--rows independent", &["rows independent"]),
    choice("--adjust-for", &["adjust_for age"]),
    Choice { needs: &["iterations 100"], ..choice(SHARD, &[]) },
];

fn given(setting: &str) -> Result<Given> {
    let (name, word) = setting.split_once(' ').unwrap_or((setting, ""));
    let entry =
        offered().find(|entry| entry.name == name).with_context(|| format!("{name} is no setting"))?;
    Given::new(entry, vec![word.into()]).map_err(Error::msg)
}

/// Says whether the plan takes both choices together.
fn combine(pair: [&Choice; 2]) -> Result<bool> {
    // A later setting replaces an earlier one of the same name.
    let needs = pair.iter().flat_map(|own| own.needs);
    let settings = needs.chain(pair.iter().flat_map(|own| own.settings)).map(|setting| given(setting));
    let analysis = Given::apply(settings.collect::<Result<_>>()?, Analysis::default());
    let has = |label| pair.iter().any(|own| own.label == label);
    let shard = has(SHARD).then(|| Shard::new(1, 2)).transpose()?;
    let structure = match (has(COMPARE), has(TEMPORAL)) {
        (true, true) => return Ok(false),
        (true, false) => Structure::groups(Grouping::by("group")),
        (false, true) => Structure::Diary(Timing::default()),
        (false, false) => Structure::Table,
    };
    Ok(Task { analysis: &analysis, structure: &structure, shard }.check().is_ok())
}

pub fn page(text: &str) -> Result<String> {
    let mut table = String::from("\n| This | Is refused with |\n|---|---|\n");
    for (at, first) in CHOICES.iter().enumerate() {
        anyhow::ensure!(combine([first, first])?, "{} is refused alone", first.label);
        let mut refused = Vec::new();
        for second in &CHOICES[at + 1..] {
            if !combine([first, second])? {
                refused.push(format!("`{}`", second.label));
            }
        }
        if !refused.is_empty() {
            table += &format!("| `{}` | {} |\n", first.label, refused.join(", "));
        }
    }
    replace(text, "writes this table. -->\n", "\n## ", &table)
}
