#![no_main]

use hsys_language::files::decode;
use hsys_language::{Scope, analyze};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Text from an editor is not decoded, and keeps its line ends.
    let Some(text) = str::from_utf8(bytes).ok().map(String::from).or_else(|| decode(bytes).ok()) else { return };
    hsys_fuzz::with_deadline(|cancel| {
        for diagnostic in analyze(&text, &Scope::default(), cancel).diagnostics {
            hsys_fuzz::show(&diagnostic, &text);
        }
    });
});
