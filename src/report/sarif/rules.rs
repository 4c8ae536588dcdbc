//! What each diagnostic code means, for a reader who sees it without the manual.

use crate::source::Code;

pub struct Rule {
    /// As in the table of `docs/cli.md`.
    pub title: &'static str,
    pub meaning: &'static str,
    pub remedy: &'static str,
}

pub fn rule(code: Code) -> Rule {
    let (title, meaning, remedy) = match code {
        Code::Syntax => (
            "The text does not follow the grammar of its language",
            "Reading goes on after the error, and only the contracts that depend on the faulty declaration are stopped.",
            "Correct the marked text. The message says what was expected.",
        ),
        Code::UnknownName => (
            "A name has no declaration",
            "No declaration of this name is visible here, in the file or in those that it uses.",
            "Check the spelling, declare the name, or add the file that declares it.",
        ),
        Code::DuplicateName => (
            "A name is declared twice",
            "Two declarations in one scope have the same name, so a use of it could mean either.",
            "Rename or remove one of them.",
        ),
        Code::TypeMismatch => (
            "An expression has the wrong type",
            "An operator, call or definition is given a value of a type that it does not take.",
            "Change the expression, or convert its value.",
        ),
        Code::Definition => (
            "A definition is missing, repeated or out of place",
            "Something that a contract needs is not defined exactly once, or is defined where that is not allowed.",
            "Give it one definition, as the message describes.",
        ),
        Code::Cycle => (
            "A definition depends on itself",
            "A value, type or node is defined through itself, with no `pre` in between.",
            "Read the earlier value with `pre`, or break the chain of definitions.",
        ),
        Code::Unsupported => (
            "A construct cannot be checked",
            "The language allows this construct, but Viable cannot give it a meaning. The contracts that need it are not checked.",
            "Write it in another way, or keep it out of the contract.",
        ),
        Code::Limit => (
            "The input is past a limit",
            "A file, declaration or contract is too large or too deeply nested to be read.",
            "Split it up, or make its arrays and ranges smaller.",
        ),
        Code::Unreadable => (
            "A file cannot be read",
            "The file does not exist, is not a plain file, or may not be opened.",
            "Check its path and its permissions.",
        ),
        Code::NoContract => (
            "There is no contract to check",
            "Nothing here says which signals are inputs and what is guaranteed of the others.",
            "Add a contract, or name the inputs with `--%REALIZABLE`.",
        ),
        Code::UnguardedPre => (
            "A `pre` is read at the first step",
            "There is no earlier value at the first step, so the environment picks one, and the component must cope with any.",
            "Give it a first value, as in `0 -> pre x`.",
        ),
        Code::AssumptionOnOutput => (
            "An assumption reads a current output",
            "An input is then legal if some output satisfies the assumption, and the component must keep it true.",
            "Read the output through `pre`, or make the statement a guarantee.",
        ),
        Code::GuaranteeOnInput => (
            "A guarantee of a conflict depends on no output",
            "No component has any influence on it, so it is most likely meant as an assumption, or names an input by mistake.",
            "Make it an assumption, or name the output that was meant.",
        ),
        Code::ArrowPrecedence => (
            "An arrow binds more loosely than the comparison before it",
            "The comparison then holds only at the first step, and what follows the arrow stands alone at all others.",
            "Put brackets round the first value and what follows the arrow, or round the comparison.",
        ),
        Code::EmptyType => (
            "A subrange or refinement type has no value",
            "No component can give an output of this type, and an input of it makes every contract hold for no useful reason.",
            "Correct its bounds or its predicate.",
        ),
        Code::IgnoredAnnotation => (
            "A comment looks like a property",
            "The file's dialect reads this as a comment, so it is no guarantee and is not checked.",
            "Write it as the dialect requires, or reword the comment.",
        ),
        Code::IndexOutOfRange => (
            "A constant index lies outside its array",
            "The element does not exist, so the environment picks its value.",
            "Correct the index, which counts from where the language starts its arrays.",
        ),
        Code::EventuallyAtOnce => (
            "A FRET requirement with no deadline is due at once",
            "Its timing is `eventually`, or left out. FRET's check treats every step as the last, so the response is due at the trigger's own step.",
            "Write `within N ticks` for a deadline, `always` for every step, or `immediately`.",
        ),
        Code::MixedTimeUnits => (
            "A FRET component has durations in different units",
            "FRET drops the unit of a duration and counts steps, so a minute is as long as a second.",
            "Give all durations of the component in one unit.",
        ),
        Code::Unrealizable => (
            "No component can keep the guarantees",
            "Some legal inputs lead every component to a step at which no output satisfies the marked guarantees together.",
            "Assume that those inputs do not occur, or weaken one of the guarantees. The suggested fixes have been verified.",
        ),
        Code::Unknown => (
            "The check ended without a verdict",
            "Neither realizability nor its opposite was proved. The message gives the reason, and the steps that are known to be safe.",
            "Raise the limit that was reached, or simplify the contract.",
        ),
        Code::VacuousAssumptions => (
            "The assumptions can leave no legal input",
            "From that step on the guarantees demand nothing, so the contract may be realizable for a useless reason.",
            "Weaken the marked assumptions until some input is always legal.",
        ),
        Code::VacuousGuarantee => (
            "A guarantee or mode never applies",
            "Its condition is false on every legal run, so it demands nothing.",
            "Compare its condition with the assumptions.",
        ),
        Code::UncoveredModes => (
            "No mode is active in a legal situation",
            "The modes say nothing about what the component does in that situation.",
            "Add a mode for it, or assume that it does not occur.",
        ),
    };
    Rule {
        title,
        meaning,
        remedy,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_code() {
        let manual = include_str!("../../../docs/cli.md");
        for &code in Code::ALL {
            let row = format!("| `{}` | {} |", code.name(), rule(code).title);
            assert!(manual.contains(&row), "{row}");
        }
    }
}
