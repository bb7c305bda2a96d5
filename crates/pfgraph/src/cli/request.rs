//! From flags to the settings of the library crates.

use anyhow::{Result, bail, ensure};
use pfgraph_baselines::{Bagus, Glasso, Neighbourhood, Tuning};
use pfgraph_data::{Decimal, ReadOptions, Recipe, Table};
use pfgraph_model::{
    Factors, Kernel, Links,
    priors::{self, DiagonalPrior},
};
use serde_json::{Value, json};

use super::{
    arguments::{self as flags, Answer, Method, Model, Preparation, Reading},
    baseline::Baseline,
    warn,
};
use crate::Options;

/// A method, with settings that have been checked.
pub enum Request {
    Sampler(Options),
    Baseline(Baseline),
}

impl Request {
    pub fn new(flags: &Model) -> Result<Self> {
        let seed = flags.seed.unwrap_or(1);
        if let Some(lambda) = flags.lambda {
            ensure!(lambda > 0.0 && lambda.is_finite(), "--lambda must be positive and finite, not {lambda}");
        }
        ensure!(!flags.and_rule || flags.method == Method::Mb, "--and-rule needs --method mb");
        let tuning = flags.lambda.map(Tuning::Fixed).or(flags.tuning.map(|tuning| match tuning {
            flags::Tuning::Cv => Tuning::CrossValidation,
            flags::Tuning::Ebic => Tuning::Ebic,
            flags::Tuning::Stars => Tuning::Stars,
            flags::Tuning::Ric => Tuning::Ric,
        }));
        let baseline = match flags.method {
            Method::Pf if tuning.is_some() => {
                bail!("--lambda and --tuning need --method glasso, mb or bagus")
            }
            Method::Pf => return Ok(Self::Sampler(options(flags, seed)?)),
            Method::Glasso => {
                let mut glasso = Glasso::default();
                (glasso.tuning, glasso.seed) = (tuning.unwrap_or(glasso.tuning), seed);
                Baseline::Glasso(glasso)
            }
            Method::Mb => {
                let mut lassos = Neighbourhood::default();
                (lassos.tuning, lassos.seed) = (tuning.unwrap_or(lassos.tuning), seed);
                if flags.and_rule {
                    lassos.rule = pfgraph_baselines::Rule::And;
                }
                Baseline::Neighbourhood(lassos)
            }
            Method::Bagus => {
                ensure!(flags.tuning.is_none(), "bagus is tuned by BIC, and takes no --tuning");
                let mut bagus = Bagus::default();
                bagus.penalty = flags.lambda;
                Baseline::Bagus(bagus)
            }
        };
        let unused = sampler_flags(flags);
        if !unused.is_empty() {
            warn(&format!(
                "--method {} samples no posterior, and ignores {}.",
                baseline.name(),
                unused.join(", ")
            ));
        }
        Ok(Self::Baseline(baseline))
    }

    pub fn method(&self) -> &'static str {
        match self {
            Self::Sampler(_) => "pf",
            Self::Baseline(baseline) => baseline.name(),
        }
    }

    /// Everything about the method that the result depends on, but for the seed.
    pub fn describe(&self) -> Value {
        match self {
            Self::Sampler(Options { settings, fdr, paper_rule }) => json!({
                "preset": paper_rule.then_some("paper"),
                "prior": settings.prior.name(),
                "links": settings.has_links(),
                "diagonal": (!settings.has_links()).then(|| settings.effective_diagonal()),
                "kernel": settings.kernel,
                "factors": settings.factors,
                "chains": settings.chains,
                "iterations": settings.iterations,
                "max_iterations": settings.budget,
                "burn_in": settings.burn_in,
                "thin": settings.thin,
                "epsilon": settings.epsilon,
                "fdr": fdr,
            }),
            Self::Baseline(Baseline::Glasso(glasso)) => json!({ "tuning": glasso.tuning }),
            Self::Baseline(Baseline::Neighbourhood(lassos)) => {
                json!({ "tuning": lassos.tuning, "and_rule": lassos.rule == pfgraph_baselines::Rule::And })
            }
            Self::Baseline(Baseline::Bagus(bagus)) => json!({ "lambda": bagus.penalty }),
        }
    }
}

