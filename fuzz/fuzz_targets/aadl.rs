#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    viable::fuzz::front_end("aadl", bytes);
});
