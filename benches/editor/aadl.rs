//! Keystrokes in one AADL package of 20,000 lines.

use std::path::Path;
use std::thread;
use std::time::Duration;

use serde_json::json;

use super::buffer::Buffer;
use super::{LINES, report};

/// Every component uses the function and the classifier.
const SHARED: &str = "package Plant
public
  annex agree {**
    fun is_full(level : int) : bool = level > 90;
  **};
  data Level extends Base_Types::Integer
  properties Data_Model::Integer_Range => 0 .. 100;
  end Level;
  system Part features fault : in data port Base_Types::Boolean; end Part;
";

/// Each `#` becomes the block's number.
const BLOCK: &str = "  -- Closes when the tank is full.
  system Valve# extends Part
  features
    open : in data port Base_Types::Boolean;
    level : in data port Level;
    flow : out data port Base_Types::Integer;
    alarm : out data port Base_Types::Boolean;
  annex agree {**
    eq waited : int = if fault then prev(waited, 0) + 1 else 0;
    guarantee \"bounded\" : 0 <= flow and flow <= 10 + #;
    guarantee \"closed\" : not open => flow = 0;
    guarantee \"full\" : is_full(level) => flow <= 2;
    guarantee \"alarm\" : alarm = (waited > 3);
    guarantee \"safe\" : alarm => flow = 0;
  **};
  end Valve#;

  system implementation Valve#.i
  end Valve#.i;

";

pub fn typing(binary: &Path) {
    let count = LINES / BLOCK.lines().count();
    let blocks = (0..count).map(|number| BLOCK.replace('#', &number.to_string()));
    let text = format!("{SHARED}{}end Plant;\n", blocks.collect::<String>());
    let mut buffer = Buffer::open(binary, "aadl", &text, json!({}));
    buffer.wait_for_checks();
    let mut measure = |what: &str, strokes: usize, place: &dyn Fn(usize) -> (usize, usize)| {
        let times = (0..strokes).map(|stroke| {
            thread::sleep(Duration::from_millis(30));
            buffer.misspell(place(stroke / 2), stroke % 2 == 0)
        });
        report(what, times.collect());
    };
    let (line, column) = place_of(BLOCK, "fault then");
    measure("keystroke in AADL, 20,000 lines", 400, &|edit| {
        let block = edit * 37 % count;
        (
            SHARED.lines().count() + block * BLOCK.lines().count() + line,
            column,
        )
    });
    measure("  in a function that all components call", 100, &|_| {
        place_of(SHARED, "level >")
    });
    measure("  in a port that all components inherit", 100, &|_| {
        place_of(SHARED, "fault")
    });
}

fn place_of(text: &str, piece: &str) -> (usize, usize) {
    let mut lines = text.lines().enumerate();
    lines
        .find_map(|(line, text)| Some((line, text.find(piece)?)))
        .unwrap()
}
