/// The weights from one vertex to consecutive others, of which a pass over a computed graph can
/// often dispose all at once. A weight of zero is no edge.
#[derive(Clone, Copy, Debug)]
pub struct EdgeRun<'a> {
    /// The first target.
    pub first: usize,
    /// The id of the last pair, which is the largest.
    pub last_id: usize,
    /// The weights.
    pub weights: &'a [f64; EdgeRun::LENGTH],
}

impl EdgeRun<'_> {
    /// Long enough for vector instructions, and short enough that most runs hold nothing of note.
    pub const LENGTH: usize = 16;

    /// The targets' entries in a table by vertex.
    #[inline(always)]
    pub fn of<'t, T>(&self, table: &'t [T]) -> &'t [T; EdgeRun::LENGTH] {
        table[self.first..].first_chunk().expect("the table has an entry for each vertex")
    }

    /// Σ `term(place)`, in an order that can be vectorised.
    #[inline(always)]
    pub fn sum(&self, term: impl Fn(usize) -> f64) -> f64 {
        let mut sums = [0.0; 4];
        for start in (0..Self::LENGTH).step_by(4) {
            (0..4).for_each(|lane| sums[lane] += term(start + lane));
        }
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }

    /// Whether `holds(place)` everywhere, with no branch for each.
    #[inline(always)]
    pub fn all(&self, holds: impl Fn(usize) -> bool) -> bool {
        (0..Self::LENGTH).fold(true, |all, place| all & holds(place))
    }
}
