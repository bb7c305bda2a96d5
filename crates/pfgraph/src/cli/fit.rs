//! `pfgraph fit`.

use std::{collections::BTreeMap, fs::File, io, path::Path, time::Instant};

use anyhow::{Context, Result, bail, ensure};
use pfgraph_data::Prepared;
use pfgraph_model::{Data, Links, Outcome, Posterior};
use serde_json::{Value, json};

use super::{
    annotate, arguments,
    checkpoint::{self, Checkpoints},
    memory,
    publish::{self, OUTPUTS},
    request::{self, Request},
    staging::Folder,
    tell, warn,
};
use crate::{
    FORMAT_VERSION, Graph, Options, SavedFit,
    folder::{
        CHECKPOINT, SUMMARY, Stored,
        record::{DataRecord, Record, SelectionRecord},
    },
};

pub fn run(arguments: &arguments::Fit) -> Result<()> {
    let path = &arguments.data;
    if path == Path::new("-") {
        return fit(arguments, "standard input", io::stdin()).map(drop);
    }
    let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    fit(arguments, &path.file_name().unwrap_or_default().to_string_lossy(), file).map(drop)
}

/// Fits the table in `input`, which the outputs call `source`.
pub fn fit(arguments: &arguments::Fit, source: &str, input: impl io::Read) -> Result<SavedFit> {
    let (request, out) = (Request::new(&arguments.model)?, &arguments.out);
    refuse_to_overwrite(arguments)?;
    let (prepared, mut record) = read(arguments, &request, source, input)?;
    memory::check_fit(&request, &prepared, arguments.max_memory)?;
    record.categories = annotate::read(&arguments.annotation, &record.names)?.unwrap_or_default();

    let folder = Folder::create(out)?;
    if arguments.resume && out.join(SUMMARY).exists() && !out.join(CHECKPOINT).exists() {
        let finished = SavedFit::open(out)?;
        let (mut then, mut now) = (checkpoint::identity(&finished.record), checkpoint::identity(&record));
        // Version 1 had no links, so there the same command meant the model without them.
        if let (1, Request::Sampler(options)) = (finished.record.format_version, &request) {
            then["links"] = json!(false);
            if options.settings.links == Links::Auto {
                (now["links"], now["diagonal"]) =
                    (json!(false), json!(options.settings.effective_diagonal()));
            }
        }
        checkpoint::require_same(&then, &now)?;
        tell("This fit had finished already.");
        return publish::revised(&folder, finished);
    }
    let mut checkpoints = Checkpoints::open(&folder, &record, arguments.resume)?;
    let stored = match &request {
        Request::Sampler(options) => {
            let (posterior, outcome) = sample(prepared, options, &mut checkpoints)?;
            record.run = Some(outcome);
            record.selection = Some(SelectionRecord { target_fdr: options.fdr, rule: options.rule() });
            let graph = Graph::select(&posterior, options.fdr, options.rule())?;
            Stored::Posterior(posterior, graph)
        }
        Request::Baseline(baseline) => {
            tell(&format!("Fitting {}.", baseline.name()));
            let (point, solver) = baseline.fit(&prepared)?;
            checkpoints.begin()?;
            record.solver = Some(solver);
            Stored::Point(point)
        }
    };
    record.timings.insert("fitting".into(), checkpoints.seconds());
    let fit = publish::new(&folder, SavedFit { record, stored })
        .context("the fit is not saved; put that right, and repeat the command with --resume")?;
    folder.remove(CHECKPOINT)?;
    Ok(fit)
}

fn refuse_to_overwrite(arguments: &arguments::Fit) -> Result<()> {
    let (out, has) = (arguments.out.display(), |name: &&str| arguments.out.join(name).exists());
    let input = arguments.data.canonicalize().ok();
    if let Some(name) =
        OUTPUTS.into_iter().filter(has).find(|name| arguments.out.join(name).canonicalize().ok() == input)
    {
        bail!("the fit would replace its own data, {name}; choose another --out");
    }
    if arguments.overwrite || (arguments.resume && [CHECKPOINT, SUMMARY].iter().any(has)) {
        return Ok(());
    }
    ensure!(
        !has(&CHECKPOINT),
        "{out} holds an unfinished fit. Add --resume to finish it, or --overwrite to start again"
    );
    match OUTPUTS.into_iter().rfind(has) {
        Some(name) => bail!("{name} exists already in {out}. Choose another --out, or add --overwrite"),
        None => Ok(()),
    }
}

fn read(
    arguments: &arguments::Fit,
    request: &Request,
    source: &str,
    input: impl io::Read,
) -> Result<(Prepared, Record)> {
    let (start, options) = (Instant::now(), request::read_options(&arguments.reading));
    let table = pfgraph_data::read(input, &options).context(source.to_string())?;
    let recipe = request::recipe(&arguments.preparation, &table);
    let prepared = pfgraph_data::prepare(table, &recipe).context(source.to_string())?;
    let data = DataRecord {
        source: source.into(),
        rows: prepared.rows(),
        variables: prepared.names.len(),
        degrees_of_freedom: prepared.degrees_of_freedom,
        missing: prepared.missing(),
        checksum: checksum(&prepared),
        notes: prepared.notes.clone(),
        warnings: prepared.warnings.clone(),
    };
    data.notes.iter().for_each(|note| tell(note));
    data.warnings.iter().for_each(|warning| warn(warning));
    let mut settings: Value = request.describe();
    (settings["reading"], settings["preparation"]) = (json!(options), json!(recipe));
    let record = Record {
        format_version: FORMAT_VERSION,
        pfgraph_version: env!("CARGO_PKG_VERSION").into(),
        method: request.method().into(),
        seed: arguments.model.seed.unwrap_or(1),
        settings,
        data,
        run: None,
        solver: None,
        selection: None,
        timings: BTreeMap::from([("reading".into(), start.elapsed().as_secs_f64())]),
        matrices: !arguments.no_matrices,
        stored_checksum: 0,
        names: prepared.names.clone(),
        categories: BTreeMap::new(),
    };
    Ok((prepared, record))
}

fn checksum(prepared: &Prepared) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(prepared.names.join("\0").as_bytes());
    for numbers in prepared.covariates.iter().chain([&prepared.values]).flat_map(|column| column.chunks(1024))
    {
        hasher.update(numbers.iter().map(|x| x.to_le_bytes()).collect::<Vec<_>>().as_flattened());
    }
    hasher.finalize()
}

fn sample(
    prepared: Prepared,
    options: &Options,
    checkpoints: &mut Checkpoints,
) -> Result<(Posterior, Outcome)> {
    let data = Data::with_covariates(&prepared.values, prepared.names.len(), &prepared.covariates)?;
    drop(prepared);
    checkpoints.run(&data, options)
}
