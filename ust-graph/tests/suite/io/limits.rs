//! Small files that ask for much.

use std::io::{Read, repeat};

use ust_graph::io::{ErrorKind, Reader};

use super::round_trip::gzip;

fn kind(source: impl Read) -> ErrorKind {
    Reader::new().graph("-", source).unwrap_err().kind()
}

#[test]
fn a_header_alone_gets_no_memory() {
    for file in [
        "p edge 200000000 1\ne 1 200000000\n",
        "p edge 99999999999 0\n",
        "%%MatrixMarket matrix coordinate real general\n9000000 9000000 0\n",
    ] {
        assert_eq!(kind(file.as_bytes()), ErrorKind::Limit);
    }
    assert_eq!(
        kind("%%MatrixMarket matrix array real general\n200000000 200000000\n1\n".as_bytes()),
        ErrorKind::Invalid
    );
}

#[test]
fn an_endless_line_or_nest_is_refused() {
    assert_eq!(kind(repeat(b'a')), ErrorKind::Limit);
    assert_eq!(kind("{\"nodes\":".as_bytes().chain(repeat(b'[').take(100_000))), ErrorKind::Limit);
    assert_eq!(kind(format!("<graphml>{}", "<a>".repeat(1000)).as_bytes()), ErrorKind::Limit);
}

#[test]
fn gzip_may_not_end_early_or_expand_without_bound() {
    let packed = gzip(b"a b\nb c\n");
    assert_eq!(kind(&packed[..packed.len() - 4]), ErrorKind::Io);
    let comment = gzip(format!("#{}\n", " ".repeat(1 << 20)).as_bytes());
    assert_eq!(kind(&comment.repeat(1000)[..]), ErrorKind::Limit);
}
