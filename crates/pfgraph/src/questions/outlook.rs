//! What tables of each size can be expected to find.

use pfgraph_report::{Chart, Series};
use pfgraph_text::Message;

use crate::findings::{phrases::counted, sheet::Sheet};

/// The classes of size meet at these partial correlations.
const BOUNDS: [f64; 4] = [0.05, 0.1, 0.2, 0.3];

/// The edges above this also have a class between them.
const NOTABLE: f64 = 0.1;

/// This is what tables of one size find among the edges of one class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Yield {
    /// The tables have so many rows.
    pub samples: usize,
    /// The class has the partial correlations whose size is above the first of these, and up to the second.
    pub sizes: (f64, f64),
    /// This is the mean number of true edges in it.
    pub edges: f64,
    /// This is the mean share of them that is selected, and its standard error. It is NaN if there are none.
    pub found: (f64, f64),
    /// This is the mean number of selected edges whose estimates are in it.
    pub selected: f64,
    /// This is the mean share of those that is false, and its standard error.
    pub false_share: (f64, f64),
}

/// A [plan](crate::Planning) gives this.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outlook {
    /// For each size of table these are all the edges, then those above 0.1, and then each class from the weakest up.
    pub yields: Vec<Yield>,
    /// So many tables of each size were fitted.
    pub replications: usize,
    /// Their edges were selected at this false discovery rate. A baseline has none.
    pub fdr: Option<f64>,
    /// Their graphs were drawn from a pilot's fit, and not given.
    pub is_from_pilot: bool,
    /// The user must not miss these.
    pub warnings: Vec<Message>,
}

/// This is how one simulated table went.
pub(super) struct Trial {
    /// Each true edge has its size, and says whether it was selected.
    pub edges: Vec<(f64, bool)>,
    /// Each selected edge has the size of its estimate, and says whether it is false.
    pub selected: Vec<(f64, bool)>,
}

fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count * (count - 1.0))).sqrt())
}

/// Gives the yields of the `trials` with so many rows.
pub(super) fn yields(samples: usize, trials: &[Trial], epsilon: f64) -> Vec<Yield> {
    let ends = Vec::from_iter(
        [0.0].into_iter().chain(BOUNDS.into_iter().filter(|&bound| bound > epsilon)).chain([1.0]),
    );
    let classes = [(0.0, 1.0), (NOTABLE, 1.0)].into_iter().chain(ends.windows(2).map(|two| (two[0], two[1])));
    let of_class = |sizes: (f64, f64)| {
        let tally = |edges: &[(f64, bool)]| {
            let inside =
                || edges.iter().filter(|edge| (sizes.0 < edge.0 || sizes.0 == 0.0) && edge.0 <= sizes.1);
            (inside().count() as f64, inside().filter(|edge| edge.1).count() as f64)
        };
        let truths = Vec::from_iter(trials.iter().map(|trial| tally(&trial.edges)));
        let selections = Vec::from_iter(trials.iter().map(|trial| tally(&trial.selected)));
        let count =
            |tallies: &[(f64, f64)]| tallies.iter().map(|own| own.0).sum::<f64>() / tallies.len() as f64;
        Yield {
            samples,
            sizes,
            edges: count(&truths),
            found: mean_and_error(&Vec::from_iter(
                truths.iter().filter(|own| own.0 > 0.0).map(|own| own.1 / own.0),
            )),
            selected: count(&selections),
            false_share: mean_and_error(&Vec::from_iter(selections.iter().map(|own| own.1 / own.0.max(1.0)))),
        }
    };
    classes.map(of_class).collect()
}

impl Yield {
    /// Gives its class in words, such as "all" or "0.1 to 0.2".
    pub fn class(&self) -> String {
        match self.sizes {
            (0.0, 1.0) => "all".into(),
            (0.0, most) => format!("up to {most}"),
            (least, 1.0) => format!("above {least}"),
            (least, most) => format!("{least} to {most}"),
        }
    }
}

impl Outlook {
    /// This is how its table starts.
    #[cfg(feature = "cli")]
    pub(crate) const START: &str = "samples,size,edges,found_share";

    fn by_samples(&self) -> impl Iterator<Item = &[Yield]> + Clone {
        self.yields.chunk_by(|a, b| a.samples == b.samples)
    }

    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) fn sheet(&self) -> Sheet<'_> {
        let yields = &self.yields;
        Sheet::new(yields.len())
            .counts("samples", |row| yields[row].samples)
            .written("size", |row| yields[row].class())
            .numbers("edges", |row| yields[row].edges)
            .numbers("found_share", |row| yields[row].found.0)
            .numbers("found_error", |row| yields[row].found.1)
            .numbers("selected", |row| yields[row].selected)
            .numbers("false_share", |row| yields[row].false_share.0)
            .numbers("false_error", |row| yields[row].false_share.1)
    }

    /// Gives the shares as lines of text: a sentence, and a table with a column for each size of table.
    pub fn summary(&self) -> Vec<String> {
        let line = |start: String, cell: &dyn Fn(&[Yield]) -> String| {
            self.by_samples().fold(format!("{start:<34}"), |line, own| line + &format!("{:>11}", cell(own)))
        };
        let percent = |share: f64| if share.is_nan() { "-".into() } else { format!("{:.0}%", 100.0 * share) };
        let class = |(at, first): (usize, &Yield)| {
            let start =
                format!("Found, {} ({})", first.class(), counted(first.edges.round() as usize, "edge"));
            line(start, &|own| percent(own.get(at).map_or(f64::NAN, |own| own.found.0)))
        };
        let rate = self.fdr.map_or(String::new(), |fdr| format!(", at a false discovery rate of {fdr}"));
        let mut lines = vec![
            format!(
                "The edges by the size of their partial correlation, in {} of each size{rate}:",
                counted(self.replications, "simulated table")
            ),
            line(String::new(), &|own| format!("{} rows", own[0].samples)),
        ];
        lines.extend(self.by_samples().take(1).flatten().enumerate().map(class));
        lines.push(line("False among the selected".into(), &|own| percent(own[0].false_share.0)));
        let caveat = "A pilot shows few of the weakest edges, so the share of all edges that is found tends to be too high.";
        lines.extend(self.is_from_pilot.then(|| caveat.into()));
        lines
    }

    /// Gives two charts as SVG: the share that is found in each class, and the share that is false.
    pub fn figure(&self) -> String {
        let series = |at: usize, first: &Yield, share: fn(&Yield) -> f64| {
            let own = self.by_samples().filter_map(|own| own.get(at));
            Series::new(&first.class(), own.map(|own| (own.samples as f64, share(own))).collect())
        };
        let classes = || self.by_samples().take(1).flatten().enumerate();
        let found =
            classes().filter(|own| own.1.edges > 0.0).map(|(at, first)| series(at, first, |own| own.found.0));
        let false_ones = classes().take(1).map(|(at, first)| series(at, first, |own| own.false_share.0));
        let found = Chart::new("True edges that are found, by size", "rows", "share", found.collect());
        let mut false_ones =
            Chart::new("Selected edges that are false", "rows", "share", false_ones.collect());
        false_ones.rules.1 = self.fdr;
        Chart::panels(&[found, false_ones], 2).to_svg()
    }
}
