use std::io::{BufReader, Chain, Cursor, Read, Take};

use flate2::bufread::MultiGzDecoder;

use crate::io::error::{Error, ErrorKind};
use crate::io::limits;

type Rewound<'r> = Chain<Cursor<Vec<u8>>, Box<dyn Read + 'r>>;

/// The bytes of a file, decompressed if they are gzip.
pub(crate) enum Bytes<'r> {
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
            .map_err(|error| Error::new(ErrorKind::Io, None, error.to_string()))?;
        if let Some(refusal) = binary_format(&magic) {
            return Err(Error::invalid(None, format!("the file is {refusal}")));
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
                .map_err(|error| Error::new(ErrorKind::Io, None, error.to_string()))?,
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

/// What a file that begins so is, and what to do about it.
fn binary_format(magic: &[u8]) -> Option<&'static str> {
    Some(match magic {
        [b'P', b'K', 3, 4, ..] => {
            "a zip archive, an Excel workbook or NumPy's npz; only text and gzip are read, so unpack it or save it as CSV"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "an Excel workbook, which is not read; save it as CSV",
        [0x93, b'N', b'U', b'M', b'P', b'Y'] => {
            "a NumPy array, which is not read; write it with numpy.savetxt"
        }
        [b'I', b'I', 42 | 43, 0, ..]
        | [b'M', b'M', 0, 42 | 43, ..]
        | [0x89, b'P', b'N', b'G', ..] => "a raster, which is not read; export its edges as CSV",
        [b'B', b'Z', b'h', _, b'1', b'A'] => "compressed by bzip2; only text and gzip are read",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "compressed by xz; only text and gzip are read",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "compressed by zstd; only text and gzip are read",
        _ => return None,
    })
}
