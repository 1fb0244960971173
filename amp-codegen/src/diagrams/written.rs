//! Checks the graphs that a user wrote, and turns them into diagrams.

use super::{Diagram, Externals, Legs, Line, MAX_DIAGRAMS, members, particles};
use crate::errors::Errors;
use crate::model::{ParticleId, charge_text};
use crate::syntax::{Graph, GraphLine, LineParticle};
use proc_macro2::Span;
use rustc_hash::FxHashMap;

pub fn read_graphs(externals: Externals, graphs: &[Graph], errors: &mut Errors) -> Vec<Diagram> {
    let mut diagrams = Vec::new();
    let mut first_seen = FxHashMap::default();
    for (number, graph) in graphs.iter().enumerate() {
        let own = Reader {
            externals,
            graph,
            errors,
        }
        .diagrams();
        let mut repeated = None;
        for diagram in own {
            repeated = repeated.or(first_seen.insert(diagram.clone(), number));
            diagrams.push(diagram);
        }
        if let Some(earlier) = repeated {
            errors.at(
                graph.span,
                format!(
                    "the same diagram twice: `diagram` number {} already holds it",
                    earlier + 1
                ),
            );
        }
    }
    diagrams
}

struct Reader<'a> {
    externals: Externals<'a>,
    graph: &'a Graph,
    errors: &'a mut Errors,
}

/// A written line between two vertices, by their positions.
type Edge<'a> = ([usize; 2], &'a GraphLine);

impl<'a> Reader<'a> {
    fn diagrams(mut self) -> Vec<Diagram> {
        let before = self.errors.count();
        let attached = self.check_legs();
        let edges = self.check_names();
        self.check_tree(&edges);
        for particle in self.graph.lines.iter().flat_map(|line| &line.alternatives) {
            if let Err(message) = self.candidates(particle) {
                self.errors.at(particle.span, message);
            }
        }
        let count = self.graph.lines.iter().fold(1_usize, |count, line| {
            count.saturating_mul(line.alternatives.len())
        });
        if count > MAX_DIAGRAMS {
            self.errors.at(
                self.graph.span,
                format!("this graph stands for more than {MAX_DIAGRAMS} diagrams"),
            );
        }
        if self.errors.count() == before {
            self.check_valence(&attached, &edges);
        }
        if self.errors.count() > before {
            return Vec::new();
        }
        let root = attached
            .iter()
            .position(|legs| legs & 1 == 1)
            .unwrap_or_default();
        let beam = [self.externals.reversed(self.externals.leg(0)).particle];
        let trees = self.subtrees(root, None, &beam, &attached, &edges);
        trees
            .into_iter()
            .map(|(_, lines)| Diagram::new(lines))
            .collect()
    }

    /// Each leg is used once. Gives the legs at each vertex.
    fn check_legs(&mut self) -> Vec<Legs> {
        let count = self.externals.outgoing.end();
        let mut used: Legs = 0;
        let mut attached = Vec::new();
        for vertex in &self.graph.vertices {
            let before = used;
            for literal in &vertex.legs {
                match literal
                    .base10_parse::<usize>()
                    .ok()
                    .filter(|leg| (1..=count).contains(leg))
                {
                    None => self.errors.at(
                        literal.span(),
                        format!("the process has the legs 1 to {count}"),
                    ),
                    Some(leg) if used >> (leg - 1) & 1 == 1 => self
                        .errors
                        .at(literal.span(), format!("leg {leg} is used twice")),
                    Some(leg) => used |= 1 << (leg - 1),
                }
            }
            attached.push(used ^ before);
        }
        for leg in members(self.externals.all() ^ used) {
            self.errors.at(
                self.graph.span,
                format!("leg {} is unused in this diagram", leg + 1),
            );
        }
        attached
    }

