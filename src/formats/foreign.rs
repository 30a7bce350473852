//! Recognising files of other kinds by their start, so that an error can say what a file is.

/// What a text is, if it is something other than trees.
pub struct Foreign {
    /// The kind of file, and how to read it.
    pub description: &'static str,
    /// Whether to refuse it even if it happens to parse as Newick.
    pub is_certain: bool,
}

const JSON: &str = "JSON; if it holds Newick, as a jplace file does under \"tree\", pass that \
                    string to Tree::from_newick";
const LINEAGES: &str = "a table of lineages; pass its column to Taxonomy::from_lineages";
const TABLE: &str = "a table; pass its columns to Tree::from_edges or Taxonomy::from_lineages";

/// Looks at the first few hundred bytes of a text.
pub fn identify(start: &[u8]) -> Option<Foreign> {
    let start = start.trim_ascii_start();
    let second = start.get(1..)?.trim_ascii_start().first();
    let likely = |description| Some(Foreign { description, is_certain: false });
    match (start[0], second) {
        (b'{', Some(b'"' | b'}')) | (b'[', Some(b'{' | b'"')) => return likely(JSON),
        (b'<', _) => return likely("XML or HTML; convert phyloXML or NeXML to Newick first"),
        (b'>', _) => return likely("FASTA, which holds sequences"),
        (b'(' | b'[' | b'\'' | b'/', _) => return None,
        _ if start.starts_with(b"format-version:") => return likely("OBO; use read_obo"),
        _ => {}
    }
    let lines = start.split(|byte| b"\r\n".contains(byte));
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with(b"#"));
    let lines: Vec<&[u8]> = lines.take_while(|line| !line.trim_ascii().starts_with(b"(")).collect();
    let has = |line: &[u8], part: &[u8]| memchr::memmem::find(line, part).is_some();
    let lineages: Vec<&[u8]> = lines.iter().copied().filter(|line| is_lineage(line)).collect();
    match (&*lineages, &*lines) {
        // PAML's counts, after which any prose may come.
        (_, [first, ..]) if first.iter().all(|byte| b"0123456789 \t".contains(byte)) => None,
        (_, [first, ..]) if has(first, b"\t|\t") => {
            likely("part of a taxdump; pass its folder to read_taxdump")
        }
        ([first, others @ ..], _) => {
            // `A;B;C;` alone could be three trees of one node.
            let has_id = first.iter().take_while(|&&byte| byte != b';').any(|&byte| byte == b'\t');
            let is_certain = !others.is_empty() || has_id || has(first, b"__");
            Some(Foreign { description: LINEAGES, is_certain })
        }
        (_, [first, _, ..]) if !has(first, b"(") && (has(first, b",") || has(first, b"\t")) => {
            likely(TABLE)
        }
        _ => None,
    }
}

/// Whether a line has two names with a `;` between them, before any parenthesis.
fn is_lineage(line: &[u8]) -> bool {
    let before_tree = line.split(|&byte| byte == b'(').next().unwrap_or_default();
    let mut names = before_tree.split(|&byte| byte == b';').skip(1);
    names.any(|name| name.trim_ascii().first().is_some_and(u8::is_ascii_alphabetic))
}
