//! The file readers.

mod formats;
mod guesses;
mod layouts;
mod limits;
mod round_trip;
mod scales;
mod seams;
mod tables;
mod thin_evidence;
mod writers;

use ust_graph::io::{Error, Reader};

/// Each edge as `id:source>target=weight`, between spaces.
fn described(reader: &Reader, name: &str, file: impl AsRef<[u8]>) -> Result<String, Error> {
    let loaded = reader.graph(name, file.as_ref())?;
    let label = |vertex| loaded.labels.get(vertex);
    let edges = loaded
        .content
        .edges()
        .map(|e| format!("{}:{}>{}={}", e.id, label(e.source), label(e.target), e.weight));
    Ok(Vec::from_iter(edges).join(" "))
}

#[track_caller]
fn assert_reads(file: impl AsRef<[u8]>, expected: &str) {
    let shown = String::from_utf8_lossy(file.as_ref()).into_owned();
    assert_eq!(described(&Reader::new(), "-", file).as_deref(), Ok(expected), "{shown}");
}

#[track_caller]
fn assert_refuses(file: impl AsRef<[u8]>, line: impl Into<Option<u64>>, naming: &str) {
    let error = described(&Reader::new(), "-", file).unwrap_err();
    assert!(error.line() == line.into() && error.to_string().contains(naming), "{error}");
}

#[track_caller]
fn assert_notes(file: &str, naming: &str) {
    let notes = Reader::new().graph("-", file.as_bytes()).unwrap().notes;
    assert_eq!(notes.iter().filter(|note| note.contains(naming)).count(), 1, "{notes:?}");
}
