//! Parts that were counted apart, as bacteria and fungi are, and so have depths of their own.

use pfgraph_text::Message;

use super::sample::{FEWEST_PARTS, Sampled, abundant};
use crate::{order, prepare::transform::moments, quoted, remarks::with_names};

/// More series of names than this are genera or the like, and no runs of a machine.
const MOST_SERIES: usize = 6;

/// The mean logarithms of two sets of parts differ by this many times the variance that the parts alone give, if their
/// names say that they are apart, and by this many if only their places in the table do.
const NAMED: f64 = 2.0;
const UNNAMED: f64 = 4.0;

/// Without names, that ratio must be this many times what the halves of one side show.
const BEYOND_HALVES: f64 = 2.5;

/// Without names, the difference must also have this share of one part's variance. Among very many parts, any common cause
/// would pass otherwise.
const SIZEABLE: f64 = 0.25;

/// Without names, only the parts with at most this share of zeros speak.
const FEW_ZEROS: f64 = 0.2;

/// This compares the depths of two sets of parts.
struct Contrast {
    /// This is the variance of the difference of their mean logarithms.
    between: f64,
    /// This is what it would be if they had one depth.
    expected: f64,
    /// This is the variance of a part about the mean of its set.
    within: f64,
}

impl Contrast {
    fn new(sets: [&[Vec<f64>]; 2]) -> Self {
        let mut differences = Vec::new();
        let [mut squares, mut freedom, mut noise] = [0.0; 3];
        for row in 0..sets[0][0].len() {
            let cells =
                sets.map(|set| Vec::from_iter(set.iter().map(|part| part[row]).filter(|x| !x.is_nan())));
            if cells.iter().any(Vec::is_empty) {
                continue;
            }
            let summaries = cells.map(|own| (moments(&own), own.len() as f64));
            differences.push(summaries[0].0.0 - summaries[1].0.0);
            for ((_, deviation), count) in summaries {
                squares += deviation * deviation * (count - 1.0);
                freedom += count - 1.0;
                noise += 1.0 / count;
            }
        }
        let within = squares / freedom;
        Self {
            between: moments(&differences).1.powi(2),
            expected: within * noise / differences.len() as f64,
            within,
        }
    }

    fn ratio(&self) -> f64 {
        self.between / self.expected
    }
}

fn logarithms(parts: &[&Sampled]) -> Vec<Vec<f64>> {
    parts.iter().map(|part| part.logarithms()).collect()
}

/// Splits the parts by the series of their names, where the depths bear that out. Otherwise it warns of any place at which
/// the depth changes.
pub(super) fn blocks<'a>(parts: Vec<&'a Sampled>, warnings: &mut Vec<Message>) -> Vec<Vec<&'a Sampled>> {
    let mut blocks: Vec<Vec<&Sampled>> = Vec::new();
    for series in series(&parts).unwrap_or_else(|| vec![parts]) {
        let own = logarithms(&abundant(&series));
        let is_apart =
            |block: &[&Sampled]| Contrast::new([&logarithms(&abundant(block)), &own]).ratio() > NAMED;
        match blocks.iter_mut().find(|block| !is_apart(block)) {
            Some(block) => block.extend(series),
            None => blocks.push(series),
        }
    }
    if let [only] = &mut blocks[..] {
        order::sort_by_key(only, |part| part.position);
        warnings.extend(unnamed_split(only));
    }
    blocks
}

/// Gives the parts by the series of their names, if there are a few and each could be a block.
fn series<'a>(parts: &[&'a Sampled]) -> Option<Vec<Vec<&'a Sampled>>> {
    let mut all: Vec<Vec<&Sampled>> = Vec::new();
    for &part in parts {
        match all.iter().position(|series| series[0].family() == part.family()) {
            Some(at) => all[at].push(part),
            None if all.len() < MOST_SERIES => all.push(vec![part]),
            None => return None,
        }
    }
    all.iter().all(|series| series.len() >= FEWEST_PARTS).then_some(all)
}

fn unnamed_split(parts: &[&Sampled]) -> Option<Message> {
    let mut speaking = abundant(parts);
    speaking.retain(|part| part.zeros <= FEW_ZEROS);
    let logarithms = logarithms(&speaking);
    let cuts = FEWEST_PARTS..=speaking.len().checked_sub(FEWEST_PARTS)?;
    let contrasts = cuts.map(|cut| (cut, Contrast::new([&logarithms[..cut], &logarithms[cut..]])));
    let (cut, best) =
        contrasts.filter(|own| own.1.ratio() > UNNAMED).max_by(|a, b| a.1.ratio().total_cmp(&b.1.ratio()))?;
    // Parts that go with their neighbours make any cut look like a change of depth.
    let halved = |side: &[Vec<f64>]| Contrast::new(side.split_at(side.len() / 2).into()).ratio();
    if best.ratio() < BEYOND_HALVES * halved(&logarithms[..cut]).min(halved(&logarithms[cut..])) {
        return None;
    }
    let second = parts.iter().position(|part| part.position == speaking[cut].position)?;
    let [first, before, after, last] = [0, second - 1, second, parts.len() - 1].map(|at| &parts[at].name);
    let cause = format!(
        "The parts up to about {} rise and fall together, apart from those after it, as two blocks with a total each do. Taken \
         as one block, they get false edges.",
        quoted(before)
    );
    let remedy = [with_names("parts", &format!("{first}:{before},{after}:{last}"))];
    (best.between - best.expected > SIZEABLE * best.within)
        .then(|| Message::new("parts", cause).advise("If they were counted apart, use {}.", remedy))
}
