//! Priority sampling (Duffield, Lund and Thorup, 2007), which keeps an exact number of edges and
//! gives each its own weight in the mean.

use ust_graph::{Components, Edge};

use super::{Class, graph_of};
use crate::Error;

/// The edges kept of each class. The budget is below their number.
pub(super) fn choose(classes: &[Class], budget: usize) -> Result<Vec<Vec<Edge>>, Error> {
    let components = Vec::from_iter(classes.iter().map(|class| class.graph.components()));
    let forest_size = |parts: &Components| parts.sizes().map(|size| size - 1).sum::<usize>();
    let least = components.iter().map(forest_size).sum();
    if budget < least {
        return Err(Error::Budget { edges: budget, least });
    }
    let mut priorities = Vec::from_iter(classes.iter().map(draw_priorities));
    let kept = highest(classes, &priorities, budget);
    let mut is_whole = true;
    for ((class, kept), components) in classes.iter().zip(&kept).zip(&components) {
        is_whole &= graph_of(class.graph.vertex_count(), kept)?.components() == *components;
    }
    if is_whole {
        return Ok(kept);
    }
    for (class, priorities) in classes.iter().zip(&mut priorities) {
        let by_score = class.graph.reweighted(|e| class.scores[e.id].max(f64::MIN_POSITIVE))?;
        by_score.maximum_forest().into_iter().for_each(|place| priorities[place] = f64::INFINITY);
    }
    Ok(highest(classes, &priorities, budget))
}

fn draw_priorities(class: &Class) -> Vec<f64> {
    let seed = class.seed.purpose("priority");
    let priority = |(score, place): (&f64, u64)| score / (1.0 - seed.index(place).unit());
    class.scores.iter().zip(0..).map(priority).collect()
}

/// An edge was kept with probability min(1, score / the highest priority left out), or for certain
/// if its priority is infinite.
fn highest(classes: &[Class], priorities: &[Vec<f64>], budget: usize) -> Vec<Vec<Edge>> {
    let threshold = *priorities.concat().select_nth_unstable_by(budget, |a, b| b.total_cmp(a)).1;
    let mut kept = vec![Vec::new(); classes.len()];
    for ((class, priorities), kept) in classes.iter().zip(priorities).zip(&mut kept) {
        for (place, edge) in class.edges().enumerate().filter(|(i, _)| priorities[*i] > threshold) {
            let is_forced = priorities[place].is_infinite();
            let factor = if is_forced { 1.0 } else { (threshold / class.scores[place]).max(1.0) };
            kept.push(Edge { weight: (edge.weight * factor).min(f64::MAX), ..edge });
        }
    }
    kept
}
