//! What was asked and what was done: the part of `summary.json` that is read back.

use std::{collections::BTreeMap, path::Path, sync::Arc};

use pfgraph_data::{
    Margins, Nominal, Ordinal, SetAside,
    staged::{Frozen, Sign},
};
use pfgraph_model::{Acceptance, Kernel, Links, Outcome, Spike, engine::Inflation};
use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use super::phrases::quoted;
use crate::{
    Analysis, Annotation, Error, Known, Method, Observer, Prior, Result, Rows, Selection,
    analysis::{Categories, KnownLists, SelectionRecord},
    refusal,
    settings::Asked,
};

/// A new field needs a default, so that earlier folders still open.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Record {
    pub format_version: u32,
    pub pfgraph_version: String,
    pub method: Method,
    pub seed: u64,
    /// This is what the user asked for. A run resumes only if this is unchanged.
    pub settings: Asked,
    pub data: DataRecord,
    /// These are the warnings of `data`, as values. Version 1 has only their words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub data_warnings: Vec<Message>,
    /// This says how the sampler's run went.
    pub run: Option<Outcome>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub moves: Vec<Acceptance>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latent: Option<LatentRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worth: Option<WorthRecord>,
    /// These are the variables' margins. Version 1 has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margins: Option<Margins>,
    /// This puts new rows on the fit's scales. It is stored beside the draws. A diary and earlier fits have none.
    #[serde(skip)]
    pub frozen: Option<Arc<Frozen>>,
    /// These are the groups of a comparison. Its `data` are of them all, and it has no `latent`, `worth` or `margins` of its own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<GroupRecord>,
    /// The model had so many groups, if they were more than two. A contrast has only two of them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub groups_fitted: Option<usize>,
    /// Only a diary has this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diary: Option<DiaryRecord>,
    /// This says how a baseline's solver ended.
    pub solver: Option<SolverRecord>,
    /// This is the selection in force. A baseline has none.
    pub selection: Option<SelectionRecord>,
    /// These are the seconds of each stage.
    pub timings: BTreeMap<String, f64>,
    /// This says whether the d × d files are written.
    pub matrices: bool,
    /// This is the checksum of the file with the draws or the estimate.
    pub stored_checksum: u32,
    pub names: Vec<String>,
    /// These are the variables that have categories in no order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub nominal: Vec<Nominal>,
    /// These come from an annotation.
    pub categories: Categories,
    /// These are the known pairs among those variables.
    #[serde(default, skip_serializing_if = "KnownLists::is_empty")]
    pub known: KnownLists,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct DataRecord {
    /// This is the file's name, without its folder.
    pub source: String,
    pub rows: usize,
    pub variables: usize,
    pub degrees_of_freedom: usize,
    pub missing: usize,
    /// This is the checksum of the prepared names, values and covariates.
    pub checksum: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub set_aside: Vec<SetAside>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct GroupRecord {
    pub label: String,
    pub rows: usize,
    pub degrees_of_freedom: usize,
    pub missing: usize,
    pub latent: Option<LatentRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worth: Option<WorthRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margins: Option<Margins>,
    #[serde(skip)]
    pub frozen: Option<Arc<Frozen>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DiaryRecord {
    /// These are the persons' labels, in the order of their lags.
    pub persons: Vec<String>,
    /// So many rows follow another, counting the `skipped` times that were drawn.
    pub pairs: usize,
    pub skipped: usize,
    /// Those rows are worth this many for the contemporaneous graph, and this many for the temporal one.
    pub degrees_of_freedom: usize,
    pub lag_degrees_of_freedom: usize,
    /// The graph between persons has these, if there is one.
    pub between_degrees_of_freedom: Option<usize>,
}

/// This is what the sampler took the table to be. Version 1 took every table for Gaussian rows, and does not say.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LatentRecord {
    /// These are the names of the ordinal variables.
    pub ordinal: Vec<String>,
    pub compositional: bool,
    /// These are the parts of each block, unless all the variables that are not ordinal make one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub blocks: Vec<Vec<String>>,
    /// This is the number of hidden causes, and whether the table was searched for them.
    pub hidden: usize,
    pub searched: bool,
}

/// This says how the sampler counted the rows. Fits before format version 3, and those of a matrix, have none.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct WorthRecord {
    /// The rows were examined for heavy tails and for relations.
    pub examined: bool,
    /// They are worth this many independent ones, which have these degrees of freedom.
    pub rows: f64,
    pub degrees_of_freedom: usize,
    pub inflation: Inflation,
    /// These are the degrees of freedom of the t distribution that gave the weights for heavy tails, if there are any.
    pub tail_freedom: Option<f64>,
    /// Under those weights, each variable has this share of its standard deviation.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tail_shares: Vec<f64>,
    /// This names the column of declared weights.
    pub weights: Option<String>,
    /// These are the numbers of each.
    pub units: Option<usize>,
    pub sampling_units: Option<usize>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct SolverRecord {
    #[serde(deserialize_with = "null_as_largest")]
    pub lambda: f64,
    pub converged: bool,
}

/// Version 1 has `null` for a penalty that overflowed.
fn null_as_largest<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::MAX))
}

