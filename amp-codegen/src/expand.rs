//! The macro.

use crate::compile::Compiled;
use crate::errors::Errors;
use crate::process::{self, Family};
use crate::ufo::Folder;
use crate::{cache, embed, syntax};
use amp_process::{Backend, Request, Ufo};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use std::path::{Path, PathBuf};

/// Expands `krate [Avx512 Avx2] declarations`, where the list says which back ends the target needs.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let (Some(krate), Some(TokenTree::Group(target))) = (input.next(), input.next()) else {
        return syn::Error::new(Span::call_site(), "call this through `weylamp::process!`")
            .into_compile_error();
    };
    let named = |backend: &Backend| {
        target
            .stream()
            .into_iter()
            .any(|token| token.to_string() == format!("{backend:?}"))
    };
    let backends: Vec<Backend> = [
        Backend::Avx512,
        Backend::Avx2,
        Backend::Neon,
        Backend::Plain,
    ]
    .into_iter()
    .filter(named)
    .collect();
    items(&krate, &backends, input.collect()).unwrap_or_else(syn::Error::into_compile_error)
}

fn items(krate: &TokenTree, backends: &[Backend], tokens: TokenStream) -> syn::Result<TokenStream> {
    let text = tokens.to_string();
    // As with the files of Cargo's manifest, a relative path starts at the crate.
    let home = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let declarations = syntax::parse(tokens)?;
    let mut errors = Errors::default();
    let mut items = TokenStream::new();
    for (declaration, family) in declarations
        .processes
        .iter()
        .zip(process::resolve(&declarations, &home)?)
    {
        let Some(compiled) = errors.keep(compile(&family, &text, &home, backends)) else {
            continue;
        };
        let (all, count) = (embed::processes(&compiled), family.subprocesses());
        let (kind, value) = if family.is_plural {
            (quote!([#krate::Process; #count]), all)
        } else {
            (quote!(#krate::Process), quote!((#all)[0]))
        };
        let syntax::ProcessDeclaration {
            attributes,
            visibility,
            name,
            ..
        } = declaration;
        let summary = format!(
            "\n`{}`, with {} diagrams.",
            family.notation,
            family.diagrams()
        );
        let watched = watched_files(&family);
        items.extend(quote! {
            #(#attributes)*
            #[doc = #summary]
            #[allow(non_upper_case_globals, unsafe_code, clippy::all, clippy::pedantic, clippy::restriction, reason = "generated")]
            #visibility static #name: #kind = {
                use #krate::__abi::*;
                #(const _: &[u8] = include_bytes!(#watched);)*
                #value
            };
        });
    }
    errors.finish().map(|()| items)
}

/// Those of its UFO model. Cargo builds a crate again when a file that it includes has changed.
fn watched_files(family: &Family) -> Vec<String> {
    let read = |ufo: &Ufo| Folder::read(&ufo.folder, ufo.restriction.as_deref()).ok();
    let folder = family.members[0].model.ufo.as_ref().and_then(read);
    let files = folder.iter().flat_map(Folder::files);
    files
        .filter_map(|file| file.path.to_str().map(String::from))
        .collect()
}

/// Rust expands macros anew whenever it builds a crate, so the catalogue would be compiled again
/// after each edit to the runtime. The build script of `weylamp` therefore names a cache.
fn compile(
    family: &Family,
    text: &str,
    home: &Path,
    backends: &[Backend],
) -> syn::Result<Vec<Compiled>> {
    let folder = std::env::var_os("WEYLAMP_KERNEL_CACHE");
    let mut request = Request::new(text, &family.name.to_string());
    if family.members[0].model.ufo.is_some() {
        request.home = home.to_owned();
    }
    let entry = folder.map(|folder| cache::Entry::new(folder.as_ref(), &request, backends));
    if let Some(compiled) = entry.as_ref().and_then(cache::Entry::read) {
        return Ok(compiled);
    }
    let compiled = Compiled::all(family, &request, backends, &|_| {})?;
    entry.inspect(|entry| _ = entry.write(&compiled, cache::DEFAULT_SIZE));
    Ok(compiled)
}
