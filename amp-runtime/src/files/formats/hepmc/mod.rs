//! The ASCII format of HepMC3.

mod attribute;
mod graph;
mod showered;

pub use showered::ShoweredParticle;

use super::line::{Text, Words};
use super::{Format, Header, VERSION, partons};
use crate::physics::beams::{Crossing, is_hadron};
use crate::runs::events::{Census, Event, Particle, Role};
use crate::runs::setup::NOMINAL;
use graph::{Edge, Graph, Nominal, ORIGIN, Position};
use serde_json::json;

const RECORD: &str = "weylamp_record";
const SHOWER: &str = "weylamp_shower";
const BYTES_PER_PARTICLE: usize = 180;

pub struct HepMc;

fn write_attributes(text: &mut Text, number: usize, particle: &Particle) {
    let mut attribute = |name: &str, value: i32| {
        text.word("A")
            .integer(number)
            .word(name)
            .integer(value)
            .word("\n");
    };
    for (name, line) in [" flow1", " flow2"].into_iter().zip(particle.colour_tags()) {
        if line != 0 {
            attribute(name, line);
        }
    }
    if let Some(helicity) = particle.helicity {
        attribute(" helicity", helicity.into());
        // Key4hep reads a vector, whose last component is the helicity.
        attribute(" spin 0 0", helicity.into());
    }
    if particle.lifetime > 0.0 {
        text.word("A").integer(number).word(" lifetime");
        text.float(particle.lifetime).word("\n");
    }
}

fn write_vertex(text: &mut Text, number: usize, entering: &[usize], position: Position) {
    text.word("V -")
        .digits(number)
        .word(" 0 [")
        .digits(entering[0]);
    for other in &entering[1..] {
        text.word(",").digits(*other);
    }
    text.word("]");
    if position != ORIGIN {
        let [time, x, y, z] = position;
        text.word(" @").float(x).float(y).float(z).float(time);
    }
    text.word("\n");
}

fn write_graph(text: &mut Text, graph: &Graph) {
    for (number, edge) in (1..).zip(&graph.edges) {
        write_attributes(text, number, &edge.particle);
    }
    let mut last_vertex = 0;
    for (
        number,
        Edge {
            particle,
            status,
            vertex,
        },
    ) in (1_usize..).zip(&graph.edges)
    {
        if *vertex > last_vertex {
            write_vertex(
                text,
                *vertex,
                &graph.vertices[vertex - 1],
                graph.position(*vertex),
            );
            last_vertex = *vertex;
        }
        text.word("P").integer(number).integer(-(*vertex as i64));
        text.integer(particle.pdg)
            .momentum(particle.momentum, particle.mass);
        text.integer(*status).word("\n");
    }
}

fn read_vertex(mut words: Words) -> Option<Vec<usize>> {
    let [_number, _status] = [words.word()?, words.word()?];
    let entering = words.word()?.strip_prefix('[')?.strip_suffix(']')?;
    entering.split(',').map(|edge| edge.parse().ok()).collect()
}

fn read_edge(mut words: Words) -> Option<Edge> {
    let _number = words.word()?;
    let vertex = words.integer::<isize>()?.unsigned_abs();
    let particle = Particle {
        pdg: words.integer()?,
        momentum: words.momentum()?,
        mass: words.float()?,
        role: Role::Final,
        mother: None,
        helicity: None,
        colour: [0; 2],
        second_colour: 0,
        lifetime: 0.0,
    };
    Some(Edge {
        particle,
        vertex,
        status: words.integer()?,
    })
}

/// The attributes that are not read here follow from the header, or from others.
fn read_attribute(
    mut words: Words,
    header: &Header,
    event: &mut Event,
    edges: &mut [Edge],
) -> Option<()> {
    let number: usize = words.integer()?;
    let name = words.word()?;
    let Some(at) = number.checked_sub(1) else {
        match name {
            "event_scale" => event.scale = words.float()?,
            "alphaQCD" => event.alpha_s = Some(words.float()?),
            "mu_r" => event.renormalisation_scale = Some(words.float()?),
            "GenPdfInfo" => partons::read(&mut words, event)?,
            "signal_process_id" => event.term = header.term_of(words.integer()?)?,
            _ => {}
        }
        return Some(());
    };
    let particle = &mut edges.get_mut(at)?.particle;
    match name {
        "flow1" => particle.set_colour_tag(0, words.integer()?)?,
        "flow2" => particle.set_colour_tag(1, words.integer()?)?,
        "lifetime" => particle.lifetime = words.float()?,
        "helicity" => particle.helicity = Some(words.integer()?),
        _ => {}
    }
    Some(())
}

/// `tools` has the lines of those after Weylamp.
fn run_info(header: &Header, tools: &str) -> String {
    // HepMC3 ends a name at a space.
    let others = header
        .other_weights
        .iter()
        .map(|(name, _)| name.replace(' ', "_"));
    let names: Vec<String> = [NOMINAL.to_owned()].into_iter().chain(others).collect();
    format!(
        "HepMC::Version 3.02.06\nHepMC::Asciiv3-START_EVENT_LISTING\nW {}\n\
         T Weylamp\\|{VERSION}\\|tree-level event generator\n{tools}{}",
        attribute::escape(&names.join("\n")),
        attribute::line("weylamp_card", &header.card),
    )
}

/// The attributes of an event whose α_s does not run.
fn fixed_couplings(header: &Header) -> String {
    format!(
        "\nA 0 alphaQCD {:?}\nA 0 alphaQED {:?}\n",
        header.alpha_s, header.alpha
    )
}

