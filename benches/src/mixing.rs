//! The exact transition matrices of small walks, against the contraction ρ(λ) that sets the
//! default number of steps. The overestimates are the marginals themselves, the tightest case.

use faer::{Mat, Side};
use plotters::prelude::SeriesLabelPosition;
use rand::{Rng, RngExt};
use rayon::prelude::*;
use strongly_rayleigh::{Enumeration, contraction};
use ust_graph::Seed;

use crate::plot::{self, Panel};
use crate::{Outcome, decay};

const RATES: [f64; 5] = [0.25, 0.5, 1.0, 2.0, 4.0];

/// Draws less likely than this are left out, and the rest scaled up.
const NEGLIGIBLE: f64 = 1e-10;

/// Distances below this would show what was left out.
const RESOLUTION: f64 = 1e-4;

pub fn study(measures: usize) -> Outcome {
    println!("| measure | second eigenvalue / ρ | worst distance / kρᵗ |\n|---|---|---|");
    let mut lines =
        vec![("ρ(λ)".to_owned(), Vec::from(RATES.map(|rate| (rate.log2(), contraction(rate)))))];
    for (name, law) in named()? {
        let found =
            RATES.par_iter().map(|&rate| analyse(&law, rate)).collect::<Outcome<Vec<_>>>()?;
        print_worst(name, &found);
        lines.push((
            name.into(),
            RATES
                .iter()
                .zip(&found)
                .map(|(&rate, ratios)| (rate.log2(), ratios[0] * contraction(rate)))
                .collect(),
        ));
    }
    for (kind, name) in ["multigraphs", "DPPs", "weighted subsets"].into_iter().enumerate() {
        let one = |index: usize| {
            let mut rng = Seed::new(kind as u64).index(index as u64).rng();
            let elements = rng.random_range(3..=6);
            analyse(&random_law(kind, elements, &mut rng)?, RATES[index % RATES.len()])
        };
        let found = (0..measures / 3).into_par_iter().map(one).collect::<Outcome<Vec<_>>>()?;
        print_worst(&format!("{} random {name}", found.len()), &found);
    }
    let small = Panel {
        title: "small measures, exactly".into(),
        x_label: "rate λ",
        y_label: "second eigenvalue",
        x_ticks: RATES.map(f64::log2).into(),
        x_text: |x| x.exp2().to_string(),
        y_range: 0.05..1.0,
        legend: Some(SeriesLabelPosition::LowerLeft),
        lines,
    };
    plot::write("mixing.svg", vec![small, decay::study()?])
}

fn print_worst(name: &str, found: &[[f64; 2]]) {
    let [eigenvalue, distance] =
        [0, 1].map(|column| found.iter().map(|ratios| ratios[column]).fold(0.0, f64::max));
    println!("| {name} | {eigenvalue:.4} | {distance:.4} |");
}

fn named() -> Outcome<Vec<(&'static str, Enumeration)>> {
    let house = [(0, 1), (1, 2), (2, 3), (0, 3), (2, 4), (3, 4), (0, 2)];
    Ok(vec![
        (
            "diamond",
            determinantal(&incidence(&[(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)], 3), 3, &[0.0; 5])?,
        ),
        (
            "weighted house",
            determinantal(
                &incidence(&house, 4),
                4,
                &[1.0, 20.0, 3.0, 6.0, 2.0, 5.0, 4.0].map(f64::ln),
            )?,
        ),
        (
            "cycle",
            determinantal(&incidence(&[(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)], 4), 4, &[0.0; 5])?,
        ),
        ("DPP", random_law(1, 6, &mut Seed::new(3).rng())?),
        ("one of three", Enumeration::new(3, 1, |set| set[0] as f64)?),
    ])
}

/// Weights span up to e¹², to reach the corners.
fn random_law(kind: usize, elements: usize, rng: &mut impl Rng) -> Outcome<Enumeration> {
    let k = rng.random_range(2..elements);
    let spread = [0.0, 1.0, 4.0, 12.0][rng.random_range(0..4)];
    let logs = Vec::from_iter((0..elements).map(|_| spread * rng.random::<f64>()));
    match kind {
        0 => {
            // The first k edges make a tree.
            let ends = |edge: usize| {
                let high = if edge < k { edge + 1 } else { rng.random_range(1..=k) };
                (rng.random_range(0..high), high)
            };
            determinantal(&incidence(&Vec::from_iter((0..elements).map(ends)), k), k, &logs)
        }
        1 => loop {
            let width = rng.random_range(k..=elements);
            let rows = Mat::from_fn(elements, width, |_, _| f64::from(rng.random_range(-5..=5)));
            // It fails if the rank is below k.
            if let Ok(law) = determinantal(&rows, k, &logs) {
                break Ok(law);
            }
        },
        _ => {
            Ok(Enumeration::new(elements, k, |set| set.iter().map(|&element| logs[element]).sum())?)
        }
    }
}

