//! The components of one file, translated and checked.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::component::{Component, Storage, note};
use super::dialect::FRET;
use super::index;
use super::translate::{Landmarks, as_written, is_hidden, translate};
use crate::contract::{Contract, Site};
use crate::languages::Model;
use crate::lower::{Declared, Texts, lower};
use crate::source::{Code, Diagnostic, FileId, Span, Text};
use crate::syntax::tree::Part;
use crate::typing::Index;
use crate::typing::program::{Origin, Placed, Program, Root};

pub struct FretModel {
    file: FileId,
    variables_file: Option<FileId>,
    components: Vec<Component>,
    program: Program,
    contracts: Vec<Declared>,
    /// For each contract, the number of its component and what its translation noted.
    origins: Vec<(usize, Landmarks)>,
    diagnostics: Vec<Diagnostic>,
}

impl FretModel {
    pub fn new(
        file: FileId,
        variables_file: Option<FileId>,
        components: Vec<Component>,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Self {
        let (mut items, mut contracts, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        // Every span of a translation is a place in a file already.
        let origin = Origin::Pieces(Arc::default());
        for (number, component) in components.iter().enumerate() {
            let translation = translate(component, number);
            if !component.requirements.iter().all(|one| one.is_informal()) {
                let (entry, part) = (items.len(), Part::Contract);
                contracts.push(Declared {
                    root: Root { entry, part },
                    dialect: &FRET,
                });
                origins.push((number, translation.landmarks));
            }
            diagnostics.extend(translation.diagnostics);
            items.extend(translation.items.into_iter().map(|item| Placed {
                item: Arc::new(item),
                file,
                origin: origin.clone(),
            }));
        }
        Self {
            file,
            variables_file,
            components,
            program: Program::new(items, &Program::default()),
            contracts,
            origins,
            diagnostics,
        }
    }
}

/// Leaves a lowered contract only the names that its author knows, and the fixes that FRETish has.
fn finish(contract: &mut Contract, component: &Component, landmarks: &Landmarks) {
    contract.signals.retain_mut(|signal| {
        let timer = landmarks.timers.get(signal.name.as_str());
        if let Some(name) = timer {
            (signal.name, signal.writable) = (name.clone(), false);
        }
        timer.is_some() || !is_hidden(&signal.name)
    });
    contract.named_values.retain(|one| !is_hidden(&one.name));
    (contract.thresholds).retain(|one| landmarks.constants.contains(&one.site.span));
    for call in &mut contract.open_calls {
        (call.callee, call.is_withheld) = (as_written(&call.callee), true);
    }
    let is_export = matches!(component.storage, Storage::Export);
    // In JSON the quotes of a name would need escapes.
    let has_guards = !is_export || !contract.signals.iter().any(|one| one.name.contains('"'));
    let requirements = component.requirements.iter();
    let by_place: FxHashMap<Span, _> =
        (requirements.map(|one| (one.place(one.reading.span), one))).collect();
    for clause in (contract.assumptions.iter_mut()).chain(&mut contract.guarantees) {
        let Some(requirement) = by_place.get(&clause.span) else {
            continue;
        };
        let site = |span| Site { span };
        let response = landmarks.responses.get(&clause.span).filter(|_| has_guards);
        clause.guard_sites = Vec::from_iter(response.copied().map(site));
        clause.keyword = (requirement.keyword).map(|span| site(requirement.place(span)));
        clause.description = note(&requirement.notes, "rationale").map(|rationale| {
            let words: Vec<&str> = rationale.text.split_whitespace().collect();
            (requirement.place(rationale.span), words.join(" "))
        });
        let id = requirement.place(requirement.id.span);
        contract.definitions.push((clause.span, id));
    }
    let is_free = |id: &String| (component.requirements.iter()).all(|one| *one.id.text != **id);
    // In FRET itself only the id can make an assumption.
    let (keyword, stem) = if is_export {
        ("", "assumption")
    } else {
        ("assumption ", "A")
    };
    let id = (1..).map(|number| format!("{stem}-{number}")).find(is_free);
    contract.assumption_opening = format!(
        "{keyword}{}: the {} shall always satisfy ",
        id.unwrap_or_default(),
        component.subject
    );
    contract.insertion = match &component.storage {
        Storage::Text { assumption, .. } => Some(assumption.clone()),
        Storage::Export => None,
    };
}

impl Model for FretModel {
    fn other_files(&self) -> Vec<FileId> {
        Vec::from_iter(self.variables_file)
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        let roots: Vec<Root> = self.contracts.iter().map(|one| one.root).collect();
        let mut checked = self.program.diagnostics(&roots, &FRET.wording);
        // Those hints name Lustre's conversions and operators, which a sentence lacks.
        for mismatch in checked
            .iter_mut()
            .filter(|one| one.code == Code::TypeMismatch)
        {
            mismatch.hint.take_if(|_| mismatch.fixes.is_empty());
        }
        self.diagnostics.iter().cloned().chain(checked).collect()
    }

    fn way_to(&self, place: Span) -> Option<Span> {
        let declares = |component: &&Component| {
            let mut spans = component.variables.iter().map(|one| one.place(one.span));
            spans.any(|span| span.file == place.file && span.touches(place.start))
        };
        let owner = self.components.iter().find(declares);
        Some(owner.map_or(Span::default().placed(self.file, 0), |one| one.name.span))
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
        let (component, landmarks) = &self.origins[number];
        (contract.iter_mut()).for_each(|one| finish(one, &self.components[*component], landmarks));
        (contract, diagnostics)
    }

    fn index(&self, _: &Text) -> Index {
        index::of(&self.components)
    }
}
