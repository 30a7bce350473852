//! Ontologies in the OBO flat file format, versions 1.2 and 1.4.
//!
//! `clauses` reads the file. This module then works out what each id in it stands for, since a
//! clause may mention a term before the stanza that defines it.

mod clauses;
mod values;

use std::io::Read;

use super::decode::Encoding;
use super::expand::Origin;
use super::text::Text;
use crate::choices::named;
use crate::dag::{Adjacency, Cycle, Graph};
use crate::error::{Error, Result};
use crate::host;
use crate::index::{DagIndex, RetiredTerms};
use crate::labels::{Codes, Labels, Texts, TextsBuilder};
use crate::mem::{self, Grow};
use crate::naming::Ids;
use crate::tree::NONE;
use clauses::{Clause, Clauses, Faults, Tag, error_in};

named! {
    /// What the id of an obsolete term stands for.
    enum Obsolete as "obsolete" {
        /// Nothing. Asking for it is an error that says what replaces it.
        #[default]
        Raise = "raise",
        /// The term in its `replaced_by`, if it has exactly one. If that term is obsolete too, its own
        /// replacement is followed, and so on.
        Replace = "replace",
    }
}

/// The graph in a file, with an edge for each of `relations`, and the signs of a fault in it.
///
/// Its nodes are the terms in use, in the file's order, and then the parents that the file does not
/// define. `name` is for messages.
pub fn read_obo(
    name: &str,
    source: impl Read,
    encoding: Encoding,
    relations: &[&str],
    obsolete: Obsolete,
) -> Result<(DagIndex, Vec<String>)> {
    let needs_relationships = relations.iter().any(|&relation| relation != "is_a");
    let file = Clauses::read(&mut Text::new(name, Origin(source), encoding)?, needs_relationships)?;
    Resolver::new(name, file)?.resolve(relations, obsolete)
}

/// What an id stands for. Stanzas that share an id describe one term.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    /// No stanza defines it.
    Undefined,
    Node(u32),
    Obsolete,
    /// It is an `alt_id` of the term with this code, or has been replaced by that term.
    AltOf(u32),
    /// It is an `alt_id` of two terms, with these codes.
    Contested(u32, u32),
}

/// Each distinct value in the file has a *code*, by which the tables here are indexed.
struct Resolver<'a> {
    name: &'a str,
    file: Clauses,
    values: Labels,
    codes: Codes,
    meanings: Vec<Meaning>,
    /// By node, its id's code.
    nodes: Vec<u32>,
    warnings: Vec<String>,
}

impl<'a> Resolver<'a> {
    fn new(name: &'a str, mut file: Clauses) -> Result<Self> {
        if file.stanzas.iter().all(|stanza| stanza.id.is_none()) {
            return Err(error_in(name, 1, "the file has no [Term] stanza: is it an OBO ontology?"));
        }
        let values = Labels::Texts(std::mem::take(&mut file.values).finish());
        let codes = Codes::new(&values)?;
        let meanings = mem::filled(codes.first_rows.len(), Meaning::Undefined)?;
        Ok(Self { name, file, values, codes, meanings, nodes: Vec::new(), warnings: Vec::new() })
    }

    fn resolve(
        mut self,
        relations: &[&str],
        obsolete: Obsolete,
    ) -> Result<(DagIndex, Vec<String>)> {
        if let Some((kind, line)) = &self.file.unknown_stanza {
            let name = self.name;
            self.warnings
                .push(format!("{name}, line {line}: stanzas of the kind {kind} are skipped"));
        }
        self.warnings.extend(self.file.skipped.warning(self.name));
        self.define_terms()?;
        self.define_alt_ids()?;
        if obsolete == Obsolete::Replace {
            self.replace_obsolete_terms()?;
        }
        let edges = self.edges(relations)?;
        let pairs = edges.iter().map(|&(child, parent, _)| (child, parent));
        let graph = Graph::new(Adjacency::new(self.nodes.len(), pairs)?)?;
        let graph = graph.map_err(|cycle| self.cycle_error(&cycle, &edges))?;
        let (ids, names) = (Ids::new(self.texts(&self.nodes)?, None)?, self.names()?);
        Ok((DagIndex::new(graph, Some(ids), Some(names), Some(self.retired()?)), self.warnings))
    }

