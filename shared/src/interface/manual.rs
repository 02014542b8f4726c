//! A module's Markdown manual as a man page, and as the HTML fragment that GRASS and QGIS show.

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::{Module, help};
use crate::VERSION;

/// The manual from its first section on, since hosts write their own title. Links and pictures are
/// relative to the source tree, so only their text is kept.
fn events(module: &Module) -> impl Iterator<Item = Event<'static>> {
    let mut in_picture = false;
    Parser::new_ext(module.manual, Options::ENABLE_TABLES)
        .skip_while(|event| !matches!(event, Event::Start(Tag::Heading { level: HeadingLevel::H2, .. })))
        .filter(move |event| match event {
            Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => {
                in_picture = !in_picture;
                false
            }
            Event::Start(Tag::Link { .. }) | Event::End(TagEnd::Link) => false,
            _ => !in_picture,
        })
}

pub(super) fn html(module: &Module) -> String {
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events(module));
    html
}

pub(super) fn roff(module: &Module) -> String {
    let mut page = Roff::default();
    page.request(r#"'\" t"#); // asks man for the table preprocessor
    page.request(&format!(r#".TH {} 1 "" "Landslip {VERSION}" "Landslip manual""#, module.name.to_uppercase()));
    page.request(".ad l\n.nh");
    page.line(".SH NAME", &format!("{} - {}", module.name, module.description));
    page.line(".SH SYNOPSIS", &help::synopsis(module));
    page.request(".SH OPTIONS");
    help::notes(module).for_each(|note| page.line(".PP", note));
    for (section, options) in module.sections() {
        page.request(&format!(".SS {section:?}"));
        for option in options {
            page.definition(&format!("{}={}", option.key, option.placeholder()), &option.paragraph());
        }
    }
    page.request(".SS Flags");
    help::flags().for_each(|(flag, help)| page.definition(&flag, help));
    events(module).for_each(|event| page.markdown(event));
    page.request("");
    page.text
}

#[derive(Default)]
struct Roff {
    text: String,
}

impl Roff {
    fn at_line_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }

    /// Roff source on a line of its own.
    fn request(&mut self, request: &str) {
        if !self.at_line_start() {
            self.text.push('\n');
        }
        if !request.is_empty() {
            self.text += &format!("{request}\n");
        }
    }

    fn words(&mut self, words: &str) {
        for character in words.chars() {
            match character {
                '.' if self.at_line_start() => self.text += r"\&.",
                '\\' => self.text += r"\e",
                '-' => self.text += r"\-",
                '\'' => self.text += r"\(aq",
                _ if character.is_ascii() => self.text.push(character),
                _ => self.text += &format!(r"\[u{:04X}]", u32::from(character)),
            }
        }
    }

    fn bold(&mut self, words: &str) {
        self.text += r"\fB";
        self.words(words);
        self.text += r"\fR";
    }

    fn line(&mut self, request: &str, words: &str) {
        self.request(request);
        self.words(words);
    }

    fn definition(&mut self, term: &str, explanation: &str) {
        self.request(".TP");
        self.bold(term);
        self.line("", explanation);
    }

    fn markdown(&mut self, event: Event) {
        match event {
            Event::Text(words) => self.words(&words),
            Event::Code(words) => self.bold(&words),
            Event::SoftBreak => self.request(""),
            Event::Start(Tag::Heading { level: HeadingLevel::H2, .. }) => self.request(".SH"),
            Event::Start(Tag::Heading { .. }) => self.request(".SS"),
            Event::Start(Tag::Paragraph) => self.request(".PP"),
            Event::Start(Tag::Item) => self.request(r".IP \(bu 2"),
            Event::Start(Tag::CodeBlock(_)) => self.request(".PP\n.RS 2\n.nf"),
            Event::End(TagEnd::CodeBlock) => self.request(".fi\n.RE"),
            Event::Start(Tag::Strong) => self.text += r"\fB",
            Event::Start(Tag::Emphasis) => self.text += r"\fI",
            Event::End(TagEnd::Strong | TagEnd::Emphasis) => self.text += r"\fR",
            Event::Start(Tag::Table(columns)) => {
                self.request(&format!(".PP\n.TS\n{}lx.", "l ".repeat(columns.len() - 1)))
            }
            Event::End(TagEnd::Table) => self.request(".TE"),
            Event::Start(Tag::TableCell) if self.at_line_start() => self.text += "T{\n",
            Event::Start(Tag::TableCell) => self.text += "\tT{\n",
            Event::End(TagEnd::TableCell) => {
                self.request("");
                self.text += "T}";
            }
            Event::End(TagEnd::TableHead) => self.request("_"),
            Event::End(TagEnd::TableRow) => self.request(""),
            _ => {}
        }
    }
}
