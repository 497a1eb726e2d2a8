//! Random scanned circuits, with everything that makes the pins view hard.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::netlist::Netlist;
use crate::scan::{ChainEnds, Clock, Protocol};
use crate::{CompileOptions, Source, compile};

pub(super) struct Circuit {
    pub(super) text: String,
    pub(super) netlist: Netlist,
    pub(super) protocol: Protocol,
}

/// How likely each difficulty is wherever it can arise. Most are absent from any one circuit, so that
/// its chains often work, and a failure is easy to read.
#[derive(Clone, Copy)]
struct Odds {
    falling_edge: f64,
    gated_clock: f64,
    logic_clock: f64,
    pin_reset: f64,
    logic_reset: f64,
    clock_as_data: f64,
    latch: f64,
    bus: f64,
    unscanned: f64,
    inversion: f64,
    carelessness: f64,
}

/// The clock of a flip-flop.
#[derive(Clone, PartialEq)]
struct Clocking {
    pin: usize,
    net: String,
    is_falling: bool,
}

struct Builder {
    rng: ChaCha8Rng,
    odds: Odds,
    clocks: usize,
    body: String,
    nets: usize,
    /// The nets that logic may read.
    pool: Vec<String>,
}

impl Builder {
    fn happens(&mut self, odds: f64) -> bool {
        self.rng.random_bool(odds)
    }

    fn instance(&mut self, cell: &str, pins: &[(&str, &str)]) {
        self.nets += 1;
        let pins: Vec<String> = pins.iter().map(|(pin, net)| format!(".{pin}({net})")).collect();
        put!(self.body, "  {cell} u{} ({});", self.nets, pins.join(", "));
    }

    /// Adds a cell and returns its output.
    fn cell(&mut self, cell: &str, inputs: &[(&str, &str)]) -> String {
        let net = format!("n{}", self.nets + 1);
        self.instance(cell, &[inputs, &[(if cell == "LATCH" { "Q" } else { "Y" }, &net)]].concat());
        net
    }

    fn gate(&mut self, cell: &str, a: &str, b: &str) -> String {
        self.cell(cell, &[("A", a), ("B", b)])
    }

    fn invert(&mut self, net: &str) -> String {
        self.cell("INV", &[("A", net)])
    }

    fn select(&mut self, select: &str, at_zero: &str, at_one: &str) -> String {
        if self.happens(0.2) {
            self.nets += 1;
            put!(self.body, "  assign n{} = {select} ? {at_one} : {at_zero};", self.nets);
            return format!("n{}", self.nets);
        }
        self.cell("MUX", &[("S", select), ("A", at_zero), ("B", at_one)])
    }

    fn any(&mut self) -> String {
        if self.happens(self.odds.clock_as_data) {
            return ["clk0", "clk1", "rst_n", "se"].choose(&mut self.rng).unwrap().to_string();
        }
        self.pool.choose(&mut self.rng).unwrap().clone()
    }

    fn add_logic(&mut self) {
        let [a, b, c] = [(); 3].map(|()| self.any());
        let net = if self.happens(self.odds.latch) {
            let clock = self.clocking();
            let enables = [b, clock.net.clone(), self.invert(&clock.net)];
            let enable = enables.choose(&mut self.rng).unwrap();
            self.cell("LATCH", &[("G", enable), ("D", &a)])
        } else if self.happens(self.odds.bus) {
            let other = if self.rng.random() { self.invert(&c) } else { self.any() };
            let net = self.cell("TBUF", &[("E", &c), ("A", &a)]);
            self.instance("TBUF", &[("E", &other), ("A", &b), ("Y", &net)]);
            net
        } else {
            match *["AND", "OR", "NAND", "NOR", "XOR", "XOR", "MUX"].choose(&mut self.rng).unwrap() {
                "MUX" => self.select(&a, &b, &c),
                cell => self.gate(cell, &a, &b),
            }
        };
        self.pool.push(net);
    }

