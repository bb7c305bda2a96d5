//! `cargo xtask calibrate`.

use anyhow::{Context, Result, ensure};
use pfgraph_model::{
    Factors, Kernel, KnownPairs, Links, Settings, Spike,
    calibrate::{Design, calibrate},
    priors::{self, DiagonalPrior},
};

use crate::support::methods;

#[derive(clap::Args)]
pub struct Arguments {
    /// Draws from the prior for each row of the table.
    #[arg(long, default_value_t = 10_000)]
    replications: usize,
    /// Seeds the whole table.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Only the rows of the joint model of groups.
    #[arg(long)]
    joint: bool,
    /// Only the rows of the gate, of known pairs and of a fixed probability of an edge.
    #[arg(long, conflicts_with = "joint")]
    priors: bool,
    /// Only the rows with nominal variables.
    #[arg(long, conflicts_with_all = ["joint", "priors", "diaries"])]
    nominal: bool,
    /// Only the rows of the model of a diary, which make a table of their own.
    #[arg(long, conflicts_with_all = ["joint", "priors"])]
    diaries: bool,
}

/// Variables, factors, observations, and the share of cells missing.
type Shape = (usize, usize, usize, f64);

/// What else is unknown of the table: its name, whether it has intervals, counts and hidden causes, and how many offsets.
type Latent = (&'static str, [bool; 3], usize);

/// This is one row of the table.
type Case = (Settings, Shape, Latent);

const GAUSSIAN: Latent = ("", [false; 3], 0);

const LATENT: [Latent; 5] = [
    ("intervals", [true, false, false], 0),
    ("offsets", [false; 3], 1),
    ("counts, offsets", [false, true, false], 1),
    ("2 hidden causes", [false, false, true], 0),
    ("all four", [true; 3], 1),
];

const NOMINAL: Latent = ("2 nominal", [false; 3], 0);

const TWO_BLOCKS: Latent = ("counts, 2 blocks", [false, true, false], 2);

/// Each part of the latent step under the default, and all together under every other exact kernel.
fn latent_cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for latent in LATENT {
        cases.extend([10, 100].map(|observations| (Settings::default(), (7, 3, observations, 0.0), latent)));
    }
    for (prior, links) in
        [("spike-slab", Links::On), ("spike-slab", Links::Off), ("horseshoe", Links::On), ("dl", Links::Off)]
    {
        cases.extend(methods::with_prior(prior).map(|mut settings| {
            settings.links = links;
            settings.diagonal = (links == Links::Off).then_some(DiagonalPrior::EXPONENTIAL);
            (settings, (7, 3, 20, 0.2), LATENT[4])
        }));
    }
    cases
}

/// These have no gate, and nor have the latent and the joint ones.
fn cases() -> Result<Vec<(Settings, Shape)>> {
    let mut cases = Vec::new();
    for shape in [(6, 3, 10, 0.0), (12, 6, 5, 0.0), (12, 6, 300, 0.0), (4, 30, 30, 0.0)] {
        cases.push((Settings::default(), shape));
    }
    for prior in priors::built_in() {
        let mut settings = Settings::default();
        (settings.prior, settings.links) = (prior, Links::On);
        cases.extend([0.0, 0.2].map(|missing| (settings.clone(), (7, 3, 30, missing))));
    }
    for shape in [(6, 18, 10, 0.0), (12, 36, 5, 0.0), (12, 36, 300, 0.0), (4, 30, 30, 0.0), (8, 24, 20, 0.2)]
    {
        let mut settings = Settings::default();
        settings.links = Links::Off;
        cases.push((settings, shape));
    }
    for prior in priors::built_in().iter().filter(|prior| !prior.has_spike()) {
        for (diagonal, missing) in [(DiagonalPrior::PAPER, 0.0), (DiagonalPrior::EXPONENTIAL, 0.2)] {
            let mut settings = methods::with_prior(prior.name()).context("a built-in prior has no name")?;
            settings.diagonal = Some(diagonal);
            cases.push((settings, (8, 4, 10, missing)));
        }
    }
    for (kernel, observations) in [(Kernel::Exact, 10), (Kernel::Latent, 10), (Kernel::Latent, 100)] {
        let mut settings = Settings::paper();
        (settings.kernel, settings.diagonal) = (kernel, Some(DiagonalPrior::EXPONENTIAL));
        cases.push((settings, (20, 10, observations, 0.0)));
    }
    Ok(cases)
}

/// The joint model of two samples, of which the second has half the rows.
fn joint_cases() -> Vec<Case> {
    let plain =
        [(6, 3, 12, 0.0), (8, 4, 300, 0.0), (3, 10, 40, 0.0), (6, 3, 30, 0.2)].map(|shape| (shape, GAUSSIAN));
    let latent = [((6, 3, 40, 0.0), LATENT[0]), ((6, 3, 40, 0.2), LATENT[4])];
    let mut cases: Vec<_> =
        plain.into_iter().chain(latent).map(|(shape, latent)| (Settings::default(), shape, latent)).collect();
    cases.extend(methods::with_prior("horseshoe").map(|mut settings| {
        settings.links = Links::On;
        (settings, (5, 2, 30, 0.0), GAUSSIAN)
    }));
    cases
}

