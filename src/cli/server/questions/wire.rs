//! A name with a value, as requests write an input or a fault.

use std::fmt;

use serde::Deserialize;
use serde_json::Value as Json;

use crate::diagnostic::Error;
use crate::fault::FaultModel;

/// A name or a value. Many nets are called by a number, so both may be written as one.
#[derive(Deserialize)]
#[serde(try_from = "Json")]
pub(super) struct Word(String);

impl TryFrom<Json> for Word {
    type Error = &'static str;

    fn try_from(json: Json) -> Result<Self, Self::Error> {
        match json {
            Json::String(text) => Ok(Self(text)),
            Json::Number(number) => Ok(Self(number.to_string())),
            Json::Bool(bit) => Ok(Self(u8::from(bit).to_string())),
            _ => Err("expected a string, a number or a boolean"),
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Word")]
pub(super) struct Bit(pub(super) bool);

impl TryFrom<Word> for Bit {
    type Error = &'static str;

    fn try_from(word: Word) -> Result<Self, Self::Error> {
        matches!(&*word.0, "0" | "1").then(|| Self(word.0 == "1")).ok_or("expected 0 or 1")
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `wire_name` and `value`")]
pub(super) struct Wire {
    wire_name: Word,
    value: Word,
}

impl Wire {
    pub(super) fn assignment(&self) -> String {
        format!("{}={}", self.wire_name, self.value)
    }

    /// The name of exactly one fault. `--fault` would also take a list, and do the work for each.
    pub(super) fn fault(&self, model: &FaultModel<'_>) -> Result<String, Error> {
        Ok(model.fault_name(model.find_fault(&format!("{}/{}", self.wire_name, self.value))?))
    }
}