    fn clocking(&mut self) -> Clocking {
        let pin = self.rng.random_range(0..self.clocks);
        let mut net = format!("clk{pin}");
        while self.happens(self.odds.gated_clock / 2.0) {
            let logic = self.any();
            net = self.cell("GATE", &[("CK", &net), ("E", &logic), ("SE", "se")]);
        }
        let logic = self.any();
        if self.happens(self.odds.gated_clock) {
            let test = if self.happens(self.odds.carelessness) { "a0" } else { "se" };
            net = self.cell("GATE", &[("CK", &net), ("E", &logic), ("SE", test)]);
        } else if self.happens(self.odds.logic_clock) {
            let enable = self.gate("OR", &logic, "se");
            net = match self.rng.random_range(0..5) {
                0 => self.select("mode", &logic, &net),
                1 => self.select("se", &logic, &net),
                2 => self.gate("AND", &enable, &net),
                3 => {
                    let disable = self.invert(&enable);
                    self.gate("OR", &disable, &net)
                }
                _ => {
                    let timer = if self.happens(0.3) { self.clocking().net } else { net.clone() };
                    let low = self.invert(&timer);
                    let latched = self.cell("LATCH", &[("G", &low), ("D", &enable)]);
                    self.gate("AND", &latched, &net)
                }
            };
        } else if self.happens(0.3) {
            net = self.cell("BUF", &[("A", &net)]);
        }
        Clocking { pin, net, is_falling: self.happens(self.odds.falling_edge) }
    }

    /// An active-low set or reset, if the flip-flop is to have one.
    fn reset(&mut self) -> Option<String> {
        if !self.happens(self.odds.logic_reset) {
            return self.happens(self.odds.pin_reset).then(|| "rst_n".to_owned());
        }
        let logic = self.any();
        Some(match self.rng.random_range(0..4) {
            _ if self.happens(self.odds.carelessness) => logic,
            0 => self.select("mode", &logic, "rst_n"),
            1 => self.gate("OR", &logic, "rst_n"),
            2 => self.gate("OR", &logic, "se"),
            _ => {
                let quiet = self.gate("OR", &logic, "se");
                self.gate("AND", &quiet, "rst_n")
            }
        })
    }

    fn add_flip_flop(&mut self, index: usize, clocking: &Clocking, scan_in: Option<&str>) {
        let mut data = self.any();
        let [state, inverse] = [format!("q{index}"), format!("qn{index}")];
        let reset = self.reset();
        let preset = if reset.is_some() && self.happens(0.3) { self.reset() } else { None };
        let mut clock = clocking.net.clone();
        let mut pins = vec![("Q", state.as_str()), ("QN", &inverse)];
        pins.extend(reset.as_deref().map(|net| ("RN", net)));
        pins.extend(preset.as_deref().map(|net| ("SN", net)));
        let cell = match (&reset, &preset, scan_in) {
            (Some(_), Some(_), _) => "DFFRS",
            (Some(_), ..) => "DFFR",
            (.., Some(_)) if self.rng.random() => "SDFF",
            _ if clocking.is_falling => "DFFN",
            _ => "DFF",
        };
        match scan_in {
            Some(scan_in) if cell == "SDFF" => pins.extend([("SE", "se"), ("SI", scan_in)]),
            Some(scan_in) => data = self.select("se", &data, scan_in),
            None => {}
        }
        if clocking.is_falling && cell != "DFFN" {
            clock = self.invert(&clock);
        }
        pins.extend([("CK", clock.as_str()), ("D", &data)]);
        self.instance(cell, &pins);
    }

    /// Stitches `members` into a chain from `start`, mostly in a safe way, and returns its end.
    fn add_chain(&mut self, start: String, members: std::ops::Range<usize>, offs: &[bool]) -> String {
        let mut clockings: Vec<Clocking> = members.clone().map(|_| self.clocking()).collect();
        if !self.happens(self.odds.carelessness) {
            clockings.sort_by_key(|clocking| (clocking.is_falling == offs[clocking.pin], clocking.pin));
        }
        let mut end = start;
        let mut previous: Option<Clocking> = None;
        for (index, clocking) in members.zip(clockings) {
            if self.happens(self.odds.unscanned) {
                self.add_flip_flop(index, &clocking, None);
                continue;
            }
            if let Some(before) = previous.filter(|before| before.pin != clocking.pin || self.happens(0.05))
                && !self.happens(self.odds.carelessness)
            {
                let enable = if before.is_falling { before.net } else { self.invert(&before.net) };
                end = self.cell("LATCH", &[("G", &enable), ("D", &end)]);
            }
            if self.happens(self.odds.carelessness / 3.0) {
                let logic = self.any();
                end = self.gate("AND", &end, &logic);
            }
            self.add_flip_flop(index, &clocking, Some(&end));
            end = format!("{}{index}", if self.happens(self.odds.inversion) { "qn" } else { "q" });
            previous = Some(clocking);
        }
        end
    }
}