/// A row for each edge, without vertex k. Its k-DPP is the uniform spanning tree.
fn incidence(edges: &[(usize, usize)], k: usize) -> Mat<f64> {
    Mat::from_fn(edges.len(), k, |edge, vertex| {
        f64::from(i8::from(edges[edge].0 == vertex) - i8::from(edges[edge].1 == vertex))
    })
}

/// The k-DPP of rows of small integers, under a field with these logarithms.
fn determinantal(rows: &Mat<f64>, k: usize, logs: &[f64]) -> Outcome<Enumeration> {
    let gram = rows * rows.transpose();
    let volume = |set: &[usize]| {
        Mat::from_fn(k, k, |i, j| gram[(set[i], set[j])]).determinant().round().max(0.0)
    };
    Ok(Enumeration::new(rows.nrows(), k, |set| {
        volume(set).ln() + set.iter().map(|&element| logs[element]).sum::<f64>()
    })?)
}

/// The second eigenvalue over ρ, and the largest distance from the worst start over kρᵗ.
fn analyse(law: &Enumeration, rate: f64) -> Outcome<[f64; 2]> {
    let (sets, masses): (Vec<_>, Vec<_>) = law.iter().unzip();
    let size = sets.len();
    let rho = contraction(rate);
    let marginals = law.marginals();
    let step = transitions(&sets, &masses, &marginals, rate);
    // The walk is reversible, so this has its eigenvalues.
    let symmetric =
        Mat::from_fn(size, size, |from, to| (step[(from, to)] * step[(to, from)]).sqrt());
    let values =
        symmetric.self_adjoint_eigenvalues(Side::Lower).map_err(|error| format!("{error:?}"))?;
    let mut power = step.clone();
    let mut bound = sets[0].len() as f64 * rho;
    let mut worst = 0.0_f64;
    while bound > RESOLUTION {
        let distance = |from: usize| {
            (0..size).map(|to| (power[(from, to)] - masses[to]).abs()).sum::<f64>() / 2.0
        };
        worst = (0..size).map(|from| distance(from) / bound).fold(worst, f64::max);
        (power, bound) = (&power * &step, bound * rho);
    }
    Ok([values.iter().rev().nth(1).map_or(0.0, |second| second / rho), worst])
}

/// Sums the up-step's law over the Poisson counts of all elements.
fn transitions(sets: &[&[usize]], masses: &[f64], marginals: &[f64], rate: f64) -> Mat<f64> {
    let mut draws = vec![(Vec::new(), 1.0)];
    for &marginal in marginals {
        let mean = rate * marginal;
        let counts = std::iter::successors(Some((0.0, (-mean).exp())), |&(count, chance)| {
            Some((count + 1.0, chance * mean / (count + 1.0)))
        });
        let counts = Vec::from_iter(counts.take(40));
        let extend = |(drawn, before): (Vec<f64>, f64)| {
            counts
                .iter()
                .filter(move |(_, chance)| before * chance > NEGLIGIBLE)
                .map(move |&(count, chance)| ([&drawn[..], &[count]].concat(), before * chance))
        };
        draws = draws.into_iter().flat_map(extend).collect();
    }
    let bases = Vec::from_iter(
        sets.iter()
            .zip(masses)
            .map(|(set, mass)| set.iter().fold(*mass, |base, &element| base / marginals[element])),
    );
    let kept: f64 = draws.iter().map(|draw| draw.1).sum();
    let mut step = Mat::zeros(sets.len(), sets.len());
    let mut row = Vec::new();
    for (mut copies, chance) in draws {
        for (from, state) in sets.iter().enumerate() {
            state.iter().for_each(|&element| copies[element] += 1.0);
            row.clear();
            row.extend(sets.iter().zip(&bases).map(|(set, base)| {
                set.iter().fold(*base, |weight, &element| weight * copies[element])
            }));
            let scale = chance / kept / row.iter().sum::<f64>();
            row.iter().enumerate().for_each(|(to, weight)| step[(from, to)] += scale * weight);
            state.iter().for_each(|&element| copies[element] -= 1.0);
        }
    }
    step
}
