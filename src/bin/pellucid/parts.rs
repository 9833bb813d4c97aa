//! `pellucid parts`.

use crate::context::print;
use crate::source_args::SourceArgs;
use anyhow::Result;
use pellucid::scene::Part;
use std::path::PathBuf;

/// Deeper parts are indented no further, so that the list of a long chain of nodes stays small.
const MAX_INDENT: usize = 32;

const EXAMPLES: &str = "\
A name, a glob or a number such as '#4' picks a part with all that lies beneath it:
  pellucid render engine.glb --opacity 0.2 --part 'gear*:opacity=1' --part '#4:hide' -o gears.png";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Model files, a .toml scene, or a built-in scene
    #[arg(value_name = "MODEL", required = true)]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    source: SourceArgs,
}

/// Its name on one line, or what it is if it has none.
pub fn label(part: &Part) -> String {
    let shown = |letter: char| if letter.is_control() { '?' } else { letter };
    if part.name.is_empty() {
        format!("(unnamed {})", part.kind)
    } else {
        part.name.chars().map(shown).collect()
    }
}

pub fn run(args: &Args) -> Result<()> {
    let parts = args.source.load(&args.sources)?.parts();
    let line = |number: &str, triangles: &str, kind: &str, name: &str| {
        format!("{number:>6}  {triangles:>9}  {kind:<8}  {name}\n")
    };
    let mut text = line("", "triangles", "kind", "name");
    for (number, part) in (1..).zip(parts.iter()) {
        let name = "  ".repeat(part.depth.min(MAX_INDENT)) + &label(part);
        text += &line(&format!("#{number}"), &part.triangles.to_string(), part.kind.name(), &name);
    }
    print(&text)
}
