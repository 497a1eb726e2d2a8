//! The results of `fsim` or `atpg` as one page that needs no other file and no network.

mod fault_list;
mod wording;

use std::io::{self, Write};

use super::curve::Curve;
use super::escape::markup;
use super::grade::{Method, Summary};
use super::schematic::{self, Mark};
use super::whereabouts::scope_of;
use super::{counted, percent, share};
use crate::fault::{Fault, LineId};
use crate::faultsim::{Tally, Verdict};
use crate::pattern::Patterns;
use wording::Wording;

/// The most gates of a circuit whose schematic is shown.
const MOST_DRAWN: usize = 120;
/// The most instances in the table of modules. Those that miss the most faults are kept.
const MOST_MODULES: usize = 500;

pub(crate) fn write_page(out: &mut dyn Write, summary: &Summary<'_>, patterns: &Patterns) -> io::Result<()> {
    let netlist = summary.model.netlist();
    let name = markup(netlist.name());
    let model = Wording::of(summary.model).model;
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
    writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
    writeln!(out, r#"<link rel="icon" href="data:,"><title>{name}: {model} coverage</title>"#)?;
    writeln!(out, "<style>\n{}</style>\n</head>\n<body>\n<h1>{name}</h1>", include_str!("page.css"))?;
    write_headline(out, summary)?;

    writeln!(out, r#"<div class="columns"><section><h2>Summary</h2>"#)?;
    write_counts(out, summary)?;
    writeln!(out, r#"</section><section class="curve"><h2>Coverage curve</h2>"#)?;
    Curve::of(summary.grade).write_svg(out, netlist.name())?;
    writeln!(out, "</section></div>")?;
    write_causes(out, summary)?;
    write_modules(out, summary)?;
    write_schematic(out, summary)?;

    out.write_all(include_bytes!("faults.html"))?;
    // With `<` escaped, no name can close the element.
    let data = fault_list::data(summary, patterns).replace('<', "\\u003c");
    writeln!(out, r#"<script id="data" type="application/json">{data}</script>"#)?;
    writeln!(out, "<script>\n{}</script>\n</body>\n</html>", include_str!("page.js"))
}

fn write_headline(out: &mut dyn Write, summary: &Summary<'_>) -> io::Result<()> {
    let (design, tally) = (summary.model.netlist().design(), summary.grade.fault_tally());
    let flip_flops = design.flip_flops().len();
    let mut sizes = vec![
        counted(design.primary_inputs().len(), "input"),
        counted(design.primary_outputs().len(), "output"),
        counted(design.element_ids().len() - flip_flops, "gate"),
    ];
    sizes.extend((flip_flops > 0).then(|| counted(flip_flops, "scanned flip-flop")));
    let method = match summary.method {
        Method::Simulation => "Fault simulation",
        Method::Exhaustion => "Exhaustive fault simulation",
        Method::Generation => "Test generation",
    };
    let model = Wording::of(summary.model).model;
    let version = env!("CARGO_PKG_VERSION");
    writeln!(
        out,
        r#"<p class="note">{}. {method} for {model} faults, by stuckat {version}.</p><div class="cards">"#,
        sizes.join(", ")
    )?;
    let mut cards = vec![(percent(tally.fault_coverage()), "Fault coverage", "detected / total")];
    if summary.method != Method::Simulation {
        cards.push((percent(tally.test_coverage()), "Test coverage", "detected / (total − untestable)"));
        cards.push((
            percent(tally.efficiency()),
            "Efficiency",
            if tally.blocked > 0 { "(total − aborted) / total" } else { "(detected + untestable) / total" },
        ));
    }
    if tally.detected < tally.total {
        let link = r##"<a href="#faults">list them</a>"##;
        cards.push(((tally.total - tally.detected).to_string(), "Not detected", link));
    }
    let useful = format!("{} with a new detection", summary.grade.curve().len());
    cards.push((summary.grade.pattern_count.to_string(), "Patterns", &useful));
    for (figure, label, meaning) in cards {
        writeln!(out, r#"<div><b>{figure}</b>{label}<span class="note">{meaning}</span></div>"#)?;
    }
    writeln!(out, "</div>")?;
    match summary.model.view().optimism() {
        Some(warning) => {
            writeln!(out, r#"<p class="warning">Warning: {}.</p>"#, with_code(warning.message()))
        }
        None => Ok(()),
    }
}

fn write_counts(out: &mut dyn Write, summary: &Summary<'_>) -> io::Result<()> {
    writeln!(
        out,
        r#"<table><tr><th></th><th class="number">Faults</th><th class="number">Classes</th></tr>"#
    )?;
    for [label, faults, classes] in summary.rows() {
        writeln!(
            out,
            r#"<tr><td>{label}</td><td class="number">{faults}</td><td class="number">{classes}</td></tr>"#
        )?;
    }
    writeln!(out, "</table>")?;
    for note in summary.notes() {
        writeln!(out, r#"<p class="note">{}</p>"#, markup(&note))?;
    }
    Ok(())
}

fn write_causes(out: &mut dyn Write, summary: &Summary<'_>) -> io::Result<()> {
    let causes = summary.causes();
    let Some(&(most, _)) = causes.first() else { return Ok(()) };
    writeln!(out, r#"<section><h2>What blocks faults</h2><div class="scroll short"><table id="causes">"#)?;
    writeln!(out, r#"<tr><th class="number">Faults</th><th>Cause</th><th></th></tr>"#)?;
    for (faults, cause) in &causes {
        write!(out, r#"<tr><td class="number">{faults}</td><td class="prose">{}</td>"#, with_code(cause))?;
        let width = percent(share(*faults, most));
        writeln!(out, r#"<td class="bar blame"><div><i style="width:{width}"></i></div></td></tr>"#)?;
    }
    let meaning =
        "A blocked fault has no test here, but would have one if nothing were unknown, held or hidden.";
    writeln!(out, r#"</table></div><p class="note">{meaning}</p></section>"#)
}

/// A sentence as markup, with what it has between backquotes as code.
fn with_code(sentence: &str) -> String {
    let style =
        |(index, part)| if index % 2 == 1 { format!("<code>{}</code>", markup(part)) } else { markup(part) };
    sentence.split('`').enumerate().map(style).collect()
}

fn write_modules(out: &mut dyn Write, summary: &Summary<'_>) -> io::Result<()> {
    let scopes = summary.model.netlist().design().scopes();
    let mut tallies: Vec<(usize, Tally)> = (0..scopes.len()).map(|scope| (scope, Tally::default())).collect();
    for (fault, verdict) in summary.grade.faults() {
        tallies[scope_of(summary.model, fault.line()).index()].1.add(verdict, 1);
    }
    tallies.retain(|(_, tally)| tally.total > 0);
    let instances = tallies.len();
    tallies.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.total - tally.detected));
    tallies.truncate(MOST_MODULES);
    tallies.sort_by_key(|&(scope, _)| scope);

    writeln!(out, r#"<section><h2>Coverage by module</h2><div class="scroll short"><table id="modules">"#)?;
    let headings = ["Faults", "Detected", "Not detected", "Fault coverage"];
    let headings = headings.map(|heading| format!(r#"<th class="number">{heading}</th>"#)).concat();
    writeln!(out, "<tr><th>Instance</th><th>Module</th>{headings}<th></th></tr>")?;
    for (index, tally) in &tallies {
        let (scope, coverage) = (&scopes[*index], percent(tally.fault_coverage()));
        let (path, module) = (markup(if *index == 0 { "(top)" } else { &scope.path }), markup(&scope.module));
        write!(out, r##"<tr><td class="name"><a href="#faults" data-scope="{index}">{path}</a></td>"##)?;
        write!(out, r#"<td class="name">{module}</td>"#)?;
        for count in [tally.total, tally.detected, tally.total - tally.detected] {
            write!(out, r#"<td class="number">{count}</td>"#)?;
        }
        writeln!(
            out,
            r#"<td class="number">{coverage}</td><td class="bar"><div><i style="width:{coverage}"></i></div></td></tr>"#
        )?;
    }
    write!(out, r#"</table></div><p class="note">A fault counts in the instance that holds its gate."#)?;
    if instances > tallies.len() {
        write!(out, " Of {instances} instances, the {MOST_MODULES} that miss the most faults are shown.")?;
    }
    writeln!(out, "</p></section>")
}

fn write_schematic(out: &mut dyn Write, summary: &Summary<'_>) -> io::Result<()> {
    let Summary { model, grade, .. } = summary;
    if model.netlist().design().element_ids().len() > MOST_DRAWN {
        return Ok(());
    }
    let wording = Wording::of(model);
    let mark = |line: LineId| {
        let is_missed = |stuck_at: &bool| {
            let class = grade.classes.class_of(Fault::new(line, *stuck_at));
            class.is_some_and(|class| !matches!(grade.verdicts[class], Verdict::Detected { .. }))
        };
        let missed: Vec<&str> = [false, true]
            .into_iter()
            .filter(is_missed)
            .map(|bit| wording.suffixes[usize::from(bit)])
            .collect();
        Mark { value: None, cross: (!missed.is_empty()).then(|| missed.join(" ")) }
    };
    // A few gates can still have too many pins to draw.
    let Ok(svg) = schematic::draw(model, None, model.netlist().name(), &mark) else { return Ok(()) };
    let key = match grade.missed().next() {
        Some(_) => format!("A cross marks each line with a fault that is not detected: {}.", wording.key),
        None => "Every fault is detected, so no line is marked.".to_owned(),
    };
    writeln!(
        out,
        r#"<section><h2>Schematic</h2><p class="note">{key}</p><div class="scroll drawing">{svg}</div></section>"#
    )
}
