#![no_main]

use hsys_language::files::Dialect;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hsys_fuzz::read_foreign(bytes, Dialect::Phcpack));
