//! What the editor sees of a model.

use std::fs;

use super::super::Aadl;
use super::super::project::BUILT_IN;
use crate::source::{Code, FileId, Span};
use crate::typing::SymbolKind;
use crate::workspace::Workspace;

const TANK: &str = include_str!("../../../../examples/agree/Tank.aadl");
const TYPES: &str = include_str!("../../../../examples/agree/Tank_Types.aadl");

struct Project {
    folder: tempfile::TempDir,
    workspace: Workspace,
    tank: FileId,
    types: FileId,
}

impl Project {
    fn new(tank: &str) -> Self {
        let (folder, mut workspace) = (tempfile::tempdir().unwrap(), Workspace::default());
        let mut load = |name: &str, text: &str| {
            fs::write(folder.path().join(name), text).unwrap();
            workspace.load(&folder.path().join(name)).unwrap()
        };
        let (tank, types) = (load("Tank.aadl", tank), load("types.aadl", TYPES));
        Self {
            folder,
            workspace,
            tank,
            types,
        }
    }

    /// The name at the `$` of `marked` in the tank's file, and its definition's line.
    fn follow(&mut self, marked: &str) -> (String, String) {
        let text = self.workspace.text(self.tank);
        let at = text.as_str().find(&marked.replace('$', "")).unwrap() + marked.find('$').unwrap();
        let (name, target) = self
            .workspace
            .index(self.tank)
            .target_at(at as u32)
            .unwrap();
        assert!(
            self.workspace
                .index(target.file)
                .definition(target)
                .is_some()
        );
        let home = self.workspace.text(target.file);
        let line = &home.as_str()[home.line_range(home.line_of(target.start))];
        (text.slice(name).into(), line.trim().into())
    }

    fn codes(&mut self) -> Vec<Code> {
        let diagnostics = self.workspace.diagnostics(self.tank);
        diagnostics.iter().map(|found| found.code).collect()
    }
}

#[test]
fn each_part_of_a_name_leads_to_its_definition() {
    let tank = TANK.replace("eq is_low", "eq some : bool = LEVEL.Valid;\neq is_low");
    let mut project = Project::new(&tank);
    for (marked, name, line) in [
        ("with Tank_$Types", "Tank_Types", "package Tank_Types"),
        ("Tank_$Types::is_low", "Tank_Types", "package Tank_Types"),
        ("::is_$low(", "is_low", "fun is_low(level"),
        (
            "::Rea$ding.impl",
            "Reading.impl",
            "data implementation Reading",
        ),
        ("LE$VEL.Valid", "LEVEL", "level : in data port"),
        ("LEVEL.Va$lid", "Valid", "valid : data"),
        ("is_$low =>", "is_low", "eq is_low"),
        ("Posi$tion, Open", "Position", "data Position"),
        ("Position, Op$en", "Open", "Data_Model::Enumerators"),
        ("::Bool$ean", "Boolean", "data Boolean"),
        ("end Inlet_$Controller", "Inlet_Controller", "system Inlet_"),
    ] {
        let found = project.follow(marked);
        assert!(
            found.0 == name && found.1.starts_with(line),
            "{marked}: {found:?}"
        );
    }
}

#[test]
fn an_implementation_leads_to_its_type_and_its_subcomponents() {
    let implementation = "system implementation Inlet_Controller.i
        subcomponents spare : system Inlet_Controller;
        annex agree {** assert spare.is_low = level.valid; **};
        end Inlet_Controller.i; end Tank;";
    let mut project = Project::new(&TANK.replace("end Tank;", implementation));
    assert_eq!(project.codes(), []);
    for (marked, line) in [
        ("sp$are.", "subcomponents spare"),
        ("spare.is_$low", "eq is_low"),
        ("= le$vel.", "level : in"),
        ("level.va$lid", "valid : data"),
    ] {
        assert!(project.follow(marked).1.starts_with(line), "{marked}");
    }
    let index = project.workspace.index(project.tank);
    let renameable = (index.definitions.iter()).filter(|d| project.workspace.knows_every_use(d));
    let names: Vec<&str> = renameable.map(|found| &*found.name).collect();
    assert_eq!(names, ["is_low", "refill", "no_spill"]);
}

#[test]
fn a_package_has_its_declarations_as_children_with_their_comments() {
    let mut project = Project::new(TANK);
    let index = project.workspace.index(project.types);
    let package = &index.definitions[0];
    assert_eq!(package.kind, SymbolKind::Package);
    let children: Vec<_> = index.children(package).collect();
    let names: Vec<&str> = children.iter().map(|child| &*child.name).collect();
    assert_eq!(
        names,
        [
            "Position",
            "Reading",
            "Reading.impl",
            "LOW_LITRES",
            "is_low"
        ]
    );
    let comment = project.workspace.documentation(children[3]).unwrap();
    assert!(comment.starts_with("The level below which"));
}

#[test]
fn a_port_keeps_its_record_while_a_guarantee_is_being_typed() {
    let mut project = Project::new(&TANK.replace("overflow => inlet", "level. => inlet"));
    assert_eq!(project.codes(), [Code::Syntax]);
    assert_eq!(project.workspace.contract_names(project.tank).len(), 1);
    assert!(project.workspace.lower(project.tank).contracts.is_empty());
    let index = project.workspace.index(project.tank);
    let level = index.definitions.iter().find(|d| &*d.name == "level");
    let record: Span = level.unwrap().record.unwrap();
    assert_eq!(
        project.workspace.text(project.types).slice(record),
        "Reading.impl"
    );
}

#[test]
fn an_edit_or_a_new_file_updates_the_files_that_need_it() {
    let mut project = Project::new(&TANK.replace("overflow =>", "More::ON and overflow =>"));
    assert_eq!(project.codes(), [Code::UnknownName]);
    let more = "package More public annex agree {** const ON : bool = true; **}; end More;";
    fs::write(project.folder.path().join("more.aadl"), more).unwrap();
    assert!(project.workspace.reload());
    assert_eq!(project.codes(), []);
    assert_eq!(project.workspace.dependents(project.types), [project.tank]);
    let at = TYPES.find("20;").unwrap();
    project.workspace.edit(project.types, at..at + 2, "true");
    assert_eq!(project.codes(), [Code::TypeMismatch]);
}

#[test]
fn the_built_in_packages_have_no_error() {
    let mut workspace = Workspace::default();
    let file = workspace.open(None, &Aadl, BUILT_IN.into());
    assert_eq!(workspace.diagnostics(file), []);
}
