use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::{Map, Value};

use crate::failure::Failure;
use crate::output::Output;

/// What `--report` writes.
#[derive(Default)]
pub struct Report {
    fields: Map<String, Value>,
    seconds: [f64; 2],
}

#[derive(Clone, Copy)]
pub enum Phase {
    Prepare,
    Sample,
}

impl Report {
    pub fn with_times(preparing: Duration, sampling: Duration) -> Self {
        Self { fields: Map::new(), seconds: [preparing, sampling].map(|time| time.as_secs_f64()) }
    }

    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.to_owned(), value.into());
    }

    pub fn timed<T>(&mut self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.seconds[phase as usize] += start.elapsed().as_secs_f64();
        result
    }

    pub fn open(path: Option<&Path>) -> Result<Output, Failure> {
        path.map_or(Ok(Output::discard()), |path| Output::open(Some(path)))
    }

    /// Writes itself and then publishes it with the results, so that a full disk spoils neither.
    pub fn finish(mut self, mut file: Output, mut results: Output) -> Result<(), Failure> {
        self.set("prepare_seconds", self.seconds[Phase::Prepare as usize]);
        self.set("sample_seconds", self.seconds[Phase::Sample as usize]);
        results.flush()?;
        writeln!(file, "{:#}", Value::Object(self.fields))?;
        file.flush()?;
        results.finish()?;
        file.finish()
    }
}
