pub(crate) mod exchange;

use crate::NONE;

/// The resistance of an edge or a path, at two scales that together cover every weight: the first
/// underflows for the heaviest edges, and the second overflows for the lightest.
pub(crate) type Resistance = [f64; 2];

pub(crate) fn resistance(weight: f64) -> Resistance {
    const SHIFT: f64 = (1u128 << 100) as f64;
    [1.0 / SHIFT / weight, SHIFT / weight]
}

/// A forest of rooted trees as Sleator and Tarjan's splay trees of paths, with this many sums along paths.
/// Each operation takes amortised O(log n) time.
#[derive(Clone, Debug)]
pub(crate) struct LinkCut<const SUMS: usize> {
    nodes: Vec<Node<SUMS>>,
}

#[derive(Clone, Copy, Debug)]
struct Node<const SUMS: usize> {
    own: [f64; SUMS],
    sum: [f64; SUMS],
    /// Towards the root, and away from it.
    children: [u32; 2],
    /// In the splay tree, or for the top of one, above its path.
    parent: u32,
    /// The two sides are still to be exchanged, here and below.
    reversed: bool,
}

impl<const SUMS: usize> LinkCut<SUMS> {
    pub fn new(nodes: usize) -> Self {
        let node = Node {
            own: [0.0; SUMS],
            sum: [0.0; SUMS],
            children: [NONE; 2],
            parent: NONE,
            reversed: false,
        };
        Self { nodes: vec![node; nodes] }
    }

    /// Gives a resistance to a node that is a path by itself.
    pub fn set(&mut self, node: u32, own: [f64; SUMS]) {
        let node = self.at(node);
        (node.own, node.sum) = (own, own);
    }

    /// Hangs the root of one tree under a node of another.
    pub fn link(&mut self, root: u32, parent: u32) {
        self.splay(root);
        self.at(root).parent = parent;
    }

    /// Makes `node` the root of its subtree.
    pub fn cut(&mut self, node: u32) {
        self.expose(node);
        self.detach(node, 0);
    }

    pub fn root(&mut self, mut node: u32) -> u32 {
        self.expose(node);
        loop {
            self.push(node);
            match self.at(node).children[0] {
                NONE => break,
                above => node = above,
            }
        }
        self.splay(node);
        node
    }

    /// Makes `from` the root, and returns the sum over the path to `to`.
    pub fn path(&mut self, from: u32, to: u32) -> [f64; SUMS] {
        self.make_root(from);
        self.expose(to);
        self.at(to).sum
    }

    /// Joins two different nodes unless they are in one tree already, and says whether it did.
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        self.make_root(a);
        self.expose(b);
        // On b's path to the root, a would have been pushed down from the top of its splay tree.
        let are_apart = self.at(a).parent == NONE;
        if are_apart {
            self.at(a).parent = b;
        }
        are_apart
    }

    /// Cuts the link between two neighbours.
    pub fn separate(&mut self, a: u32, b: u32) {
        self.make_root(a);
        self.cut(b);
    }

    fn make_root(&mut self, node: u32) {
        self.expose(node);
        self.at(node).reversed ^= true;
    }

    /// Right after [`LinkCut::path`], takes the node at `offset` along the path out of it, and puts
    /// it between the two ends with the resistance `own`. The node must have no other neighbours.
    pub fn exchange(&mut self, to: u32, scale: usize, offset: f64, own: [f64; SUMS]) -> u32 {
        let node = self.find(to, scale, offset);
        self.splay(node);
        self.detach(node, 1);
        let upper = self.detach(node, 0);
        self.set(node, own);
        self.at(upper).parent = node;
        self.at(node).parent = to;
        node
    }

    /// The node whose share of the sum covers `offset`. Rounding never leads to a share of zero.
    fn find(&mut self, mut node: u32, scale: usize, mut offset: f64) -> u32 {
        loop {
            self.push(node);
            let Node { own, children: [left, right], .. } = *self.at(node);
            let [before, own, after] = [self.sum(left)[scale], own[scale], self.sum(right)[scale]];
            if offset < before || own + after == 0.0 {
                node = left;
            } else if offset < before + own || after == 0.0 {
                return node;
            } else {
                (node, offset) = (right, offset - (before + own));
            }
        }
    }

    fn detach(&mut self, node: u32, side: usize) -> u32 {
        let child = std::mem::replace(&mut self.at(node).children[side], NONE);
        if child != NONE {
            self.at(child).parent = NONE;
        }
        self.update(node);
        child
    }

    /// Makes the path from the root to `node` one splay tree, with `node` on top.
    fn expose(&mut self, node: u32) {
        let mut below = NONE;
        let mut top = node;
        while top != NONE {
            self.splay(top);
            self.at(top).children[1] = below;
            self.update(top);
            (below, top) = (top, self.at(top).parent);
        }
        self.splay(node);
    }

    fn splay(&mut self, node: u32) {
        self.push(node);
        while let Some(parent) = self.splay_parent(node) {
            let grandparent = self.splay_parent(parent);
            grandparent.into_iter().chain([parent, node]).for_each(|above| self.push(above));
            if let Some(grandparent) = grandparent {
                let straight = self.side(grandparent, parent) == self.side(parent, node);
                self.rotate(if straight { parent } else { node });
            }
            self.rotate(node);
        }
    }

    #[inline]
    fn rotate(&mut self, node: u32) {
        let parent = self.at(node).parent;
        let Node { parent: grandparent, sum, .. } = *self.at(parent);
        if let Some(above) = self.nodes.get_mut(grandparent as usize) {
            above.children = above.children.map(|child| if child == parent { node } else { child });
        }
        let side = self.side(parent, node);
        let moved = std::mem::replace(&mut self.at(node).children[1 - side], parent);
        if let Some(moved) = self.nodes.get_mut(moved as usize) {
            moved.parent = parent;
        }
        self.at(parent).children[side] = moved;
        self.at(parent).parent = node;
        self.update(parent);
        let node = self.at(node);
        (node.parent, node.sum) = (grandparent, sum);
    }

    #[inline]
    fn push(&mut self, node: u32) {
        let node = self.at(node);
        if std::mem::take(&mut node.reversed) {
            node.children.swap(0, 1);
            for child in node.children {
                if let Some(child) = self.nodes.get_mut(child as usize) {
                    child.reversed ^= true;
                }
            }
        }
    }

    #[inline]
    fn update(&mut self, node: u32) {
        let Node { own, children, .. } = *self.at(node);
        let [left, right] = children.map(|child| self.sum(child));
        self.at(node).sum = std::array::from_fn(|scale| left[scale] + own[scale] + right[scale]);
    }

    #[inline]
    fn splay_parent(&self, node: u32) -> Option<u32> {
        let parent = self.nodes[node as usize].parent;
        let [left, right] = self.nodes.get(parent as usize)?.children;
        ((left == node) | (right == node)).then_some(parent)
    }

    #[inline]
    fn side(&self, parent: u32, child: u32) -> usize {
        usize::from(self.nodes[parent as usize].children[1] == child)
    }

    #[inline]
    fn sum(&self, node: u32) -> [f64; SUMS] {
        self.nodes.get(node as usize).map_or([0.0; SUMS], |node| node.sum)
    }

    #[inline]
    fn at(&mut self, node: u32) -> &mut Node<SUMS> {
        &mut self.nodes[node as usize]
    }
}