    fn text(&self, code: u32) -> &[u8] {
        let row = self.codes.first_rows[code as usize] as usize;
        self.values.texts().and_then(|texts| texts.bytes(row)).unwrap_or_default()
    }

    fn texts(&self, codes: &[u32]) -> Result<Labels> {
        let rows = codes.iter().map(|&code| self.codes.first_rows[code as usize]);
        self.values.select(&mem::collect(rows)?)
    }

    fn describe(&self, code: u32) -> String {
        self.values.describe(self.codes.first_rows[code as usize] as usize)
    }

    /// The code of the id of a stanza, if it is a term's.
    fn term(&self, stanza: u32) -> Option<u32> {
        self.file.stanzas[stanza as usize].id.map(|clause| self.codes.of_rows[clause as usize])
    }

    /// A clause, its value's code, and its term's code if it is in a term.
    fn clause(&self, at: usize) -> Result<(Clause, u32, Option<u32>)> {
        host::poll_at(at)?;
        let clause = self.file.clauses[at];
        Ok((clause, self.codes.of_rows[at], self.term(clause.stanza)))
    }

    fn add_node(&mut self, code: u32) -> Result<u32> {
        let node = self.nodes.len() as u32;
        self.meanings[code as usize] = Meaning::Node(node);
        self.nodes.try_push(code).map(|()| node)
    }

    fn define_terms(&mut self) -> Result<()> {
        for (at, stanza) in (0..).zip(&self.file.stanzas) {
            if let Some(term) = self.term(at).filter(|_| stanza.is_obsolete) {
                self.meanings[term as usize] = Meaning::Obsolete;
            }
        }
        for at in 0..self.file.stanzas.len() as u32 {
            let is_new = |&term: &u32| self.meanings[term as usize] == Meaning::Undefined;
            if let Some(term) = self.term(at).filter(is_new) {
                self.add_node(term)?;
            }
        }
        Ok(())
    }

    /// A term that was merged into another is often both obsolete and the other's `alt_id`. It then
    /// stands for the other. A term in use keeps its own id.
    fn define_alt_ids(&mut self) -> Result<()> {
        for at in 0..self.file.clauses.len() {
            let (Clause { tag: Tag::AltId, .. }, alt, Some(term)) = self.clause(at)? else {
                continue;
            };
            let in_use = |code: u32| matches!(self.meanings[code as usize], Meaning::Node(_));
            self.meanings[alt as usize] = match self.meanings[alt as usize] {
                Meaning::Undefined => Meaning::AltOf(term),
                Meaning::Obsolete if in_use(term) => Meaning::AltOf(term),
                Meaning::AltOf(other) if in_use(term) && !in_use(other) => Meaning::AltOf(term),
                Meaning::AltOf(other) if in_use(term) && other != term => {
                    Meaning::Contested(other, term)
                }
                meaning => meaning,
            };
        }
        Ok(())
    }

    /// By code, the one id that an obsolete term's `replaced_by` clauses lead to, or [`NONE`].
    fn replacements(&self) -> Result<Vec<u32>> {
        const SEVERAL: u32 = NONE - 1;
        let mut replacements = mem::filled(self.meanings.len(), NONE)?;
        for at in 0..self.file.clauses.len() {
            if let (Clause { tag: Tag::ReplacedBy, .. }, code, Some(term)) = self.clause(at)?
                && self.meanings[term as usize] == Meaning::Obsolete
            {
                let (known, (new, _)) = (&mut replacements[term as usize], self.follow(code));
                *known = if *known == NONE || *known == new { new } else { SEVERAL };
            }
        }
        replacements.iter_mut().filter(|known| **known == SEVERAL).for_each(|known| *known = NONE);
        Ok(replacements)
    }

