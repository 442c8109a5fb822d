#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| putlog_fuzz::try_text("dates", text));
