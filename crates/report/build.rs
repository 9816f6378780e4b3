//! Turns the Markdown in `notes/` into HTML with MathML, so that the page needs no typesetter.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use pulldown_cmark::{Event, Options, Parser};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=notes");
    let converter =
        LatexToMathML::new(MathCoreConfig::default()).map_err(|error| format!("{error:?}"))?;
    let mut constants = String::new();
    let mut table = String::new();
    for path in note_files()? {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let constant = name.to_uppercase().replace('-', "_");
        let html = to_html(&fs::read_to_string(&path)?, &converter)
            .map_err(|error| format!("{}: {error}", path.display()))?;
        writeln!(constants, "pub const {constant}: &str = {name:?};")?;
        writeln!(table, "({constant}, {html:?}),")?;
    }
    let module = format!("{constants}pub(crate) const ALL: &[(&str, &str)] = &[{table}];");
    fs::write(Path::new(&env::var("OUT_DIR")?).join("notes.rs"), module)?;
    Ok(())
}

fn note_files() -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir("notes")? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

fn to_html(markdown: &str, converter: &LatexToMathML) -> Result<String> {
    let typeset = |latex: &str, display| match converter.convert_with_local_state(latex, display) {
        Ok(converted) => Ok(Event::InlineHtml(converted.mathml.into())),
        Err(error) => Err(format!("{latex}: {error:?}")),
    };
    let mut events = Vec::new();
    for event in Parser::new_ext(markdown, Options::ENABLE_MATH) {
        events.push(match event {
            Event::InlineMath(latex) => typeset(&latex, MathDisplay::Inline)?,
            Event::DisplayMath(latex) => typeset(&latex, MathDisplay::Block)?,
            other => other,
        });
    }
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events.into_iter());
    Ok(html)
}
