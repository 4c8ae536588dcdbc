//! Random small contracts with finitely many states.

use fastrand::Rng;

/// A name with its greatest value. 1 stands for a Boolean, and the least value is 0.
pub type Port = (&'static str, i64);

#[derive(Clone)]
pub struct Contract {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// The definition of the ghost variable `t`.
    pub timer: Option<String>,
    pub assumptions: Vec<String>,
    pub guarantees: Vec<String>,
}

impl Contract {
    pub fn random(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut some = |ports: [Port; 3]| {
            let kept = rng.usize(..3);
            (0..3)
                .filter(|&at| at == kept || rng.bool())
                .map(|at| ports[at])
                .collect::<Vec<_>>()
        };
        let inputs = some([("a", 1), ("b", 1), ("i", 2)]);
        let outputs = some([("x", 1), ("y", 1), ("o", 3)]);
        let all = [&inputs[..], &outputs].concat();
        let mut writer = Writer {
            rng,
            now: all.clone(),
            before: all.clone(),
            pres_left: 4,
        };
        let timer = (writer.rng.u8(..3) == 0).then(|| writer.timer());
        let limit = timer.as_ref().map(|(_, limit)| ("t", *limit));
        writer.now.extend(limit);
        let guarantees = (0..writer.rng.usize(1..=4))
            .map(|_| writer.guarantee())
            .collect();
        writer.now = if writer.rng.u8(..5) == 0 {
            all
        } else {
            inputs.clone()
        };
        let count = writer.rng.usize(..4).saturating_sub(1);
        let assumptions = (0..count)
            .map(|_| format!("{} or {}", writer.formula(1), writer.formula(0)))
            .collect();
        Self {
            inputs,
            outputs,
            timer: timer.map(|(definition, _)| definition),
            assumptions,
            guarantees,
        }
    }

    /// Each clause has a line of its own.
    pub fn source(&self) -> String {
        let (inputs, outputs) = (declare(&self.inputs), declare(&self.outputs));
        let mut lines = vec![
            format!("node imported N({inputs}) returns ({outputs});"),
            "(*@contract".into(),
        ];
        lines.extend(
            self.timer
                .iter()
                .map(|timer| format!("  var t: int = {timer};")),
        );
        lines.extend(self.assumptions.iter().map(|a| format!("  assume {a};")));
        lines.extend(
            (self.guarantees.iter().enumerate())
                .map(|(at, g)| format!("  guarantee \"{at}\" {g};")),
        );
        lines.join("\n") + "\n*)\n"
    }

    /// `None` with an unguarded `pre`, to which JKind gives another meaning.
    pub fn jkind_source(&self) -> Option<String> {
        let names: Vec<String> = (0..self.guarantees.len())
            .map(|at| format!("g{at}"))
            .collect();
        let ports = declare(&[&self.inputs[..], &self.outputs].concat());
        let mut lines = vec![format!(
            "node N({ports}) returns ({}: bool);",
            names.join(", ")
        )];
        lines.push(format!(
            "var t: int; let t = {};",
            self.timer.as_deref().unwrap_or("0")
        ));
        lines.extend(self.assumptions.iter().map(|a| format!("assert {a};")));
        for (name, guarantee) in names.iter().zip(&self.guarantees) {
            lines.push(format!("{name} = {guarantee};\n--%PROPERTY {name};"));
        }
        let inputs: Vec<&str> = self.inputs.iter().map(|port| port.0).collect();
        let source = format!(
            "{}\n--%REALIZABLE {};\ntel;\n",
            lines.join("\n"),
            inputs.join(", ")
        );
        (!source.contains("(pre ")).then_some(source)
    }

    /// This contract with the clauses of `source`, which is an edited [`Self::source`].
    pub fn reread(&self, source: &str) -> Self {
        let after = |start: &'static str| {
            source
                .lines()
                .filter_map(move |line| line.strip_prefix(start)?.strip_suffix(';'))
        };
        let unlabelled = |rest: &str| rest.rsplit("\" ").next().unwrap().to_owned();
        // One that has become an assumption keeps its number.
        let guarantee = |at: usize| {
            let mut all = after("  guarantee ");
            let found = all.find(|rest| rest.starts_with(&format!("\"{at}\" ")));
            found.map_or("true".into(), unlabelled)
        };
        Self {
            timer: after("  var t: int = ").next().map(Into::into),
            assumptions: after("  assume ").map(unlabelled).collect(),
            guarantees: (0..self.guarantees.len()).map(guarantee).collect(),
            ..self.clone()
        }
    }
}

