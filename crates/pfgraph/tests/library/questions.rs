//! Pairs, differences, communities and plans.

use pfgraph::{Planning, Quantity, Results, Silent, TrueGraph};
use pfgraph_simstudy::{Dataset, Truth};

use super::*;

/// These are two rings of four, in which one variable is reversed, a weak bridge, and a variable by itself.
const EDGES: [(usize, usize, f64); 9] = [
    (0, 1, 0.45),
    (1, 2, 0.3),
    (2, 3, -0.3),
    (0, 3, -0.3),
    (4, 5, 0.3),
    (5, 6, 0.3),
    (6, 7, 0.3),
    (4, 7, 0.3),
    (3, 4, -0.12),
];

fn fitted() -> Results {
    let truth = Truth::new("rings", &[&EDGES[..], &[(7, 8, 0.0)]].concat()).unwrap();
    let values = Dataset::simulate(&truth, 9, 8000, 1).unwrap().values;
    analysis(r#"{"model": {"iterations": 300}}"#).run(table_of(&values, 9), &Silent).unwrap()
}

#[test]
fn differences_are_those_of_the_truth_and_any_pair_can_be_looked_up() {
    let results = fitted();
    let pairs = [(0, 1), (2, 1), (2, 3), (0, 8)];
    let sizes = results.edge_differences(&pairs, Quantity::Strength).unwrap();
    for (lead, truth) in sizes.leads.iter().zip([0.15, 0.15, 0.45, 0.0, 0.3, 0.3]) {
        assert!((lead.difference - truth).abs() < 0.03 && lead.is_clear() == (truth > 0.0), "{lead:?}");
        assert_eq!(lead.probability == 1.0, truth > 0.0);
    }
    let signed = results.edge_differences(&pairs[1..3], Quantity::PartialCorrelation).unwrap();
    assert!((signed.leads[0].difference - 0.6).abs() < 0.03);
    assert_eq!(sizes.figure().matches("#35506b").count(), 5 + 1, "five cells and the key are dark");
    assert_eq!(results.edge_differences(&[], Quantity::Strength).unwrap().names[0], ["x0", "x1"]);

    let nodes = results.nodes();
    let lead = results.variable_differences(&[2, 0], Quantity::ExpectedInfluence).unwrap().leads[0];
    assert!(
        (lead.difference - nodes[2].expected_influence.value + nodes[0].expected_influence.value).abs()
            < 1e-6
    );
    assert!(lead.interval.1 < 0.0 && lead.probability == 0.0);

    let edge = results.edges()[0];
    assert_eq!(results.pair(edge.to, edge.from).unwrap(), edge);
    let absent = results.pair(results.variable("x8").unwrap(), 0).unwrap();
    assert!(absent.probability < Some(0.1) && absent.bayes_factor.unwrap().value < 0.1);
    let faults = [
        (results.pair(3, 3).err(), "two different"),
        (results.pair(0, 9).err(), "position 9"),
        (results.variable("X1").err(), "did you mean \"x1\""),
        (results.edge_differences(&pairs[..1], Quantity::Strength).err(), "there are 1"),
        (results.edge_differences(&pairs, Quantity::Degree).err(), "an edge has no degree"),
        (results.variable_differences(&[], Quantity::BridgeStrength).err(), "needs categories"),
        (results.variable_differences(&[0, 8], Quantity::BridgeExpectedInfluence).err(), "\"x8\" is in no"),
    ];
    faults.into_iter().for_each(|(error, part)| assert!(error.unwrap().to_string().contains(part), "{part}"));
}

#[test]
fn the_rings_are_stable_communities_that_colour_the_report_until_there_are_categories() {
    let results = fitted();
    let nodes = results.nodes();
    let [first, second] = [Some(0), Some(1)];
    assert_eq!(
        Vec::from_iter(nodes.iter().map(|node| node.community)),
        [[first; 4], [second; 4]].concat().into_iter().chain([None]).collect::<Vec<_>>()
    );
    assert!(nodes[..8].iter().all(|node| node.community_stability > Some(0.95)));
    let bridges =
        |results: &Results| [0, 3].map(|j| results.nodes()[j].bridge_expected_influence.unwrap().value);
    assert!(bridges(&results)[0].abs() < 0.02 && (bridges(&results)[1] + 0.12).abs() < 0.03);
    assert!(results.report().unwrap().contains("[\"Community 2\""));
    let annotated = results
        .annotate(&pfgraph::Annotation::new([("x0", "a"), ("x1", "b"), ("x3", "b")]), &Silent)
        .unwrap();
    assert!((bridges(&annotated)[0] - 0.15).abs() < 0.04 && (bridges(&annotated)[1] + 0.3).abs() < 0.03);
    assert!(!annotated.report().unwrap().contains("[\"Community 2\""));
}

#[test]
fn a_plan_finds_what_the_power_of_a_correlation_allows() {
    let mut planning = Planning::new([3000, 40]);
    planning.truth = Some(TrueGraph::new(vec![(0, 1, 0.7), (2, 3, 0.12), (4, 5, 0.12)]).unwrap());
    planning.replications = 5;
    let outlook = short().run(table(), &Silent).unwrap().plan(&planning, &Silent).unwrap();
    let found = |samples: usize, class: &str| {
        let own = outlook.yields.iter().find(|own| own.samples == samples && own.class() == class).unwrap();
        (own.edges, own.found.0)
    };
    // At 40 rows a correlation of 0.7 is five standard errors, and one of 0.12 less than one. At 3,000 that is over six.
    assert_eq!([found(40, "above 0.3"), found(3000, "all")], [(1.0, 1.0), (3.0, 1.0)]);
    assert!(found(40, "0.1 to 0.2").1 <= 0.4 && found(40, "up to 0.05").1.is_nan());
    assert!(outlook.yields.iter().all(|own| own.samples == 40 || own.false_share.0 == 0.0));
    planning.truth = Some(TrueGraph::new(vec![(0, 1, 0.8), (1, 2, 0.8)]).unwrap());
    assert!(planning.run(&Silent).unwrap_err().to_string().contains("too large together"));
}
