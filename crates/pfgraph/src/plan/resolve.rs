//! The plan, and the start of its record.

use std::{collections::HashSet, ops::Range, time::Instant};

use pfgraph_data::{
    Ordinal, Prepared, SetAside,
    staged::{Abilities, Sign, Symptom},
};
use pfgraph_model::{
    Data, Kernel,
    engine::{DiarySample, Subject, prior_fingerprint},
};
use pfgraph_text::Message;

use super::{
    Input, Request, Structure,
    baseline::Baseline,
    diary, kernel, known,
    memory::{self, Limit},
    nominal,
    offers::{Estimator, Need},
    rows,
    samples::{self, Modelled},
};
use crate::{
    Analysis, Error, FORMAT_VERSION, Kind, Known, Observer, Options, Record, Result, Rows,
    analysis::SelectionRecord,
    findings::{
        comparison::of_groups,
        record::{DataRecord, GroupRecord},
        rows::FittedRows,
    },
    observer::Follow,
    settings::Asked,
};

/// A plan is an analysis that has its table, and has passed every check.
pub(crate) struct Plan {
    pub work: Work,
    /// It has nothing yet of the run.
    pub record: Record,
}

/// The work is a method, and the table in the form that it takes.
pub(crate) enum Work {
    /// This machine is to run these `chains`. There are `rows` for the table or for each group, but none for a diary.
    Sample {
        options: Box<Options>,
        chains: Range<usize>,
        material: Material,
        rows: Vec<FittedRows>,
        limit: Limit,
    },
    Solve {
        baseline: Baseline,
        table: Box<Prepared>,
    },
}

/// The sampler takes this.
pub(crate) enum Material {
    /// There is one for the table, or for each group.
    Samples(Vec<Data>),
    Diary(DiarySample),
}

impl Material {
    pub fn subject(&self) -> Subject<'_> {
        match self {
            Self::Samples(samples) => Subject::Samples(samples.iter().collect()),
            Self::Diary(diary) => Subject::Diary(diary),
        }
    }
}