pub(super) fn circuit(seed: u64) -> Circuit {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut sometimes = |odds: f64| if rng.random_bool(0.3) { odds } else { 0.0 };
    let odds = Odds {
        falling_edge: sometimes(0.4),
        gated_clock: sometimes(0.4),
        logic_clock: sometimes(0.3),
        pin_reset: sometimes(0.6),
        logic_reset: sometimes(0.3),
        clock_as_data: sometimes(0.08),
        latch: sometimes(0.15),
        bus: sometimes(0.15),
        unscanned: sometimes(0.25),
        inversion: sometimes(0.4),
        carelessness: sometimes(0.2),
    };
    let offs = [rng.random_bool(0.1), rng.random_bool(0.1)];
    let lengths = [rng.random_range(1..6), rng.random_range(1..4)];
    let flip_flops = lengths[0] + lengths[1];
    let pool =
        (0..3).map(|index| format!("a{index}")).chain((0..flip_flops).map(|index| format!("q{index}")));
    let clocks = rng.random_range(1..=2);
    let mut builder = Builder { rng, odds, clocks, body: String::new(), nets: 0, pool: pool.collect() };
    if odds.bus > 0.0 {
        let [enable, data] = [(); 2].map(|()| builder.any());
        builder.instance("TBUF", &[("E", &enable), ("A", &data), ("Y", "io")]);
    }
    builder.pool.push("io".to_owned());
    for _ in 0..builder.rng.random_range(2..12) {
        builder.add_logic();
    }
    for (chain, members) in [0..lengths[0], lengths[0]..flip_flops].into_iter().enumerate() {
        let mut end = builder.add_chain(format!("si{chain}"), members, &offs);
        if builder.happens(0.3) {
            let shared = builder.any();
            end = builder.select("se", &shared, &end);
        }
        builder.instance("BUF", &[("A", &end), ("Y", &format!("so{chain}"))]);
    }
    let [y0, y1] = [builder.any(), builder.pool.last().unwrap().clone()];
    builder.instance("BUF", &[("A", &y0), ("Y", "y0")]);
    builder.instance("INV", &[("A", &y1), ("Y", "y1")]);
    let ports = "input clk0, clk1, rst_n, se, mode, si0, si1, a0, a1, a2, output so0, so1, y0, y1, inout io";
    let text = format!("module random ({ports});\n{}endmodule\n", builder.body);
    let netlist = with_sample_cells(&text);
    let protocol = protocol(&netlist, offs, &mut builder.rng);
    Circuit { text, netlist, protocol }
}

pub(super) fn with_sample_cells(text: &str) -> Netlist {
    let cells = Source::new("cells.lib", include_str!("../../../tests/cli/stil/samples/cells.lib"));
    let options = CompileOptions { liberty: vec![cells], ..CompileOptions::default() };
    compile([Source::new("random.v", text)], options).unwrap_or_else(|error| panic!("{error}{text}"))
}

fn protocol(netlist: &Netlist, offs: [bool; 2], rng: &mut ChaCha8Rng) -> Protocol {
    let net = |name: &str| netlist.find_net(name).unwrap();
    let clock = |name, off, shifts| Clock { pin: net(name), off, shifts };
    let chain = |index: usize| ChainEnds {
        name: format!("chain{index}"),
        scan_in: net(&format!("si{index}")),
        scan_out: netlist
            .design()
            .primary_outputs()
            .iter()
            .position(|it| it.name == format!("so{index}"))
            .unwrap(),
        length: None,
    };
    let held = [("rst_n", true, 0.2), ("se", false, 0.4), ("mode", true, 0.7)];
    let held = held.into_iter().filter(|&(.., odds)| rng.random_bool(odds));
    Protocol {
        clocks: vec![clock("clk0", offs[0], true), clock("clk1", offs[1], true), clock("rst_n", true, false)],
        chains: vec![chain(0), chain(1)],
        shift_values: vec![(net("se"), true), (net("mode"), true)],
        held: held.map(|(name, value, _)| (net(name), value)).collect(),
    }
}
