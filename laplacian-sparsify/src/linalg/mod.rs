//! Linear algebra that knows nothing of spanning trees.

pub(crate) mod block;
pub(crate) mod conjugate_gradients;
pub(crate) mod dense;
pub(crate) mod pseudoinverse;
pub(crate) mod scale;
