//! A workbook's zip file, and the XML in it.

use quick_xml::Reader;
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};
use rawzip::{CompressionMethod, ZipArchive, ZipSliceArchive};

use crate::ReadError;
use crate::error::Result;

/// For all parts that are read, together.
const MAX_UNPACKED_BYTES: u64 = 500_000_000;

pub(super) fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!(
        "this is not a readable .xlsx workbook ({cause}); save it as CSV"
    ))
}

pub(super) fn too_large() -> ReadError {
    ReadError::new(
        "the workbook would unpack to more than the limit of 500 MB; save the sheet as CSV",
    )
}

pub(super) struct Package<'a> {
    archive: ZipSliceArchive<&'a [u8]>,
    room: u64,
}

/// What an XML part consists of. An empty element opens and closes.
pub(super) enum Node<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Close(&'a str),
    Text(&'a str),
}

/// By its name without a prefix.
pub(super) fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = element.attributes();
    let found = attributes
        .with_checks(false)
        .map_while(|own| own.ok())
        .find(|own| own.key.local_name().as_ref() == name)?;
    Some(unescape(&found.value).ok()?.into_owned())
}

impl<'a> Package<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self {
            archive: ZipArchive::from_slice(bytes).map_err(damaged)?,
            room: MAX_UNPACKED_BYTES,
        })
    }

    /// Nothing is inflated beyond its declared size, which is checked first.
    fn part(&mut self, path: &str) -> Result<String> {
        let mut entries = self.archive.entries();
        let entry = loop {
            let entry = entries
                .next_entry()
                .map_err(damaged)?
                .ok_or_else(|| damaged(format!("it lacks {path}")))?;
            if String::from_utf8_lossy(entry.file_path().as_ref())
                .replace('\\', "/")
                .trim_start_matches('/')
                .eq_ignore_ascii_case(path)
            {
                break entry;
            }
        };
        self.room = self
            .room
            .checked_sub(entry.uncompressed_size_hint())
            .ok_or_else(too_large)?;
        let packed = self
            .archive
            .get_entry(entry.wayfinder())
            .map_err(damaged)?
            .data();
        let bytes = match entry.compression_method() {
            CompressionMethod::STORE => Some(packed.to_vec()),
            _ => miniz_oxide::inflate::decompress_to_vec_with_limit(
                packed,
                entry.uncompressed_size_hint() as usize,
            )
            .ok(),
        };
        // No fuzzer would get past the checksum.
        let is_intact = |bytes: &Vec<u8>| {
            bytes.len() as u64 == entry.uncompressed_size_hint()
                && (cfg!(fuzzing) || rawzip::crc32(bytes) == entry.crc32())
        };
        bytes
            .filter(is_intact)
            .and_then(|bytes| String::from_utf8(bytes).ok())
            .ok_or_else(|| damaged(format!("{path} is damaged")))
    }

    pub fn walk(
        &mut self,
        path: &str,
        visit: &mut dyn FnMut(Node<'_>) -> Result<()>,
    ) -> Result<()> {
        let xml = self.part(path)?;
        let (mut reader, mut depth) = (Reader::from_str(&xml), 0_i64);
        loop {
            let event = reader.read_event().map_err(damaged)?;
            depth += i64::from(matches!(event, Event::Start(_)))
                - i64::from(matches!(event, Event::End(_)));
            match &event {
                Event::Start(element) => visit(Node::Open(element.local_name().as_ref(), element))?,
                Event::Empty(element) => {
                    visit(Node::Open(element.local_name().as_ref(), element))?;
                    visit(Node::Close(element.local_name().as_ref()))?;
                }
                Event::End(element) => visit(Node::Close(element.local_name().as_ref()))?,
                Event::Text(text) => visit(Node::Text(text))?,
                Event::CData(text) => visit(Node::Text(text))?,
                Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                    Some(letter) => visit(Node::Text(letter.encode_utf8(&mut [0; 4])))?,
                    None => visit(Node::Text(
                        resolve_xml_entity(entity)
                            .ok_or_else(|| damaged("it has an unknown entity"))?,
                    ))?,
                },
                Event::Eof => {
                    return if depth == 0 {
                        Ok(())
                    } else {
                        Err(damaged(format!("{path} is cut short")))
                    };
                }
                _ => {}
            }
        }
    }

    /// The parts that one refers to, each with its id, the last word of its type, and its path.
    pub fn relations(&mut self, path: &str) -> Result<Vec<[String; 3]>> {
        let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let mut relations = Vec::new();
        self.walk(&format!("{folder}_rels/{name}.rels"), &mut |node| {
            if let Node::Open("Relationship", element) = node {
                let [id, kind, target] = ["Id", "Type", "Target"]
                    .map(|name| attribute(element, name).unwrap_or_default());
                let path = target.strip_prefix('/').map_or_else(
                    || format!("{folder}{}", target.trim_start_matches("./")),
                    str::to_owned,
                );
                relations.push([
                    id,
                    kind.rsplit('/').next().unwrap_or_default().to_owned(),
                    path,
                ]);
            }
            Ok(())
        })?;
        Ok(relations)
    }
}
