//! STIL (IEEE 1450), the language of testers: following other tools' files, and writing ours.
//!
//! Reading has three layers. [`file`] holds the definitions, [`player`] carries out the pattern
//! statements one by one, and [`fold`] makes scan patterns of the cycles that come out. Only the
//! definitions stay in memory: the patterns are read from the file each time that they are played.

mod file;
mod fold;
mod order;
mod pins;
mod player;
mod protocol;
mod routine;
mod signals;
mod text;
mod timing;
mod write;

pub(crate) use fold::{ReadPattern, ResponseBit, Strobe};
pub(crate) use pins::{Pin, pins};
pub(crate) use player::{Phase, Step};
pub(crate) use timing::{Picoseconds, Waveform};
pub(crate) use write::{ChainCells, Periods, Writer, tester_cycles};

pub(crate) use crate::syntax::stil::is_stil;

use crate::decode::LongText;
use crate::diagnostic::{Code, Error};
use crate::netlist::Netlist;
use crate::scan::Protocol;

/// A procedure file or a pattern file, matched to the pins of a netlist.
#[derive(Debug)]
pub(crate) struct StilFile<'n> {
    netlist: &'n Netlist,
    definitions: file::Definitions,
    protocol: Protocol,
}

impl<'n> StilFile<'n> {
    /// Reads the definitions and the protocol, and checks that the file is whole.
    pub(crate) fn open(input: impl Into<LongText>, netlist: &'n Netlist) -> Result<Self, Error> {
        let definitions = file::Definitions::read(input.into(), netlist)?;
        let protocol = protocol::find(&definitions, netlist.design())?;
        Ok(Self { netlist, definitions, protocol })
    }

    /// Its lists are in the order of the netlist's inputs, and its chains in that of the file.
    pub(crate) fn protocol(&self) -> &Protocol {
        &self.protocol
    }

    /// Hands over the patterns one at a time, and returns the number of tester cycles. After an
    /// error, those handed over so far must not be used.
    pub(crate) fn patterns(
        &self,
        mut deliver: impl FnMut(ReadPattern) -> Result<(), Error>,
    ) -> Result<u64, Error> {
        let mut count = 0;
        let mut deliver = |pattern| {
            count += 1;
            deliver(pattern)
        };
        let mut folder =
            fold::Folder::new(&self.definitions, self.netlist.design(), &self.protocol, &mut deliver);
        let cycles = self.play(usize::MAX, |step| folder.step(step))?;
        folder.finish()?;
        let text = &self.definitions.text;
        if count == 0 {
            return Err(text.error(Code::PatternFile, text.end(), "this STIL file has no patterns"));
        }
        Ok(cycles)
    }

    /// The pin of each signal, by [`SignalId`].
    pub(crate) fn pins(&self) -> impl Iterator<Item = &Pin> {
        self.definitions.signals.all().iter().map(|signal| &signal.pin)
    }

    /// Gives the tester's cycles, at least to the end of load `most_loads`, and returns their number.
    pub(crate) fn play(
        &self,
        most_loads: usize,
        mut visit: impl FnMut(&Step<'_>) -> Result<(), Error>,
    ) -> Result<u64, Error> {
        let mut player = player::Player::new(&self.definitions);
        player.play(most_loads, &mut visit)?;
        Ok(player.cycles())
    }
}

#[cfg(test)]
mod tests;
