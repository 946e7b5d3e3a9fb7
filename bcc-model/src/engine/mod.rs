mod frame;
#[cfg(feature = "mpi")]
mod mpi;

use std::fmt::Debug;
use std::sync::Arc;

use ust_graph::Seed;

use self::frame::Wire;
use crate::Error;

/// Moves words between processes.
trait Transport: Debug + Send + Sync {
    /// The frame of every rank, in order.
    fn all_gather(&self, frame: &[u64]) -> Result<Vec<Vec<u64>>, Error>;

    /// Ends the other processes, which may be waiting for this one.
    fn abort(&self, code: i32);
}

/// What moves the messages: threads in one process, or MPI ranks with feature `mpi`.
///
/// Vertex v lives on rank v mod ranks. No protocol can tell the engines apart.
#[derive(Clone, Debug)]
pub struct Engine {
    rank: usize,
    ranks: usize,
    transport: Option<Arc<dyn Transport>>,
}

impl Engine {
    /// All vertices in this process.
    pub fn threads() -> Self {
        Self { rank: 0, ranks: 1, transport: None }
    }

    /// This process's number.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The number of processes.
    pub fn ranks(&self) -> usize {
        self.ranks
    }

    /// Whether `vertex` lives in this process.
    #[inline]
    pub fn holds(&self, vertex: usize) -> bool {
        vertex % self.ranks == self.rank
    }

    /// Returns once every process has called it.
    ///
    /// # Errors
    /// The checksums differ, on every process alike, or the engine failed.
    pub fn agree(&self, what: &str, checksum: u64) -> Result<(), Error> {
        let checksums = self.all_gather(what, self.ranks, vec![checksum])?;
        match checksums.iter().position(|&other| other != checksums[0]) {
            Some(rank) => Err(Error::Disagreement { what: what.to_owned(), rank }),
            None => Ok(()),
        }
    }

    /// The least of all processes' numbers.
    pub(crate) fn least(&self, what: &str, number: u64) -> Result<u64, Error> {
        Ok(self.all_gather(what, self.ranks, vec![number])?.into_iter().fold(number, u64::min))
    }

    /// Ends every process with this exit code, for a fault that only this one has seen.
    pub fn abort(&self, code: i32) -> ! {
        self.transport.iter().for_each(|transport| transport.abort(code));
        std::process::exit(code)
    }

    /// How many of the vertices live in this process.
    pub(crate) fn share(&self, vertices: usize) -> usize {
        vertices.saturating_sub(self.rank).div_ceil(self.ranks)
    }

    /// Turns an item for each vertex of this process into an item for every vertex.
    pub(crate) fn all_gather<T: Wire>(
        &self,
        topic: &str,
        vertices: usize,
        items: Vec<T>,
    ) -> Result<Vec<T>, Error> {
        let Some(transport) = &self.transport else { return Ok(items) };
        let mut frame = vec![Seed::new(vertices as u64).purpose(topic).bits()];
        items.into_iter().for_each(|item| item.put(&mut frame));
        let frames = transport.all_gather(&frame)?;
        let mut rests = Vec::from_iter(frames.iter().map(Vec::as_slice));
        for (rank, rest) in rests.iter_mut().enumerate() {
            if Some(&u64::take(rest).ok_or(Error::Truncated { rank })?) != frames[0].first() {
                let what = format!("the graph's size or the protocol's next step (`{topic}` here)");
                return Err(Error::Disagreement { what, rank });
            }
        }
        let senders = (0..self.ranks).cycle().take(vertices);
        senders.map(|rank| T::take(&mut rests[rank]).ok_or(Error::Truncated { rank })).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Network, Writer};

    /// A second rank that repeats the first, less some words at the end.
    #[derive(Debug)]
    struct Lossy(usize);

    impl Transport for Lossy {
        fn all_gather(&self, frame: &[u64]) -> Result<Vec<Vec<u64>>, Error> {
            Ok(vec![frame.to_vec(), frame[..frame.len().saturating_sub(self.0)].to_vec()])
        }

        fn abort(&self, _: i32) {}
    }

    #[test]
    fn a_frame_cut_anywhere_is_an_error() {
        let graph = ust_graph::Graph::from_edges(4, []).unwrap();
        for lost in 0..10 {
            let engine = Engine { rank: 0, ranks: 2, transport: Some(Arc::new(Lossy(lost))) };
            let write = |_: &crate::Vertex<'_, _>, writer: &mut Writer| writer.number(u64::MAX);
            let heard =
                Network::new(&graph).engine(&engine).broadcast("s", write, |_, r| r.number());
            let due =
                if lost == 0 { Ok(vec![u64::MAX; 4]) } else { Err(Error::Truncated { rank: 1 }) };
            assert_eq!(heard, due);
        }
    }
}
