use strongly_rayleigh::IndependentSet;

use crate::link_cut::LinkCut;

pub(super) struct Forest<'m> {
    ends: &'m [[u32; 2]],
    trees: LinkCut<0>,
}

impl<'m> Forest<'m> {
    pub fn new(vertices: usize, ends: &'m [[u32; 2]]) -> Self {
        Self { ends, trees: LinkCut::new(vertices) }
    }
}

impl IndependentSet for Forest<'_> {
    fn try_insert(&mut self, element: usize) -> bool {
        let [u, v] = self.ends[element];
        u != v && self.trees.join(u, v)
    }

    fn remove(&mut self, element: usize) {
        let [u, v] = self.ends[element];
        self.trees.separate(u, v);
    }
}
