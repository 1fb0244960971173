//! Feynman diagrams as SVG. The beams come from the left. The final legs leave on the right, in whichever order
//! keeps lines from crossing.

use super::{FONTS, escape_xml};
use amp_process::{BEAMS, Description, Diagram, Legs, Particle, Spin, members};
use std::f64::consts::TAU;

const WIDTH: f64 = 330.0;
const COLUMNS: usize = 4;
/// Between two final legs.
const SPACING: f64 = 38.0;
const BEAM_X: f64 = 44.0;
const CHAIN_X: f64 = 92.0;
const FINAL_X: f64 = 272.0;

/// A wavy or curly line has about this length for each turn, which is drawn in so many steps.
const TURN_LENGTH: f64 = 11.0;
const TURN_STEPS: u32 = 12;

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

impl Point {
    fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    fn distance(self, other: Self) -> f64 {
        (other.x - self.x).hypot(other.y - self.y)
    }

    /// The point at `distance` on the way to another, and `aside` to the left of that way.
    fn towards(self, other: Self, distance: f64, aside: f64) -> Self {
        let length = self.distance(other);
        let (x, y) = ((other.x - self.x) / length, (other.y - self.y) / length);
        Self::new(
            self.x + distance * x + aside * y,
            self.y + distance * y - aside * x,
        )
    }
}

struct Drawing<'a> {
    description: &'a Description,
    diagram: &'a Diagram,
    /// Where the next final leg goes.
    next_y: f64,
    svg: String,
}

/// All the diagrams on one page, numbered from `first`.
pub fn draw_diagrams(description: &Description, diagrams: &[Diagram], first: usize) -> String {
    let height = SPACING * (description.topology.legs.end().max(5) - 2) as f64 + 50.0;
    let (page_width, page_height) = (
        WIDTH * diagrams.len().clamp(2, COLUMNS) as f64,
        40.0 + height * diagrams.len().div_ceil(COLUMNS) as f64,
    );
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{page_width}\" height=\"{page_height}\" viewBox=\"0 0 {page_width} {page_height}\" \
         font-family=\"{FONTS}\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"16\" y=\"26\" font-size=\"17\">{}</text>\n",
        escape_xml(&description.source.notation.replace('>', "→"))
    );
    for (k, diagram) in diagrams.iter().enumerate() {
        let mut drawing = Drawing {
            description,
            diagram,
            next_y: 0.0,
            svg: String::new(),
        };
        drawing.all(height - 50.0 - SPACING);
        let (x, y) = (
            WIDTH * (k % COLUMNS) as f64,
            62.0 + height * (k / COLUMNS) as f64,
        );
        let number = format!(
            "<text x=\"{}\" y=\"{}\" text-anchor=\"middle\" fill=\"#666\">({})</text>",
            WIDTH / 2.0,
            height - 58.0,
            first + k
        );
        svg += &format!(
            "<g transform=\"translate({x} {y})\">\n{}{number}\n</g>\n",
            drawing.svg
        );
    }
    svg + "</svg>\n"
}

