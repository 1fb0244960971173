//! All that points to a page of the manual finds it, and no page is left out of the book or of the doctests.

use crate::pages::{Page, assert_none, root};
use std::path::{Path, PathBuf};

/// A text without what stands between each `open` and the next `close`, and without those two.
fn without(text: &str, open: &str, close: &str) -> String {
    match text.split_once(open) {
        Some((before, rest)) => {
            let after = rest.split_once(close).map_or(rest, |(_, after)| after);
            before.to_owned() + &without(after, open, close)
        }
        None => text.into(),
    }
}

/// The anchor of each heading, as GitHub and mdBook make it.
fn anchors(page: &Page) -> Vec<String> {
    let (mut plain, mut anchors) = (Vec::new(), Vec::new());
    for line in page.prose.lines().filter(|line| line.starts_with('#')) {
        let title = without(&without(line, "](", ")"), "<", ">");
        let title = title.trim_start_matches('#').trim().to_lowercase();
        let mut anchor = title.replace(' ', "-");
        anchor.retain(|c| c.is_alphanumeric() || "-_".contains(c));
        anchors.push(match plain.iter().filter(|own| **own == anchor).count() {
            0 => anchor.clone(),
            earlier => format!("{anchor}-{earlier}"),
        });
        plain.push(anchor);
    }
    anchors
}

/// The relative targets of `[text](target)` and `[name]: target`.
fn links(page: &Page) -> Vec<String> {
    let prose = without(&page.prose, "`", "`");
    let inline = prose.split("](").skip(1);
    let inline = inline.filter_map(|rest| rest.split([')', ' ']).next());
    let defined = prose
        .lines()
        .filter_map(|line| Some(line.strip_prefix('[')?.split_once("]: ")?.1));
    let targets = inline.chain(defined).filter(|own| !own.contains(':'));
    targets.map(String::from).collect()
}

/// Whether a path from the root of the repository exists, with its `#anchor` if it has one.
fn exists(target: &str, pages: &[Page]) -> bool {
    match target.split_once('#') {
        Some((name, anchor)) => pages
            .iter()
            .any(|page| page.name == name && anchors(page).iter().any(|own| own == anchor)),
        None => root().join(target).exists(),
    }
}

fn broken_links(pages: &[Page]) -> Vec<String> {
    let mut faults = Vec::new();
    for page in pages {
        let folder = &page.name[..page.name.rfind('/').map_or(0, |slash| slash + 1)];
        for link in links(page) {
            let base = if link.starts_with('#') {
                &page.name
            } else {
                folder
            };
            if link.starts_with("../") {
                faults.push(format!("{}: {link} is not in the book", page.name));
            } else if !exists(&format!("{base}{link}"), pages) {
                faults.push(format!("{}: {link} leads nowhere", page.name));
            }
        }
    }
    faults
}

#[test]
fn each_link_leads_somewhere() {
    assert_none(&broken_links(&Page::all()));
}

#[test]
fn broken_links_are_found() {
    let text = "# Sextets and ε\n## `Ckm`, α<sub>s</sub>\n## Sextets and ε\n```text\n# Code\n```\n\
        [a](#sextets-and-ε-1) [b](own.md#ckm-αs) [c](cuts.md) [d](https://example.org) `j[1](x)`\n\
        [e](#code) [f](none.md) [g](../README.md)\n[h]: own.md#none\n";
    let faults = broken_links(&[Page::parse("docs/own.md", text)]);
    let targets = Vec::from_iter(faults.iter().filter_map(|own| own.split(' ').nth(1)));
    assert_eq!(targets, ["#code", "none.md", "../README.md", "own.md#none"]);
}

#[test]
fn each_page_is_in_the_book() {
    let pages = Page::all();
    let summary = pages.iter().find(|page| page.name == "docs/SUMMARY.md");
    let listed = links(summary.expect("docs/SUMMARY.md lists the pages"));
    let names = pages
        .iter()
        .filter_map(|own| own.name.strip_prefix("docs/"));
    let missing = names.filter(|name| *name != "SUMMARY.md" && !listed.contains(&name.to_string()));
    assert_none(&Vec::from_iter(
        missing.map(|name| format!("{name} is not in docs/SUMMARY.md")),
    ));
}

#[test]
fn each_page_with_rust_is_a_doctest() {
    let library = std::fs::read_to_string(root().join("src/lib.rs")).unwrap();
    let mut faults = Vec::new();
    for Page { name, blocks, .. } in Page::all() {
        let has_rust = blocks.iter().any(|own| own.language.starts_with("rust"));
        if has_rust && !library.contains(&format!("include_str!(\"../{name}\")")) {
            faults.push(format!("{name} is not among the doctests of src/lib.rs"));
        }
    }
    assert_none(&faults);
}

/// The files in or under a place, but for hidden ones and what a build leaves.
fn files_under(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else {
        return vec![path.into()];
    };
    let entries = entries.map(Result::unwrap).filter(|entry| {
        let name = entry.file_name().into_string().unwrap_or_default();
        !name.starts_with('.') && !entry.path().join("CACHEDIR.TAG").exists()
    });
    entries.flat_map(|own| files_under(&own.path())).collect()
}

/// The pages that a text names, as `docs/NAME.md` with or without an anchor.
fn pages_named(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"/.#-_".contains(c));
    let paths = words.map(|word| word.trim_start_matches("../").trim_end_matches('.'));
    paths.filter(|path| path.starts_with("docs/") && path.contains(".md"))
}

#[test]
fn each_page_that_the_source_names_exists() {
    let (pages, mut faults, mut named) = (Page::all(), Vec::new(), 0);
    let folders = std::fs::read_dir(root()).unwrap().map(Result::unwrap);
    let folders = folders.map(|entry| entry.path()).filter(|path| {
        let own = ["src", "tests", "benches", "examples", "processes"];
        path.join("Cargo.toml").exists() || own.iter().any(|name| path.ends_with(name))
    });
    for path in folders.flat_map(|folder| files_under(&folder)) {
        // Binary files name no page, and this one makes some up.
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        for target in pages_named(&text).filter(|_| !path.ends_with(file!())) {
            named += 1;
            if !exists(target, &pages) {
                faults.push(format!("{}: {target} does not exist", path.display()));
            }
        }
    }
    assert!(named > 0);
    assert_none(&faults);
}
