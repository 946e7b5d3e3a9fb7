/// Runs a closure that is marked `#[inline(always)]` with the widest instructions that the processor has. They
/// give the same bits, since nothing is fused or reordered.
///
/// The bound makes the closure a `FnOnce`. Any other kind is called through a shim, which is compiled for the
/// oldest processors and is too large to be inlined.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