/// A role says what one of a result's networks is of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Whole,
    /// The groups are counted from 0.
    Group(usize),
    /// Its edges are the pairs that differ between the groups.
    Differences,
    /// Each of more than two groups has this: the values of its links that some other group lacks. No file shows it.
    OwnLinks,
    /// A diary has this and the next three, but for the graph between persons if they are few.
    Contemporaneous,
    Between,
    /// These two have each variable twice: at one time, and then at the next. Each is selected by itself, or the own lags, which
    /// are nearly always there, would let more false ones in between the variables.
    CrossLags,
    OwnLags,
}

impl Role {
    /// Says whether its draws are of a precision matrix.
    pub fn has_precision(self) -> bool {
        !matches!(self, Self::Differences | Self::OwnLinks | Self::CrossLags | Self::OwnLags)
    }

    /// Gives the number of pairs that it could join among so many `variables`, unless that is all of its own.
    pub fn hypotheses(self, variables: usize) -> Option<usize> {
        match self {
            Self::CrossLags => Some(variables * variables.saturating_sub(1)),
            Self::OwnLags => Some(variables),
            _ => None,
        }
    }
}

/// A folder holds one of these, or a shard of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Fit,
    /// It has so many groups.
    Comparison(usize),
    Diary,
}

impl Kind {
    /// Says whether the type of this kind can hold a result of the `other`.
    pub fn holds(self, other: Self) -> bool {
        match (self, other) {
            (Self::Comparison(most), Self::Comparison(groups)) => groups <= most,
            _ => self == other,
        }
    }
}

/// Above this many variables, a fit by the `pseudo` kernel has a list of pairs in place of the d × d files.
pub(crate) const MOST_IN_MATRICES: usize = 2000;

impl Record {
    pub fn kind(&self) -> Kind {
        match self.diary {
            Some(_) => Kind::Diary,
            None if self.groups.is_empty() => Kind::Fit,
            None => Kind::Comparison(self.groups.len()),
        }
    }

    /// Gives the role of each network, in the order in which they are sampled and stored.
    pub fn roles(&self) -> Vec<Role> {
        match self.kind() {
            Kind::Fit => vec![Role::Whole],
            Kind::Comparison(groups) => {
                let own_links = vec![Role::OwnLinks; if groups > 2 { groups } else { 0 }];
                (0..groups).map(Role::Group).chain([Role::Differences]).chain(own_links).collect()
            }
            Kind::Diary => {
                let between =
                    self.diary.as_ref().and_then(|own| own.between_degrees_of_freedom).map(|_| Role::Between);
                [Role::Contemporaneous]
                    .into_iter()
                    .chain(between)
                    .chain([Role::CrossLags, Role::OwnLags])
                    .collect()
            }
        }
    }

