//! A Lustre file, checked together with all that it includes.

use super::dialects;
use super::includes::Gathered;
use crate::contract::Contract;
use crate::languages::{Model, Neighbours};
use crate::lower::{Declared, Texts, lower};
use crate::source::{Diagnostic, FileId, Span, Text};
use crate::typing::program::{Program, Root};
use crate::typing::{Index, Wording};

pub struct LustreModel {
    file: FileId,
    included: Vec<(FileId, Span)>,
    program: Program,
    contracts: Vec<Declared>,
    syntax_errors: Vec<Diagnostic>,
}

impl LustreModel {
    pub fn new(file: FileId, neighbours: &mut dyn Neighbours, previous: &Program) -> Self {
        let gathered = Gathered::new(file, neighbours);
        let program = Program::new(gathered.items, previous);
        Self {
            file,
            included: gathered.included,
            contracts: dialects::contracts(&program, file),
            program,
            syntax_errors: gathered.diagnostics,
        }
    }

    /// One that an included file declares stands at the `include`.
    fn doubtful_types(&self, texts: &Texts, spent: &mut u64) -> Vec<Contract> {
        let lowered = |declared| {
            let mut ty = lower(&self.program, declared, texts, spent).0?;
            ty.span = self.way_to(ty.span).unwrap_or(ty.span);
            Some(ty)
        };
        dialects::doubtful_types(&self.program)
            .filter_map(lowered)
            .collect()
    }
}

impl Model for LustreModel {
    fn other_files(&self) -> Vec<FileId> {
        self.included.iter().map(|&(file, _)| file).collect()
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        let roots: Vec<Root> = self.contracts.iter().map(|one| one.root).collect();
        let mut diagnostics = self.syntax_errors.clone();
        diagnostics.extend(self.program.diagnostics(&roots, &Wording::PLAIN));
        diagnostics.extend(dialects::missing_realizable(&self.program, self.file));
        diagnostics
    }

    fn way_to(&self, place: Span) -> Option<Span> {
        let (_, include) = self.included.iter().find(|(file, _)| *file == place.file)?;
        Some(*include)
    }

    fn program(&self) -> &Program {
        &self.program
    }

    fn contracts(&self) -> &[Declared] {
        &self.contracts
    }

    fn lower(
        &self,
        number: usize,
        texts: &Texts,
        spent: &mut u64,
    ) -> (Option<Contract>, Vec<Diagnostic>) {
        let (mut contract, diagnostics) =
            lower(&self.program, self.contracts[number], texts, spent);
        if let Some(first) = contract
            .as_mut()
            .filter(|_| self.reads_whole_program(number))
        {
            first.types = self.doubtful_types(texts, spent);
        }
        (contract, diagnostics)
    }

    /// The first contract that can be lowered carries the doubtful types.
    fn reads_whole_program(&self, number: usize) -> bool {
        let mut earlier = self.contracts[..number].iter();
        !earlier.any(|one| self.program.can_lower(one.root))
            && dialects::doubtful_types(&self.program).next().is_some()
    }

    fn index(&self, text: &Text) -> Index {
        self.program.index(self.file, text)
    }
}
