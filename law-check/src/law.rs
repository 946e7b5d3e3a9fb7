use std::collections::BTreeMap;

/// A right sampler scores above this about once in 30,000 tests.
const Z_LIMIT: f64 = 4.0;

/// An exactly known law on sets.
#[derive(Clone, Debug)]
pub struct Law(BTreeMap<Vec<usize>, f64>);

impl Law {
    /// The law on the `k`-subsets of `0..n` with these logarithms of weights.
    pub fn enumerate(n: usize, k: usize, ln_weight: impl Fn(&[usize]) -> f64) -> Self {
        Self::on(subsets(n, k), ln_weight)
    }

    /// The law on these ascending sets, with these logarithms of weights.
    pub fn on(
        sets: impl IntoIterator<Item = Vec<usize>>,
        ln_weight: impl Fn(&[usize]) -> f64,
    ) -> Self {
        let logs = sets.into_iter().map(|set| (ln_weight(&set), set));
        let logs: Vec<_> = logs.filter(|(log, _)| log.is_finite()).collect();
        let top = logs.iter().map(|(log, _)| *log).reduce(f64::max).expect("some set has weight");
        Self::normalised(logs.into_iter().map(|(log, set)| (set, (log - top).exp())).collect())
    }

    fn normalised(weights: BTreeMap<Vec<usize>, f64>) -> Self {
        let total: f64 = weights.values().sum();
        Self(weights.into_iter().map(|(set, weight)| (set, weight / total)).collect())
    }

    /// The law given an event.
    pub fn given(&self, event: impl Fn(&[usize]) -> bool) -> Self {
        Self::normalised(self.0.clone().into_iter().filter(|(set, _)| event(set)).collect())
    }

    /// The probability that `element` is in the set.
    pub fn marginal(&self, element: usize) -> f64 {
        self.0.iter().filter(|(set, _)| set.contains(&element)).map(|(_, p)| p).sum()
    }

    /// Pearson's statistic as a normal score (Wilson–Hilferty), with rare outcomes pooled.
    /// An impossible outcome scores infinity.
    pub fn misfit(&self, samples: impl IntoIterator<Item = Vec<usize>>) -> f64 {
        let mut seen = BTreeMap::<_, f64>::new();
        for mut sample in samples {
            sample.sort_unstable();
            *seen.entry(sample).or_default() += 1.0;
        }
        let total: f64 = seen.values().sum();
        assert!(total >= 1000.0, "{total} samples are too few to test a law");
        let cell =
            |(set, p): (&Vec<usize>, &f64)| (seen.get(set).copied().unwrap_or(0.0), p * total);
        let (mut cells, rare): (Vec<_>, Vec<_>) =
            self.0.iter().map(cell).partition(|c| c.1 >= 10.0);
        let pooled = rare.iter().fold((0.0, 0.0), |sum, cell| (sum.0 + cell.0, sum.1 + cell.1));
        if seen.keys().any(|set| !self.0.contains_key(set)) || pooled.0 > 4.0 * pooled.1 + 5.0 {
            return f64::INFINITY;
        }
        cells.extend((pooled.1 >= 10.0).then_some(pooled));
        if cells.len() < 2 {
            // One outcome has nearly all the mass, so the others are a Poisson count. This is the
            // root of its deviance.
            let (seen, due) = pooled;
            let surprise = if seen > 0.0 { seen * (seen / due).ln() } else { 0.0 };
            return (2.0 * (surprise - seen + due)).max(0.0).sqrt();
        }
        let freedom = (cells.len() - 1) as f64;
        let pearson: f64 = cells.iter().map(|(seen, due)| (seen - due).powi(2) / due).sum();
        let spread = 2.0 / (9.0 * freedom);
        ((pearson / freedom).cbrt() - 1.0 + spread) / spread.sqrt()
    }

    /// Panics unless the samples fit.
    #[track_caller]
    pub fn assert_fits(&self, name: &str, samples: impl IntoIterator<Item = Vec<usize>>) {
        let z = self.misfit(samples);
        assert!(z < Z_LIMIT, "{name}: wrong law, z = {z:.1}");
    }

    /// Panics unless the samples are possible outcomes that [`Law::assert_fits`] would reject.
    #[track_caller]
    pub fn assert_rejects(&self, name: &str, samples: impl IntoIterator<Item = Vec<usize>>) {
        let z = self.misfit(samples);
        assert!((Z_LIMIT..f64::INFINITY).contains(&z), "{name}: a wrong sampler scored z = {z:.1}");
    }
}

/// The `k`-subsets of `0..n`, each ascending.
pub fn subsets(n: usize, k: usize) -> Vec<Vec<usize>> {
    (0..k).fold(vec![Vec::new()], |sets, _| {
        let grow = |set: Vec<usize>| {
            (set.last().map_or(0, |last| last + 1)..n).map(move |next| [&set[..], &[next]].concat())
        };
        sets.into_iter().flat_map(grow).collect()
    })
}

#[test]
fn a_law_with_one_likely_outcome_still_rejects() {
    let law = Law::normalised(BTreeMap::from([(vec![0], 0.9991), (vec![1], 0.0009)]));
    let samples = |rare: usize| (0..10_000).map(move |index| vec![usize::from(index < rare)]);
    law.assert_fits("nine of the rare outcome", samples(9));
    law.assert_rejects("none of it", samples(0));
    law.assert_rejects("thirty of it", samples(30));
}
