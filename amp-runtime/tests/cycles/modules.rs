//! The modules of a crate, and the file that defines what each of their paths names.

use crate::tokens::{is_word, tokens};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// For each file those that it imports, each with the name of one such item.
pub type Imports = BTreeMap<PathBuf, BTreeMap<PathBuf, String>>;
/// Gives the text of a file, if that exists.
type Read<'a> = &'a dyn Fn(&Path) -> Option<String>;
/// The segments of a path. A module goes by its path from the root of the crate.
type Names = Vec<String>;

/// The words before the name of an item.
const KINDS: [&str; 8] = [
    "const", "enum", "fn", "static", "struct", "trait", "type", "union",
];
/// Of re-exports in a row. Glob imports may lead in a circle.
const MAX_DEPTH: usize = 8;

#[derive(Default)]
struct Module {
    file: PathBuf,
    items: BTreeSet<String>,
    /// What `use` brings in, each under its name here or under `*`.
    uses: Vec<(String, Names)>,
    /// All that it names, in `use` or in its code.
    paths: BTreeSet<Names>,
}

struct Crate(BTreeMap<Names, Module>);

/// Those between the files of a crate, but for those between a module and one within it.
pub fn imports(root: &Path, read: Read) -> Imports {
    let mut all = Crate(BTreeMap::new());
    let source = read(root).unwrap();
    all.add(&[], root, root.parent().unwrap(), &tokens(&source), read);
    let mut imports = Imports::new();
    for (name, module) in &all.0 {
        for path in &module.paths {
            let Some((home, item)) = all.item(name, path, MAX_DEPTH) else {
                continue;
            };
            let file = &all.0[&home].file;
            let is_kin = name.starts_with(&home) || home.starts_with(name);
            if *file != module.file && !is_kin {
                let own = imports.entry(module.file.clone()).or_default();
                own.entry(file.clone()).or_insert(item);
            }
        }
    }
    imports
}

fn child(module: &[String], name: &str) -> Names {
    [module, &[name.to_owned()]].concat()
}

/// The tokens up to the brace that closes an open one, and those after it.
fn split_block<'a, 'b>(tokens: &'a [&'b str]) -> (&'a [&'b str], &'a [&'b str]) {
    let mut depth = 1;
    let end = tokens.iter().position(|token| {
        depth += i32::from(*token == "{") - i32::from(*token == "}");
        depth == 0
    });
    let end = end.expect("braces come in pairs");
    (&tokens[..end], &tokens[end + 1..])
}

impl Module {
    /// Reads what stands between `use` and its semicolon.
    fn add_uses(&mut self, mut tree: &[&str]) {
        // The path so far, and its length at each open brace.
        let (mut path, mut starts) = (Names::new(), Vec::new());
        while let [token, rest @ ..] = tree {
            tree = rest;
            match *token {
                "::" => continue,
                "{" => starts.push(path.len()),
                "}" => _ = starts.pop(),
                "," => path.truncate(starts[starts.len() - 1]),
                "*" => self.uses.push(("*".into(), path.clone())),
                _ => {
                    path.extend((*token != "self" || path.is_empty()).then(|| token.to_string()));
                    let name = match rest {
                        ["::", ..] => continue,
                        ["as", name, rest @ ..] => {
                            tree = rest;
                            name.to_string()
                        }
                        _ => path[path.len() - 1].clone(),
                    };
                    self.uses.push((name, path.clone()));
                    self.paths.insert(path.clone());
                }
            }
        }
    }
}

