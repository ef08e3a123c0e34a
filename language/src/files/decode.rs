//! The one place where the bytes of a file become text.

use encoding_rs::WINDOWS_1252;

use super::FileError;

/// Decodes UTF-8, UTF-16, UTF-32, Latin-1 or Windows-1252, and ends every line with `\n`.
///
/// Lines and columns stay what an editor shows for the file. Unusual spaces and minus signs are left to the lexers,
/// which also meet them in text that never was a file.
pub fn decode(bytes: &[u8]) -> Result<String, FileError> {
    // The first two characters of a script or system are almost always ASCII, so that zero bytes among them give
    // away a wide encoding even without a byte-order mark.
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => narrow(bytes)?,
    };
    let text = unify_lines(&text);
    match text.find('\0') {
        Some(offset) => Err(FileError::at(&text, offset, "this is not a text file: it has a zero byte")
            .hint("save it as plain text, in UTF-8")),
        None => Ok(text),
    }
}

fn narrow(bytes: &[u8]) -> Result<String, FileError> {
    let Some(first) = bytes.utf8_chunks().next() else { return Ok(String::new()) };
    let Some(stray) = first.invalid().first() else { return Ok(first.valid().to_owned()) };
    if bytes.contains(&0) || bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) {
        // Windows-1252 agrees with Latin-1 on every character that can be printed.
        return Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned());
    }
    // Either reading would garble part of this file, and could turn `x²` into another name.
    let message =
        format!("the encoding is unclear: part of this file reads as UTF-8, but the byte 0x{stray:02X} does not");
    Err(fault_after(first.valid(), message).hint("check this character, and save the file as UTF-8"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, FileError> {
    let (units, rest) = bytes.as_chunks();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest, "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, FileError> {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest, "UTF-32")
}

fn collect(characters: impl Iterator<Item = Option<char>>, rest: &[u8], encoding: &str) -> Result<String, FileError> {
    let mut text = String::new();
    for character in characters {
        text.push(character.ok_or_else(|| fault_after(&text, format!("this {encoding} file is damaged here")))?);
    }
    if rest.is_empty() {
        Ok(text)
    } else {
        Err(fault_after(&text, format!("this {encoding} file ends in the middle of a character")))
    }
}

fn fault_after(text: &str, message: String) -> FileError {
    let text = unify_lines(text);
    FileError::at(&text, text.len(), message)
}

/// Also drops byte-order marks at the start, and the Ctrl-Z with which DOS ends a file.
fn unify_lines(text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "2\n x² − 1; # système\n";

    #[test]
    fn every_unicode_encoding_gives_the_same_text_with_or_without_a_mark() {
        for text in [CLEAN.to_owned(), format!("\u{FEFF}{CLEAN}")] {
            let encoded: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            for bytes in encoded {
                assert_eq!(decode(&bytes).unwrap(), CLEAN);
            }
        }
    }

    #[test]
    fn legacy_code_pages_are_read() {
        assert_eq!(decode(b"x\xB2\xA0\x96 1 # syst\xE8me").unwrap(), "x²\u{A0}– 1 # système");
    }

    #[test]
    fn every_line_end_is_one_line() {
        assert_eq!(decode("a\r\nb\rc\nd\u{2028}e\r\n\u{1A}".as_bytes()).unwrap(), "a\nb\nc\nd\ne\n");
    }

    #[test]
    fn faults_have_a_place() {
        let fault = |bytes: &[u8]| decode(bytes).unwrap_err().to_string();
        assert!(fault(b"x\xC2\xB2\r\n# \xE8").starts_with("line 2, column 3: the encoding is unclear"));
        assert!(fault(b"\xFF\xFEa\0\n\0\0\xD8a\0").starts_with("line 2, column 1: this UTF-16 file is damaged"));
        assert!(fault(b"\xFF\xFEa\0b").starts_with("line 1, column 2: this UTF-16 file ends"));
        assert!(fault(b"PK\x03\x04\0\xFF").starts_with("line 1, column 5: this is not a text file"));
    }
}
