//! The grammar of `diagram { a(1), b(2), ..; a -[ve]- b, .. }`.

use super::SpeciesName;
use proc_macro2::Span;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Ident, LitInt, Token, braced, bracketed, parenthesized};

pub struct Graph {
    /// Of the `diagram` keyword.
    pub span: Span,
    pub vertices: Vec<GraphVertex>,
    pub lines: Vec<GraphLine>,
}

pub struct GraphVertex {
    pub name: Ident,
    pub legs: Vec<LitInt>,
}

pub struct GraphLine {
    pub ends: [Ident; 2],
    pub alternatives: Vec<LineParticle>,
}

/// A species such as `w`, or a particle such as `w+` that flows from the first end to the second.
pub struct LineParticle {
    pub name: String,
    pub span: Span,
}

impl Graph {
    pub fn parse(span: Span, input: ParseStream) -> syn::Result<Self> {
        let body;
        braced!(body in input);
        let vertices = Punctuated::<GraphVertex, Token![,]>::parse_separated_nonempty(&body)?;
        if !body.is_empty() {
            body.parse::<Token![;]>()?;
        }
        let lines = body.parse_terminated(GraphLine::parse, Token![,])?;
        Ok(Self {
            span,
            vertices: vertices.into_iter().collect(),
            lines: lines.into_iter().collect(),
        })
    }
}

impl Parse for GraphVertex {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let name = input.parse()?;
        let legs;
        parenthesized!(legs in input);
        Ok(Self {
            name,
            legs: legs
                .parse_terminated(LitInt::parse, Token![,])?
                .into_iter()
                .collect(),
        })
    }
}

impl Parse for GraphLine {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let from = input.parse()?;
        input.parse::<Token![-]>()?;
        let inner;
        bracketed!(inner in input);
        let alternatives = Punctuated::<LineParticle, Token![|]>::parse_separated_nonempty(&inner)?;
        input.parse::<Token![-]>()?;
        Ok(Self {
            ends: [from, input.parse()?],
            alternatives: alternatives.into_iter().collect(),
        })
    }
}

impl Parse for LineParticle {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let SpeciesName {
            text: mut name,
            span,
        } = input.parse()?;
        if input.peek(Token![+]) || input.peek(Token![-]) || input.peek(Token![~]) {
            name.push(input.parse::<proc_macro2::Punct>()?.as_char());
        }
        Ok(Self { name, span })
    }
}
