#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    viable::fuzz::front_end("fretish", bytes);
    viable::fuzz::front_end("fret-export", bytes);
    viable::fuzz::import(bytes);
});
