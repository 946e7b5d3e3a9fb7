//! The program, from outside.

mod answers;
mod commands;
#[cfg(feature = "mpi")]
mod mpi;
mod output;
mod promises;

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const UST: &str = env!("CARGO_BIN_EXE_ust");

/// A square with one diagonal, and an edge apart from it.
const TWO_PARTS: &str = "source,target,weight\na,b,1\nb,c,2\nc,d,3\nd,a,4\na,c,5\nx,y,1\n";

/// An empty folder to run in.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.command(UST, arguments).output().unwrap()
    }

    #[track_caller]
    fn output(&self, arguments: &str) -> String {
        succeeded(self.run(arguments))
    }

    #[track_caller]
    fn assert_fails(&self, arguments: &str, code: i32, naming: &str) {
        let done = self.run(arguments);
        let message = String::from_utf8_lossy(&done.stderr);
        assert!(
            done.status.code() == Some(code) && done.stdout.is_empty() && message.contains(naming),
            "{arguments}: {done:?}"
        );
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }
}

#[track_caller]
fn succeeded(done: Output) -> String {
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8(done.stdout).unwrap()
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}
