//! Completes a certificate with the comments that lead back to the source.

use super::{ContractReport, Sources, neutralise, words};
use crate::contract::Clause;
use crate::outcome::{Certificate, Passage};
use crate::source::Span;

/// A clause's definition says it all, so a quotation need only help to recognise it.
const MOST_QUOTED_LINES: usize = 12;
const LONGEST_QUOTED_LINE: usize = 200;

pub fn render(sources: &Sources, checked: &ContractReport, certificate: &Certificate) -> String {
    let contract = &checked.contract;
    let mut script = comment(&format!(
        "A certificate that `{}` is {}, written by Viable {}.",
        contract.name,
        words::verdict_name(&checked.outcome),
        env!("CARGO_PKG_VERSION"),
    ));
    script += &comment(&format!(
        "The contract is at {}.",
        place(sources, contract.span)
    ));
    script += &comment(&format!(
        "Check it with `cvc5 --incremental`. It is valid if all {} answers are `unsat`.",
        certificate.obligations
    ));
    for passage in &certificate.passages {
        let clause = match passage {
            Passage::Text(text) => {
                script += text;
                continue;
            }
            Passage::Assumption(at) => contract.assumptions.get(*at),
            Passage::Guarantee(at) => contract.guarantees.get(*at),
        };
        script.push('\n');
        script.extend(clause.map(|clause| quotation(sources, clause)));
    }
    script
}

fn quotation(sources: &Sources, clause: &Clause) -> String {
    let mut text = comment(&format!(
        "{}, at {}",
        clause.name,
        place(sources, clause.span)
    ));
    text.extend(clause.description.iter().map(|(_, said)| comment(said)));
    let written = sources
        .text(clause.span.file)
        .slice(sources.clamp(clause.span));
    for (at, line) in written.lines().take(MOST_QUOTED_LINES + 1).enumerate() {
        let line = line.trim();
        let kept = &line[..line.floor_char_boundary(LONGEST_QUOTED_LINE)];
        text += &comment(&match at {
            MOST_QUOTED_LINES => "  ...".to_owned(),
            _ if kept.len() < line.len() => format!("  {kept} ..."),
            _ => format!("  {kept}"),
        });
    }
    text
}

fn place(sources: &Sources, span: Span) -> String {
    format!("{}:{}", sources.path(span.file), sources.region(span).line)
}

/// One line, whatever the text holds: a line break would turn the rest into commands.
fn comment(text: &str) -> String {
    format!("; {}\n", neutralise(text))
}
