//! Draws a sheet whose parts have their heights.

use super::mark::Mark;
use super::route::{Fork, route};
use super::sheet::{Input, Output, Part, Sheet};
use super::symbol::{GRID, Symbol, gate_shape, shortened, text_width};
use crate::netlist::Wiring;
use crate::report::escape::markup;

const MARGIN: i32 = 20;
const CAPTION_HEIGHT: i32 = 44;
/// How far a label's baseline is above its wire. An underscore hangs 3 below the baseline.
const LABEL_RISE: i32 = 8;
const LEGEND_SAMPLE: i32 = 30;

/// What a wire carries. The two effects of a fault differ in hue and in dashes, for print and for
/// readers who are colour-blind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    None,
    D,
    DBar,
}

impl Effect {
    fn of(mark: &Mark) -> Self {
        match mark.value {
            Some("D") => Self::D,
            Some("D'") => Self::DBar,
            _ => Self::None,
        }
    }

    /// What it adds to a list of classes.
    fn class(self) -> &'static str {
        ["", " d", " dbar"][self as usize]
    }
}

const LEGEND: [(Effect, &str); 2] =
    [(Effect::D, "D: 1 without the fault, 0 with it"), (Effect::DBar, "D': 0 without the fault, 1 with it")];

/// Rules are scoped, because a page that holds the drawing shares them.
const STYLE: &str = "
.schematic text{font:12px ui-monospace,'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1f2933;stroke:none}
.schematic .wire{fill:none;stroke:#52606d;stroke-width:1.3;stroke-linecap:round;stroke-linejoin:round}
.schematic .dot{fill:#52606d}
.schematic .part{fill:#f3f6fa;stroke:#1f2933;stroke-width:1.5;stroke-linejoin:round}
.schematic .open{fill:none}
.schematic .cut{stroke-dasharray:2 2}
.schematic .pin{font-size:10px;fill:#52606d}
.schematic .port,.schematic .value{font-weight:bold}
.schematic .value{fill:#1a6b3c}
.schematic .wire.d{stroke:#d9480f;stroke-width:2.6}
.schematic .dot.d,.schematic .value.d{fill:#d9480f}
.schematic .part.d{fill:#ffe8d6}
.schematic .wire.dbar{stroke:#1c54d6;stroke-width:2.6;stroke-dasharray:6 3;stroke-linecap:butt}
.schematic .dot.dbar,.schematic .value.dbar{fill:#1c54d6}
.schematic .part.dbar{fill:#dbe7ff}
.schematic .opaque{fill:#cbd2d9}
.schematic .bus{fill:#1f2933}
.schematic .cross{fill:none;stroke:#b3003c;stroke-width:2.4;stroke-linecap:round}
.schematic .fault{fill:#b3003c;font-weight:bold}
";

#[derive(Default)]
struct Canvas {
    /// A path for each [`Effect`]. One path shows no seams.
    wires: [String; 3],
    parts: String,
}

pub(super) fn render(sheet: &Sheet, caption: &str) -> String {
    let mut canvas = Canvas::default();
    let mut x = MARGIN;
    for (index, column) in sheet.columns.iter().enumerate() {
        let parts = column.iter().map(|&part| &sheet.parts[part]);
        if index > 0 {
            let (forks, tracks) = route(sheet, index);
            let right = x + (tracks as i32 + 1) * GRID;
            for fork in &forks {
                canvas.fork(sheet, fork, x, right);
            }
            x = right;
        }
        let lead = parts.clone().flat_map(|part| &part.inputs).map(lead_width).max().unwrap_or(0);
        let labelled =
            |part: &Part| part.outputs.iter().map(|output| label_width(part, output)).max().unwrap_or(0);
        let widest = parts.clone().map(Part::width).max().unwrap_or(0);
        // The first column is flush right, so that its terminals line up.
        let indent = |part: &Part| if index == 0 { widest - part.width() } else { lead };
        let width = parts.clone().map(|part| indent(part) + part.width() + labelled(part)).max().unwrap_or(0);
        for part in parts {
            canvas.part(part, x, x + indent(part), x + width);
        }
        x += width;
    }
    let mut bottom = sheet.parts.iter().map(|part| part.y + part.room().1).max().unwrap_or(0);
    for (effect, meaning) in LEGEND {
        if !canvas.wires[effect as usize].is_empty() {
            bottom += 2 * GRID;
            put!(canvas.wires[effect as usize], "M{MARGIN} {}h{LEGEND_SAMPLE}", bottom - 3);
            let start = MARGIN + LEGEND_SAMPLE + GRID;
            put!(canvas.parts, r#"<text class="pin" x="{start}" y="{bottom}">{meaning}</text>"#);
            x = x.max(start + text_width(meaning));
        }
    }
    let (width, height) = (x.max(MARGIN + text_width(caption)) + MARGIN, CAPTION_HEIGHT + bottom + MARGIN);
    let (caption, Canvas { wires: [plain, d, d_bar], parts }) = (markup(caption), canvas);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="schematic" style="--width:{width}px" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{caption}">
<style>{STYLE}</style>
<rect width="{width}" height="{height}" fill="#fff"/>
<text class="port" x="{MARGIN}" y="24">{caption}</text>
<g transform="translate(0 {CAPTION_HEIGHT})">
<path class="wire" d="{plain}"/>
<path class="wire d" d="{d}"/>
<path class="wire dbar" d="{d_bar}"/>
{parts}</g>
</svg>
"##
    )
}

/// The text over a crossed branch, whose value may differ from its net's.
fn branch_text(input: &Input) -> Option<String> {
    let cross = input.mark.cross.as_ref()?;
    Some(input.mark.value.map_or_else(|| cross.clone(), |value| format!("{cross} {value}")))
}

fn lead_width(input: &Input) -> i32 {
    branch_text(input).map_or(6, |text| text_width(&text) + 28)
}

/// The name over an output wire. An input's name is beside its terminal instead.
fn wire_name(part: &Part, output: &Output) -> String {
    match (&part.symbol, output.mark.value) {
        (Symbol::Input { .. }, _) => String::new(),
        (_, None) => shortened(&output.net_name),
        (_, Some(_)) => shortened(&output.net_name) + "=",
    }
}

fn label_width(part: &Part, output: &Output) -> i32 {
    let above = text_width(&wire_name(part, output)) + output.mark.value.map_or(0, text_width);
    label_indent(output) + above.max(output.mark.cross.as_deref().map_or(0, text_width)) + 3
}

/// Labels start after the cross, if there is one.
fn label_indent(output: &Output) -> i32 {
    if output.mark.cross.is_some() { 17 } else { 5 }
}

impl Canvas {
    fn wire(&mut self, mark: &Mark, path: &str) {
        put!(self.wires[Effect::of(mark) as usize], "{path}");
    }

    fn text(&mut self, class: &str, (x, y): (i32, i32), anchor: &str, text: &str) {
        let tooltip =
            if shortened(text) == text { String::new() } else { format!("<title>{}</title>", markup(text)) };
        let text = markup(&shortened(text));
        put!(
            self.parts,
            r#"<text class="{class}" x="{x}" y="{y}" text-anchor="{anchor}">{text}{tooltip}</text>"#
        );
    }

    fn cross(&mut self, x: i32, y: i32) {
        put!(self.parts, r#"<path class="cross" d="M{} {}l8 8m0-8l-8 8"/>"#, x - 4, y - 4);
    }

    fn fork(&mut self, sheet: &Sheet, fork: &Fork, left: i32, right: i32) {
        let mark = &sheet.parts[fork.source.part].outputs[fork.source.pin].mark;
        let track_x = |track: usize| left + (track as i32 + 1) * GRID;
        let (x, (top, bottom)) = (track_x(fork.track), fork.span());
        let (start, end) = (fork.from_track.map_or(left, track_x), fork.to_track.map_or(right, track_x));
        let exits: String = fork.exits.iter().map(|y| format!("M{x} {y}H{end}")).collect();
        self.wire(mark, &format!("M{start} {}H{x}M{x} {top}V{bottom}{exits}", fork.entry));
        let passes_through = fork.exits.contains(&fork.entry) && top < bottom;
        let is_junction = |&y: &i32| (top < y && y < bottom) || (y == fork.entry && passes_through);
        let entry = Some(fork.entry).filter(|entry| !fork.exits.contains(entry));
        for y in fork.exits.iter().copied().chain(entry).filter(is_junction) {
            put!(self.parts, r#"<circle class="dot{}" cx="{x}" cy="{y}" r="3"/>"#, Effect::of(mark).class());
        }
    }

    /// Draws a part at `x`, with its wires out to the edges of its column.
    fn part(&mut self, part: &Part, left: i32, x: i32, right: i32) {
        if let Symbol::Wire = part.symbol {
            return self.wire(&part.outputs[0].mark, &format!("M{left} {}H{right}", part.y));
        }
        self.symbol(part, x);
        for (pin, input) in part.inputs.iter().enumerate() {
            let y = part.y + part.input_offset(pin);
            self.wire(&input.mark, &format!("M{left} {y}H{}", x + part.inset(pin)));
            if let Some(text) = branch_text(input) {
                self.cross(left + 6, y);
                self.text("fault", (left + 15, y - 4), "start", &text);
            }
            if !input.pin_name.is_empty() {
                self.text("pin", (x + 4, y + 3), "start", &input.pin_name);
            }
        }
        for (pin, output) in part.outputs.iter().enumerate() {
            self.output(part, output, (x + part.width(), part.y + part.output_offset(pin)), right);
        }
    }

    fn output(&mut self, part: &Part, output: &Output, (x, y): (i32, i32), right: i32) {
        self.wire(&output.mark, &format!("M{x} {y}H{right}"));
        let (name, value) = (markup(&wire_name(part, output)), output.mark.value.unwrap_or_default());
        let value =
            format!(r#"<tspan class="value{}">{}</tspan>"#, Effect::of(&output.mark).class(), markup(value));
        let (tooltip, start) = (markup(&output.net_name), x + label_indent(output));
        put!(
            self.parts,
            r#"<text x="{start}" y="{}">{name}{value}<title>{tooltip}</title></text>"#,
            y - LABEL_RISE
        );
        if let Some(text) = &output.mark.cross {
            self.cross(x + 10, y);
            self.text("fault", (start, y + 14), "start", text);
        }
        if !output.pin_name.is_empty() {
            self.text("pin", (x - 4, y + 3), "end", &output.pin_name);
        }
    }

    fn symbol(&mut self, part: &Part, x: i32) {
        let (y, half, width) = (part.y, part.half_height(), part.width());
        let terminal = |x: i32, class: &str| format!(r#"<path class="{class}" d="M{x} -5h5l5 5l-5 5h-5z"/>"#);
        let shape = match &part.symbol {
            Symbol::Gate(kind) => format!("<title>{}</title>{}", kind.name(), gate_shape(*kind, half)),
            Symbol::Box { title, is_opaque } => {
                self.text("pin", (x + width / 2, y - half - 6), "middle", title);
                let class = if *is_opaque { "opaque" } else { "" };
                format!(r#"<rect class="{class}" y="-{half}" width="{width}" height="{}" rx="3"/>"#, 2 * half)
            }
            Symbol::Bus(wiring) => {
                let title = match wiring {
                    Wiring::Wire => "bus",
                    Wiring::And => "wand",
                    Wiring::Or => "wor",
                };
                self.text("pin", (x + width / 2, y - half - 2), "middle", title);
                format!(
                    r#"<rect class="bus" y="-{}" width="{width}" height="{}"/>"#,
                    half - 4,
                    2 * (half - 4)
                )
            }
            Symbol::Input { is_cut } => {
                self.text("port", (x + width - 16, y + 4), "end", &part.outputs[0].net_name);
                terminal(width - 10, if *is_cut { "cut" } else { "" })
            }
            Symbol::Output { name, is_cut } => {
                self.text("port", (x + 16, y + 4), "start", name);
                terminal(0, if *is_cut { "cut" } else { "" })
            }
            Symbol::Wire => return,
        };
        let marks = part.outputs.iter().map(|output| &output.mark);
        let observed = part.inputs.iter().map(|input| &input.mark).filter(|_| part.outputs.is_empty());
        let class = marks.chain(observed).map(Effect::of).max().map_or("", Effect::class);
        put!(self.parts, r#"<g class="part{class}" transform="translate({x} {y})">{shape}</g>"#);
    }
}
