//! A table in LaTeX that pdflatex sets without any package.

use crate::Table;
use crate::format::printable;

/// Stands above a table with characters that have no spelling here.
const FONT_NOTE: &str =
    "% Some characters here need XeLaTeX or LuaLaTeX, and a font that has them.\n";

/// pdflatex reads the Latin letters up to this one as they are, but for those of [`LACKING`].
const LAST_LATIN: char = 'ž';
/// Its standard fonts lack these.
const LACKING: &str = "«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";
/// It also reads these.
const FURTHER_KNOWN: &str = "ȘșȚțẞ‐‑‒—―‖‘’“”‡•…‰€™";

// Each character of these three tables has its spelling in math mode.
#[rustfmt::skip]
const GREEK: &[(char, &str)] = &[
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"),
    ('ϵ', r"\epsilon"), ('ζ', r"\zeta"), ('η', r"\eta"), ('θ', r"\theta"), ('ϑ', r"\vartheta"),
    ('ι', r"\iota"), ('κ', r"\kappa"), ('λ', r"\lambda"), ('μ', r"\mu"), ('ν', r"\nu"),
    ('ξ', r"\xi"), ('ο', "o"), ('π', r"\pi"), ('ϖ', r"\varpi"), ('ρ', r"\rho"), ('ϱ', r"\varrho"),
    ('σ', r"\sigma"), ('ς', r"\varsigma"), ('τ', r"\tau"), ('υ', r"\upsilon"), ('φ', r"\varphi"),
    ('ϕ', r"\phi"), ('χ', r"\chi"), ('ψ', r"\psi"), ('ω', r"\omega"), ('Α', r"\mathrm{A}"),
    ('Β', r"\mathrm{B}"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('Ε', r"\mathrm{E}"),
    ('Ζ', r"\mathrm{Z}"), ('Η', r"\mathrm{H}"), ('Θ', r"\Theta"), ('Ι', r"\mathrm{I}"),
    ('Κ', r"\mathrm{K}"), ('Λ', r"\Lambda"), ('Μ', r"\mathrm{M}"), ('Ν', r"\mathrm{N}"),
    ('Ξ', r"\Xi"), ('Ο', r"\mathrm{O}"), ('Π', r"\Pi"), ('Ρ', r"\mathrm{P}"), ('Σ', r"\Sigma"),
    ('Τ', r"\mathrm{T}"), ('Υ', r"\Upsilon"), ('Φ', r"\Phi"), ('Χ', r"\mathrm{X}"), ('Ψ', r"\Psi"),
    ('Ω', r"\Omega"),
];
#[rustfmt::skip]
const SIGNS: &[(char, &str)] = &[
    ('<', "<"), ('>', ">"), ('|', "|"), ('−', "-"), ('±', r"\pm"), ('∓', r"\mp"), ('×', r"\times"),
    ('÷', r"\div"), ('·', r"\cdot"), ('⋅', r"\cdot"), ('∗', r"\ast"), ('≤', r"\le"), ('≦', r"\le"),
    ('⩽', r"\le"), ('≥', r"\ge"), ('≧', r"\ge"), ('⩾', r"\ge"), ('≪', r"\ll"), ('≫', r"\gg"),
    ('≠', r"\ne"), ('≈', r"\approx"), ('≃', r"\simeq"), ('∼', r"\sim"), ('≡', r"\equiv"),
    ('∝', r"\propto"), ('∞', r"\infty"), ('√', r"\surd"), ('∑', r"\sum"), ('∏', r"\prod"),
    ('∫', r"\int"), ('∂', r"\partial"), ('∆', r"\Delta"), ('∇', r"\nabla"), ('∈', r"\in"),
    ('∉', r"\notin"), ('∅', r"\emptyset"), ('∩', r"\cap"), ('∪', r"\cup"), ('⊂', r"\subset"),
    ('⊆', r"\subseteq"), ('∧', r"\wedge"), ('∨', r"\vee"), ('∀', r"\forall"), ('∃', r"\exists"),
    ('ℓ', r"\ell"), ('′', "'"), ('″', "''"), ('→', r"\to"), ('←', r"\leftarrow"),
    ('↑', r"\uparrow"), ('↓', r"\downarrow"), ('↔', r"\leftrightarrow"), ('↗', r"\nearrow"),
    ('↘', r"\searrow"), ('⇒', r"\Rightarrow"), ('⇐', r"\Leftarrow"), ('⇔', r"\Leftrightarrow"),
];
#[rustfmt::skip]
const RAISED_AND_LOWERED: &[(char, &str)] = &[
    ('⁰', "^0"), ('¹', "^1"), ('²', "^2"), ('³', "^3"), ('⁴', "^4"), ('⁵', "^5"), ('⁶', "^6"),
    ('⁷', "^7"), ('⁸', "^8"), ('⁹', "^9"), ('⁺', "^+"), ('⁻', "^-"), ('₀', "_0"), ('₁', "_1"),
    ('₂', "_2"), ('₃', "_3"), ('₄', "_4"), ('₅', "_5"), ('₆', "_6"), ('₇', "_7"), ('₈', "_8"),
    ('₉', "_9"), ('₊', "_+"), ('₋', "_-"),
];

impl Table {
    /// The table as shown, in a LaTeX `tabular` that needs no package. The title is a comment.
    pub fn to_latex(&self) -> String {
        let title = latex_text(&self.title);
        let alignment: String = (0..self.headings.len())
            .map(|column| if self.is_numeric(column) { 'r' } else { 'l' })
            .collect();
        let head = latex_row(&self.headings);
        let body: String = self
            .rows
            .iter()
            .map(|row| latex_row(row.iter().map(|cell| &cell.text)))
            .collect();
        let is_portable = head.chars().chain(body.chars()).all(is_known_to_pdflatex);
        let font_note = if is_portable { "" } else { FONT_NOTE };
        format!(
            "% {title}\n\
             {font_note}\
             \\begin{{tabular}}{{{alignment}}}\n\
             \\hline\n\
             {head}\\hline\n\
             {body}\\hline\n\
             \\end{{tabular}}\n"
        )
    }
}

fn is_known_to_pdflatex(letter: char) -> bool {
    (letter <= LAST_LATIN && !LACKING.contains(letter)) || FURTHER_KNOWN.contains(letter)
}

fn latex_row<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    let cells: Vec<String> = texts.into_iter().map(|text| latex_text(text)).collect();
    cells.join(" & ") + " \\\\\n"
}

