//! Places vertices so that distances on the page follow distances in the graph.

use rand::RngExt;
use rand::seq::SliceRandom;
use ust_graph::{Graph, Incidence, Seed};

/// About this many pairs pull on a component. A small one has all its pairs.
const PAIRS: usize = 1_500_000;
const SWEEPS: i32 = 30;

/// A vertex, another from which it should keep a distance, the distance, and a stiffness.
type Spring = (u32, u32, f32, f32);

/// About how long [`layout`] takes: a spring on a large graph waits for memory in each sweep.
pub fn seconds(graph: &Graph) -> f64 {
    let springs = PAIRS.max(12 * graph.vertex_count()) + 2 * graph.edge_count();
    springs as f64 * f64::from(SWEEPS) * 6e-8
}

/// Lays out each component, and shelves them from the largest down.
pub fn layout(graph: &Graph) -> Vec<[f64; 2]> {
    let components = graph.components();
    let mut members = vec![Vec::new(); components.count()];
    (0..graph.vertex_count()).for_each(|vertex| members[components.of(vertex)].push(vertex));
    let (mut places, mut hops) =
        (vec![[0.0; 2]; graph.vertex_count()], vec![0; graph.vertex_count()]);
    let sizes = Vec::from_iter(members.iter().map(|members| {
        relax(
            springs(graph, members, PAIRS * members.len() / graph.vertex_count(), &mut hops),
            members,
            &mut places,
        );
        level(members, &mut places)
    }));
    let area: f64 = sizes.iter().map(|[width, height]| (width + 1.0) * (height + 1.0)).sum();
    let shelf_width = sizes.iter().map(|size| size[0]).fold(1.15 * area.sqrt(), f64::max);
    let mut x = 0.0;
    let mut y = 0.0;
    let mut shelf_height = 0.0_f64;
    for (members, [width, height]) in members.iter().zip(sizes) {
        if x + width > shelf_width {
            (x, y, shelf_height) = (0.0, y + shelf_height + 1.0, 0.0);
        }
        members
            .iter()
            .for_each(|&vertex| places[vertex] = [places[vertex][0] + x, -places[vertex][1] - y]);
        (x, shelf_height) = (x + width + 1.0, shelf_height.max(height));
    }
    places
}

/// Springs along the edges, and to pivots that each stand for an equal part of the component.
fn springs(graph: &Graph, members: &[usize], pairs: usize, hops: &mut [u32]) -> Vec<Spring> {
    let mut pivots = members.to_vec();
    pivots.shuffle(&mut Seed::new(0).rng());
    pivots.truncate((pairs / members.len()).max(12));
    let part = members.len() as f32 / pivots.len() as f32;
    let mut springs = Vec::new();
    for &pivot in &pivots {
        members.iter().for_each(|&vertex| hops[vertex] = u32::MAX);
        hops[pivot] = 0;
        let mut queue = std::collections::VecDeque::from([pivot]);
        while let Some(vertex) = queue.pop_front() {
            graph.for_each_edge_at(vertex, |edge| {
                if hops[edge.target] == u32::MAX {
                    hops[edge.target] = hops[vertex] + 1;
                    queue.push_back(edge.target);
                }
            });
        }
        let far = members
            .iter()
            .filter(|&&vertex| hops[vertex] > 1)
            .map(|&vertex| (vertex as u32, hops[vertex] as f32));
        springs.extend(far.map(|(vertex, length)| {
            (
                vertex,
                pivot as u32,
                length,
                part.min(length * length / 4.0).max(1.0) / (length * length),
            )
        }));
    }
    for &vertex in members {
        graph.for_each_edge_at(vertex, |edge| {
            springs.push((vertex as u32, edge.target as u32, 1.0, 1.0))
        });
    }
    springs
}

/// Stochastic gradient descent on the stress, one spring at a time, with a shrinking step.
fn relax(mut springs: Vec<Spring>, members: &[usize], places: &mut [[f64; 2]]) {
    let mut rng = Seed::new(1).rng();
    members.iter().for_each(|&vertex| places[vertex] = [rng.random(), rng.random()]);
    let first_step = springs.iter().map(|spring| 1.0 / spring.3).fold(1.0, f32::max);
    for sweep in 0..SWEEPS {
        let step = first_step * (0.03 / first_step).powf(sweep as f32 / (SWEEPS - 1) as f32);
        springs.shuffle(&mut rng);
        for &(vertex, anchor, length, stiffness) in &springs {
            let ([x, y], [anchor_x, anchor_y]) = (places[vertex as usize], places[anchor as usize]);
            let dx = x - anchor_x;
            let dy = y - anchor_y;
            let pull = f64::from((step * stiffness).min(1.0))
                * (f64::from(length) / (dx * dx + dy * dy).sqrt().max(1e-9) - 1.0);
            places[vertex as usize] = [x + pull * dx, y + pull * dy];
        }
    }
}

/// Turns a component so that its long axis is level, and moves it to the origin. Returns its size.
fn level(members: &[usize], places: &mut [[f64; 2]]) -> [f64; 2] {
    let mean = |value: &dyn Fn([f64; 2]) -> f64| {
        members.iter().map(|&vertex| value(places[vertex])).sum::<f64>() / members.len() as f64
    };
    let cx = mean(&|[x, _]| x);
    let cy = mean(&|[_, y]| y);
    let skew = mean(&|[x, y]| 2.0 * (x - cx) * (y - cy));
    let stretch = mean(&|[x, y]| (x - cx).powi(2) - (y - cy).powi(2));
    let (sin, cos) = (skew.atan2(stretch) / 2.0).sin_cos();
    members.iter().for_each(|&vertex| {
        let [x, y] = places[vertex];
        places[vertex] = [x * cos + y * sin, y * cos - x * sin];
    });
    let [low, high] = super::bounds(members.iter().map(|&vertex| places[vertex]));
    members
        .iter()
        .for_each(|&vertex| places[vertex] = [0, 1].map(|axis| places[vertex][axis] - low[axis]));
    [0, 1].map(|axis| high[axis] - low[axis])
}
