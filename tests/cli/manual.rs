//! Runs the commands and cards that the documentation shows. Its Rust blocks run as doctests.

use crate::Folder;
use std::path::{Path, PathBuf};

fn files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(folder)
        .read_dir()
        .unwrap();
    entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|own| own == ending))
        .collect()
}

/// The values with errors in a text, as in 572.97(14).
fn measurements(text: &str) -> Vec<(f64, f64)> {
    let parse = |word: &str| {
        let ((value, rest), unit) = (word.split_once('(')?, |value: &str| {
            0.1_f64.powi(value.split('.').nth(1).map_or(0, str::len) as i32)
        });
        let (error, exponent) = rest.split_once(')')?;
        let scale: f64 = format!("1{exponent}").parse().ok()?;
        Some((
            value.parse::<f64>().ok()? * scale,
            error.parse::<f64>().ok()?
                * scale
                * if error.contains('.') {
                    1.0
                } else {
                    unit(value)
                },
        ))
    };
    text.split_whitespace().filter_map(parse).collect()
}

/// In a `console` block each line after `$` must succeed, and print the values that the block shows.
/// A block that starts with `# NAME` or `// NAME` is saved under that name first.
#[test]
fn the_commands_of_each_page() {
    let (mut commands, mut prompts) = (0, 0);
    for page in files("docs", "md").into_iter().chain(files("", "md")) {
        let (folder, text) = (Folder::new(), std::fs::read_to_string(&page).unwrap());
        prompts += text.lines().filter(|line| line.starts_with("$ ")).count();
        for (kind, block) in text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter_map(|block| block.split_once('\n'))
        {
            if let Some(name) = block
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("# ").or(line.strip_prefix("// ")))
                .filter(|_| ["toml", "text"].contains(&kind))
            {
                folder.write(name, block);
            }
            for step in block
                .replace("\\\n", "")
                .split("$ weylamp ")
                .skip(1)
                .filter(|_| kind == "console")
            {
                let (line, shown) = step.split_once('\n').unwrap();
                let (printed, shown) = (measurements(&folder.run(line)), measurements(shown));
                let agrees = |(ours, theirs): (&(f64, f64), &(f64, f64))| {
                    (ours.0 - theirs.0).abs() <= 4.0 * ours.1.hypot(theirs.1)
                };
                assert!(
                    printed.len() >= shown.len() && printed.iter().zip(&shown).all(agrees),
                    "{page:?}: {line} gives {printed:?}"
                );
                commands += 1;
            }
        }
    }
    assert!(
        commands > 0 && commands == prompts,
        "{commands} commands ran, of {prompts} that are shown"
    );
}

#[test]
fn the_example_cards() {
    let cards = files("examples/cards", "toml");
    assert_eq!(cards.len(), 4);
    for card in cards {
        let folder = Folder::new();
        assert!(
            crate::number(
                &folder.json(&format!("run '{}' --precision 0.01", card.display()))["sigma_fb"]
            ) > 0.0
        );
        assert!(!folder.names().is_empty());
    }
}