fn options(flags: &Model, seed: u64) -> Result<Options> {
    let mut options = if flags.preset.is_some() { Options::paper() } else { Options::default() };
    options.fdr = flags.fdr.unwrap_or(options.fdr);
    let settings = &mut options.settings;
    let chosen = priors::built_in().into_iter().find(|prior| Some(prior.name()) == flags.prior.as_deref());
    if let Some(prior) = chosen {
        settings.prior = prior;
    }
    settings.diagonal = flags.diagonal.map(|diagonal| match diagonal {
        flags::Diagonal::Independent => DiagonalPrior::EXPONENTIAL,
        flags::Diagonal::Dp => DiagonalPrior::PAPER,
    });
    settings.links = flags.links.map_or(settings.links, |links| match links {
        flags::Links::Auto => Links::Auto,
        flags::Links::On => Links::On,
        flags::Links::Off => Links::Off,
    });
    settings.kernel = flags.kernel.map_or(settings.kernel, |kernel| match kernel {
        flags::Kernel::Exact => Kernel::Exact,
        flags::Kernel::Latent => Kernel::Latent,
    });
    let factors = flags.factors.map(Factors::Fixed).or(flags.singular_values.map(Factors::Spectral));
    settings.factors = factors.unwrap_or(settings.factors);
    // A preset's burn-in suits only its own length.
    if flags.iterations.is_some() || flags.max_iterations.is_some() {
        (settings.iterations, settings.budget, settings.burn_in) =
            (flags.iterations, flags.max_iterations, None);
    }
    settings.chains = flags.chains.unwrap_or(settings.chains);
    settings.burn_in = flags.burn_in.or(settings.burn_in);
    settings.thin = flags.thin.or(settings.thin);
    (settings.epsilon, settings.seed) = (flags.epsilon, seed);
    if settings.links == Links::On {
        ensure!(
            settings.kernel != Kernel::Latent,
            "--links on needs the exact kernel, and {} the latent one. Use --kernel exact, or --links off",
            if flags.kernel.is_some() { "--kernel names" } else { "--preset paper has" }
        );
        ensure!(
            flags.diagonal.is_none(),
            "--links on has its own prior for the diagonal. Leave out --diagonal, or use --links off"
        );
    }
    options.check()?;
    Ok(options)
}

/// The flags given that only the sampler uses.
fn sampler_flags(flags: &Model) -> Vec<&'static str> {
    let given = [
        ("--fdr", flags.fdr.is_some()),
        ("--epsilon", flags.epsilon.is_some()),
        ("--preset", flags.preset.is_some()),
        ("--prior", flags.prior.is_some()),
        ("--links", flags.links.is_some()),
        ("--diagonal", flags.diagonal.is_some()),
        ("--kernel", flags.kernel.is_some()),
        ("--factors", flags.factors.is_some()),
        ("--singular-values", flags.singular_values.is_some()),
        ("--chains", flags.chains.is_some()),
        ("--iterations", flags.iterations.is_some()),
        ("--max-iterations", flags.max_iterations.is_some()),
        ("--burn-in", flags.burn_in.is_some()),
        ("--thin", flags.thin.is_some()),
    ];
    given.into_iter().filter_map(|(flag, given)| given.then_some(flag)).collect()
}

pub fn read_options(flags: &Reading) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.transpose = flags.transpose;
    options.header = flags.header.map(|answer| answer == Answer::Yes);
    options.decimal = flags.decimal.map(|decimal| match decimal {
        flags::Decimal::Point => Decimal::Point,
        flags::Decimal::Comma => Decimal::Comma,
    });
    (options.missing, options.sheet) = (flags.missing.clone(), flags.sheet.clone());
    options
}

/// A value that is a column's whole name is never split at its commas.
pub fn recipe(flags: &Preparation, table: &Table) -> Recipe {
    let split = |list: &String| match table.names().any(|name| name == list) {
        true => vec![list.clone()],
        false => list.split(',').map(|name| name.trim().to_string()).collect(),
    };
    let columns = |lists: &[String]| lists.iter().flat_map(split).collect();
    let mut recipe = Recipe::default();
    (recipe.transforms, recipe.top_variance) = (flags.transform.clone(), flags.top_variance);
    recipe.exclude = columns(&flags.exclude);
    recipe.center_by = columns(&flags.center_by);
    recipe.adjust_for = columns(&flags.adjust_for);
    recipe
}
