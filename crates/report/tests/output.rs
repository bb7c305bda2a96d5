//! Whatever the names and numbers, the output is well formed and the names stay text.

use pfgraph_report::*;
use proptest::{prelude::*, test_runner::RngSeed};

fn texts(xml: &str) -> Vec<String> {
    roxmltree::Document::parse(xml)
        .unwrap()
        .descendants()
        .filter(|node| node.is_text())
        .filter_map(|node| node.text().map(String::from))
        .collect()
}

#[test]
fn markup_in_a_name_stays_text() {
    let names = ["</script><b>", "a&b \"é\"", "<!--"].map(String::from);
    let network = Network::new(names.to_vec(), vec![Edge::new(0, 1, 0.5), Edge::new(1, 2, -0.2)])
        .with_categories(|_| Some("<i>"));
    assert!(names.iter().all(|name| texts(&network.graphml()).contains(name)));
    let mut report = Report::new(&names[0], network, &|_, _| 0.3);
    (report.summary, report.notes, report.traces) =
        (names.to_vec(), names.to_vec(), vec![(names[0].clone(), vec![vec![1.0, 2.0]])]);
    for (file, figure) in report.figures() {
        assert!(texts(&figure.to_svg()).contains(&names[0]), "{file}");
    }
    let page = report.html();
    assert!(
        page.matches("</script>").count() == 2
            && !["<b>", "<i>", "<!--"].iter().any(|tag| page.contains(tag))
    );
}

#[test]
fn a_dense_graph_of_a_thousand_variables_makes_a_page_under_ten_megabytes() {
    let edge = |(i, j): (usize, usize)| {
        let mut edge = Edge::new(i, j, ((i * j) as f64).sin());
        (edge.interval, edge.probability, edge.level) =
            (Some((-0.123_456, 0.123_456)), Some(0.987_654), Some(0.012_345_6));
        edge
    };
    let edges = (0..1000).flat_map(|j| (0..j).step_by(5).map(move |i| (i, j))).map(edge).collect();
    let network =
        Network::new((0..1000).map(|i| format!("a rather long name for variable {i}")).collect(), edges);
    assert!(Report::new("", network, &|_, _| 0.3).html().len() < 10_000_000);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 100, ..Default::default() })]
    #[test]
    fn any_input_gives_well_formed_figures(
        names in prop::collection::vec("(?s).{0,30}", 0..8),
        links in prop::collection::vec((0..9usize, 0..9usize, -2.0..2.0f64), 0..12),
        draws in prop::collection::vec(prop::num::f64::ANY, 0..6),
    ) {
        let network = Network::new(names, links.into_iter().map(|(i, j, weight)| Edge::new(i, j, weight)).collect());
        prop_assert!(roxmltree::Document::parse(&network.graphml()).is_ok());
        let mut report = Report::new("", network, &|i, j| (i + j) as f64 / 9.0);
        report.traces = vec![("x".into(), vec![draws])];
        for (file, figure) in report.figures() {
            let svg = figure.to_svg();
            prop_assert!(roxmltree::Document::parse(&svg).is_ok() && !svg.contains("NaN"), "{}", file);
        }
    }
}

#[test]
fn a_page_that_cannot_hold_every_edge_opens_with_some_in_view() {
    // Each of 260 variables has 259 edges, of which the page holds about 230.
    let edge = |(i, j): (usize, usize)| Edge::new(i, j, ((i * 260 + j) as f64).sin());
    let edges = (0..260).flat_map(|j| (0..j).map(move |i| (i, j))).map(edge).collect();
    let network = Network::new(vec![String::new(); 260], edges);
    let page = Report::new("", network, &|_, _| 0.0).html();
    let least = page.split_once("\"leastDegree\":").unwrap().1.split(',').next().unwrap();
    assert!((200..245).contains(&least.parse().unwrap()), "{least}");
}