fn latex_text(text: &str) -> String {
    printable(text).chars().map(latex_letter).collect()
}

fn latex_letter(letter: char) -> String {
    match letter {
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{letter}"),
        // At the start of a row these would be taken as arguments of the line break before.
        '[' | '*' => format!("{{{letter}}}"),
        // The shapes of the traffic lights would need a package.
        '●' | '▲' | '■' => String::new(),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        // Spaces that are thin, or at which no line breaks.
        '\u{A0}' | '\u{2009}' | '\u{202F}' => r"\,".to_owned(),
        '–' => "--".to_owned(),
        '†' => r"\dag{}".to_owned(),
        _ => match math_spelling(letter) {
            Some(spelling) => format!("${spelling}$"),
            None => letter.to_string(),
        },
    }
}

fn math_spelling(letter: char) -> Option<&'static str> {
    let mut spellings = GREEK.iter().chain(SIGNS).chain(RAISED_AND_LOWERED);
    let (_, spelling) = spellings.find(|&&(known, _)| known == letter)?;
    Some(spelling)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cell;

    fn latex_of(text: &str) -> String {
        Table::new("T", ["Grade"], [[Cell::from(text)]]).to_latex()
    }

    #[test]
    fn greek_letters_and_signs_are_spelled_out() {
        assert_eq!(latex_text("σ² ≥ ∞"), r"$\sigma$$^2$ $\ge$ $\infty$");
        let unassigned = '\u{3A2}';
        let capitals = ('Α'..='Ω').filter(|&letter| letter != unassigned);
        let alphabet: String = capitals.chain('α'..='ω').collect();
        assert!(latex_of(&alphabet).is_ascii());
    }

    #[test]
    fn other_scripts_stay_with_a_note() {
        let chinese = latex_of("优");
        assert!(chinese.starts_with(&format!("% T\n{FONT_NOTE}\\begin")));
        assert!(chinese.contains('优'));
        assert!(latex_of("Größe in €").starts_with("% T\n\\begin"));
    }
}