impl Crate {
    /// Adds a module and those within it, whose files are in `folder`.
    fn add(&mut self, name: &[String], file: &Path, folder: &Path, mut code: &[&str], read: Read) {
        let mut module = Module {
            file: file.to_owned(),
            ..Module::default()
        };
        let mut depth = 0;
        while let [token, rest @ ..] = code {
            code = match code {
                ["cfg", "(", "test", ")", "]", "mod", _, "{", rest @ ..] => split_block(rest).1,
                ["cfg", "(", "test", ")", "]", "mod", _, ";", rest @ ..] => rest,
                ["mod", inner, "{", rest @ ..] => {
                    let (body, rest) = split_block(rest);
                    self.add(&child(name, inner), file, &folder.join(inner), body, read);
                    rest
                }
                ["path", "=", path, "]", "mod", inner, ";", rest @ ..] => {
                    let file = file.with_file_name(path.trim_matches('"'));
                    // Of two files that features choose between, the first has the name.
                    let is_taken = self.0.contains_key(&child(name, inner));
                    let inner = child(name, if is_taken { path } else { inner });
                    self.add(&inner, &file, folder, &tokens(&read(&file).unwrap()), read);
                    rest
                }
                ["mod", inner, ";", rest @ ..] => {
                    let folder = folder.join(inner);
                    let places = [folder.with_extension("rs"), folder.join("mod.rs")];
                    let found = places.iter().find_map(|file| Some((file, read(file)?)));
                    let (file, source) = found.unwrap_or_else(|| panic!("no module {folder:?}"));
                    self.add(&child(name, inner), file, &folder, &tokens(&source), read);
                    rest
                }
                ["use", first, ..] if *first != "<" => {
                    let end = rest.iter().position(|token| *token == ";").unwrap();
                    module.add_uses(&rest[..end]);
                    &rest[end..]
                }
                // A lifetime, a field or a method.
                ["'", word, rest @ ..] if is_word(word) => rest,
                [".", ".", rest @ ..] => rest,
                [".", word, rest @ ..] if is_word(word) => rest,
                ["macro_rules", "!", item, rest @ ..] => {
                    module.items.insert(item.to_string());
                    rest
                }
                [kind, item, ..] if depth == 0 && KINDS.contains(kind) => {
                    module.items.insert(item.to_string());
                    rest
                }
                _ if is_word(token) => {
                    let (mut path, mut rest) = (vec![token.to_string()], rest);
                    while let ["::", segment, later @ ..] = rest
                        && is_word(segment)
                    {
                        path.push(segment.to_string());
                        rest = later;
                    }
                    module.paths.insert(path);
                    rest
                }
                _ => {
                    depth += i32::from(*token == "{") - i32::from(*token == "}");
                    rest
                }
            };
        }
        self.0.insert(name.to_vec(), module);
    }

    /// The paths that a name may stand for in a module, by its `use` declarations.
    fn meanings(&self, module: &[String], name: &str) -> impl Iterator<Item = Names> {
        let uses = &self.0[module].uses;
        let named = uses.iter().filter(move |(own, _)| own == name);
        let globs = uses.iter().filter(|(own, _)| own == "*");
        let named = named.map(|(_, path)| path.clone());
        named.chain(globs.map(move |(_, path)| child(path, name)))
    }

    /// The module that one segment leads to from another.
    fn step(&self, from: &[String], segment: &str, depth: usize) -> Option<Names> {
        match segment {
            "crate" => Some(Names::new()),
            "self" => Some(from.to_vec()),
            "super" => Some(from.split_last()?.1.to_vec()),
            _ if self.0.contains_key(&child(from, segment)) => Some(child(from, segment)),
            _ => self.meanings(from, segment).find_map(|path| {
                let depth = depth.checked_sub(1)?;
                let step = |at: Names, segment: &String| self.step(&at, segment, depth);
                path.iter().try_fold(from.to_vec(), step)
            }),
        }
    }

    /// The module that defines the item on a path, and its name there. Nothing if the path names a
    /// module, something local, or something of another crate.
    fn item(&self, from: &[String], path: &[String], depth: usize) -> Option<(Names, String)> {
        let (first, rest) = path.split_first()?;
        if let Some(inner) = self.step(from, first, depth).filter(|_| !rest.is_empty()) {
            return self.item(&inner, rest, depth);
        }
        if self.0[from].items.contains(first) {
            return Some((from.to_vec(), first.clone()));
        }
        let mut meanings = self.meanings(from, first);
        meanings.find_map(|path| self.item(from, &path, depth.checked_sub(1)?))
    }
}
