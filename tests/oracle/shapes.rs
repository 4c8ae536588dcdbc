//! Random contracts whose source says more than the oracle's language can. Each expression is
//! written twice: over small integers for enumeration, and in the shape under test.

use fastrand::Rng;

use crate::generate::Contract;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Reals that clauses keep to multiples of a quarter.
    Grid,
    /// Bytes that wrap around, from ports that clauses keep small.
    Bytes,
    /// The Boolean ports form arrays, which are indexed and quantified over.
    Arrays,
    /// Guarantees read the end of a long chain of `pre`.
    DelayLine,
}

/// For enumeration, and for the source.
type Twice = [String; 2];

const LINE_LENGTH: usize = 9;

pub fn random(shape: Shape, seed: u64) -> (Contract, String) {
    let mut writer = Writer {
        shape,
        rng: Rng::with_seed(seed),
        pres_left: if shape == Shape::DelayLine { 1 } else { 2 },
    };
    let guarantees = writer.guarantees();
    let numbers = usize::from(shape != Shape::DelayLine);
    let contract = Contract {
        inputs: [("a", 1), ("b", 1), ("i", 2)][..2 + numbers].into(),
        outputs: [("x", 1), ("y", 1), ("o", 3)][..2 + numbers].into(),
        timer: None,
        assumptions: Vec::new(),
        guarantees: guarantees.iter().map(|twice| twice[0].clone()).collect(),
    };
    let (ports, bounds) = match shape {
        Shape::Grid => (
            "(a, b: bool; i: real) returns (x, y: bool; o: real)",
            "assume i = 0.0 or i = 0.25 or i = 0.5;
             guarantee o = 0.0 or o = 0.25 or o = 0.5 or o = 0.75;",
        ),
        Shape::Bytes => (
            "(a, b: bool; i: uint8) returns (x, y: bool; o: uint8)",
            "assume i <= (uint8 2); guarantee o <= (uint8 3);",
        ),
        Shape::Arrays => (
            "(v: bool^2; i: subrange [0, 2] of int) returns (w: bool^2; o: subrange [0, 3] of int)",
            "",
        ),
        Shape::DelayLine => ("(a, b: bool) returns (x, y: bool)", ""),
    };
    let clauses = guarantees.iter().enumerate();
    let clauses: String =
        (clauses.map(|(at, g)| format!("guarantee \"{at}\" {};\n", g[1]))).collect();
    let source = format!("node imported N{ports};\n(*@contract\n{bounds}\n{clauses}*)\n");
    (contract, source)
}

fn same(text: &str) -> Twice {
    [text.into(), text.into()]
}

fn joined(left: &Twice, sign: &str, right: &Twice) -> Twice {
    [0, 1].map(|at| format!("({} {sign} {})", left[at], right[at]))
}

struct Writer {
    shape: Shape,
    rng: Rng,
    pres_left: u32,
}

impl Writer {
    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.rng.usize(..options.len())]
    }

    fn guarantees(&mut self) -> Vec<Twice> {
        let mut conditions: Vec<Twice> = (0..self.rng.usize(2..=3))
            .map(|_| self.formula("ab", "i"))
            .collect();
        if self.shape == Shape::DelayLine {
            conditions[0] = self.line();
        }
        let guarantee = |condition| joined(&condition, "=>", &self.formula("xy", "o"));
        conditions.into_iter().map(guarantee).collect()
    }

    fn line(&mut self) -> Twice {
        let source = self.pick(&["a", "x", "(a and (not x))", "(a or y)"]);
        let start = self.pick(&["false", "false", "true"]);
        let clears = self.pick(&["", "", " and (not y)", " and b", " or y"]);
        let delay = |text: String, _| format!("(({start} -> pre {text}){clears})");
        let end = (0..LINE_LENGTH).fold(source.to_owned(), delay);
        same(&if self.rng.bool() {
            end
        } else {
            format!("(not {end})")
        })
    }

    /// Reads these `flags` and this `number`.
    fn formula(&mut self, flags: &str, number: &str) -> Twice {
        let first = self.literal(flags, number);
        if self.rng.bool() {
            return first;
        }
        let sign = self.pick(&["and", "or", "="]);
        let second = self.literal(flags, number);
        joined(&first, sign, &second)
    }

    fn literal(&mut self, flags: &str, number: &str) -> Twice {
        let (first, second) = flags.split_at(1);
        let array = if flags == "ab" { "v" } else { "w" };
        let atom = match (self.shape, self.rng.u8(..6)) {
            (Shape::Grid | Shape::Bytes, 1..) => {
                let sign = self.pick(&["=", "<>", "<", "<="]);
                let left = self.sum(same(number));
                let right = self.operand();
                joined(&left, sign, &right)
            }
            (Shape::Arrays, 0..3) => [
                format!("(if ({number} mod 2) = 0 then {first} else {second})"),
                format!("{array}[{number} mod 2]"),
            ],
            (Shape::Arrays, 3) => [
                format!("((a => {first}) and (b => {second}))"),
                format!("(forall (j: subrange [0, 1] of int) (v[j] => {array}[j]))"),
            ],
            (Shape::Arrays, 4) => [
                format!("({first} or {second})"),
                format!("(exists (j: subrange [0, 1] of int) {array}[j])"),
            ],
            (Shape::Arrays, _) => {
                self.earlier([second.into(), format!("{array}[1]")], same("false"))
            }
            _ => {
                let flag = self.pick(&[first, second]);
                self.earlier(same(flag), same("false"))
            }
        };
        match self.rng.u8(..3) {
            0 => atom.map(|text| format!("(not {text})")),
            _ => atom,
        }
    }

    /// Sometimes the value one step ago.
    fn earlier(&mut self, now: Twice, start: Twice) -> Twice {
        if self.pres_left == 0 || self.rng.bool() {
            return now;
        }
        self.pres_left -= 1;
        joined(&start, "-> pre", &now)
    }

    fn constant(&self, value: u32) -> Twice {
        let written = match self.shape {
            Shape::Grid => format!("{:.2}", f64::from(value) / 4.0),
            _ => format!("(uint8 {value})"),
        };
        [value.to_string(), written]
    }

    fn operand(&mut self) -> Twice {
        let value = match self.rng.u8(..6) {
            0 | 1 => return self.earlier(same("i"), self.constant(1)),
            2 => return self.earlier(same("o"), self.constant(0)),
            3 if self.shape == Shape::Bytes => self.rng.u32(100..256),
            _ => self.rng.u32(..4),
        };
        self.constant(value)
    }

    fn sum(&mut self, left: Twice) -> Twice {
        let sign = match self.shape {
            Shape::Bytes => self.pick(&["", "+", "-", "*", "&&", "||"]),
            _ => self.pick(&["", "+", "-"]),
        };
        if sign.is_empty() {
            return left;
        }
        let factor = self.rng.u32(60..256);
        let right = if sign == "*" {
            self.constant(factor)
        } else {
            self.operand()
        };
        let [exact, written] = joined(&left, sign, &right);
        match self.shape {
            Shape::Bytes => [format!("({exact} mod 256)"), written],
            _ => [exact, written],
        }
    }
}
