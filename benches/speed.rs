//! Kernels, mappings, VEGAS and the event writers.

#[path = "../processes/paper.rs"]
mod paper;

use amp_runtime::benchmark::{EventBench, KernelBench};
use amp_runtime::lanes::random::{Purpose, Stream};
use amp_runtime::lanes::{Column, WIDTH};
use amp_runtime::runs::integration::{BATCH, prepare};
use amp_runtime::sampling::phase_space::Shape;
use amp_runtime::sampling::vegas::{Densities, Drawer, Workspace};
use criterion::{Criterion, Throughput};
use std::hint::black_box;
use weylamp::{Process, Setup};

fn setup(process: Process) -> Setup {
    let mut setup = Setup::new(process, 189.0);
    setup.cuts.extend(
        process
            .pdg()
            .contains(&22)
            .then(|| "E(a) > 0.1".parse().unwrap()),
    );
    setup
}

fn stream() -> Stream {
    Stream::new(1, Purpose::Training { term: 0 }, 0)
}

fn kernels(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("kernel");
    for process in [paper::UdMu, paper::UdMuGamma] {
        let mut kernel = KernelBench::new(&setup(process)).unwrap();
        group.throughput(Throughput::Elements(kernel.points() as u64));
        group.bench_function(process.name(), |bencher| bencher.iter(|| kernel.run()));
    }
}

fn mappings(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("mapping");
    group.throughput(Throughput::Elements(WIDTH as u64));
    let (u, low, range) = (stream().uniform(), Column::splat(1.0), Column::splat(3e4));
    for (name, shape) in [
        (
            "pole",
            Shape::Pole {
                at: 0.0,
                floor: 1e-3,
            },
        ),
        (
            "resonance",
            Shape::Resonance {
                mass: 80.4,
                width: 2.1,
            },
        ),
    ] {
        let s = shape.forward(&u, &low, &range);
        group.bench_function(format!("{name}/forward"), |bencher| {
            bencher.iter(|| shape.forward(black_box(&u), &low, &range))
        });
        group.bench_function(format!("{name}/inverse"), |bencher| {
            bencher.iter(|| shape.inverse(black_box(&s), &low, &range))
        });
    }
}

/// With all steps of the radiative process, before any is pruned.
fn vegas(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("vegas");
    let ((mut integrand, sampler), mut stream) = (
        prepare(&setup(paper::UdMuGamma)).unwrap().remove(0),
        stream(),
    );
    let mut space = integrand.phase_space.clone();
    let (mut densities, mut points) = (Densities::new(&sampler, &space), space.points());
    integrand.sample(&sampler, &mut stream, BATCH, |column| {
        if column.points.is_full() {
            points = column.points.clone();
        }
    });
    group.throughput(Throughput::Elements(WIDTH as u64));
    group.bench_function("density", |bencher| {
        bencher.iter(|| densities.evaluate(&sampler, &mut space, &points))
    });
    group.throughput(Throughput::Elements(BATCH as u64));
    let mut workspace = Workspace::default();
    group.bench_function("draw", |bencher| {
        bencher.iter(|| {
            let mut drawer = Drawer::new(&sampler, &space, &mut workspace, BATCH, &mut stream);
            while !drawer.next_wave(&mut space, &mut stream).is_empty() {}
        })
    });
    group.bench_function("batch", |bencher| {
        bencher
            .iter(|| integrand.sample(&sampler, &mut stream, BATCH, |column| _ = black_box(column)))
    });
}

fn writers(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("writer");
    let mut bench = EventBench::new(
        &setup(paper::UdMuGamma),
        amp_runtime::message::Vocabulary::FIELDS,
    )
    .unwrap();
    let events = bench.batch(0);
    group.throughput(Throughput::Elements(events.len() as u64));
    for ending in [".lhe", ".hepmc"] {
        group.bench_function(&ending[1..], |bencher| {
            bencher.iter(|| bench.text(ending, &events).unwrap())
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    [kernels, mappings, vegas, writers]
        .iter()
        .for_each(|group| group(&mut criterion));
    criterion.final_summary();
}
