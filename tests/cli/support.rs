//! Running the program and finding its inputs.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value as Json;

/// What a finished process left.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Standard output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(&self) -> Json {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// The program, to be run in the project's root.
pub fn program() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stuckat"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// Runs any command with `input` on its standard input. A missing tool fails the test.
#[track_caller]
pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // The child may stop reading early, as it does on bad usage.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    Run {
        status: output.status.code().unwrap_or(-1),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}

#[track_caller]
pub fn stuckat(arguments: &[&str]) -> Run {
    run(program().args(arguments), "")
}

/// The JSON answer of a run that must succeed.
#[track_caller]
pub fn stuckat_json(arguments: &[&str]) -> Json {
    let run = run(program().args(arguments).arg("--json"), "");
    assert_eq!(run.status, 0, "{run:?}");
    run.json()
}

/// A public circuit, from `$STUCKAT_CIRCUITS`. Tests that call this are ignored by default.
#[track_caller]
pub fn public_circuit(name: &str) -> String {
    let folder = std::env::var_os("STUCKAT_CIRCUITS").expect("set STUCKAT_CIRCUITS to the public circuits");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name);
    assert!(path.exists(), "{} is missing", path.display());
    text_of(path)
}

/// A folder that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> String {
        text_of(self.folder().join(name))
    }

    /// Writes a file and returns its path.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    /// Unpacks a file whose name ends in `.gz`, for a tool that cannot. Returns the path of the plain file.
    pub fn unpacked(&self, path: &str) -> String {
        let Some(name) = path.rsplit('/').next().unwrap().strip_suffix(".gz") else { return path.to_owned() };
        let mut packed = flate2::read::GzDecoder::new(File::open(path).unwrap());
        std::io::copy(&mut packed, &mut File::create(self.path(name)).unwrap()).unwrap();
        self.path(name)
    }
}

fn text_of(path: PathBuf) -> String {
    path.into_os_string().into_string().unwrap()
}