    /// Makes each obsolete term stand for the term in use at the end of its chain of replacements.
    fn replace_obsolete_terms(&mut self) -> Result<()> {
        let (mut replacements, mut chain) = (self.replacements()?, Vec::new());
        for first in 0..replacements.len() as u32 {
            host::poll_at(first as usize)?;
            // A link is used up when it is followed, so none is followed twice, and a cycle ends.
            let mut last = first;
            while replacements[last as usize] != NONE {
                chain.try_push(last)?;
                last = std::mem::replace(&mut replacements[last as usize], NONE);
            }
            if let (term, Meaning::Node(_)) = self.follow(last) {
                chain.iter().for_each(|&old| self.meanings[old as usize] = Meaning::AltOf(term));
            }
            chain.clear();
        }
        Ok(())
    }

    /// What a code stands for, through any `alt_id`s, and the code that says so.
    fn follow(&self, mut code: u32) -> (u32, Meaning) {
        // An obsolete term's alt_id leads to that term, which may have been merged into one in use.
        while let Meaning::AltOf(term) = self.meanings[code as usize] {
            code = term;
        }
        (code, self.meanings[code as usize])
    }

    /// By code, whether it is one of `relations`, or another name that a `[Typedef]` gives to one.
    fn wanted_relations(&mut self, relations: &[&str]) -> Result<Vec<bool>> {
        let unspaced = |&byte: &u8| if byte == b' ' { b'_' } else { byte };
        let same = |a: &[u8], b: &str| a.iter().map(unspaced).eq(b.as_bytes().iter().map(unspaced));
        let mut wanted = mem::zeroed::<bool>(self.meanings.len())?;
        let mut wanted_stanzas = mem::zeroed::<bool>(self.file.stanzas.len())?;
        let mut absent: Vec<&str> = relations.iter().copied().filter(|&r| r != "is_a").collect();
        for at in 0..self.file.clauses.len() {
            let (Clause { tag, stanza, .. }, code, _) = self.clause(at)?;
            if matches!(tag, Tag::Relation | Tag::RelationAlias)
                && relations.iter().any(|relation| same(self.text(code), relation))
            {
                wanted[code as usize] = true;
                wanted_stanzas[stanza as usize] = true;
                absent.retain(|relation| !same(self.text(code), relation));
            }
        }
        for (clause, &code) in self.file.clauses.iter().zip(&self.codes.of_rows) {
            wanted[code as usize] |=
                clause.tag == Tag::RelationAlias && wanted_stanzas[clause.stanza as usize];
        }
        let name = self.name;
        self.warnings.extend(absent.iter().map(|r| format!("{name} has no relation {r:?}")));
        Ok(wanted)
    }

    /// Each edge's child, parent and line. A parent that no stanza defines becomes a node.
    fn edges(&mut self, relations: &[&str]) -> Result<Vec<(u32, u32, usize)>> {
        let (wanted, wants_is_a) = (self.wanted_relations(relations)?, relations.contains(&"is_a"));
        let (mut edges, mut undefined, mut unusable) =
            (Vec::new(), Faults::default(), Faults::default());
        for at in 0..self.file.clauses.len() {
            let (Clause { tag, line, .. }, code, term) = self.clause(at)?;
            let is_wanted = match tag {
                Tag::IsA => wants_is_a,
                Tag::Target => wanted[self.codes.of_rows[at - 1] as usize],
                _ => false,
            };
            let child = term.filter(|_| is_wanted).map(|term| self.meanings[term as usize]);
            let Some(Meaning::Node(child)) = child else { continue };
            let parent = match self.follow(code) {
                (_, Meaning::Node(parent)) => parent,
                (_, Meaning::Undefined) => {
                    undefined.add(line, || {
                        let parent = self.describe(code);
                        format!(
                            "no stanza defines the parent {parent}, so it is a root with no name"
                        )
                    });
                    self.add_node(code)?
                }
                (_, meaning) => {
                    let why = if meaning == Meaning::Obsolete { "obsolete" } else { "ambiguous" };
                    unusable.add(line, || {
                        format!(
                            "the parent {} is {why}, so this edge is left out",
                            self.describe(code)
                        )
                    });
                    continue;
                }
            };
            // Every node is its own ancestor already.
            if parent != child {
                edges.try_push((child, parent, line))?;
            }
        }
        self.warnings.extend(undefined.warning(self.name).filter(|_| !self.file.has_imports));
        self.warnings.extend(unusable.warning(self.name));
        Ok(edges)
    }

