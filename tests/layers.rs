//! The shape of the source: no import runs in a circle, and `io` uses each room of the kernel's
//! hidden interface only where it was meant to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The path of a module from its crate's root.
type Module = Vec<String>;

/// The code of each module of a crate, without its comments and unit tests.
fn modules(name: &str) -> BTreeMap<Module, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(name).join("src");
    let (mut all, mut pending) = (BTreeMap::new(), vec![(root, Module::new())]);
    while let Some((path, mut module)) = pending.pop() {
        if let Ok(entries) = path.read_dir() {
            for path in entries.map(|entry| entry.unwrap().path()) {
                let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
                pending.push((path, [&module[..], &[stem]].concat()));
            }
        } else if path.extension().is_some_and(|extension| extension == "rs")
            && !path.ends_with("tests.rs")
        {
            module.pop_if(|stem| stem == "mod" || stem == "lib");
            let text = std::fs::read_to_string(path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            all.insert(
                module,
                lines.filter_map(|line| line.split("//").next()).collect(),
            );
        }
    }
    all
}

/// Every path that follows a prefix in some code, with `a::{b, c}` as two.
fn paths_after(prefix: &str, code: &str) -> Vec<Module> {
    let words = |text: &str| -> Module {
        let words = text
            .split("::")
            .filter_map(|part| part.split_whitespace().next());
        words.map(String::from).collect()
    };
    let mut paths = Vec::new();
    for rest in code.split(prefix).skip(1) {
        let end = rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
        let (stem, tail) = rest.split_at(end.unwrap_or(rest.len()));
        let list = tail
            .strip_prefix('{')
            .and_then(|list| list.split('}').next());
        let leaves = list.unwrap_or_default().split(',');
        paths.extend(leaves.map(|leaf| [words(stem), words(leaf)].concat()));
    }
    paths
}

/// The module that defines what a path names, following `use` through the modules that pass it on.
fn definer(all: &BTreeMap<Module, String>, path: &[String]) -> Module {
    let known = (0..=path.len()).rfind(|&length| all.contains_key(&path[..length]));
    let (module, rest) = path.split_at(known.unwrap_or(0));
    let mut passed_on = paths_after("use ", &all[module]).into_iter().filter(|own| {
        own.len() > 1
            && own.last() == rest.first()
            && all.contains_key(&[module, &own[..1]].concat())
    });
    match passed_on.next() {
        Some(own) => definer(all, &[module, &own].concat()),
        None => module.to_vec(),
    }
}

/// Each pair of sibling modules of which the first imports the second, itself or below it.
fn imports(all: &BTreeMap<Module, String>) -> BTreeSet<(String, String)> {
    let mut pairs = BTreeSet::new();
    for (module, code) in all.iter().filter(|(module, _)| !module.is_empty()) {
        let parent = &module[..module.len() - 1];
        let relative = paths_after("super::", code)
            .into_iter()
            .map(|path| [parent, &path].concat());
        for path in relative.chain(paths_after("crate::", code)) {
            let other = definer(all, &path);
            if let Some(fork) = module.iter().zip(&other).position(|(a, b)| a != b) {
                pairs.insert((module[..=fork].join("::"), other[..=fork].join("::")));
            }
        }
    }
    pairs
}

/// The imports that are part of a circle, or lead from one to another.
fn circles(mut pairs: BTreeSet<(String, String)>) -> BTreeSet<(String, String)> {
    loop {
        let (users, used): (BTreeSet<String>, BTreeSet<String>) = pairs.iter().cloned().unzip();
        let before = pairs.len();
        pairs.retain(|(from, to)| used.contains(from) && users.contains(to));
        if pairs.len() == before {
            return pairs;
        }
    }
}

#[test]
fn no_import_runs_in_a_circle() {
    for (name, known) in [("kernel", ["boolean", "finish"]), ("io", ["ifc", "step"])] {
        let (mut pairs, [from, to]) = (imports(&modules(name)), known.map(String::from));
        assert_eq!(circles(pairs.clone()), BTreeSet::new(), "in {name}");
        // The search would see a circle if there were one.
        pairs.insert((to.clone(), from.clone()));
        assert!(circles(pairs).contains(&(from, to)));
    }
}

#[test]
fn each_room_of_the_hidden_interface_has_its_own_callers() {
    let mut used = BTreeSet::new();
    for (module, code) in modules("io") {
        for path in paths_after("brepsmith_kernel::internal::", &code) {
            let callers: &[&str] = match path[0].as_str() {
                "soup" => &[
                    "geometry::brep",
                    "mesh::read",
                    "mesh::write::step",
                    "model::item",
                ],
                "body" => &["cad", "geometry", "ifc", "mesh", "model", "report", "scene"],
                "repair" => &[
                    "cad::items",
                    "ifc::repair",
                    "ifc::write",
                    "mesh",
                    "model::item",
                    "report",
                ],
                "modelling" => &["cad::assembly", "geometry", "ifc::products"],
                "rounding" => &["mesh::write", "model::assemble", "scene::piece"],
                "math" => &[""],
                room => panic!("{room} is not a room"),
            };
            let module = module.join("::");
            let is_caller = callers.iter().any(|caller| module.starts_with(caller));
            assert!(is_caller, "{module} uses {path:?}");
            used.insert(path[0].clone());
        }
    }
    assert_eq!(used.len(), 6);
}
