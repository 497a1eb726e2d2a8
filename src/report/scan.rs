//! A design's scan chains, and how a tester drives them.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::grade::MOST_NAMED;
use super::layout::{write_grid, write_wrapped};
use super::{Report, counted};
use crate::api::ScanChains;
use crate::netlist::{Design, NetId};

pub(crate) struct ScanReport<'a> {
    pub(crate) traced: ScanChains<'a>,
    /// Whether the text names every cell.
    pub(crate) lists_cells: bool,
}

impl ScanReport<'_> {
    /// Each chain's input, its output, and its cells from the input on.
    fn chains(&self) -> impl Iterator<Item = (&str, &str, Vec<&str>)> {
        self.traced.chains().into_iter().map(|chain| (chain.scan_in, chain.scan_out, chain.cells))
    }

    fn design(&self) -> &Design {
        self.traced.netlist.design()
    }

    fn values(&self, pins: &[(NetId, bool)]) -> Vec<(&str, u8)> {
        pins.iter().map(|&(pin, value)| (self.design().net_name(pin), u8::from(value))).collect()
    }
}

impl Report for ScanReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (protocol, unscanned) = (&self.traced.setup.protocol, self.traced.unscanned());
        let total = self.design().flip_flops().len();
        let (flip_flops, chains) = (counted(total, "flip-flop"), counted(protocol.chains.len(), "chain"));
        writeln!(out, "{}: {} of {flip_flops} on {chains}", self.design().name(), total - unscanned.len())?;
        if !protocol.chains.is_empty() {
            let row = |(scan_in, scan_out, cells): (&str, &str, Vec<&str>)| {
                vec![scan_in.to_owned(), scan_out.to_owned(), cells.len().to_string()]
            };
            let heading = ["Scan in", "Scan out", "Cells"].map(String::from).to_vec();
            writeln!(out)?;
            write_grid(out, &std::iter::once(heading).chain(self.chains().map(row)).collect::<Vec<_>>(), 2)?;
            writeln!(out)?;
            let off_values = |shifts: bool| {
                protocol
                    .clocks
                    .iter()
                    .filter(|clock| clock.shifts == shifts)
                    .map(|clock| (clock.pin, clock.off))
                    .collect()
            };
            let lists: [(_, Vec<_>); 4] = [
                ("Shift clocks, off at: ", off_values(true)),
                ("Other clocks and resets, off at: ", off_values(false)),
                ("While shifting: ", protocol.shift_values.clone()),
                ("While capturing: ", protocol.held.clone()),
            ];
            for (lead, pins) in lists.iter().filter(|(_, pins)| !pins.is_empty()) {
                write_wrapped(
                    out,
                    lead,
                    self.values(pins).iter().map(|(pin, value)| format!("{pin}={value}")),
                )?;
            }
        }
        for (scan_in, _, cells) in self.chains().filter(|_| self.lists_cells) {
            write_wrapped(out, &format!("From {scan_in}: "), cells.iter())?;
        }
        if unscanned.is_empty() {
            return Ok(());
        }
        let (named, rest) = unscanned.split_at(if self.lists_cells {
            unscanned.len()
        } else {
            unscanned.len().min(MOST_NAMED)
        });
        let rest = (!rest.is_empty()).then(|| format!("and {} more (--json lists all)", rest.len()));
        write_wrapped(out, "Unscanned: ", named.iter().map(ToString::to_string).chain(rest))
    }

    fn json(&self) -> Json {
        let protocol = &self.traced.setup.protocol;
        let chain =
            |(scan_in, scan_out, cells)| json!({"scan_in": scan_in, "scan_out": scan_out, "cells": cells});
        let clocks = protocol.clocks.iter().map(|clock| {
            json!({"pin": self.design().net_name(clock.pin), "off": u8::from(clock.off), "shifts": clock.shifts})
        });
        json!({
            "chains": self.chains().map(chain).collect::<Json>(),
            "unscanned": self.traced.unscanned(),
            "clocks": clocks.collect::<Json>(),
            "shift_values": Json::Object(self.values(&protocol.shift_values).into_iter().map(entry).collect()),
            "held": Json::Object(self.values(&protocol.held).into_iter().map(entry).collect()),
        })
    }
}

fn entry((pin, value): (&str, u8)) -> (String, Json) {
    (pin.to_owned(), value.into())
}