/// All but its number and the cross section.
fn write_event(text: &mut Text, header: &Header, couplings: &str, event: &Event, graph: &Graph) {
    text.integer(graph.vertices.len())
        .integer(graph.edges.len());
    text.word("\nU GEV MM\nW").float(event.weight);
    for weight in &event.other_weights {
        text.float(*weight);
    }
    match event.alpha_s.zip(event.renormalisation_scale) {
        Some((alpha_s, scale)) => {
            text.word("\nA 0 alphaQCD")
                .float(alpha_s)
                .word("\nA 0 alphaQED")
                .float(header.alpha);
            text.word("\nA 0 mu_r").float(scale).word("\n")
        }
        None => text.word(couplings),
    };
    if event.x.is_some() {
        partons::write(text.word("A 0 GenPdfInfo"), event);
        for (pdg, _) in header.beams {
            text.integer(header.lhapdf_id.filter(|_| is_hadron(pdg)).unwrap_or(0));
        }
        text.word("\n");
    }
    text.word("A 0 event_scale").float(event.scale);
    text.word("\nA 0 signal_process_id")
        .integer(header.number_of(event.term))
        .word("\n");
    write_graph(text, graph);
}

impl HepMc {
    pub fn showered_header(header: &Header, settings: &str) -> String {
        run_info(header, "T Pythia\\|8\\|shower and hadronisation\n")
            + &attribute::line(SHOWER, settings)
    }

    /// `event` has the weights, the scales and the two partons.
    pub fn showered_event(
        text: &mut Text,
        header: &Header,
        event: &Event,
        record: &[ShoweredParticle],
    ) {
        write_event(
            text,
            header,
            &fixed_couplings(header),
            event,
            &showered::graph(record),
        );
    }
}

impl Format for HepMc {
    fn header(&self, header: &Header) -> String {
        let record = attribute::line(RECORD, &json!(header).to_string());
        run_info(header, "") + &record
    }

    fn events(&self, header: &Header, events: &[Event]) -> (Vec<u8>, Vec<usize>) {
        let particles: usize = events.iter().map(|event| event.particles.len()).sum();
        let mut text = Text::with_capacity(BYTES_PER_PARTICLE * particles);
        let couplings = fixed_couplings(header);
        let has_hadron = header.beams.iter().any(|(pdg, _)| is_hadron(*pdg));
        let nominal =
            (header.deviation.varies() || has_hadron || header.has_boson_partons).then(|| {
                Nominal {
                    beams: header.beams,
                    crossing: Crossing::new(header.deviation.crossing_angle),
                }
            });
        let write = |event: &Event| {
            let graph = Graph::new(&event.particles, nominal);
            write_event(&mut text, header, &couplings, event, &graph);
            text.bytes.len()
        };
        let ends = events.iter().map(write).collect();
        (text.bytes, ends)
    }

    /// A cross section for each weight v: σ Σv / Σw, so that in the last event all weights have one normalisation.
    /// The counts of accepted and attempted events are left open.
    fn so_far(&self, header: &Header, census: &Census) -> String {
        let sigma = header.result.sigma_fb * header.unit();
        let error = header.result.error_fb * header.unit();
        let mut line = format!("A 0 GenCrossSection {sigma:e} {error:e} -1 -1");
        for ratio in census.ratios() {
            let own_error = (ratio.value * error).hypot(ratio.error * sigma);
            line += &format!(" {:e} {own_error:e}", ratio.value * sigma);
        }
        line + "\n"
    }

    fn place(&self, event: &[u8], number: u64, so_far: &str, file: &mut Vec<u8>) {
        // The cross sections follow the weights, as the first attribute.
        let attributes = event.iter().position(|byte| *byte == b'A');
        let (head, rest) = event.split_at(attributes.unwrap_or(event.len()));
        file.extend_from_slice(b"E ");
        file.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        file.extend_from_slice(head);
        file.extend_from_slice(so_far.as_bytes());
        file.extend_from_slice(rest);
    }

    fn footer(&self) -> &'static str {
        "HepMC::Asciiv3-END_EVENT_LISTING\n"
    }

    fn is_for_pythia(&self) -> bool {
        false
    }

    fn read_record(&self, line: &str) -> Option<String> {
        let json = line.strip_prefix("A ")?.strip_prefix(RECORD)?;
        Some(attribute::unescape(json))
    }

    fn marks_shower(&self, line: &str) -> bool {
        line.strip_prefix("A ")
            .is_some_and(|rest| rest.starts_with(SHOWER))
    }

    fn starts_event(&self, line: &str) -> bool {
        line.starts_with("E ")
    }

    fn read_event(&self, header: &Header, text: &str) -> Option<Event> {
        let mut graph = Graph::default();
        let mut promised: Option<[usize; 2]> = None;
        let mut weights = Vec::new();
        let mut attributes = Vec::new();
        for line in text.lines() {
            let mut words = Words::new(line);
            match words.word()? {
                "E" => {
                    let _number = words.word()?;
                    promised = Some([words.integer()?, words.integer()?]);
                }
                "U" => {}
                "W" => weights.extend(std::iter::from_fn(|| words.float())),
                "A" => attributes.push(words),
                "V" => graph.vertices.push(read_vertex(words)?),
                "P" => graph.edges.push(read_edge(words)?),
                _ => return None,
            }
        }
        if promised? != [graph.vertices.len(), graph.edges.len()] {
            return None;
        }
        let (weight, other_weights) = weights.split_first()?;
        let mut event = Event::new(0, *weight, 0.0);
        event.other_weights = other_weights.to_vec();
        for words in attributes {
            read_attribute(words, header, &mut event, &mut graph.edges)?;
        }
        // A fixed α_s is in the header.
        event.alpha_s = event.renormalisation_scale.and(event.alpha_s);
        event.particles = graph.particles()?;
        Some(event)
    }
}
