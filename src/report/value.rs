use crate::contract::{Contract, Signal, Sort, Value, decimal};

/// A reader would rather have a fraction than more digits than this.
const MOST_PLACES: usize = 20;

/// Exact, and as the user would write it: `true`, `Red`, `-3`, `2.5` or `1/3`.
pub fn show_value(contract: &Contract, signal: &Signal, value: &Value) -> String {
    let number = match value {
        Value::Bool(truth) => return truth.to_string(),
        Value::Number(number) => number,
    };
    let index = usize::try_from(number.numerator()).ok();
    match index.and_then(|index| signal.members.get(index)) {
        Some(member) => member.name.clone(),
        None if contract.terms.sort(signal.term) == Sort::Real => {
            decimal(number, MOST_PLACES).unwrap_or_else(|| number.to_string())
        }
        None => number.to_string(),
    }
}