/// Gives the joint model of more than two samples, each row with their number.
fn many_group_cases() -> Result<Vec<(Case, usize)>> {
    let rows = [
        ((5, 2, 12, 0.0), GAUSSIAN, 3),
        ((5, 2, 300, 0.0), GAUSSIAN, 3),
        ((4, 2, 40, 0.2), LATENT[0], 3),
        ((3, 1, 100, 0.0), GAUSSIAN, 5),
    ];
    let mut cases =
        Vec::from(rows.map(|(shape, latent, groups)| ((Settings::default(), shape, latent), groups)));
    let mut settings = Settings::default();
    settings.known = KnownPairs::new(&[vec![(0, 1), (1, 2)]], &[(1, 3)], &[(0, 2)])?;
    settings.slab_scale = 0.5;
    cases.push(((settings, (4, 2, 60, 0.0), GAUSSIAN), 4));
    Ok(cases)
}

/// Gives the default with two nominal variables, which take four of the columns.
fn nominal_cases() -> Vec<(Case, usize)> {
    let shapes = [(8, 3, 10, 0.0), (8, 3, 300, 0.0), (7, 3, 40, 0.2), (4, 2, 60, 0.0)];
    shapes.map(|shape| ((Settings::default(), shape, NOMINAL), 1)).into()
}

/// Each prior behind the gate, and the default with what a user may know or fix. Each has its number of groups.
fn prior_cases() -> Result<Vec<(Case, usize)>> {
    let mut cases = Vec::new();
    for prior in methods::all_priors().into_iter().filter(|prior| !prior.has_spike()) {
        let mut settings = Settings::default();
        settings.prior = prior;
        for shape in [(7, 3, 10, 0.0), (7, 6, 200, 0.0), (7, 3, 30, 0.2)] {
            cases.push(((settings.clone(), shape, GAUSSIAN), 1));
        }
        cases.push(((settings.clone(), (5, 2, 30, 0.0), GAUSSIAN), 2));
        settings.spike = Spike::On;
        settings.links = Links::Off;
        cases.push(((settings, (6, 12, 30, 0.0), GAUSSIAN), 1));
    }
    let lists = [vec![(0, 1), (1, 2), (2, 3), (0, 4)], vec![(1, 2), (3, 4)]];
    for (lists, edge_prior, slab_scale) in
        [(&lists[..1], None, 1.0), (&lists, None, 0.5), (&lists, Some(0.2), 1.5)]
    {
        let mut settings = Settings::default();
        settings.known = KnownPairs::new(lists, &[(1, 3)], &[(0, 2), (2, 4)])?;
        settings.edge_prior = edge_prior;
        settings.slab_scale = slab_scale;
        for (observations, latent) in [(10, GAUSSIAN), (200, GAUSSIAN), (40, LATENT[0])] {
            cases.push(((settings.clone(), (7, 3, observations, 0.0), latent), 1));
        }
        cases.push(((settings, (5, 2, 30, 0.0), GAUSSIAN), 2));
    }
    Ok(cases)
}

/// Names the prior on Λ, with what else the settings say of the prior.
fn prior_name(settings: &Settings) -> String {
    let changes = [
        (settings.is_gated(), ", gated"),
        (!settings.known.is_empty(), ", known pairs"),
        (settings.edge_prior.is_some(), ", fixed edge prior"),
        (settings.slab_scale != 1.0, ", scaled slab"),
    ];
    let changes = changes.into_iter().filter(|change| change.0).map(|change| change.1);
    [settings.prior.name()].into_iter().chain(changes).collect()
}

/// Each has the variables, the persons, each one's rows, the share of cells missing, and whether there are intervals and regressors.
const DIARIES: [([usize; 3], f64, [bool; 2]); 10] = [
    ([4, 12, 8], 0.0, [false, false]),
    ([4, 12, 8], 0.2, [false, false]),
    ([4, 12, 8], 0.0, [true, false]),
    ([4, 12, 8], 0.2, [true, true]),
    ([3, 40, 3], 0.0, [false, true]),
    ([6, 10, 40], 0.1, [false, false]),
    ([4, 3, 20], 0.0, [false, true]),
    ([4, 3, 20], 0.2, [true, false]),
    ([5, 1, 60], 0.0, [false, false]),
    ([5, 1, 60], 0.2, [true, true]),
];