#[test]
fn a_page_of_very_many_variables_is_small_and_has_a_neighbour_for_each() {
    let (variables, reach) = (40_000, 4);
    let edge = |(i, step): (usize, usize)| {
        // The later the variables, the weaker their edges.
        let mut edge = Edge::new(i, (i + step) % variables, 1.0 / (1.1 + (i + step) as f64 * 1e-4));
        (edge.interval, edge.probability, edge.level) =
            (Some((-0.1234, 0.1234)), Some(0.9876), Some(0.012_345));
        edge
    };
    let edges = (0..variables).flat_map(|i| (1..=reach).map(move |step| (i, step))).map(edge).collect();
    let network = Network::new((0..variables).map(|i| format!("ENSG{i:011}.12")).collect(), edges);
    let page = Report::new("", network, &|_, _| 0.3).html();
    assert!(page.len() < 10_000_000, "{}", page.len());
    let json = page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0;
    let (data, mut linked): (serde_json::Value, _) =
        (serde_json::from_str(json).unwrap(), vec![false; variables]);
    for edge in data["edges"].as_array().unwrap() {
        (0..2).for_each(|end| linked[edge[end].as_u64().unwrap() as usize] = true);
    }
    assert!(data["omitted"].as_u64() > Some(0) && !linked.contains(&false));
}

#[test]
fn the_hubs_of_a_large_network_are_drawn_with_their_neighbours() {
    let edges =
        (0..3000).filter(|leaf| leaf % 30 > 0).map(|leaf| Edge::new(leaf / 30 * 30, leaf, 0.2)).collect();
    let network = Network::new((0..3000).map(|i| i.to_string()).collect(), edges);
    let drawn = network.circular("", network.legible_degree()).to_svg().matches("<path").count();
    assert!((1900..2000).contains(&drawn), "{drawn}");
}

#[test]
fn a_comparison_keeps_its_labels_as_text_and_both_groups_in_one_layout() {
    let names = ["</script><b>", "y", "z", "alone"].map(String::from).to_vec();
    let network = |edges: &[(usize, usize)]| {
        Network::new(names.clone(), edges.iter().map(|&(i, j)| Edge::new(i, j, 0.4)).collect())
            .with_predictability(vec![0.3; 4])
    };
    let groups = || [("<i>a".into(), network(&[(0, 1)])), ("b".into(), network(&[(1, 2)]))];
    assert!(Comparison::new("", groups(), Network::new(Vec::new(), Vec::new())).is_none());
    let mut report = Comparison::new("", groups(), network(&[(0, 1), (1, 2)])).unwrap();
    (report.strengths, report.methods) = (vec![[0.1, f64::NAN, 0.3]; 4], names[0].clone());
    let (figures, page) = (report.figures(), report.html());
    assert!(
        figures.iter().all(
            |(_, figure)| texts(&figure.to_svg()).contains(&names[0]) && !figure.to_svg().contains("NaN")
        )
    );
    assert!(page.matches("</script>").count() == 2 && !page.contains("<b>") && !page.contains("<i>"));
    let both = figures[0].1.to_svg();
    let document = roxmltree::Document::parse(&both).unwrap();
    let circles = document.descendants().filter(|node| node.has_tag_name("circle"));
    let places: Vec<_> = circles.map(|circle| (circle.attribute("cx"), circle.attribute("cy"))).collect();
    // Each of the three variables with an edge is a ring of two circles round a third.
    assert!(places.len() == 18 && places[..9] == places[9..], "{places:?}");
}

#[test]
fn only_a_directed_network_keeps_its_loops_and_draws_heads() {
    let names = || ["a", "b"].map(String::from).to_vec();
    let edges = || vec![Edge::new(0, 0, 0.3), Edge::new(1, 0, -0.2)];
    let lags = Network::directed(names(), edges());
    let plain = Network::new(names(), edges());
    for (network, count, heads) in [(&lags, 2, 2), (&plain, 1, 0)] {
        assert_eq!(network.graphml().matches("<edge ").count(), count);
        for figure in [network.circular("", 0), network.force_directed("", 0)] {
            assert_eq!(figure.to_svg().matches("z\" fill=").count(), heads);
            assert!(!figure.to_svg().contains("NaN"));
        }
    }
    assert!(pfgraph_report::Temporal::new("", plain.clone(), plain.clone(), None).is_none());
    assert_eq!(pfgraph_report::Temporal::new("", lags, plain, None).unwrap().figures().len(), 3);
}