    /// Vertex names are distinct, and lines join known ones.
    fn check_names(&mut self) -> Vec<Edge<'a>> {
        let vertices = &self.graph.vertices;
        let position = |name: &syn::Ident| vertices.iter().position(|vertex| vertex.name == *name);
        for (_, vertex) in vertices
            .iter()
            .enumerate()
            .filter(|(at, vertex)| position(&vertex.name) != Some(*at))
        {
            self.errors.at(
                vertex.name.span(),
                format!("two vertices are named `{}`", vertex.name),
            );
        }
        for end in self
            .graph
            .lines
            .iter()
            .flat_map(|line| &line.ends)
            .filter(|end| position(end).is_none())
        {
            self.errors
                .at(end.span(), format!("no vertex is named `{end}`"));
        }
        self.graph
            .lines
            .iter()
            .filter_map(|line| Some(([position(&line.ends[0])?, position(&line.ends[1])?], line)))
            .collect()
    }

    /// The graph is connected and has no loop.
    fn check_tree(&mut self, edges: &[Edge]) {
        let mut component: Vec<usize> = (0..self.graph.vertices.len()).collect();
        for (ends, line) in edges {
            let [a, b] = ends.map(|end| component[end]);
            if a == b {
                self.errors.at(
                    line.ends[0].span(),
                    "this line closes a loop; diagrams are trees",
                );
            }
            component
                .iter_mut()
                .filter(|c| **c == a.max(b))
                .for_each(|c| *c = a.min(b));
        }
        for at in (1..component.len()).filter(|at| component[*at] == *at) {
            let [name, first] = [at, 0].map(|k| &self.graph.vertices[k].name);
            self.errors.at(
                name.span(),
                format!("the graph is disconnected: no path joins `{name}` to `{first}`"),
            );
        }
    }

    fn check_valence(&mut self, attached: &[Legs], edges: &[Edge]) {
        for (at, vertex) in self.graph.vertices.iter().enumerate() {
            let count = attached[at].count_ones() as usize
                + edges.iter().filter(|(ends, _)| ends.contains(&at)).count();
            if count < 3 {
                self.errors.at(
                    vertex.name.span(),
                    format!(
                        "a vertex joins at least three lines, and `{}` has {count}",
                        vertex.name
                    ),
                );
            }
        }
    }

    /// What can flow along a line, from its first end.
    fn candidates(&self, written: &LineParticle) -> Result<Vec<ParticleId>, String> {
        let model = self.externals.model;
        match (model.species(&written.name), model.particle(&written.name)) {
            (Ok(id), _) => Ok(vec![id, model[id].anti]),
            (_, Ok(id)) => Ok(vec![id]),
            (Err(message), _) => Err(message),
        }
    }

    /// The legs beyond the vertex `at`, which is entered from `from`.
    fn legs_beyond(at: usize, from: usize, attached: &[Legs], edges: &[Edge]) -> Legs {
        let next = edges
            .iter()
            .filter(|(ends, _)| ends.contains(&at) && !ends.contains(&from));
        next.fold(attached[at], |legs, (ends, _)| {
            legs | Self::legs_beyond(ends[0] + ends[1] - at, at, attached, edges)
        })
    }

    /// Each reading of the graph beyond the vertex `at`: which of `entering` flows into it, and the lines after it.
    fn subtrees(
        &mut self,
        at: usize,
        from: Option<usize>,
        entering: &[ParticleId],
        attached: &[Legs],
        edges: &[Edge],
    ) -> Vec<(ParticleId, Vec<Line>)> {
        let model = self.externals.model;
        let own: Vec<Line> = members(attached[at] & !1)
            .map(|leg| self.externals.leg(leg))
            .collect();
        let mut readings = vec![(own, Vec::new())];
        for (ends, line) in edges
            .iter()
            .filter(|(ends, _)| ends.contains(&at) && from.is_none_or(|from| !ends.contains(&from)))
        {
            let next = ends[0] + ends[1] - at;
            let legs = Self::legs_beyond(next, at, attached, edges);
            let mut branches = Vec::new();
            for written in &line.alternatives {
                let mut candidates = self.candidates(written).unwrap_or_default();
                // A species flows either way, and a particle backwards is its antiparticle.
                if let [id] = &mut candidates[..]
                    && ends[0] != at
                {
                    *id = model[*id].anti;
                }
                let possible = self.check_charge(candidates, legs, written.span);
                if !possible.is_empty() {
                    branches.extend(self.subtrees(next, Some(at), &possible, attached, edges));
                }
            }
            let extend = |(leaving, lines): &(Vec<Line>, Vec<Line>),
                          (particle, below): &(ParticleId, Vec<Line>)| {
                let line = [Line {
                    legs,
                    particle: *particle,
                }];
                (
                    [&leaving[..], &line].concat(),
                    [&lines[..], below, &line].concat(),
                )
            };
            readings = readings
                .iter()
                .flat_map(|reading| branches.iter().map(move |branch| extend(reading, branch)))
                .collect();
        }
        let mut trees = Vec::new();
        for (leaving, lines) in readings {
            let vertex = |id: ParticleId| [&particles(&leaving)[..], &[model[id].anti]].concat();
            match entering
                .iter()
                .find(|id| model.vertex(&vertex(**id)).is_some())
            {
                Some(id) => trees.push((*id, lines)),
                None => {
                    let message = format!(
                        "the model has no vertex `{}` (all outgoing)",
                        model.names(&vertex(entering[0]))
                    );
                    self.errors.at(self.graph.vertices[at].name.span(), message);
                }
            }
        }
        trees
    }

    /// The candidates that carry the charge of `legs`.
    fn check_charge(
        &mut self,
        mut candidates: Vec<ParticleId>,
        legs: Legs,
        span: Span,
    ) -> Vec<ParticleId> {
        let model = self.externals.model;
        // Rounded charges need not add up, and then the vertices decide.
        let outgoing = self.externals.outgoing.values();
        if outgoing
            .iter()
            .chain(&candidates)
            .any(|id| model[*id].has_odd_charge)
        {
            return candidates;
        }
        let charge: i32 = members(legs)
            .map(|leg| model[self.externals.outgoing[leg]].charge)
            .sum();
        candidates.retain(|id| model[*id].charge == charge);
        if candidates.is_empty() {
            let numbers: Vec<String> = members(legs).map(|leg| (leg + 1).to_string()).collect();
            let (charge, numbers) = (charge_text(charge), numbers.join(", "));
            self.errors.at(
                span,
                format!(
                    "charge is not conserved: this line must carry {charge} to the legs {numbers}"
                ),
            );
        }
        candidates
    }
}