fn declare(ports: &[Port]) -> String {
    let typed = ports.iter().map(|(name, top)| match top {
        1 => format!("{name}: bool"),
        _ => format!("{name}: subrange [0, {top}] of int"),
    });
    typed.collect::<Vec<_>>().join("; ")
}

struct Writer {
    rng: Rng,
    now: Vec<Port>,
    before: Vec<Port>,
    pres_left: u32,
}

impl Writer {
    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.rng.usize(..options.len())]
    }

    fn timer(&mut self) -> (String, i64) {
        let (limit, runs) = (self.rng.i64(4..12), self.formula(0));
        let otherwise = self.pick(&["0", "0", "(0 -> pre t)"]);
        let count = format!("(0 -> if pre t < {limit} then pre t + 1 else pre t)");
        (format!("if {runs} then {count} else {otherwise}"), limit)
    }

    fn guarantee(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => self.formula(2),
            1 => format!("true -> ({} or {})", self.formula(1), self.formula(1)),
            _ => {
                let condition = self.formula(1);
                let all = self.now.clone();
                self.now
                    .retain(|port| "xyo".contains(port.0) || self.rng.u8(..4) == 0);
                let depth = self.rng.u32(..3) / 2;
                let consequence = self.formula(depth);
                self.now = all;
                format!("{condition} => {consequence}")
            }
        }
    }

    fn formula(&mut self, depth: u32) -> String {
        if depth > 0 && self.rng.u8(..4) > 0 {
            let sign = self.pick(&["and", "and", "or", "=>", "=", "xor"]);
            return format!(
                "({} {sign} {})",
                self.formula(depth - 1),
                self.formula(depth - 1)
            );
        }
        let (mut name, top) = self.variable();
        if top > 1 {
            let sign = self.pick(&["=", "<>", "<", "<=", ">", ">="]);
            name = format!("({} {sign} {})", self.arithmetic(name), self.operand(top));
        }
        if self.rng.u8(..3) == 0 {
            format!("(not {name})")
        } else {
            name
        }
    }

    fn variable(&mut self) -> (String, i64) {
        if self.pres_left == 0 || self.rng.u8(..3) > 0 {
            let (name, top) = self.now[self.rng.usize(..self.now.len())];
            return (name.into(), top);
        }
        self.pres_left -= 1;
        let (name, top) = self.before[self.rng.usize(..self.before.len())];
        let start = match top {
            1 => self.pick(&[
                "false -> ",
                "false -> ",
                "false -> ",
                "true -> ",
                "true -> ",
                "",
            ]),
            _ => self.pick(&["0 -> ", "1 -> "]),
        };
        (format!("({start}pre {name})"), top)
    }

    fn operand(&mut self, top: i64) -> String {
        match self.variable() {
            (name, 2..) if self.rng.bool() => self.arithmetic(name),
            (name, 1) if self.rng.u8(..4) == 0 => format!("(if {name} then 2 else 1)"),
            _ => self.rng.i64(0..=top).to_string(),
        }
    }

    fn arithmetic(&mut self, name: String) -> String {
        match self.rng.u8(..12) {
            0 => format!("({name} + 1)"),
            1 => format!("(2 * {name})"),
            2 => format!("({name} mod 2)"),
            3 => format!("(({name} - 1) div 2)"),
            _ => name,
        }
    }
}
