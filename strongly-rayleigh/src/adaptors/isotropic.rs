use rand::{Rng, RngExt};

use crate::error::{check_values, require};
use crate::measure::sample_checked;
use crate::{Error, Isotropy, Measure, Support};

/// The isotropic transformation: each element is split into copies in proportion to its
/// overestimate, and a sample takes a uniform copy of each of its elements.
///
/// The copies of an element have consecutive numbers. Memory does not grow with γ.
#[derive(Clone, Debug)]
pub struct Isotropic<M> {
    measure: M,
    isotropy: Isotropy,
    /// The first copy of each element, and then the number of all copies.
    firsts: Vec<usize>,
}

impl<M: Measure> Isotropic<M> {
    /// Splits the elements as [`Isotropy`] says.
    ///
    /// # Errors
    /// There is not one finite overestimate, zero or more, for each element, or γ is out of range.
    pub fn new(measure: M, overestimates: &[f64], gamma: f64) -> Result<Self, Error> {
        check_values("overestimate", overestimates, measure.ground_size())?;
        let elements = overestimates.len() as u64;
        let isotropy = Isotropy::new(elements, overestimates.iter().sum(), gamma)?;
        let fits = (gamma + 2.0) * (elements as f64) < usize::MAX as f64;
        require(fits, "gamma", gamma, "a value whose copies this machine can number")?;
        let mut firsts = vec![0];
        for &overestimate in overestimates {
            firsts.push(firsts[firsts.len() - 1] + isotropy.copies(overestimate) as usize);
        }
        Ok(Self { measure, isotropy, firsts })
    }

    /// The element that has this copy, if there is such a copy.
    pub fn original(&self, copy: usize) -> Option<usize> {
        (copy < self.ground_size()).then(|| self.element_of(copy))
    }

    /// As [`Isotropy::marginal_bound`].
    pub fn marginal_bound(&self) -> f64 {
        self.isotropy.marginal_bound()
    }

    fn element_of(&self, copy: usize) -> usize {
        self.firsts.partition_point(|&first| first <= copy) - 1
    }

    fn copies(&self, element: usize) -> std::ops::Range<usize> {
        self.firsts[element]..self.firsts[element + 1]
    }
}

impl<M: Measure> Measure for Isotropic<M> {
    fn ground_size(&self) -> usize {
        self.firsts[self.firsts.len() - 1]
    }

    fn subset_size(&self) -> usize {
        self.measure.subset_size()
    }

    fn sample_within<R: Rng + ?Sized>(
        &self,
        support: &Support,
        rng: &mut R,
    ) -> Result<Vec<usize>, Error> {
        support.check_within(self.ground_size())?;
        let share = |(copy, factor): (usize, f64)| {
            let element = self.element_of(copy);
            (element, (factor / self.copies(element).len() as f64).max(f64::MIN_POSITIVE))
        };
        let mut merged = Support::new(support.entries().map(share))?;
        merged.tolerance = support.tolerance;
        merged.current =
            support.current().map(|set| set.iter().map(|&c| self.element_of(c)).collect());
        let set = sample_checked(&self.measure, &merged, rng)?;
        let pick = |element| {
            let place = |copy| support.elements.partition_point(|&other| other < copy);
            let places = place(self.copies(element).start)..place(self.copies(element).end);
            let mut mark = rng.random::<f64>() * support.field[places.clone()].iter().sum::<f64>();
            let reached = places.clone().find(|&place| {
                mark -= support.field[place];
                mark < 0.0
            });
            support.elements[reached.unwrap_or(places.end - 1)]
        };
        Ok(set.into_iter().map(pick).collect())
    }

    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Vec<usize>, Error> {
        let set = self.measure.draw(rng)?;
        Ok(set.into_iter().map(|element| rng.random_range(self.copies(element))).collect())
    }

    fn start(&self) -> Result<Vec<usize>, Error> {
        Ok(self.measure.start()?.into_iter().map(|element| self.firsts[element]).collect())
    }
}