    /// Gives the record of one network.
    pub fn of(&self, role: Role) -> Self {
        match (role, &self.diary) {
            (Role::Group(at), _) => {
                let GroupRecord { label, rows, degrees_of_freedom, missing, latent, worth, margins, frozen } =
                    self.groups[at].clone();
                let part = self.part(&format!("the group {}", quoted(&label)), rows, degrees_of_freedom);
                Self { data: DataRecord { missing, ..part.data }, latent, worth, margins, frozen, ..part }
            }
            (Role::Contemporaneous, Some(diary)) => {
                self.part("the contemporaneous graph", self.data.rows, diary.degrees_of_freedom)
            }
            (Role::Between, Some(DiaryRecord { persons, between_degrees_of_freedom: Some(count), .. })) => {
                self.part("the persons' means", persons.len(), *count)
            }
            (Role::CrossLags | Role::OwnLags, _) => {
                Self { names: [&self.names[..]; 2].concat(), ..self.clone() }
            }
            _ => self.clone(),
        }
    }

    /// Gives the record of a contrast between the groups at two places.
    pub fn of_contrast(&self, places: [usize; 2]) -> Self {
        let groups = places.map(|at| self.groups[at].clone());
        let total =
            |count: fn(&GroupRecord) -> usize| groups.iter().map(count).fold(0, usize::saturating_add);
        let mut data = DataRecord {
            rows: total(|group| group.rows),
            degrees_of_freedom: total(|group| group.degrees_of_freedom),
            missing: total(|group| group.missing),
            checksum: self.data.checksum ^ crc32fast::hash(&places.map(|at| at as u8)),
            ..self.data.clone()
        };
        let [first, second] = groups.each_ref().map(|group| quoted(&group.label));
        data.notes
            .push(format!("Of those groups, this contrast has {first} as its A, and {second} as its B."));
        Self { data, groups: groups.into(), stored_checksum: 0, ..self.clone() }
    }

    /// Gives the record of a part with this `name`. It is as if it were a fit, but is no other fit's and has no stored file.
    fn part(&self, name: &str, rows: usize, degrees_of_freedom: usize) -> Self {
        let source = format!("{name} of {}", self.data.source);
        let checksum = self.data.checksum ^ crc32fast::hash(source.as_bytes());
        let data = DataRecord { source, rows, degrees_of_freedom, checksum, ..self.data.clone() };
        Self { data, groups: Vec::new(), diary: None, margins: None, stored_checksum: 0, ..self.clone() }
    }

    /// Gives the frozen preparation of the table, or that of each group.
    pub fn preparations(&self) -> Vec<&Frozen> {
        self.groups
            .iter()
            .map(|group| &group.frozen)
            .chain([&self.frozen])
            .flatten()
            .map(|own| &**own)
            .collect()
    }

    /// Takes them back, unless they are not of its variables.
    pub fn with_preparations(mut self, preparations: Vec<Frozen>) -> Option<Self> {
        let mut widths = vec![1; self.names.len()];
        for own in &self.nominal {
            *widths.get_mut(own.variable)? = own.levels.len().saturating_sub(1);
        }
        let is_whole = preparations.is_empty() || preparations.len() == self.groups.len().max(1);
        (is_whole && preparations.iter().all(|own| own.fits(&widths))).then_some(())?;
        let places = self.groups.iter_mut().map(|group| &mut group.frozen).chain([&mut self.frozen]);
        places.zip(preparations).for_each(|(place, own)| *place = Some(own.into()));
        Some(self)
    }

    /// Says whether it is of a diary, or of one of a diary's graphs.
    pub fn is_timed(&self) -> bool {
        self.settings.timing.is_some()
    }

    /// Gives the target of the selection in force. A baseline has none.
    pub fn target_fdr(&self) -> Option<f64> {
        self.selection.map(|selection| selection.target_fdr)
    }

    /// Changes the selection in force.
    pub fn select(&mut self, changes: Selection) -> Result<()> {
        let Some(selection) = self.selection else {
            let cause = format!("a {} fit has no posterior to select from", self.method.name());
            let remedy = "fit again with another {}";
            return Err(refusal("no-posterior", cause, remedy, &[Setting::named("lambda")]));
        };
        self.selection = Some(selection.changed(changes)?);
        Ok(())
    }

    /// Gives the variables other categories, if there is an annotation.
    pub fn annotate(&mut self, source: Option<&Annotation>, observer: &dyn Observer) -> Result<()> {
        if let Some(source) = source {
            self.categories = source.of(&self.names, observer)?;
        }
        Ok(())
    }

