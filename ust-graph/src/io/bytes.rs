use std::io::{BufReader, Chain, Cursor, Read, Take};

use flate2::bufread::MultiGzDecoder;

use super::{Error, ErrorKind, limits};

type Rewound<'r> = Chain<Cursor<Vec<u8>>, Box<dyn Read + 'r>>;

/// The bytes of a file, decompressed if they are gzip.
pub(super) enum Bytes<'r> {
    Plain(Rewound<'r>),
    /// The `Take` counts the compressed bytes, and the number counts the others.
    Gzip(Box<MultiGzDecoder<BufReader<Take<Rewound<'r>>>>>, u64),
}

impl<'r> Bytes<'r> {
    pub fn new(mut source: Box<dyn Read + 'r>) -> Result<Self, Error> {
        let mut magic = Vec::new();
        source
            .by_ref()
            .take(6)
            .read_to_end(&mut magic)
            .map_err(|error| Error::new(ErrorKind::Io, None, error))?;
        let packed = match magic[..] {
            [b'P', b'K', 3, 4, ..] => Some("a zip archive or a workbook"),
            [b'B', b'Z', b'h', _, b'1', b'A'] => Some("compressed by bzip2"),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("compressed by xz"),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("compressed by zstd"),
            _ => None,
        };
        if let Some(packed) = packed {
            return Err(Error::invalid(
                None,
                format!("the file is {packed}; only text and gzip are read"),
            ));
        }
        let gzip = magic.starts_with(&[0x1f, 0x8b]);
        let rewound = Cursor::new(magic).chain(source);
        Ok(if gzip {
            Self::Gzip(Box::new(MultiGzDecoder::new(BufReader::new(rewound.take(u64::MAX)))), 0)
        } else {
            Self::Plain(rewound)
        })
    }

    /// Appends `count` bytes, and says whether there were that many.
    pub fn append(&mut self, count: u64, into: &mut Vec<u8>) -> Result<bool, Error> {
        let got = match self {
            Self::Plain(source) => source
                .take(count)
                .read_to_end(into)
                .map_err(|error| Error::new(ErrorKind::Io, None, error))?,
            Self::Gzip(decoder, expanded) => {
                let damaged = |error| {
                    Error::new(
                        ErrorKind::Io,
                        None,
                        format!("the gzip data is truncated or damaged: {error}"),
                    )
                };
                let got = decoder.take(count).read_to_end(into).map_err(damaged)?;
                *expanded += got as u64;
                let limit = limits::expanded_bytes(u64::MAX - decoder.get_ref().get_ref().limit());
                if *expanded > limit {
                    return Err(Error::limit(
                        None,
                        "bytes from this much gzip; decompress it first",
                        limit,
                    ));
                }
                got
            }
        };
        Ok(got as u64 == count)
    }
}