impl Plan {
    /// Reads the input. `earlier` is the kernel of a run that is being resumed. The observer hears of the table.
    pub fn resolve(
        mut request: Request,
        input: Input,
        earlier: Option<Kernel>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let start = Instant::now();
        let source = input.name().to_string();
        let unusable = |cause| Error::of_table(&source, cause);
        let claims = request.analysis.model.known.take().filter(|_| request.baseline.is_none());
        let claims = claims.map(Known::claims).transpose()?;
        let follower = Follow::new(observer);
        let watch = memory::watch(&request.analysis, &follower);
        let read = input.read(&request.analysis, &watch, observer)?;
        request.analysis.preparation = read.recipe.clone();
        read.understand(&mut request.structure);
        if let Some(shape) = read
            .settled_shape()
            .filter(|_| request.structure.kind() == Kind::Fit && !request.analysis.reading.correlations)
        {
            kernel::admit_early(&request, shape)?;
        }
        let (mut drafts, row_labels) =
            read.drafts(&request.analysis, &request.structure, &watch).map_err(unusable)?;
        let labels: Vec<String> = drafts.iter().filter_map(|draft| draft.label().map(String::from)).collect();
        let choice = kernel::choose(&mut request, &drafts[0], earlier);

        let Request { analysis, structure, shard, baseline } = request;
        let estimator = Estimator::of(&analysis);
        // A preset takes the values as they are, unless it is asked not to.
        let is_asked = analysis.preparation.ordinal == Some(Ordinal::Auto);
        let finds_ordinal = estimator.offers(Need::Ordinal) && (is_asked || analysis.model.preset.is_none());
        let examines_rows = baseline.is_none() && analysis.options().rows == Rows::Auto;
        let takes_nominal = nominal::admit(&analysis, &structure, &mut drafts[0]).map_err(unusable)?;
        let advise = |symptom: Symptom| match symptom.sign {
            Sign::SortedRows if analysis.model.has_causes() => None,
            _ => Some(symptom.message),
        };
        let tables = drafts
            .into_iter()
            .map(|draft| draft.conclude(Abilities { finds_ordinal, examines_rows }, &advise));
        let mut tables = tables.collect::<Result<Vec<_>, _>>().map_err(unusable)?;
        for warning in tables.iter_mut().flat_map(|table| &mut table.messages) {
            let own =
                if takes_nominal { warning.clone() } else { nominal::without_the_option(warning.clone()) };
            *warning = estimator.advise(own);
        }
        tables[0].remarks.extend(choice);
        let held = Vec::from_iter(tables.iter_mut().map(|table| {
            (baseline.is_none() && !structure.is_diary()).then(|| rows::hold_back(table)).flatten()
        }));

        let (lists, unknown) =
            claims.map(|claims| claims.among(&tables[0].names)).transpose()?.unwrap_or_default();
        let known = lists.pairs()?;
        nominal::require_plain(&known, &tables[0])?;
        for table in &mut tables {
            table.remarks.extend(known::note(&known));
            table.messages.extend(unknown.clone());
        }

        let is_own = baseline.is_none() && analysis.model.has_own_prior();
        let fingerprint =
            is_own.then(|| prior_fingerprint(&analysis.options().settings, tables[0].names.len()));
        let mut record = first_record(&analysis, &tables, &labels, source);
        record.known = lists;
        let asked = |by: Option<&str>| Asked::new(&analysis, by, &labels, fingerprint);
        record.settings = match &structure {
            Structure::Table => asked(None),
            Structure::Groups(grouping, _) => asked(Some(&grouping.columns().join(","))),
            Structure::Diary(timing) => asked(None).timed(timing),
        };
        let remarks = tables.iter().map(|table| [table.remarks.clone(), table.messages.clone()]);
        tell(&mut record, remarks, observer);
        record.timings.insert("reading".into(), start.elapsed().as_secs_f64());
        record.annotate(analysis.annotation.as_ref(), observer)?;

        let start = Instant::now();
        let limit = Limit::new(&analysis);
        let work = if let Some(baseline) = baseline {
            baseline.admit(analysis.method.name(), &tables[0], &limit)?;
            Work::Solve { baseline, table: tables.remove(0).into() }
        } else {
            let mut options = Box::new(analysis.options());
            options.settings.known = known;
            options.check()?;
            let chains =
                shard.map_or(0..options.settings.chains, |shard| shard.chains(options.settings.chains));
            let mut running = Options::clone(&options);
            running.settings.chains = chains.len();
            let (material, rows) = if structure.is_diary() {
                (
                    Material::Diary(diary::sample(&tables[0], &running, &limit, &mut record, observer)?),
                    Vec::new(),
                )
            } else {
                let mut samples = samples::of(&tables, held, &analysis, &running, observer)?;
                for sample in &mut samples {
                    sample.warnings.extend(known::contradiction(
                        &sample.data,
                        &options.settings.known,
                        &record.names,
                    ));
                }
                let each = tables.iter().zip(&samples).zip(row_labels.iter().cycle());
                let fitted = |((table, sample), labels): ((_, &Modelled), &Vec<_>)| {
                    sample
                        .worth
                        .as_ref()
                        .map_or_else(FittedRows::default, |worth| rows::fitted(table, worth, labels))
                };
                let rows = each.map(fitted).collect();
                (Material::Samples(enter(&mut record, samples, observer)), rows)
            };
            material.subject().check(&options.settings, &chains)?;
            record.selection = Some(SelectionRecord::of(&options).changed(analysis.reselection)?);
            Work::Sample { options, chains, material, rows, limit }
        };
        record.timings.insert("examining".into(), start.elapsed().as_secs_f64());
        Ok(Self { work, record })
    }
}

