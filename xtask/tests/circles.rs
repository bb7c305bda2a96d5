//! No two modules of a crate depend on each other, directly or through others.
//!
//! A module depends on the one that defines a name it imports; re-exports are looked through, and count
//! for nothing themselves. Seen from outside, a folder is one module. Test code is left out.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

type Names = Vec<String>;

/// The paths that one file mentions, from the crate's root.
#[derive(Default)]
struct Mentions {
    used: Vec<Names>,
    exported: Vec<Names>,
}

fn sources(folder: &Path, module: &[String], found: &mut BTreeMap<Names, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap().to_string();
        let inner = [module, std::slice::from_ref(&stem)].concat();
        if path.is_dir() {
            sources(&path, &inner, found);
        } else if !["tests", "main"].contains(&&*stem) {
            let own = if ["lib", "mod"].contains(&&*stem) { module.to_vec() } else { inner };
            found.insert(own, fs::read_to_string(path).unwrap());
        }
    }
}

fn tokens(source: &str) -> Names {
    let source = source.replace("#[cfg(test)]\nmod tests;", "");
    let lines = source.lines().take_while(|line| !["#[test]", "#[cfg(test)]"].contains(line));
    let code: String = lines.flat_map(|line| [line.split("//").next().unwrap(), " "]).collect();
    let spaced = |c: char| if c.is_alphanumeric() || "_§".contains(c) { c.into() } else { format!(" {c} ") };
    let code: String = code.replace("::", " § ").replace("pub(crate)", "pub").chars().map(spaced).collect();
    code.replace("pub ( super )", "pub").split_whitespace().map(String::from).collect()
}

/// Reads a path, or a tree of them in braces, and returns the tokens after it.
fn tree<'a>(mut tokens: &'a [String], mut path: Names, found: &mut Vec<Names>) -> &'a [String] {
    while tokens[0] != "{" {
        match &*tokens[0] {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            name => path.push(name.into()),
        }
        if tokens[1] != "§" {
            found.push(path);
            return &tokens[if tokens[1] == "as" { 3 } else { 1 }..];
        }
        tokens = &tokens[2..];
    }
    while tokens[0] != "}" {
        tokens = if tokens[1] == "}" { &tokens[1..] } else { tree(&tokens[1..], path.clone(), found) };
    }
    &tokens[1..]
}

fn mentions(module: &Names, sources: &BTreeMap<Names, String>) -> Mentions {
    let (tokens, mut found) = (tokens(&sources[module]), Mentions::default());
    let mut at = 0;
    while at + 1 < tokens.len() {
        let is_child = || sources.contains_key(&[module, &tokens[at..=at]].concat());
        let starts = tokens[at + 1] == "§" && !tokens[..at].ends_with(&["§".into()]);
        if starts && (["crate", "super", "self"].contains(&&*tokens[at]) || is_child()) {
            let exported = tokens[..at].ends_with(&["pub".into(), "use".into()]);
            let list = if exported { &mut found.exported } else { &mut found.used };
            at = tokens.len() - tree(&tokens[at..], module.clone(), list).len();
        } else {
            at += 1;
        }
    }
    found
}

/// The module that defines what `path` names.
fn definer(path: &[String], modules: &BTreeMap<Names, Mentions>) -> Names {
    let depth = (0..=path.len()).rfind(|&depth| modules.contains_key(&path[..depth])).unwrap();
    let Mentions { used, exported } = &modules[&path[..depth]];
    let import = exported.iter().chain(used).find(|other| other.last() == path.get(depth) && *other != path);
    import.map_or_else(|| path[..depth].to_vec(), |import| definer(import, modules))
}

/// The dependences that are part of a circle, or lie between two.
fn circles(sources: &BTreeMap<Names, String>) -> BTreeSet<(String, String)> {
    let modules: BTreeMap<_, _> =
        sources.keys().map(|name| (name.clone(), mentions(name, sources))).collect();
    let mut edges = BTreeSet::new();
    for (from, path) in
        modules.iter().flat_map(|(from, found)| found.used.iter().map(move |path| (from, path)))
    {
        let to = definer(path, &modules);
        let common = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        let room = |module: &Names| {
            format!("{}/{}", from[..common].join("/"), module.get(common).map_or(".", |name| name))
        };
        edges.extend((*from != to).then(|| (room(from), room(&to))));
    }
    loop {
        let before = edges.clone();
        edges.retain(|(from, to)| before.iter().any(|e| e.0 == *to) && before.iter().any(|e| e.1 == *from));
        if edges == before {
            return edges;
        }
    }
}

#[test]
fn no_crate_has_a_circle() {
    let mut all = Vec::new();
    for folder in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates")).unwrap().flatten() {
        let mut found = BTreeMap::new();
        // An R package has its crate among its other sources.
        let inner = Some(folder.path().join("src/rust")).filter(|inner| inner.is_dir());
        sources(&inner.unwrap_or(folder.path()).join("src"), &[], &mut found);
        all.extend(
            circles(&found)
                .into_iter()
                .map(|(from, to)| format!("{:?}: {from} uses {to}", folder.file_name())),
        );
    }
    assert!(all.is_empty(), "{all:#?}");
}

#[test]
fn a_circle_through_a_folder_and_a_re_export_is_found() {
    let with = |leaf: &str| {
        let files = [
            ("", "mod a; mod b; pub use a::A;"),
            ("a", "use crate::{b::{B, one}}; pub struct A;"),
            ("b", "mod leaf; pub struct B;"),
            ("b leaf", leaf),
        ];
        circles(
            &files
                .map(|(name, code)| (name.split_whitespace().map(String::from).collect(), code.into()))
                .into(),
        )
    };
    assert!(with("use super::B; // crate::A").is_empty());
    assert_eq!(with("fn f(a: crate::A) {}"), [("/a".into(), "/b".into()), ("/b".into(), "/a".into())].into());
}
