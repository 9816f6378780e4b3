//! Turns the Markdown in `notes/` into HTML with MathML, so that the page ships no formula typesetter.

use std::error::Error;
use std::fmt::Write;
use std::{env, fs, path::Path};

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use pulldown_cmark::{Event, Options, Parser};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=notes");
    let converter =
        LatexToMathML::new(MathCoreConfig::default()).map_err(|error| format!("{error:?}"))?;
    let mut paths = fs::read_dir("notes")?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    let mut table = String::from("&[");
    for path in paths {
        let markdown = fs::read_to_string(&path)?;
        let typeset =
            |latex: &str, display| match converter.convert_with_local_state(latex, display) {
                Ok(converted) => Ok(Event::InlineHtml(converted.mathml.into())),
                Err(error) => Err(format!("{}: {latex}: {error:?}", path.display())),
            };
        let events = Parser::new_ext(&markdown, Options::ENABLE_MATH).map(|event| match event {
            Event::InlineMath(latex) => typeset(&latex, MathDisplay::Inline),
            Event::DisplayMath(latex) => typeset(&latex, MathDisplay::Block),
            other => Ok(other),
        });
        let mut html = String::new();
        pulldown_cmark::html::push_html(
            &mut html,
            events.collect::<Result<Vec<_>, _>>()?.into_iter(),
        );
        write!(
            table,
            "({:?}, {html:?}),",
            path.file_stem().unwrap_or_default()
        )?;
    }
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("notes.rs"),
        table + "]",
    )?)
}
