use rand::Rng;
use rand::distr::Distribution;

use super::as_no_set;
use crate::error::check_values;
use crate::{Error, Measure, Support, WeightedSubsets};

/// The sets with a fixed number of elements from each part, with probability proportional to the
/// product of their weights: stratified sampling. It is exact, at the cost of a
/// [`WeightedSubsets`] for each part.
#[derive(Clone, Debug)]
pub struct PartitionMatroid {
    /// Each element's part, and its place there.
    homes: Vec<(usize, usize)>,
    parts: Vec<(Vec<usize>, WeightedSubsets)>,
    k: usize,
}

impl PartitionMatroid {
    /// From the part and the weight of each element, and the quota of each part.
    ///
    /// # Errors
    /// A part has no quota or too few positive weights for it, or a weight is missing, negative or
    /// not finite.
    pub fn new(parts: &[usize], weights: &[f64], quotas: &[usize]) -> Result<Self, Error> {
        check_values("weight", weights, parts.len())?;
        let (mut members, mut homes) = (vec![Vec::new(); quotas.len()], Vec::new());
        for (element, &part) in parts.iter().enumerate() {
            let value = part as f64;
            let expected = "a part that has a quota";
            let fellows = members.get_mut(part).ok_or(Error::Value {
                name: "part",
                element,
                value,
                expected,
            })?;
            homes.push((part, fellows.len()));
            fellows.push(element);
        }
        let part = |(members, &quota): (Vec<usize>, _)| {
            let logs = members.iter().map(|&element| weights[element].ln()).collect();
            Ok((members, WeightedSubsets::from_logs(logs, quota)?))
        };
        let parts = members.into_iter().zip(quotas).map(part).collect::<Result<_, Error>>()?;
        Ok(Self { homes, parts, k: quotas.iter().sum() })
    }

    /// The probability that each element is chosen.
    pub fn marginals(&self) -> Vec<f64> {
        let by_part = Vec::from_iter(self.parts.iter().map(|(_, subsets)| subsets.marginals()));
        self.homes.iter().map(|&(part, place)| by_part[part][place]).collect()
    }
}

impl Distribution<Vec<usize>> for PartitionMatroid {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        let mut set = Vec::with_capacity(self.k);
        for (members, subsets) in &self.parts {
            set.extend(subsets.sample(rng).into_iter().map(|place| members[place]));
        }
        set.sort_unstable();
        set
    }
}

impl Measure for PartitionMatroid {
    fn ground_size(&self) -> usize {
        self.homes.len()
    }

    fn subset_size(&self) -> usize {
        self.k
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        support.check_within(self.ground_size())?;
        let mut offers = Vec::from_iter(support.logs().map(|(e, log)| (self.homes[e], log)));
        offers.sort_unstable_by_key(|offer| offer.0);
        let mut set = Vec::with_capacity(self.k);
        for run in offers.chunk_by(|a, b| a.0.0 == b.0.0) {
            let (members, subsets) = &self.parts[run[0].0.0];
            let logs = run.iter().map(|&((_, place), log)| log + subsets.ln_weight(place));
            let within = WeightedSubsets::from_logs(logs.collect(), subsets.subset_size());
            set.extend(
                within.map_err(as_no_set)?.sample(rng).iter().map(|&at| members[run[at].0.1]),
            );
        }
        set.sort_unstable();
        if set.len() == self.k { Ok(set) } else { Err(Error::NoSet) }
    }

    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        Ok(self.sample(rng))
    }
}