    /// Gives the degrees of freedom that the rows are worth.
    pub fn count(&self) -> usize {
        self.worth.as_ref().map_or(self.data.degrees_of_freedom, |worth| worth.degrees_of_freedom)
    }

    /// Says whether a pair has a nominal variable, and so no sign.
    pub fn is_unsigned(&self, one: usize, other: usize) -> bool {
        self.nominal.iter().any(|own| own.variable == one || own.variable == other)
    }

    /// Gives the number of hidden causes.
    pub fn hidden(&self) -> usize {
        self.latent.as_ref().map_or(0, |latent| latent.hidden)
    }

    /// Gives the signs that the table showed. Version 1 kept only their words.
    pub fn signs(&self) -> impl Iterator<Item = Sign> {
        self.data_warnings.iter().filter_map(Sign::of)
    }

    /// Gives the columns that name the groups after some `words`, or nothing if each group had a table of its own.
    pub fn by(&self, words: &str) -> String {
        self.settings.by.iter().filter(|by| !by.is_empty()).map(|by| format!("{words}{by}")).collect()
    }

    pub fn fewer_variables(&self) -> Setting {
        self.settings.analysis.fewer_variables()
    }

    pub fn kernel(&self) -> Option<Kernel> {
        self.settings.analysis.model.kernel
    }

    pub fn prior(&self) -> Option<&Prior> {
        self.settings.analysis.model.prior.as_ref()
    }

    pub fn is_pseudo(&self) -> bool {
        self.kernel() == Some(Kernel::Pseudo)
    }

    /// Says whether the draws are only approximately from the posterior.
    pub fn is_approximate(&self) -> bool {
        self.kernel().is_some_and(|kernel| kernel != Kernel::Exact)
    }

    /// Says whether a list of pairs takes the place of the d × d files.
    pub fn lists_pairs(&self) -> bool {
        self.matrices && self.is_pseudo() && self.names.len() > MOST_IN_MATRICES
    }

    pub fn is_gated(&self) -> bool {
        self.settings.analysis.model.spike == Some(Spike::On)
    }

    pub fn has_links(&self) -> bool {
        self.settings.analysis.model.links == Some(Links::On)
    }

    /// Gives the analysis that would make this fit again, with its present selection and categories. An error names
    /// the record's file by its `path`.
    pub fn analysis(&self, path: &Path) -> Result<Analysis> {
        if let Some(cause) = &self.settings.fault {
            return Err(Error::damaged(path, cause));
        }
        self.prior().map(|prior| prior.name().parse::<Prior>()).transpose()?;
        let recorded = Analysis { method: self.method, seed: self.seed, ..self.settings.analysis.clone() };
        let mut analysis = recorded.spelled_out().with_fewest_settings();
        analysis.annotation = (!self.categories.is_empty()).then(|| Annotation::new(&self.categories));
        analysis.matrices = self.matrices;
        if !self.known.is_empty() {
            let known = self.known.named(&self.names).map(Known::new);
            analysis.model.known =
                Some(known.ok_or_else(|| Error::damaged(path, "a known pair is of no variable"))?);
        }
        let Some(now) = self.selection else { return Ok(analysis) };
        let then = SelectionRecord::of(&analysis.options());
        analysis.reselection.fdr = Some(now.target_fdr).filter(|&fdr| fdr != then.target_fdr);
        analysis.reselection.epsilon = now.rule.epsilon().filter(|_| now.rule != then.rule);
        if analysis.model.preset.is_none() {
            if analysis.is_too_slow(self.data.rows, self.data.variables) {
                analysis.model.kernel = self.kernel().filter(|_| !self.is_pseudo());
            }
            // Versions 1 and 2 took all rows for independent.
            if self.of(self.roles()[0]).worth.is_none() && !analysis.reading.correlations && !self.is_timed()
            {
                analysis.model.rows = Some(Rows::Independent);
            }
            // Version 1 took no variable as ordinal.
            if self.latent.is_none() && self.groups.is_empty() && !self.is_approximate() {
                analysis.preparation.ordinal = Some(Ordinal::None);
            }
        }
        Ok(analysis)
    }
}