fn run_diaries(arguments: &Arguments) -> Result<()> {
    println!(
        "| d | persons | rows of each | missing | ordinal | covariates and trends | skipped | largest abs(z) | result |"
    );
    println!("|--:|--:|--:|--:|---|---|--:|--:|---|");
    let mut failures = 0;
    for (row, ([variables, persons, rows], missing, [intervals, regressors])) in (0..).zip(DIARIES) {
        let mut settings = Settings::default();
        settings.seed = arguments.seed.rotate_left(32) ^ row;
        let mut design = Design::default();
        [design.variables, design.observations] = [variables, rows];
        [design.intervals, design.regressors] = [intervals, regressors];
        design.persons = Some(persons);
        design.missing = missing;
        design.replications = arguments.replications;
        design.thin = 10;
        let result = calibrate(&settings, &design)?;
        let [intervals, regressors] = [intervals, regressors].map(|has| if has { "yes" } else { "no" });
        println!(
            "| {variables} | {persons} | {rows} | {:.0}% | {intervals} | {regressors} | {} | {:.1} | {} |",
            100.0 * missing,
            result.skipped,
            result.checks.iter().map(|check| check.worst()).fold(0.0, f64::max),
            if result.passed() { "passes" } else { "fails" },
        );
        if !result.passed() {
            eprintln!("{result}");
            failures += 1;
        }
    }
    ensure!(failures == 0, "{failures} exact samplers failed");
    Ok(())
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if !arguments.diaries {
        run_tables(arguments)?;
    }
    if arguments.joint || arguments.priors || arguments.nominal { Ok(()) } else { run_diaries(arguments) }
}

fn run_tables(arguments: &Arguments) -> Result<()> {
    println!(
        "| kernel | prior | beside Λ | d | q | n | missing | latent | skipped | log-likelihood drift (z) | largest abs(z) | result |"
    );
    println!("|---|---|---|--:|--:|--:|--:|---|--:|--:|--:|---|");
    let mut failures = 0;
    let gaussian = cases()?.into_iter().map(|(settings, shape)| (settings, shape, GAUSSIAN));
    let single = gaussian.chain(latent_cases()).map(|case| (case, 1));
    let rows = single.chain(joint_cases().into_iter().map(|case| (case, 2)));
    // A row's seed is its place, so these come last and leave the others theirs.
    let blocks =
        [10, 100].map(|observations| ((Settings::default(), (7, 3, observations, 0.0), TWO_BLOCKS), 1));
    let mut rows = Vec::from_iter(rows.chain(blocks));
    rows.iter_mut().for_each(|((settings, ..), _)| settings.spike = Spike::Off);
    let first = rows.len();
    rows.extend(prior_cases()?);
    let wanted = if arguments.priors { first..rows.len() } else { 0..usize::MAX };
    rows.extend(many_group_cases()?);
    rows.extend(nominal_cases());
    let rows = rows.into_iter().enumerate().filter(|(row, _)| wanted.contains(row));
    let rows = rows.filter(|(_, ((.., latent), _))| *latent == NOMINAL || !arguments.nominal);
    for (row, (case, groups)) in rows.filter(|(_, (_, groups))| *groups > 1 || !arguments.joint) {
        let (mut settings, shape, (latent, [intervals, counts, hidden], blocks)) = case;
        let (variables, factors, observations, missing) = shape;
        (settings.factors, settings.seed) =
            (Factors::Fixed(factors), arguments.seed.rotate_left(32) ^ row as u64);
        let mut design = Design::default();
        (design.variables, design.observations, design.missing) = (variables, observations, missing);
        (design.intervals, design.counts) = (intervals, counts);
        (design.offsets, design.blocks) = (blocks > 0, blocks);
        design.nominal = if latent == NOMINAL.0 { 2 } else { 0 };
        design.hidden = if hidden { 2 } else { 0 };
        (design.replications, design.thin) = (arguments.replications, 10);
        design.second = (groups > 1).then_some(observations / 2);
        design.further = groups.saturating_sub(2);
        let sizes = format!("{observations}{}", format!(", {}", observations / 2).repeat(groups - 1));
        let result = calibrate(&settings, &design)?;
        let exact = settings.kernel == Kernel::Exact;
        println!(
            "| {} | {} | {} | {variables} | {factors} | {sizes} | {:.0}% | {latent} | {} | {:.2} ({:.1}) | {:.1} | {} |",
            if exact { "exact" } else { "latent" },
            prior_name(&settings),
            match settings.effective_diagonal().is_clustered() {
                _ if settings.has_links() => "links",
                true => "DP diagonal",
                false => "independent diagonal",
            },
            100.0 * missing,
            result.skipped,
            result.checks[0].drift,
            result.checks[0].drift_z,
            result.checks.iter().map(|check| check.worst()).fold(0.0, f64::max),
            if result.passed() { "passes" } else { "fails" },
        );
        if exact && !result.passed() {
            eprintln!("{result}");
            failures += 1;
        }
    }
    ensure!(failures == 0, "{failures} exact samplers failed");
    Ok(())
}