/// Describes the `tables`, of which each has a label if they are groups.
fn first_record(analysis: &Analysis, tables: &[Prepared], labels: &[String], source: String) -> Record {
    let rows = |table: &Prepared| table.stand_for.unwrap_or(table.rows());
    let group = |(label, table): (&String, &Prepared)| GroupRecord {
        label: label.clone(),
        rows: rows(table),
        degrees_of_freedom: table.degrees_of_freedom,
        missing: table.missing(),
        latent: None,
        worth: None,
        margins: Some(table.margins.clone()),
        frozen: table.frozen.clone(),
    };
    let total = |count: &dyn Fn(&Prepared) -> usize| tables.iter().map(count).fold(0, usize::saturating_add);
    let combined =
        || crc32fast::hash(&Vec::from_iter(tables.iter().flat_map(|own| checksum(own).to_le_bytes())));
    let data = DataRecord {
        source,
        rows: total(&rows),
        variables: tables[0].names.len(),
        degrees_of_freedom: total(&|table| table.degrees_of_freedom),
        missing: total(&Prepared::missing),
        checksum: if let [table] = tables { checksum(table) } else { combined() },
        set_aside: set_aside(tables),
        ..DataRecord::default()
    };
    Record {
        format_version: FORMAT_VERSION,
        pfgraph_version: env!("CARGO_PKG_VERSION").into(),
        method: analysis.method,
        seed: analysis.seed,
        data,
        margins: labels.is_empty().then(|| tables[0].margins.clone()),
        frozen: tables[0].frozen.clone().filter(|_| labels.is_empty()),
        groups: labels.iter().zip(tables).map(group).collect(),
        groups_fitted: (labels.len() > 2).then_some(labels.len()),
        matrices: analysis.matrices,
        names: tables[0].names.clone(),
        nominal: tables[0].nominal.clone(),
        ..Record::default()
    }
}

/// Gives each column once, though several groups set it aside.
fn set_aside(tables: &[Prepared]) -> Vec<SetAside> {
    let mut seen = HashSet::new();
    tables
        .iter()
        .flat_map(|table| &table.set_aside)
        .filter(|column| seen.insert(&column.name))
        .cloned()
        .collect()
}

/// Passes on the notes and the warnings of each table, and records them.
fn tell(record: &mut Record, remarks: impl Iterator<Item = [Vec<Message>; 2]>, observer: &dyn Observer) {
    let labels = &Vec::from_iter(record.groups.iter().map(|group| group.label.clone()));
    let (notes, warnings): (Vec<_>, Vec<_>) = remarks.map(<(_, _)>::from).unzip();
    let mut notes = of_groups(labels, &notes);
    notes.dedup();
    for note in notes.iter().map(|note| note.spell(observer.spelling())) {
        observer.note(&note);
        record.data.notes.push(note);
    }
    for warning in of_groups(labels, &warnings) {
        observer.warning(&warning);
        record.data.warnings.push(warning.spell(observer.spelling()));
        record.data_warnings.push(warning);
    }
}

/// Records what the sampler takes each table to be, and gives the data alone.
fn enter(record: &mut Record, samples: Vec<Modelled>, observer: &dyn Observer) -> Vec<Data> {
    let remarks = samples.iter().map(|own| [Vec::from_iter(own.note.clone()), own.warnings.clone()]);
    tell(record, remarks, observer);
    let places = record
        .groups
        .iter_mut()
        .map(|group| (&mut group.latent, &mut group.worth))
        .chain([(&mut record.latent, &mut record.worth)]);
    for ((latent, worth), sample) in places.zip(&samples) {
        *latent = Some(sample.latent.clone());
        worth.clone_from(&sample.worth_record);
    }
    samples.into_iter().map(|sample| sample.data).collect()
}

fn checksum(table: &Prepared) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(table.names.join("\0").as_bytes());
    // The residuals tell ordinal values apart well enough, and version 1 summed only those.
    let counts = table.observed.as_ref().filter(|_| table.compositional || table.design.occasions.is_some());
    let columns = table.covariates.iter().chain([&table.values]).chain(counts).chain(&table.design.weights);
    for numbers in columns.flat_map(|column| column.chunks(1024)) {
        hasher.update(numbers.iter().map(|x| x.to_le_bytes()).collect::<Vec<_>>().as_flattened());
    }
    for codes in [&table.design.units, &table.design.sampling_units].into_iter().flatten() {
        hasher.update(codes.iter().map(|code| code.to_le_bytes()).collect::<Vec<_>>().as_flattened());
    }
    table.design.times.iter().flatten().for_each(|time| hasher.update(&time.to_le_bytes()));
    table.nominal.iter().for_each(|own| hasher.update(own.levels.join("\0").as_bytes()));
    table.stand_for.into_iter().for_each(|rows| hasher.update(&(rows as u64).to_le_bytes()));
    hasher.finalize()
}
