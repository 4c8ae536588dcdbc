//! Says in plain words when a requirement applies and what it demands.

use super::component::Requirement;
use super::syntax::{Duration, Duty, Formula, Scope, Sentence, Timing};

const LONGEST_FORMULA: usize = 120;

/// One paragraph to a line. `text` is what the requirement's spans count in.
pub fn paraphrase(requirement: &Requirement, text: &str) -> Option<Vec<String>> {
    let sentence = requirement.reading.sentence()?;
    let words = Words { sentence, text };
    let who = match requirement.is_assumption {
        true => "Assumes of the environment",
        false => "Demands",
    };
    let mut lines = vec![
        format!("Applies {}.", words.scope()),
        format!("Triggered {}.", words.trigger()),
        format!("{who}: {}.", words.duty()),
    ];
    lines.extend(words.caveat());
    Some(lines)
}

struct Words<'a> {
    sentence: &'a Sentence,
    text: &'a str,
}

impl Words<'_> {
    fn quote(&self, formula: Formula) -> String {
        let lines = self.text[formula.span.range()].split(['\n', '\r']);
        let code = lines.map(|line| match line.contains('"') {
            true => line,
            false => line.split("//").next().unwrap_or(line),
        });
        let words: Vec<&str> = code.flat_map(str::split_whitespace).collect();
        let line = words.join(" ").replace('`', "'");
        match line.char_indices().nth(LONGEST_FORMULA) {
            Some((cut, _)) => format!("`{}…`", &line[..cut]),
            None => format!("`{line}`"),
        }
    }

    fn scope(&self) -> String {
        let Some((scope, mode)) = self.sentence.scope else {
            return "throughout the run".to_owned();
        };
        let mode = self.quote(mode);
        match scope {
            Scope::In => format!("in each stretch of steps where {mode} holds"),
            Scope::NotIn | Scope::OnlyIn => {
                format!("in each stretch of steps where {mode} does not hold")
            }
            Scope::Before => format!("from the start, until {mode} first holds"),
            Scope::After => format!("for good, once {mode} has held and stopped holding"),
            Scope::OnlyBefore => format!("for good, once {mode} has held"),
            Scope::OnlyAfter => format!("from the start, until {mode} first stops holding"),
        }
    }

    fn trigger(&self) -> String {
        let start = match self.sentence.scope {
            None => "the first step",
            Some((Scope::In | Scope::NotIn | Scope::OnlyIn, _)) => "the first step of a stretch",
            Some(_) => "the first of those steps",
        };
        let Some(condition) = &self.sentence.condition else {
            return format!("at {start}");
        };
        let (mut state, mut last_joint) = (String::new(), "");
        for &(joint, formula, is_wanted) in &condition.clauses {
            let clause = format!("{} is {is_wanted}", self.quote(formula));
            state = match std::mem::replace(&mut last_joint, joint) {
                _ if joint.is_empty() => clause,
                last if last.is_empty() || last == joint => format!("{state} {joint} {clause}"),
                _ => format!("({state}) {joint} {clause}"),
            };
        }
        match condition.is_holding {
            true => format!("at every step where {state}"),
            false => {
                format!("where {state}, if that is new since the step before or this is {start}")
            }
        }
    }

    fn duty(&self) -> String {
        let (duty, is_wanted) = self.sentence.duty();
        let response = self.quote(self.sentence.response);
        let is = format!("{response} is {is_wanted}");
        let main = match duty {
            Duty::AtOnce => return format!("{is} at the trigger's own step"),
            Duty::Next => format!("{is} one step after the trigger"),
            Duty::Onwards => format!("{is} at the trigger and at every later step"),
            Duty::Until(stop) => format!(
                "{is} from the trigger on, up to but not at the first step where {} holds",
                self.quote(stop)
            ),
            Duty::Before(stop) => format!(
                "from the trigger on, {is} at some step strictly before {} holds",
                self.quote(stop)
            ),
            Duty::For(time) => format!("{is} at the trigger and for {} after it", steps(time)),
            Duty::Within(time) => format!("{is} at the trigger or at most {} later", steps(time)),
            Duty::After(time) => format!(
                "{response} is false at the trigger and for {} after it, and true at the next",
                steps(time)
            ),
            Duty::NotAfter(time) => format!(
                "if {response} is false at the trigger and for {} after it, it is false at the \
                 next too",
                steps(time)
            ),
        };
        match self.sentence.scope {
            None | Some((Scope::After | Scope::OnlyBefore, _)) => main,
            Some(_) => format!("{main}. That lapses when the requirement stops applying"),
        }
    }

    fn caveat(&self) -> Option<String> {
        let unit = self.sentence.duration().map(|time| time.unit);
        Some(match (self.sentence.timing, self.sentence.is_only()) {
            (Timing::Eventually, false) | (Timing::Finally, _) | (Timing::Always | Timing::Never, true) => {
                "FRET's check treats every step as the last, so what is due in the end is due at once."
                    .to_owned()
            }
            _ => format!(
                "FRET drops the unit, so the {} count as steps.",
                unit.filter(|&unit| unit != "ticks")?
            ),
        })
    }
}

fn steps(time: Duration) -> String {
    match time.steps {
        1 => "1 step".to_owned(),
        count => format!("{count} steps"),
    }
}
