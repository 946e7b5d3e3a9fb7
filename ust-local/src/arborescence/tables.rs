//! What all the trees of a directed graph share, each part made when it is first needed. Weights here are
//! in the units of the choices.

use ust_graph::Seed;
use ust_graph::sys::{Lazy, memory};

use super::Forecast;
use super::best::best;
use super::choices::{Choices, MASK};
use super::components::Components;
use super::elimination::{Component, Factors, MOST_DENSE_VERTICES};
use super::number::{Arithmetic, Wide};
use super::root::Root;
use super::walks::Walks;
use crate::{Error, Method, NONE, Stream};

/// A trial walk has a step for this many of an elimination's operations, and so takes about a tenth of its time.
const OPERATIONS_PER_STEP: f64 = 1000.0;

/// The making of a lazy part uses no other thread, so those that wait for it cannot block it.
#[derive(Debug)]
pub(super) struct Tables {
    pub choices: Choices,
    pub components: Components,
    walks: Lazy<Walks>,
    /// Whether a trial has shown long walks to be quicker than the elimination.
    walks_pay: Lazy<bool>,
    planned: Lazy<Result<Vec<Component>, Error>>,
    factors: Lazy<Result<Vec<Factors>, Error>>,
    ln_count: Lazy<Result<f64, Error>>,
}

impl Tables {
    pub fn new(choices: Choices, root: Root) -> Result<Self, Error> {
        let components = Components::new(&choices, root)?;
        if choices.has_masks {
            // Beside a tree this heavy, one with a mask weighs nothing, wherever the mask really lay.
            let places = best(&choices, &components).into_iter();
            let value: f64 = places.map(|place| choices.rows.items[place].weight.ln()).sum();
            if value < MASK / 2.0 {
                let name = "what the best tree's log-weights lack of each vertex's largest";
                let expected = "under 5e13, since floats cannot compare such trees; every tree needs a masked arc";
                return Err(Error::Parameter { name, value: -value, expected });
            }
        }
        Ok(Self {
            choices,
            components,
            walks: Lazy::new(),
            walks_pay: Lazy::new(),
            planned: Lazy::new(),
            factors: Lazy::new(),
            ln_count: Lazy::new(),
        })
    }

    /// Visits the ids of a tree.
    pub fn sample(
        &self,
        budget: Option<u64>,
        forecast: Forecast<'_>,
        visit: &mut impl FnMut(usize),
        rng: &mut Stream,
    ) -> Result<Method, Error> {
        let outcome = match budget {
            Some(steps) => self.walk(steps, visit, rng),
            None => self.walk_while_it_pays(visit, rng),
        };
        let Err(steps) = outcome else { return Ok(Method::Wilson) };
        let planned = self.planned().map_err(|error| after(steps, error))?;
        let eliminate = || {
            check_memory(planned, 1, size_of::<Wide>())?;
            Ok(planned.iter().map(|component| Factors::new(component, forecast)).collect())
        };
        let factors = self.factors.get_or_init(eliminate).as_ref().map_err(Error::clone)?;
        let mut visit_place = |place: usize| {
            let id = self.choices.rows.items[place].id;
            if id != NONE {
                visit(id as usize);
            }
        };
        for (component, factors) in planned.iter().zip(factors) {
            factors.sample(component, &mut visit_place, rng);
        }
        Ok(Method::Elimination)
    }

    /// The error is the budget that was spent in vain. What is tried depends only on the graph, so a
    /// tree is the same whichever came before it.
    fn walk_while_it_pays(
        &self,
        visit: &mut impl FnMut(usize),
        rng: &mut Stream,
    ) -> Result<(), u64> {
        let usual =
            32 * self.choices.rows.items.len() as u64 + 256 * self.choices.vertex_count() as u64;
        if self.walk(usual, visit, rng).is_ok() {
            return Ok(());
        }
        let Ok(planned) = self.planned() else {
            return self.walk(32 * usual + (1 << 28), visit, rng);
        };
        let patience =
            (planned.iter().map(Component::operations).sum::<f64>() / OPERATIONS_PER_STEP) as u64;
        let trial =
            || self.walk(patience, &mut |_| (), &mut Seed::new(0).purpose("trial").rng()).is_ok();
        if patience > usual && *self.walks_pay.get_or_init(trial) {
            return self.walk(8 * patience, visit, rng);
        }
        Err(usual)
    }

