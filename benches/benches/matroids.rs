//! Matroids and computed kernels, at ε = 10⁻⁶. `cargo bench -p benches --bench matroids -- forests` runs one
//! group. Under `cargo test` the sizes are small.

use std::time::Duration;

use criterion::Criterion;
use ndarray::Array2;
use rand::{Rng, RngExt};
use strongly_rayleigh::{
    ComputedKernel, ExchangeWalk, KernelWalk, LaminarMatroid, LinearMatroid, Matroid, MatroidWalk,
    Oracle, Sets, TransversalMatroid, WeightedSubsets,
};
use ust_graph::{Generator, Seed};
use ust_local::GraphicMatroid;

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_secs(1))
        .configure_from_args();
    for group in [kinds, growth, forests, oracle, counts, inclusion, kernel] {
        group(&mut criterion);
    }
    criterion.final_summary();
}

fn sized(size: usize) -> usize {
    if std::env::args().any(|argument| argument == "--bench") { size } else { size.min(1000) / 10 }
}

fn rng() -> impl Rng {
    Seed::new(1).rng()
}

fn random_matrix(prime: i64) -> Array2<i64> {
    let mut rng = rng();
    Array2::from_shape_simple_fn((100, 1000), || rng.random_range(0..prime))
}

fn grid(side: usize) -> GraphicMatroid {
    GraphicMatroid::new(
        &format!("grid:{side}x{side}").parse::<Generator>().unwrap().graph().unwrap(),
    )
}

/// About 1,000 elements of each kind.
fn kinds(criterion: &mut Criterion) {
    let mut rng = rng();
    let linear = |prime| LinearMatroid::modulo(random_matrix(prime).view(), prime as u64).unwrap();
    let reals = random_matrix(1000).mapv(|entry| entry as f64 / 7.0);
    let families = (0..1000).map(|_| (0..3).map(|_| rng.random_range(0..300)).collect()).collect();
    let blocks = |size: usize, capacity| {
        (0..1000 / size).map(move |i| ((i * size..(i + 1) * size).collect(), capacity))
    };
    let groups = Vec::from_iter(blocks(10, 5).chain(blocks(100, 40)).chain(blocks(1000, 300)));
    let kinds: [(&str, Box<dyn Matroid>, Sets); 7] = [
        ("binary", Box::new(linear(2)), Sets::Bases),
        ("modulo-101", Box::new(linear(101)), Sets::Bases),
        ("real", Box::new(LinearMatroid::real(reals.view()).unwrap()), Sets::Bases),
        ("transversal", Box::new(TransversalMatroid::new(families)), Sets::Bases),
        ("laminar", Box::new(LaminarMatroid::new(1000, &groups).unwrap()), Sets::Bases),
        ("forests", Box::new(grid(23)), Sets::Independent),
        ("connected", Box::new(grid(23)), Sets::Spanning),
    ];
    let mut group = criterion.benchmark_group("matroids");
    for (name, matroid, sets) in kinds {
        let walk = MatroidWalk::new(matroid, sets).unwrap();
        group.bench_function(name, |b| b.iter(|| walk.sample(&mut rng).unwrap()));
    }
}

/// Quotas and partners at two sizes, of which one is ten times the other.
fn growth(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("growth");
    let mut rng = rng();
    for size in [10_000, 100_000].map(|size| sized(size / 100) * 100) {
        let quota = |first: usize| (Vec::from_iter(first..first + 100), 5);
        let quotas = LaminarMatroid::new(size, &Vec::from_iter((0..size).step_by(100).map(quota)));
        let walk = MatroidWalk::new(quotas.unwrap(), Sets::Bases).unwrap();
        group.bench_function(format!("laminar-{size}"), |b| {
            b.iter(|| walk.sample(&mut rng).unwrap())
        });
    }
    for size in [3_000, 30_000].map(|size| sized(size / 30) * 30) {
        let partners = |_| Vec::from_iter((0..3).map(|_| rng.random_range(0..size / 10)));
        let families = Vec::from_iter((0..size).map(partners));
        let walk = MatroidWalk::new(TransversalMatroid::new(families), Sets::Bases).unwrap();
        group.bench_function(format!("transversal-{size}"), |b| {
            b.iter(|| walk.sample(&mut rng).unwrap())
        });
    }
}

fn forests(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("forests");
    for side in [30, 100, 300].map(sized) {
        group.bench_function(format!("{side}x{side}"), |b| {
            let walk = MatroidWalk::new(grid(side), Sets::Independent).unwrap();
            b.iter(|| walk.sample(&mut rng()).unwrap())
        });
    }
}

/// The binary matroid as a test by elimination. As a log-weight, each step weighs every element.
fn oracle(criterion: &mut Criterion) {
    let mut rng = rng();
    let rank = sized(100);
    let column = |element: usize| {
        if element < rank { 1 << element } else { rng.random::<u128>() >> (128 - rank) }
    };
    let columns = Vec::from_iter((0..10 * rank).map(column));
    let is_independent = |set: &[usize]| {
        let mut reduced = Vec::<u128>::with_capacity(set.len());
        set.iter().all(|&element| {
            reduced
                .push(reduced.iter().fold(columns[element], |rest, other| rest.min(rest ^ other)));
            reduced.last() != Some(&0)
        })
    };
    let basis = Vec::from_iter(0..rank);
    let mut group = criterion.benchmark_group("oracle");
    let tested = Oracle::matroid(columns.len(), &basis, is_independent).unwrap();
    group.bench_function("test", |b| {
        b.iter(|| ExchangeWalk::new(&tested).sample(&mut rng).unwrap())
    });
    let ln_weight = |set: &[usize]| f64::from(u8::from(is_independent(set))).ln();
    let weighed = Oracle::new(columns.len(), &basis, ln_weight).unwrap();
    let walk = ExchangeWalk::new(&weighed);
    group.bench_function("one-step-by-log-weight", |b| {
        b.iter(|| walk.step(&basis, &mut rng).unwrap())
    });
}

fn counts(criterion: &mut Criterion) {
    let walk = MatroidWalk::new(grid(sized(8).max(3)), Sets::Spanning).unwrap();
    criterion
        .benchmark_group("counts")
        .bench_function("connected", |b| b.iter(|| walk.ln_count(0.05, 1).unwrap()));
}

fn inclusion(criterion: &mut Criterion) {
    let items = sized(1_000_000);
    let sizes = Vec::from_iter((0..items).map(|item| (1 + item % 97) as f64));
    let share = items.div_ceil(1000) as f64 / sizes.iter().sum::<f64>();
    let probabilities = Vec::from_iter(sizes.iter().map(|size| size * share));
    let fit = || WeightedSubsets::with_probabilities(&probabilities).unwrap();
    criterion.benchmark_group("inclusion").bench_function("fit", |b| b.iter(fit));
}

fn kernel(criterion: &mut Criterion) {
    let mut rng = rng();
    let points = Array2::from_shape_simple_fn((sized(1_000_000), 2), || rng.random::<f64>());
    let kernel = ComputedKernel::gaussian(points.view(), 0.1).unwrap();
    let prepare = || KernelWalk::new(kernel.clone(), sized(50), &[], &[]).unwrap();
    let mut group = criterion.benchmark_group("kernel");
    group.bench_function("prepare", |b| b.iter(prepare));
    group.bench_function("sample", |b| {
        let walk = prepare();
        b.iter(|| walk.sample(&mut rng).unwrap())
    });
    group.bench_function("greedy", |b| b.iter(|| kernel.greedy(sized(100), &[], &[]).unwrap()));
}
