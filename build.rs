//! Writes the catalogue of `processes/` as a macro, and records where this crate came from and which kernels the target runs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    println!("cargo::rerun-if-changed=processes");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(
        out.join("catalogue.rs"),
        catalogue(&root.join("processes"))?,
    )?;
    // This script uses the compiler, so Cargo runs it again whenever that changes.
    let cache = out.join("kernels");
    _ = fs::remove_dir_all(&cache);
    fs::create_dir_all(&cache)?;
    println!("cargo::rustc-env=WEYLAMP_KERNEL_CACHE={}", cache.display());
    if let Some((url, revision)) = git_source(&root) {
        println!("cargo::rustc-env=WEYLAMP_GIT={url}#{revision}");
    }
    fs::write(out.join("target.rs"), target_macro())
}

/// A procedural macro cannot see the target, so this one tells it which kernels to build.
fn target_macro() -> String {
    let backends = match env::var("CARGO_CFG_TARGET_ARCH").as_deref() {
        Ok("x86_64") => "Avx512 Avx2",
        Ok("aarch64") => "Neon",
        _ => "Plain",
    };
    format!(
        "#[doc(hidden)] #[macro_export] macro_rules! __for_target {{ \
         ($($all:tt)*) => {{ $crate::__compile! {{ $crate [{backends}] $($all)* }} }} }}"
    )
}

/// A macro for a module for each file, and a function `catalogue` that lists the public processes in them. The command
/// and the Python module call it, so the library itself holds no kernel.
fn catalogue(folder: &Path) -> io::Result<String> {
    let mut files = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<PathBuf>>>()?;
    let is_hidden = |path: &Path| {
        path.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    files.retain(|path| path.extension().is_some_and(|ending| ending == "rs") && !is_hidden(path));
    files.sort();
    let (mut modules, mut list) = (String::new(), String::new());
    for (k, path) in files.iter().enumerate() {
        modules += &format!("#[path = {path:?}]\nmod file_{k};\n");
        list.extend(
            amp_codegen::declared_names(&fs::read_to_string(path)?)
                .iter()
                .map(|name| format!("AsRef::<[_]>::as_ref(&file_{k}::{name}), ")),
        );
    }
    Ok(format!(
        "#[doc(hidden)] #[macro_export] macro_rules! __catalogue {{ () => {{ {modules} \
         fn catalogue() -> Vec<$crate::Process> {{ \
         let all: &[&[$crate::Process]] = &[{list}]; all.concat() }} }} }}"
    ))
}

/// The URL and commit, if Cargo fetched this crate with git. It keeps the files in `git/checkouts/NAME/COMMIT`,
/// and notes the URL in `git/db/NAME/FETCH_HEAD`, without its user.
fn git_source(root: &Path) -> Option<(String, String)> {
    let repository = root.parent()?;
    let checkouts = repository
        .parent()
        .filter(|folder| folder.ends_with("git/checkouts"))?;
    let fetched = fs::read_to_string(
        checkouts
            .with_file_name("db")
            .join(repository.file_name()?)
            .join("FETCH_HEAD"),
    )
    .ok()?;
    let url = fetched.lines().next()?.rsplit('\t').next()?;
    let url = url.split_once("' of ").map_or(url, |(_, url)| url);
    let full = Command::new("git")
        .arg("-C")
        .arg(root)
        .args(["rev-parse", "HEAD"])
        .output()
        .ok()
        .filter(|output| output.status.success());
    let revision = full
        .and_then(|output| String::from_utf8(output.stdout).ok())
        .or_else(|| Some(root.file_name()?.to_str()?.to_owned()))?;
    Some((url.to_owned(), revision.trim().to_owned()))
}
