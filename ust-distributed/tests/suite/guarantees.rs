//! Every protocol's law on graphs with several scales and thick bundles.

use law_check::{awkward_graphs, seeded};
use proptest::prelude::*;
use ust_distributed::{BccSampler, Graph, Schedule};

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn the_protocols_have_the_law(small in awkward_graphs(2, 200), large in awkward_graphs(256, 40)) {
        let runs = [(&small, Schedule::Batched), (&large, Schedule::GatherAll), (&large, Schedule::Auto)];
        for (awkward, schedule) in runs {
            let graph = Graph::from_edges(awkward.vertices, awkward.edges.clone()).unwrap();
            let mut prepared = BccSampler::new(&graph).schedule(schedule).epsilon(1e-3).prepare(1).unwrap();
            let trees = (0..1200).map(|_| awkward.on_core(prepared.sample().unwrap().ids()));
            awkward.law().assert_fits(&schedule.to_string(), trees);
        }
    }
}
