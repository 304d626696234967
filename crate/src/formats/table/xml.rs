//! Walks the XML of a workbook's parts, without building a tree.

use super::archive::damaged;
use crate::formats::error::Parsed;
use crate::formats::text::decode;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

const MOST_NESTING: usize = 64;

/// An element that has just closed. Names have no namespace prefix.
#[derive(Clone, Copy)]
pub struct Element<'e> {
    tag: &'e BytesStart<'e>,
    ancestors: &'e [BytesStart<'e>],
    /// The value of the cell or shared string that this element is or lies in.
    pub text: &'e str,
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    pub fn parent(&self) -> Option<Self> {
        let (tag, ancestors) = self.ancestors.split_last()?;
        Some(Self { tag, ancestors, ..*self })
    }

    /// Empty if absent.
    pub fn attribute(&self, name: &str) -> String {
        let mut attributes = self.tag.attributes();
        let mut sound = attributes.with_checks(false).map_while(Result::ok);
        let found = sound.find(|attribute| attribute.key.local_name().into_inner() == name);
        found.and_then(|found| Some(unescape(&found.value).ok()?.into_owned())).unwrap_or_default()
    }
}

/// Visits each element as it closes, so after its children.
pub fn walk(bytes: &[u8], visit: &mut dyn FnMut(Element) -> Parsed<()>) -> Parsed<()> {
    let xml = decode(bytes)?.text;
    let mut reader = Reader::from_str(&xml);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut text) = (Vec::<BytesStart>::new(), String::new());
    loop {
        let mut names = open.iter().rev().map(|tag| tag.local_name().into_inner());
        // `rPh` holds a guide to pronunciation, which is no part of the value.
        let in_value = matches!(names.next(), Some("t" | "v")) && names.next() != Some("rPh");
        match reader.read_event().map_err(damaged)? {
            Event::Start(_) if open.len() == MOST_NESTING => return Err(damaged("it nests too deeply")),
            Event::Start(tag) => {
                if matches!(tag.local_name().into_inner(), "c" | "si") {
                    text.clear();
                }
                open.push(tag);
            }
            Event::End(_) => {
                let tag = open.pop().ok_or_else(|| damaged("an element closes twice"))?;
                visit(Element { tag: &tag, ancestors: &open, text: &text })?;
            }
            Event::Text(part) if in_value => text += &part,
            Event::CData(part) if in_value => text += &part,
            Event::GeneralRef(name) if in_value => {
                text += &unescape(&format!("&{};", &*name)).map_err(damaged)?
            }
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => return Err(damaged("a part is cut short")),
            _ => {}
        }
    }
}
