//! What is computed of the law of directed trees, with no sample.

use super::Arborescences;
use super::best::best;
use super::number::{Arithmetic, Wide};
use crate::{Error, NONE};

impl Arborescences<'_> {
    /// The natural logarithm of the trees' total weight.
    ///
    /// # Errors
    /// The graph is too large to eliminate.
    pub fn ln_count(&self) -> Result<f64, Error> {
        Ok(self.tables.ln_count(self.forecast)? + self.tables.choices.ln_units.iter().sum::<f64>())
    }

    /// By id, the probability that a tree has the arc, each to its own relative accuracy. It costs
    /// from four to about ten eliminations.
    ///
    /// # Errors
    /// The graph is too large to eliminate.
    pub fn probabilities(&self) -> Result<Vec<f64>, Error> {
        let mut probabilities = vec![0.0; self.graph.id_bound()];
        for (choice, slope) in
            self.tables.choices.rows.items.iter().zip(self.tables.slopes(self.forecast)?)
        {
            if let Some(probability) = probabilities.get_mut(choice.id as usize) {
                *probability = (choice.weight * slope).float().min(1.0);
            }
        }
        Ok(probabilities)
    }

    /// By id, the logarithm of an arc's probability over its weight, even where no float holds either. Summed
    /// over the two arcs of an undirected edge, that ratio is the edge's effective resistance.
    ///
    /// # Errors
    /// The graph is too large to eliminate.
    pub fn ln_resistances(&self) -> Result<Vec<f64>, Error> {
        let choices = &self.tables.choices;
        let slopes = self.tables.slopes(self.forecast)?;
        let mut logs = vec![f64::NEG_INFINITY; self.graph.id_bound()];
        for (vertex, ln_unit) in choices.ln_units.iter().enumerate() {
            for (place, choice) in choices.of(vertex).filter(|(_, choice)| choice.id != NONE) {
                logs[choice.id as usize] = slopes[place].ln() - ln_unit;
            }
        }
        Ok(logs)
    }

    /// The entropy of the law in nats: the logarithm of the count, less the mean log-weight of a tree.
    ///
    /// # Errors
    /// The graph is too large to eliminate.
    pub fn entropy(&self) -> Result<f64, Error> {
        let choices = self.tables.choices.rows.items.iter();
        let term = |weight: Wide, slope: Wide| {
            if slope.is_zero() { 0.0 } else { (weight * slope).float() * weight.ln() }
        };
        let mean: f64 = choices
            .zip(self.tables.slopes(self.forecast)?)
            .map(|(choice, slope)| term(choice.weight, slope))
            .sum();
        Ok((self.tables.ln_count(self.forecast)? - mean).max(0.0))
    }

    /// The ids of the heaviest tree, ascending, by the algorithm of Chu, Liu and Edmonds in O(m log n) time.
    /// Of several that tie, it is always the same one.
    pub fn best(&self) -> Vec<usize> {
        let places = best(&self.tables.choices, &self.tables.components);
        let ids = places.into_iter().map(|place| self.tables.choices.rows.items[place].id);
        let mut ids = Vec::from_iter(ids.filter(|&id| id != NONE).map(|id| id as usize));
        ids.sort_unstable();
        ids
    }
}
