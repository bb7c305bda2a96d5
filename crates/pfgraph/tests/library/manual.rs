//! The manual's code on priors, which a test of xtask's keeps the same as this.

use pfgraph::{Analysis, Claim, Known, Prior, Silent};

use crate::{table, values};

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn another_prior_takes_three_lines() -> Outcome {
    let values = values(200, 6);
    let variables = 6;

    let mut options = pfgraph::Options::default();
    options.settings.prior = Box::new(pfgraph::priors::Horseshoe::default()); // or MultiplicativeGamma
    let edges = pfgraph::fit(&values, variables, &options)?.graph.edges;

    assert!(edges.len() == 5 && edges.iter().all(|edge| edge.to == edge.from + 1));
    Ok(())
}

#[test]
fn an_analysis_takes_a_prior_by_name_and_known_pairs() -> Outcome {
    let table = table();

    let mut analysis = Analysis::default();
    analysis.model.prior = Some("mgp".parse()?);
    analysis.model.known = Some(Known::new([Claim::expected("x0", "x1"), Claim::absent("x0", "x5")]));
    let results = analysis.run(table, &Silent)?;

    let graph = results.graph().unwrap();
    assert_eq!((graph.discoveries(), results.sources()[0].selected), (5, 1));
    assert_eq!([graph.bayes_factor(0, 5), graph.bayes_factor(1, 1), graph.bayes_factor(0, 6)], [None; 3]);
    assert!(results.warnings().is_empty());
    assert_eq!(serde_json::from_value::<Analysis>(serde_json::json!(analysis))?, analysis);
    assert_eq!(results.analysis()?, analysis);
    Ok(())
}

#[test]
fn a_prior_of_ones_own_is_gated_too() -> Outcome {
    let mut analysis = crate::short();
    analysis.model.prior = Some(Prior::own(pfgraph::priors::DirichletLaplace::new(1.0, 1.0)?));
    let results = analysis.run(table(), &Silent)?;
    assert!(results.methods().contains("mixed with a point mass at zero"));
    assert!(results.edges().len() == 5 && results.warnings().is_empty());
    Ok(())
}
