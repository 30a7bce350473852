//! The first byte chooses a good file, and each three after it overwrite one of its bytes. With
//! the first byte's top bit set, those are bytes of the arrays and not of the header. The file is
//! loaded without its checksum, and asked everything.
#![no_main]

use std::sync::LazyLock;

use concestor::range::{AnyRange, Number, Ranges};
use concestor::saved::{AnyIndex, Loader, Saved};
use concestor::similarity::Measure;
use concestor::{Dag, NanPolicy, RangeMethod, RangeMin, Search, Ties, Tree, TreeMethod};

/// The committed files, and one for each method.
static FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let saved = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/saved");
    let folders = ["v1", "v2"].map(|version| std::fs::read_dir(format!("{saved}/{version}")));
    let entries = folders.into_iter().flat_map(Result::unwrap);
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut files: Vec<_> = paths.iter().map(|path| std::fs::read(path).unwrap()).collect();
    for &method in RangeMethod::ALL {
        let zigzag: Vec<u8> = (0..200u8).map(|i| (i % 90).abs_diff(45)).collect();
        let index = RangeMin::with_options(&zigzag, method, NanPolicy::Propagate).unwrap();
        index.write_to(files.push_mut(Vec::new())).unwrap();
    }
    for &method in TreeMethod::ALL {
        let children: Vec<i64> = (0..150).collect();
        let parents: Vec<i64> = children.iter().map(|node| (node - 1 - node % 3).max(-1)).collect();
        let builder = Tree::builder().method(method).lengths(vec![0.5; 150]);
        let tree = builder.build_from_edges(&children, &parents).unwrap();
        tree.write_to(files.push_mut(Vec::new())).unwrap();
    }
    // A graph in which most nodes have two parents, so that a similarity's arrays have some length.
    let child: Vec<i64> = (2..120).map(|edge| edge / 2).collect();
    let parent: Vec<i64> = (2..120).map(|edge| edge / 2 / (2 + edge % 2)).collect();
    let dag = Dag::builder().build_from_edges(&child, &parent).unwrap();
    for measure in [Measure::Resnik, Measure::Lin] {
        let scores = (0..dag.len()).map(|node| node as f64).collect();
        dag.similarity(scores, measure).unwrap().write_to(files.push_mut(Vec::new())).unwrap();
    }
    files
});

fn question_ranges(mut index: AnyRange) {
    let len = index.len();
    if let Some(meaning) = index.meaning() {
        let mut saved = Vec::new();
        index.write_to(&mut saved).unwrap();
        if let Ok(again) = AnyRange::from_bytes(&saved) {
            assert_eq!(again.meaning(), Some(meaning));
        }
    }
    for width in [1, 20, 70, 150] {
        let starts: Vec<usize> = (0..len).step_by(5).take(64).collect();
        let stops: Vec<usize> = starts.iter().map(|start| len.min(start + width)).collect();
        let (ranges, count) = (Ranges::new(&starts, &stops), starts.len());
        for (ties, search) in [(Ties::First, Search::FIRST), (Ties::Last, Search::LAST)] {
            let _ = index.positions(ranges, ties, None, &mut vec![0; count]);
            let _ = index.search_many(search, &vec![3u8; count], ranges, &mut vec![0; count]);
        }
        // One of these has the values' width.
        let _ = index.values(ranges, None, &mut vec![0u8; count]);
        let _ = index.values(ranges, None, &mut vec![0u16; count]);
        let _ = index.values(ranges, None, &mut vec![0u32; count]);
        let _ = index.values(ranges, None, &mut vec![0u64; count]);
        for (&start, &stop) in starts.iter().zip(&stops) {
            let _ = index.value(start..stop);
            let _ = index.search(Search::FIRST, Number::Int(3), start..stop);
        }
    }
    let _ = index.update_many(&[0, len.saturating_sub(1)], &[0u8, 1]);
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, patches)) = input.split_first() else { return };
    let mut file = FILES[usize::from(choice & 127) % FILES.len()].clone();
    let header = 8 + usize::from(u16::from_le_bytes([file[0], file[1]]));
    let first = if choice > 127 && header < file.len() { header } else { 0 };
    for &[low, high, byte] in patches.as_chunks().0 {
        let at = first + usize::from(u16::from_le_bytes([low, high])) % (file.len() - first);
        file[at] = byte;
    }
    match Loader::default().verify(false).load_bytes(&file) {
        Ok(AnyIndex::Range(index)) => question_ranges(index),
        Ok(AnyIndex::Tree(tree)) => concestor_fuzz::question(&tree),
        Ok(AnyIndex::Taxonomy(taxonomy)) => concestor_fuzz::question_taxonomy(&taxonomy),
        Ok(AnyIndex::Dag(dag)) => concestor_fuzz::dags::question(&dag),
        Ok(AnyIndex::Similarity(index)) => concestor_fuzz::dags::question_similarity(&index),
        Ok(AnyIndex::Distinct(index)) => {
            drop(index.first_occurrences(index.len() / 9..index.len()))
        }
        Ok(AnyIndex::Suffix(index)) => {
            let is: Vec<usize> = (0..index.len()).take(64).collect();
            let js: Vec<usize> = is.iter().rev().copied().collect();
            let _ = index.lcp_many(&is, &js, &mut vec![0; is.len()]);
            is.iter().zip(js).for_each(|(&i, j)| _ = index.lcp(i, j));
            let _ = index.suffix_array();
        }
        _ => {}
    }
});
