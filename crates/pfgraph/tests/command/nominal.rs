//! Nominal variables.

use super::*;

const REGIONS: [&str; 4] = ["north", "=east", "south", "west"];

/// Each region adds this to x0, and takes it from x4.
const SHIFTS: [f64; 4] = [0.0, 1.5, -1.5, 0.5];

/// Gives a row's level among so many. The `salt` makes another column of them.
fn level(row: usize, levels: usize, salt: u64) -> usize {
    let mixed = (row as u64 + (salt << 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40) as usize % levels
}

fn region(row: usize) -> usize {
    level(row, 4, 1)
}

/// Writes `data.csv`: columns with these `headings` and `cells`, and then a chain in which the regions shift x0 and x4.
fn desk(headings: &str, cells: impl Fn(usize) -> String) -> Desk {
    let text = table(600, 8, |i, row| {
        row[0] += SHIFTS[region(i)];
        row[4] -= SHIFTS[region(i)];
    });
    let more = [headings.into()].into_iter().chain((0..).map(cells));
    let desk = Desk::new();
    desk.write(
        "data.csv",
        text.lines().zip(more).map(|(line, more)| format!("{more},{line}\n")).collect::<String>(),
    );
    desk
}

/// Given the region, the chain is the graph. A shift of one of its variables also joins the region to that one's neighbours.
fn truth() -> BTreeSet<(String, String)> {
    ["x0", "x1", "x3", "x4", "x5"]
        .map(|other| ("region".into(), other.into()))
        .into_iter()
        .chain(chain())
        .collect()
}

#[test]
fn it_is_one_node_whose_edges_have_a_size_and_whose_levels_have_effects() {
    let desk = desk("region,code", |i| format!("{},{}", REGIONS[region(i)], [7, 2, 9, 4][region(i)]));
    let said = desk.run("fit data.csv --nominal region --exclude code --out fit --iterations 200 --fdr 0.02");
    assert!(!said.err.contains("warning"), "{}", said.err);
    assert_has(&said.out, "The nominal \"region\" has 5 edges.");
    assert_eq!(desk.pairs("fit/edges.csv"), truth());
    for row in &desk.rows("fit/edges.csv")[1..] {
        let [size, lower] = [2, 3].map(|at| row[at].parse::<f64>().unwrap());
        assert_eq!(row[9], if row[0] == "region" { "none" } else { "positive" });
        assert!(size > 0.1 && lower > 0.0 && size < 1.0, "{row:?}");
    }
    // x0 is a multiple of x1 less its mean, and then its own shift.
    let mean = (0..600).map(|i| SHIFTS[region(i)]).sum::<f64>() / 600.0;
    let effects = desk.rows("fit/level_effects.csv");
    assert_eq!(effects[0].join(","), "variable,level,rows,other,other_level,effect,lower,upper");
    for (label, shift) in REGIONS.into_iter().zip(SHIFTS) {
        let row =
            effects.iter().find(|row| row[1].trim_start_matches('\'') == label && row[3] == "x0").unwrap();
        assert!((row[5].parse::<f64>().unwrap() - (shift - mean)).abs() < 0.2, "{row:?}");
    }
    let precision = desk.rows("fit/precision.csv");
    assert!(precision[1][1..].iter().all(String::is_empty) && !precision[2][2].is_empty());
    let nodes = desk.rows("fit/nodes.csv");
    assert!(nodes[1][7] == "0" && nodes[1][10].parse::<f64>().unwrap() > 0.2, "{:?}", nodes[1]);

    let files =
        ["edges.csv", "level_effects.csv", "nodes.csv", "precision.csv"].map(|file| format!("fit/{file}"));
    let before = files.each_ref().map(|file| desk.read(file));
    desk.run("report fit");
    assert_eq!(files.each_ref().map(|file| desk.read(file)), before);
    desk.run(
        "fit data.csv --nominal code --exclude region --out recoded --iterations 200 --fdr 0.02 --threads 1",
    );
    assert_eq!(desk.read("recoded/edges.csv").replace("code", "region"), before[0]);
    desk.run("fit data.csv --columns region,x0:x7 --out chosen --iterations 200 --fdr 0.02");
    assert_eq!(desk.read("chosen/edges.csv"), before[0]);
}

#[test]
fn shards_hidden_causes_ordinal_items_gaps_and_known_pairs_go_with_it() {
    let label = |i: usize| if i.is_multiple_of(13) { "" } else { REGIONS[region(i)] };
    let desk = desk("region,item,trade", |i| format!("{},{},t{}", label(i), level(i, 5, 2), level(i, 3, 3)));
    desk.write("pairs.csv", "from,to,status\nx6,x7,present\nx0,x7,absent\n");
    let line = "fit data.csv --nominal region,trade --hidden 1 --known pairs.csv --iterations 60";
    let whole = desk.run(&format!("{line} --out whole"));
    assert_has(&whole.out, "among 11 variables, from 600 observations, with 47 missing values");
    for shard in 1..=2 {
        desk.run(&format!("{line} --shard {shard}/2 --out {shard}"));
    }
    assert_eq!(desk.run("merge 1 2 --out merged").out, whole.out);
    desk.assert_same_fit("whole", "merged");
    assert_eq!(desk.run("report merged").out, whole.out);
    assert_eq!(desk.rows("whole/hidden_loadings.csv").len(), 12);
    desk.write("pairs.csv", "from,to\nx6,trade\n");
    desk.refuse(
        &format!("{line} --out other"),
        "a known pair cannot have a nominal variable, as \"trade\" is",
    );
}

#[test]
fn the_advice_on_codes_and_dummies_gives_the_true_graph() {
    let codes = desk("region", |i| region(i).to_string());
    let dummies = desk("region_a,region_b,region_c", |i| {
        [1, 2, 3].map(|own| u8::from(region(i) == own).to_string()).join(",")
    });
    for (desk, names) in [(&codes, "region"), (&dummies, "region_a,region_b,region_c")] {
        let line = "fit data.csv --iterations 200 --fdr 0.02 --overwrite --out fit";
        let said = desk.run(line);
        assert_has(&said.err, &format!("--nominal {names}, or take out"));
        for (option, graph) in [("nominal", truth()), ("center-by", chain())] {
            let said = desk.run(&format!("{line} --{option} {names}"));
            assert!(!said.err.contains("warning"), "{}", said.err);
            assert_eq!(desk.pairs("fit/edges.csv"), graph, "{option} {names}");
        }
        let said = desk.run("fit data.csv --method mb --out baseline");
        assert_has(&said.err, &format!("Take out their groups with --center-by {names}."));
    }
    let said = codes.run("fit data.csv --adjust-for region --iterations 40 --out adjusted");
    assert_has(&said.err, "Regressed out as a number, they can create false edges.");
}

#[test]
fn two_levels_are_a_binary_variable_with_signs_under_any_method() {
    let text =
        table(1500, 8, |i, row| [0, 3, 6].into_iter().for_each(|j| row[j] += 2.0 * level(i, 2, 1) as f64));
    let cells =
        ["sex,gender,arm".into()].into_iter().chain((0..).map(|i| {
            format!("{},{},{}", ["female", "male"][level(i, 2, 1)], level(i, 2, 1), level(i, 2, 2))
        }));
    let desk = Desk::new();
    desk.write(
        "data.csv",
        text.lines().zip(cells).map(|(line, more)| format!("{more},{line}\n")).collect::<String>(),
    );
    let said = desk.run("fit data.csv --columns sex,x* --iterations 200 --fdr 0.02 --out fit");
    assert_has(&said.err, "Took \"sex\" as a binary variable, in which \"male\" is higher than \"female\".");
    assert!(!said.err.contains("warning"), "{}", said.err);
    let edges = desk.rows("fit/edges.csv");
    let sign = |other: &str| {
        edges.iter().find(|row| row[0] == "sex" && row[1] == other).unwrap()[2].starts_with('-')
    };
    assert_eq!([sign("x0"), sign("x1")], [false, true]);
    assert_eq!(
        BTreeSet::from_iter(desk.pairs("fit/edges.csv").into_iter().filter(|pair| pair.0 != "sex")),
        chain()
    );
    let said = desk.run("fit data.csv --iterations 40 --out ordinal");
    assert_has(&said.err, "Take them as categories with --nominal gender, or");
    for line in [
        "fit data.csv --kernel pseudo",
        "fit data.csv --method mb",
        "compare data.csv --by arm --iterations 40",
    ] {
        let said = desk.run(&format!("{line} --columns sex,x* --out other --overwrite"));
        assert!(
            said.out.contains("among 9 variables") || said.out.contains("among 36 pairs"),
            "{}",
            said.out
        );
    }
}

#[test]
fn rare_levels_are_merged_and_what_cannot_be_nominal_is_named() {
    let trade = |i: usize| if i < 8 { format!("rare{}", i % 4) } else { format!("t{}", level(i, 3, 3)) };
    let cells = |i: usize| {
        format!("{},{},name{},{},{}", REGIONS[region(i)], trade(i), i / 2, region(i) / 2, level(i, 2, 4))
    };
    let desk = desk("region,trade,name,half,arm", cells);
    let fit = |flags: &str| desk.run(&format!("fit data.csv --iterations 40 --overwrite --out fit {flags}"));
    let said = fit("--nominal trade,region");
    assert_has(&said.err, "\"rare2\", \"rare3\" of \"trade\" into one, since a level needs 13 rows.");
    assert_has(&said.err, "Set aside \"half\", which the levels of \"region\" determine.");
    assert_has(&fit("--nominal region,trade --center-by half").err, "Set aside \"region\": the covariates");
    assert_has(&fit("--columns region,trade").out, "among 2 variables");
    assert_has(&fit("--columns name,x*").err, "\"name\" has 300 levels in 600 rows, which is too many");
    assert_has(
        &fit("--columns region,x* --kernel pseudo").err,
        "Set aside \"region\": the pseudo kernel cannot take",
    );
    for (line, part) in [
        ("fit data.csv --nominal name", "\"name\" has 300 levels in 600 rows"),
        ("fit data.csv --nominal x1", "\"x1\" has 600 levels"),
        ("fit data.csv --nominal regoin", "there is no column \"regoin\""),
        ("fit data.csv --nominal region --center-by region", "leave it out of --nominal or --center-by"),
        ("fit data.csv --nominal region --method glasso", "--center-by region instead, or use --method pf"),
        ("fit data.csv --nominal region --links off", "or use --links on"),
        ("compare data.csv --by arm --nominal region", "a comparison cannot take a nominal variable"),
        ("temporal data.csv --nominal region", "a diary cannot take a nominal variable"),
    ] {
        desk.refuse(&format!("{line} --out refused"), part);
    }
}

#[test]
fn rows_that_are_sorted_by_their_levels_are_no_series_and_no_units() {
    for levels in [2, 4] {
        let text = table(400, 8, |i, row| row.iter_mut().for_each(|x| *x += 3.0 * SHIFTS[i * levels / 400]));
        let cells = ["site"].into_iter().chain((0..400).map(|i| REGIONS[i * levels / 400]));
        let desk = Desk::new();
        desk.write(
            "data.csv",
            text.lines().zip(cells).map(|(line, site)| format!("{site},{line}\n")).collect::<String>(),
        );
        assert_has(&desk.run("fit data.csv --iterations 40 --out plain").err, "can create false edges");
        let said = desk.run("fit data.csv --columns site,x0:x7 --iterations 400 --out fit");
        assert!(!said.err.contains("can create false edges"), "{}", said.err);
        assert_eq!(desk.summary("fit")["worth"]["rows"].as_f64(), Some(400.0));
    }
}
