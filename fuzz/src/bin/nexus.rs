#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    concestor_fuzz::check_trees(&[b"#NEXUS\n", text].concat());
});