impl Drawing<'_> {
    /// The largest timelike sets that make up `set`. That may be the set itself.
    fn systems(&self, set: Legs) -> Vec<Legs> {
        if self.diagram.lines.iter().any(|line| line.legs == set) {
            vec![set]
        } else {
            self.parts(set)
        }
    }

    /// The largest ones that it divides into.
    fn parts(&self, set: Legs) -> Vec<Legs> {
        let lines = self
            .diagram
            .lines
            .iter()
            .rev()
            .map(|line| line.legs)
            .filter(|legs| *legs != set);
        let mut rest = set;
        let mut parts: Vec<Legs> = Vec::new();
        for legs in lines.chain(members(set).map(|leg| 1 << leg)) {
            if legs & !rest == 0 {
                rest ^= legs;
                parts.push(legs);
            }
        }
        parts.sort_by_key(|part| part.trailing_zeros());
        parts
    }

    fn depth(&self, set: Legs) -> usize {
        if set.count_ones() == 1 {
            0
        } else {
            1 + self
                .parts(set)
                .iter()
                .map(|part| self.depth(*part))
                .max()
                .unwrap_or(0)
        }
    }

    fn all(&mut self, height: f64) {
        let (description, all) = (self.description, self.description.final_legs());
        self.next_y = (height - SPACING * f64::from(all.count_ones() - 1)) / 2.0;
        let exchanged: Vec<_> = self
            .diagram
            .lines
            .iter()
            .rev()
            .filter(|line| !line.is_timelike())
            .collect();
        let beyond: Vec<Legs> = [all]
            .into_iter()
            .chain(exchanged.iter().map(|line| line.legs & !BEAMS))
            .chain([0])
            .collect();
        let mut chain = Vec::new();
        for pair in beyond.windows(2) {
            let systems = self.systems(pair[0] ^ pair[1]);
            let vertex = self.vertex(
                &systems,
                CHAIN_X,
                exchanged.is_empty().then_some(height / 2.0),
            );
            chain.push(vertex);
        }
        for (line, ends) in exchanged.iter().zip(chain.windows(2)) {
            self.internal(
                ends[0],
                ends[1],
                &description.model.particles[line.particle],
                -1.0,
            );
        }
        let ends = [(-6.0, chain[0]), (height + 6.0, chain[chain.len() - 1])];
        for (number, (particle, (y, vertex))) in (1..).zip(description.incoming().zip(ends)) {
            self.line(Point::new(BEAM_X, y), vertex, particle);
            self.label(
                Point::new(BEAM_X - 4.0, y),
                "end",
                &format!("{number} {}", particle.name),
            );
        }
    }

    /// Draws a vertex at `x` with all that leaves it, and gives its place.
    fn vertex(&mut self, parts: &[Legs], x: f64, y: Option<f64>) -> Point {
        let end = |part: &Legs| {
            if part.count_ones() == 1 {
                self.next_y += SPACING;
                return Point::new(FINAL_X, self.next_y - SPACING);
            }
            self.vertex(
                &self.parts(*part),
                x + (FINAL_X - x) / (1 + self.depth(*part)) as f64,
                None,
            )
        };
        let ends: Vec<Point> = parts.iter().map(end).collect();
        let here = Point::new(x, y.unwrap_or(0.5 * (ends[0].y + ends[ends.len() - 1].y)));
        for (part, end) in parts.iter().zip(ends) {
            if let Some(line) = self.diagram.lines.iter().find(|line| line.legs == *part) {
                self.internal(
                    here,
                    end,
                    &self.description.model.particles[line.particle],
                    if end.y > here.y + 1.0 { -1.0 } else { 1.0 },
                );
            } else {
                let leg = part.trailing_zeros() as usize;
                self.line(here, end, self.description.leg(leg));
                self.label(
                    Point::new(end.x + 4.0, end.y),
                    "start",
                    &format!("{} {}", self.description.leg(leg).name, leg + 1),
                );
            }
        }
        self.svg += &format!(
            "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"2.5\"/>\n",
            here.x, here.y
        );
        here
    }

    /// A line with its name on its left (`side` 1) or right (-1). The arrow tells a fermion from its antifermion.
    fn internal(&mut self, from: Point, to: Point, particle: &Particle, side: f64) {
        self.line(from, to, particle);
        let length = from.distance(to);
        let is_exchanged = from.x == to.x;
        let name = if particle.spin == Spin::Fermion || is_exchanged {
            &particle.species
        } else {
            &particle.name
        };
        self.label(from.towards(to, length / 2.0, side * 14.0), "middle", name);
    }

    fn label(&mut self, Point { x, y }: Point, anchor: &str, text: &str) {
        self.svg += &format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\">{}</text>\n",
            y + 4.0,
            escape_xml(text)
        );
    }

    /// `particle` flows from the first point to the second.
    fn line(&mut self, from: Point, to: Point, particle: &Particle) {
        let length = from.distance(to);
        let at = |distance: f64, aside: f64| {
            let Point { x, y } = from.towards(to, distance, aside);
            format!("{x:.1},{y:.1}")
        };
        let turns = (length / TURN_LENGTH).round().max(2.0);
        let curve = |k: u32| {
            let (distance, phase) = (
                length * f64::from(k) / (f64::from(TURN_STEPS) * turns),
                TAU * f64::from(k) / f64::from(TURN_STEPS),
            );
            if particle.colour == 8 {
                at(distance + 4.0 * phase.sin(), 4.0 * (1.0 - phase.cos()))
            } else {
                at(distance, 3.0 * phase.sin())
            }
        };
        let points: Vec<String> = if particle.spin.is_polarised_boson() {
            (0..=TURN_STEPS * turns as u32).map(curve).collect()
        } else {
            vec![at(0.0, 0.0), at(length, 0.0)]
        };
        let dashes = if particle.spin == Spin::Scalar {
            " stroke-dasharray=\"5 4\""
        } else {
            ""
        };
        self.svg += &format!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"black\" stroke-width=\"1.2\"{dashes}/>\n",
            points.join(" ")
        );
        let is_own_antiparticle =
            self.description.model.particles[particle.anti].pdg == particle.pdg;
        if particle.spin == Spin::Fermion && !is_own_antiparticle {
            let (middle, reach) = (length / 2.0, 4.5 * f64::from(particle.pdg.signum()));
            self.svg += &format!(
                "<polygon points=\"{} {} {}\"/>\n",
                at(middle + reach, 0.0),
                at(middle - reach, 3.5),
                at(middle - reach, -3.5)
            );
        }
    }
}