    #[cold]
    fn cycle_error(&self, cycle: &Cycle, edges: &[(u32, u32, usize)]) -> Error {
        let first = (cycle.0[0], cycle.0[1]);
        let edge = edges.iter().find(|&&(child, parent, _)| (child, parent) == first);
        let cause = cycle.error(|node| self.describe(self.nodes[node as usize]));
        error_in(self.name, edge.map_or(1, |&(.., line)| line), cause)
    }

    /// By node, its first name.
    fn names(&mut self) -> Result<Texts> {
        let names = std::mem::take(&mut self.file.names).finish();
        let (mut rows, mut repeats) = (mem::filled(self.nodes.len(), NONE)?, Faults::default());
        for (row, &(stanza, line)) in self.file.name_places.iter().enumerate() {
            let Some(term) = self.term(stanza) else { continue };
            let Meaning::Node(node) = self.meanings[term as usize] else { continue };
            match &mut rows[node as usize] {
                first @ &mut NONE => *first = row as u32,
                first if names.bytes(*first as usize) == names.bytes(row) => {}
                _ => repeats.add(line, || {
                    format!("{} has a second name, which is left out", self.describe(term))
                }),
            }
        }
        self.warnings.extend(repeats.warning(self.name));
        names.select(&rows)
    }

    /// The ids that are no node's own.
    fn retired(&self) -> Result<RetiredTerms> {
        let advice = self.file.clauses.iter().enumerate().filter_map(|(at, clause)| {
            let is_advice = matches!(clause.tag, Tag::ReplacedBy | Tag::Consider);
            Some((self.term(clause.stanza).filter(|_| is_advice)?, at as u32))
        });
        let advice = Adjacency::bipartite(self.meanings.len(), self.file.clauses.len(), advice)?;
        let (mut codes, [mut successors, mut reasons]) =
            (Vec::new(), <[TextsBuilder; 2]>::default());
        for (code, meaning) in (0..).zip(&self.meanings) {
            host::poll_at(code as usize)?;
            if matches!(meaning, Meaning::Undefined | Meaning::Node(_)) {
                continue;
            }
            let (successor, reason) = match self.follow(code) {
                (term, Meaning::Node(_)) => (Some(self.text(term)), None),
                (_, Meaning::Contested(one, other)) => {
                    let [one, other] = [one, other].map(|term| self.describe(term));
                    (None, Some(format!("it is an alt_id of both {one} and {other}")))
                }
                (term, _) => (None, Some(self.why_obsolete(code, term, advice.of(term)))),
            };
            codes.try_push(code)?;
            successors.push_utf8(successor)?;
            reasons.push_utf8(reason.as_deref().map(str::as_bytes))?;
        }
        RetiredTerms::new(self.texts(&codes)?, successors.finish(), reasons.finish())
    }

    /// `advice` is the `replaced_by` and `consider` clauses of `term`, which `code` stands for.
    fn why_obsolete(&self, code: u32, term: u32, advice: &[u32]) -> String {
        const SHOWN: usize = 10;
        let mut reason = match code == term {
            true => "the term is obsolete".into(),
            false => format!("it is an alt_id of {}, which is obsolete", self.describe(term)),
        };
        let advice = &advice[..advice.len().min(SHOWN)];
        for (tag, lead) in
            [(Tag::ReplacedBy, "; it is replaced_by "), (Tag::Consider, "; consider ")]
        {
            let clauses = advice.iter().filter(|&&at| self.file.clauses[at as usize].tag == tag);
            for (count, &at) in clauses.enumerate() {
                reason += if count == 0 { lead } else { ", " };
                reason += &self.values.describe(at as usize);
            }
        }
        reason
    }
}
