//! The first byte chooses a good file, and each three after it overwrite one of its bytes. The file
//! is loaded without its checksum, and asked everything.
#![no_main]

use std::sync::LazyLock;

use concestor::__private::mem::Contents;
use concestor::__private::saved::{Image, Loaded, from_bytes};
use concestor::__private::{
    Direction, Number, RangeIndex, RangeSpec, Span, TreeParts, with_key_type,
};
use concestor::{NanPolicy, RangeMethod, TreeMethod};

/// The committed files, and one for each method.
static FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/saved/v1"));
    let mut paths: Vec<_> = folder.unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut files: Vec<_> = paths.iter().map(|path| std::fs::read(path).unwrap()).collect();
    let mut add =
        |contents: Contents| Image::new(contents).write(files.push_mut(Vec::new())).unwrap();
    for &method in RangeMethod::ALL {
        let (dtype, nan_policy) = ("uint8".parse().unwrap(), NanPolicy::Propagate);
        let spec = RangeSpec { dtype, direction: Direction::Min, nan_policy, method: Some(method) };
        let zigzag = |_, out: &mut [u8]| {
            out.iter_mut().zip(0u8..).for_each(|(out, i)| *out = (i % 90).abs_diff(45));
        };
        add(RangeIndex::new(spec, 200, &zigzag).unwrap().contents());
    }
    for &method in TreeMethod::ALL {
        let parents = (0..150u32).map(|node| node.checked_sub(1 + node % 3).unwrap_or(u32::MAX));
        let parts = TreeParts {
            parents: parents.collect::<Vec<_>>().into(),
            ids: Some((0..150).collect::<Vec<i64>>().into()),
            lengths: Some(vec![0.5; 150].into()),
            ..TreeParts::default()
        };
        add(parts.index(method).unwrap().contents());
    }
    files
});

fn question_ranges(mut index: RangeIndex) {
    let len = index.len() as u32;
    for width in [1, 20, 70, 150] {
        let starts = (0..len).step_by(5).take(64);
        let spans: Vec<_> =
            starts.map(|start| Span { start, stop: len.min(start + width) }).collect();
        index.best_positions(&spans, &mut vec![0; spans.len()]);
        with_key_type!(index.spec().dtype.width, K => {
            index.best_values(&spans, &mut vec![K::default(); spans.len()]);
        });
        for (start, stop) in spans.iter().map(|span| span.ends()) {
            index.best_value(start, stop);
            index.first_beyond(Number::Int(3), start, stop);
        }
    }
    if index.spec().method.is_none() && len > 0 {
        let _ = index.update(&[(0, 0), (len - 1, index.value(0))]);
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, patches)) = input.split_first() else { return };
    let mut file = FILES[usize::from(choice) % FILES.len()].clone();
    for &[low, high, byte] in patches.as_chunks().0 {
        let at = usize::from(u16::from_le_bytes([low, high])) % file.len();
        file[at] = byte;
    }
    match from_bytes(&file, false) {
        Err(_) => {}
        Ok(Loaded::Range(index)) => question_ranges(index),
        Ok(Loaded::Tree(tree)) => drop(concestor_fuzz::question(&tree)),
        Ok(Loaded::Distinct(index)) => drop(index.first_occurrences(index.len() / 9, index.len())),
        Ok(Loaded::Suffix(tables)) => {
            let is: Vec<u32> = (0..tables.len() as u32).take(64).collect();
            let js: Vec<u32> = is.iter().rev().copied().collect();
            tables.lcp_many(&is, &js, &mut is.clone());
            is.iter().zip(js).for_each(|(&i, j)| _ = tables.lcp(i, j));
            let _ = tables.suffix_array();
        }
    }
});