    fn walk(&self, steps: u64, visit: &mut impl FnMut(usize), rng: &mut Stream) -> Result<(), u64> {
        let walks = self.walks.get_or_init(|| Walks::new(&self.choices, &self.components));
        walks.sample(&self.choices, &self.components, steps, visit, rng).ok_or(steps)
    }

    fn planned(&self) -> Result<&[Component], Error> {
        let plan_all = || {
            let mut positions = vec![0; self.choices.vertex_count()];
            let plan = |(number, members): (usize, &Vec<usize>)| {
                let refusal = Error::TooLargeToEliminate {
                    vertices: members.len(),
                    limit: MOST_DENSE_VERTICES,
                    walked: None,
                };
                Component::new(&self.choices, &self.components, number, &mut positions)
                    .ok_or(refusal)
            };
            self.components.members.iter().enumerate().map(plan).collect()
        };
        self.planned.get_or_init(plan_all).as_deref().map_err(Error::clone)
    }

    pub fn ln_count(&self, forecast: Forecast<'_>) -> Result<f64, Error> {
        let planned = self.planned()?;
        let count = || {
            check_memory(planned, 1, size_of::<Wide>())?;
            Ok(planned.iter().map(|component| component.ln_count(forecast)).sum())
        };
        self.ln_count.get_or_init(count).clone()
    }

    /// For each choice, its probability over its weight: the slope of the count's logarithm.
    pub fn slopes(&self, forecast: Forecast<'_>) -> Result<Vec<Wide>, Error> {
        /// The largest front, its two halves' copies and its chances were measured to peak at this many squares.
        const COPIES: u64 = 4;
        /// The chances take about as long as this many eliminations.
        const ELIMINATIONS: f64 = 8.0;
        let mut slopes = vec![Wide::ONE; self.choices.rows.items.len()];
        for component in self.planned()? {
            check_memory(std::slice::from_ref(component), COPIES, size_of::<f64>())?;
            forecast(ELIMINATIONS * component.seconds::<f64>());
            if component.chances::<f64>(&mut slopes).is_none() {
                check_memory(std::slice::from_ref(component), COPIES, size_of::<Wide>())?;
                forecast(ELIMINATIONS * component.seconds::<Wide>());
                component.chances::<Wide>(&mut slopes);
            }
        }
        for vertex in 0..self.choices.vertex_count() {
            let own = self.choices.of(vertex);
            let of_no_use =
                own.clone().filter(|(_, choice)| !self.components.can_use(vertex, choice.target));
            of_no_use.for_each(|(place, _)| slopes[place] = Wide::ZERO);
            let total = Wide::sum(own.clone().map(|(place, choice)| choice.weight * slopes[place]));
            let inverse = Wide::ONE / total;
            own.for_each(|(place, _)| slopes[place] = slopes[place] * inverse);
        }
        Ok(slopes)
    }
}

/// For all the fronts, with this many copies of each component's largest.
fn check_memory(
    components: &[Component],
    copies: u64,
    bytes_per_entry: usize,
) -> Result<(), Error> {
    let entries = components
        .iter()
        .map(Component::entries)
        .map(|[all, largest]| all + (copies - 1) * largest);
    Ok(memory::check(
        "the elimination of a directed graph",
        entries.sum::<u64>() * bytes_per_entry as u64,
    )?)
}

fn after(steps: u64, error: Error) -> Error {
    match error {
        Error::TooLargeToEliminate { vertices, limit, .. } => {
            Error::TooLargeToEliminate { vertices, limit, walked: Some(steps) }
        }
        other => other,
    }
}
