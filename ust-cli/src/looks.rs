//! Progress through the pairs of points that no k-d tree serves.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use ust_graph::{ComputedGraph, Incidence};

use crate::console::Console;

/// The rows that are timed for the forecast.
const TIMED_ROWS: usize = 16;

/// A tree across thin cuts takes about this many looks at all pairs.
const MOST_LOOKS: f64 = 12.0;

/// The same graph, which tells the console how far each look at all pairs has come.
pub fn shown(graph: ComputedGraph<'static>, console: &Console) -> ComputedGraph<'static> {
    if !graph.is_large_cloud() || graph.insight().points.is_some() {
        return graph;
    }
    let vertices = graph.vertex_count();
    let began = Instant::now();
    (0..TIMED_ROWS).for_each(|row| graph.for_each_edge_at(row, drop));
    let rows_per_thread = vertices as f64 / rayon::current_num_threads() as f64;
    let seconds = began.elapsed().as_secs_f64() * rows_per_thread / TIMED_ROWS as f64;
    let advice = format!("; a tree takes one look, or up to about {MOST_LOOKS} across thin cuts");
    console.forecast("a look at all pairs of points", seconds, &advice);

    let describe = console.describer();
    let pairs_per_percent = (vertices * vertices / 100) as u64;
    let weighed = AtomicU64::new(0);
    graph.watched(move |pairs| {
        let before = weighed.fetch_add(pairs as u64, Ordering::Relaxed);
        let percent = (before + pairs as u64) / pairs_per_percent;
        if percent > before / pairs_per_percent {
            let left = seconds * (100 - percent % 100) as f64 / 100.0;
            describe(format!(
                "look {} at all pairs: {}%, {left:.0} s left",
                percent / 100 + 1,
                percent % 100
            ));
        }
    })
}
