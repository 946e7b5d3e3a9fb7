/// The size of a huge page on the common processors.
#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

/// An empty vector for a table that will be read at random. Where the system has huge pages on
/// request, a large one gets them, which was measured to save up to a seventh of a walk or a solve.
pub fn table_with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut table = Vec::with_capacity(capacity);
    ask_for_huge_pages(table.spare_capacity_mut());
    table
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages<T>(room: &mut [T]) {
    let skip = room.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let length = size_of_val(room).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        #[expect(unsafe_code, reason = "there is no safe madvise")]
        // SAFETY: the range lies within `room`, and this advice changes no content. A refusal is harmless.
        unsafe {
            libc::madvise(room.as_mut_ptr().byte_add(skip).cast(), length, libc::MADV_HUGEPAGE);
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_: &mut [T]) {}

/// As [`table_with_capacity`], filled with a value.
pub fn table_of<T: Clone>(value: T, length: usize) -> Vec<T> {
    let mut table = table_with_capacity(length);
    table.resize(length, value);
    table
}

/// Zeros on huge pages, which are not touched until the caller writes to them.
pub fn untouched_zeros(length: usize) -> Vec<i64> {
    let mut zeros = vec![0; length];
    ask_for_huge_pages(&mut zeros);
    zeros
}
