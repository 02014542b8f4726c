//! `--help`

use super::parser::{DESCRIBING_FLAGS, GENERATE, RUN_FLAGS};
use super::{Kind, Module};

const WIDTH: usize = 100;
const MARGIN: usize = 34;

pub(super) fn text(module: &Module) -> String {
    let mut text = format!("{}\n\nUsage: {}\n", textwrap::fill(module.description, WIDTH), synopsis(module));
    for (section, options) in module.sections() {
        text += &format!("\n{section:?}:\n");
        for option in options {
            text += &entry(&format!("{}={}", option.key, option.placeholder()), &option.paragraph());
        }
    }
    text += "\nFlags:\n";
    for (flag, help) in flags() {
        text += &entry(&flag, help);
    }
    for note in notes(module) {
        text += &format!("\n{}\n", textwrap::fill(note, WIDTH));
    }
    text
}

pub(super) fn synopsis(module: &Module) -> String {
    let required = module.options.iter().filter(|option| option.required);
    let required: String = required.map(|option| format!(" {}={}", option.key, option.placeholder())).collect();
    format!("{}{required} [key=value ...] [--overwrite] [--quiet | --verbose]", module.name)
}

pub(super) fn flags() -> impl Iterator<Item = (String, &'static str)> {
    let plain = RUN_FLAGS.iter().chain(&DESCRIBING_FLAGS).map(|flag| (format!("--{}", flag.name), flag.help));
    plain.chain([(format!("--{}=what", GENERATE.name), GENERATE.help)])
}

/// What the placeholders stand for.
pub(super) fn notes(module: &Module) -> impl Iterator<Item = &'static str> {
    const LAYER: &str = "A layer is a raster or polygons in any format that GDAL reads; <key>_vector= takes polygons \
        only. Write 'file.gpkg|layername=name' to choose one layer of several.";
    const VALUE: &str = "A value is a number or a distribution: normal:mean:sd, lognormal:mean:sd, gumbel:mean:sd, \
        uniform:min:max, exponential:mean, gamma:shape:scale, weibull:shape:scale, triangular:min:mode:max, \
        pert:min:mode:max or beta:a:b:min:max. Append @min:max to truncate it.";
    [(Kind::Layer, LAYER), (Kind::Value, VALUE)]
        .into_iter()
        .filter(|(kind, _)| module.options.iter().any(|option| option.kind == *kind))
        .map(|(_, note)| note)
}

fn entry(term: &str, explanation: &str) -> String {
    let margin = " ".repeat(MARGIN);
    let options = textwrap::Options::new(WIDTH).initial_indent(&margin).subsequent_indent(&margin);
    let paragraph = textwrap::fill(explanation, options);
    let term = format!("  {term}  ");
    if term.len() <= MARGIN {
        format!("{term}{}\n", &paragraph[term.len()..])
    } else {
        format!("{}\n{paragraph}\n", term.trim_end())
    }
}
