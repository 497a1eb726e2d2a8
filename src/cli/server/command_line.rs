//! The command line that stands for a request.
//!
//! A client's text only ever follows the `=` of an option that takes no file, so it cannot become
//! another option or a path. The files that a command reads and writes have names of our choice,
//! in a folder that lasts as long as the request.

use std::fmt::Display;
use std::path::MAIN_SEPARATOR;
use std::{fs, io};

use serde_json::Value as Json;
use tempfile::TempDir;

use super::refusal::Refusal;

/// A file that the command writes, and the key of the answer that takes its text.
struct Attachment {
    key: &'static str,
    path: String,
}

pub(crate) struct CommandLine {
    words: Vec<String>,
    scratch: Option<TempDir>,
    attachments: Vec<Attachment>,
}

impl CommandLine {
    pub(crate) fn new(command: &str) -> Self {
        Self { words: vec![command.to_owned()], scratch: None, attachments: Vec::new() }
    }

    pub(crate) fn words(&self) -> &[String] {
        &self.words
    }

    pub(crate) fn flag(&mut self, option: &'static str, is_set: bool) {
        self.words.extend(is_set.then(|| format!("--{option}")));
    }

    /// Gives the option once for each value.
    pub(crate) fn values(&mut self, option: &'static str, values: impl IntoIterator<Item = impl Display>) {
        self.words.extend(values.into_iter().map(|value| format!("--{option}={value}")));
    }

    /// Has `option` read `text`. Diagnostics call the file by the request's `key`.
    pub(crate) fn input(&mut self, option: &'static str, key: &str, text: &str) -> Result<(), Refusal> {
        let path = self.scratch_path(key)?;
        fs::write(&path, text).map_err(no_scratch)?;
        self.values(option, [path]);
        Ok(())
    }

    /// Has `option` write a file with this suffix, whose text the answer gets under `key`.
    pub(crate) fn output(
        &mut self,
        option: &'static str,
        key: &'static str,
        suffix: &'static str,
    ) -> Result<(), Refusal> {
        let path = self.scratch_path(&format!("{key}.{suffix}"))?;
        self.values(option, [&path]);
        self.attachments.push(Attachment { key, path });
        Ok(())
    }

    /// Adds the files that the command wrote to its answer.
    pub(crate) fn attach(&self, answer: &mut Json) -> Result<(), Refusal> {
        for Attachment { key, path } in &self.attachments {
            answer[key] = fs::read_to_string(path).map_err(no_scratch)?.into();
        }
        Ok(())
    }

    /// Takes the scratch folder out of the diagnostics of an answer.
    pub(crate) fn hide_scratch(&self, answer: &mut Json) {
        let Some(scratch) = &self.scratch else { return };
        let prefix = format!("{}{MAIN_SEPARATOR}", scratch.path().display());
        for diagnostic in answer["diagnostics"].as_array_mut().into_iter().flatten() {
            for key in ["message", "file"] {
                if let Json::String(text) = &mut diagnostic[key] {
                    *text = text.replace(&prefix, "");
                }
            }
        }
    }

    fn scratch_path(&mut self, name: &str) -> Result<String, Refusal> {
        let scratch = self.scratch.take().map_or_else(tempfile::tempdir, Ok).map_err(no_scratch)?;
        Ok(self.scratch.insert(scratch).path().join(name).display().to_string())
    }
}

fn no_scratch(cause: io::Error) -> Refusal {
    Refusal::internal(format!("the server cannot use its temporary folder: {}", cause.kind()))
}
