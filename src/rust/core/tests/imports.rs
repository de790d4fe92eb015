//! Reads the sources, to keep the folders in floors and their files free of circles.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Here a circle is by design: `Loss` names `Gaussian`, which implements it, and `cox` picks between
/// two kinds of risk set that are built from its own types.
const WITH_CIRCLE: &str = "loss";

/// A path from the root of the crate, such as `["graph", "lasso", "Lasso"]`.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    /// What its own code names.
    uses: Vec<Name>,
    /// What it hands on with `pub use`.
    exports: Vec<Name>,
}

/// The words of a file, and its other characters one by one, without comments and unit tests.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut spaced = String::new();
    for line in code.lines().map(|line| line.split("//").next().unwrap()) {
        for c in line.replace("::", "§").chars().chain([' ']) {
            match c.is_alphanumeric() || c == '_' {
                true => spaced.push(c),
                false => spaced.extend([' ', c, ' ']),
            }
        }
    }
    spaced.split_whitespace().map(|token| token.replace('§', "::")).collect()
}

/// Adds each name of the tree `a::{b, c::d}` that starts at `at`, and returns where it ends.
fn expand(tokens: &[String], mut at: usize, mut name: Name, names: &mut Vec<Name>) -> usize {
    match tokens[at].as_str() {
        "{" => {
            while tokens[at] != "}" {
                at += 1;
                if ["{", ","].contains(&tokens[at - 1].as_str()) && tokens[at] != "}" {
                    at = expand(tokens, at, name.clone(), names);
                }
            }
            return at + 1;
        }
        "crate" => name.clear(),
        "super" => name.truncate(name.len() - 1),
        "self" => {}
        word => name.push(word.into()),
    }
    if tokens[at + 1] == "::" {
        return expand(tokens, at + 2, name, names);
    }
    names.push(name);
    at + 1
}

/// Adds the module `name`, whose file is `stem.rs` or `stem/mod.rs`, and those that it declares.
fn read(stem: &Path, name: Name, modules: &mut BTreeMap<Name, Module>) {
    let file = if stem.is_dir() { stem.join("mod.rs") } else { stem.with_extension("rs") };
    let tokens = tokens(&fs::read_to_string(file).unwrap().replace('\r', ""));
    let declared = tokens.windows(3).filter(|t| t[0] == "mod" && t[1] != "tests" && t[2] == ";");
    let children: Vec<&str> = declared.map(|t| t[1].as_str()).collect();
    let (mut module, mut at) = (Module::default(), 0);
    while at + 1 < tokens.len() {
        let word = tokens[at].as_str();
        let is_ours = ["crate", "super", "self"].contains(&word) || children.contains(&word);
        if is_ours && tokens[at + 1] == "::" {
            let is_export =
                matches!(&tokens[..at], [.., a, b] if (a == "pub" || a == ")") && b == "use");
            let names = if is_export { &mut module.exports } else { &mut module.uses };
            at = expand(&tokens, at, name.clone(), names);
        } else {
            at += 1;
        }
    }
    let is_used = |export: &&Name| tokens.iter().filter(|&t| Some(t) == export.last()).count() > 1;
    module.uses.extend(module.exports.iter().filter(is_used).cloned());
    for child in children {
        read(&stem.join(child), [&name[..], &[child.into()]].concat(), modules);
    }
    modules.insert(name, module);
}

/// The module that defines `name`. There is none for the error types that `lib.rs` hands on.
fn home<'m>(name: &[String], modules: &'m BTreeMap<Name, Module>) -> Option<&'m Name> {
    let (path, module) = (1..=name.len()).rev().find_map(|n| modules.get_key_value(&name[..n]))?;
    match module.exports.iter().find(|export| export.last() == name.get(path.len())) {
        Some(export) => home(export, modules),
        None => Some(path),
    }
}

fn folders() -> BTreeSet<String> {
    let tokens = tokens(include_str!("../src/lib.rs"));
    tokens.windows(2).filter(|pair| pair[0] == "mod").map(|pair| pair[1].clone()).collect()
}

/// Each pair of a module and another that it imports from.
fn imports() -> BTreeSet<(Name, Name)> {
    let (root, mut modules) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), BTreeMap::new());
    folders().into_iter().for_each(|folder| read(&root.join(&folder), vec![folder], &mut modules));
    let mut imports = BTreeSet::new();
    for (from, module) in &modules {
        let homes = module.uses.iter().filter_map(|name| home(name, &modules));
        imports.extend(homes.filter(|&to| to != from).map(|to| (from.clone(), to.clone())));
    }
    imports
}

/// The imports that lie on a circle, or between two.
fn circular(mut imports: BTreeSet<(Name, Name)>) -> BTreeSet<(Name, Name)> {
    loop {
        let (importers, imported): (BTreeSet<_>, BTreeSet<_>) = imports.iter().cloned().unzip();
        let before = imports.len();
        imports.retain(|(from, to)| imported.contains(from) && importers.contains(to));
        if imports.len() == before {
            return imports;
        }
    }
}

#[test]
fn a_folder_imports_only_from_those_below_it_in_the_readme() {
    let table = include_str!("../../README.md").split("| Folder | Job |").nth(1).unwrap();
    let rows = table.lines().skip(2).take_while(|line| line.starts_with('|'));
    let floors: Vec<String> = rows.map(|row| row.split('`').nth(1).unwrap().into()).collect();
    assert_eq!(floors.iter().cloned().collect::<BTreeSet<_>>(), folders());
    let depth = |name: &Name| floors.iter().position(|floor| *floor == name[0]);
    for (from, to) in imports() {
        assert!(depth(&from) <= depth(&to), "{} imports {}", from.join("::"), to.join("::"));
    }
}

#[test]
fn the_files_of_a_folder_form_no_circle() {
    let imports = imports();
    for folder in folders() {
        let within = imports.iter().filter(|(from, to)| from[0] == folder && to[0] == folder);
        let circle = circular(within.cloned().collect());
        assert_eq!(!circle.is_empty(), folder == WITH_CIRCLE, "{folder}: {circle:?}");
    }
}
