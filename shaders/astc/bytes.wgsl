// Takes the bytes out of words and tables, for the encoder and the decoder.

#import tables

// A byte of the table that starts at this word.
fn table_byte(start: u32, number: u32) -> u32 {
    return (tables[start + (number >> 2u)] >> (8u * (number & 3u))) & 255u;
}

// The four bytes of a word, lowest first.
fn word_bytes(word: u32) -> vec4<u32> {
    return (vec4(word) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
}
