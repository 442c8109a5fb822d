//! Detects a text file's encoding, and checks that the whole file decodes without loss.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::common::Message;
use crate::transfer::TransferError;

const BUFFER_BYTES: usize = 64 << 10;
/// How many bytes of non-ASCII lines a guess is based on.
const SAMPLE_BYTES: usize = 1 << 20;

/// Opens a file with a reader that decodes it to UTF-8 and drops any byte-order mark.
pub fn open_as_utf8(path: &Path, encoding: &'static Encoding) -> io::Result<impl BufRead + use<>> {
    let mut builder = DecodeReaderBytesBuilder::new();
    let reader = builder.encoding(Some(encoding)).strip_bom(true).build(File::open(path)?);
    Ok(BufReader::with_capacity(BUFFER_BYTES, reader))
}

/// Returns the file's encoding, or an error if some of the file is not valid in it.
///
/// A byte-order mark takes precedence, then the `name` that the user gave, then UTF-16 and UTF-8.
/// If none of those applies, the encoding is guessed.
pub fn detect(path: &Path, name: Option<&str>) -> Result<&'static Encoding, TransferError> {
    let mut start = Vec::new();
    File::open(path)?.take(1024).read_to_end(&mut start)?;
    let requested = name.map(|name| {
        Encoding::for_label_no_replacement(name.as_bytes())
            .ok_or(Message::new("import-no-encoding").with("name", name))
    });
    let from_bom = Encoding::for_bom(&start).map(|(encoding, _)| encoding);
    let known = from_bom.or(requested.transpose()?).or(detect_utf_16(&start));
    let mut encoding = known.unwrap_or(UTF_8);
    let mut bad_line = find_undecodable_line(path, encoding)?;
    if known.is_none() && bad_line.is_some() {
        encoding = guess_from_sample(path)?;
        bad_line = find_undecodable_line(path, encoding)?;
    }
    if let Some(line) = bad_line {
        let message = Message::new("import-bad-bytes").with("encoding", encoding.name());
        return Err(message.with("line", line.to_string()).into());
    }
    Ok(encoding)
}

/// Recognizes UTF-16 that has no byte-order mark, by the zero byte in each ASCII character.
fn detect_utf_16(start: &[u8]) -> Option<&'static Encoding> {
    let is_mostly_zero = |first_index| {
        let zeros = start.iter().skip(first_index).step_by(2).filter(|byte| **byte == 0).count();
        // These are half of the bytes, so this asks whether more than half of them are zero.
        zeros * 4 > start.len()
    };
    if is_mostly_zero(1) {
        Some(UTF_16LE)
    } else if is_mostly_zero(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Guesses the encoding of a file that is not valid UTF-8, from its non-ASCII lines.
fn guess_from_sample(path: &Path) -> io::Result<&'static Encoding> {
    let mut input = BufReader::new(File::open(path)?);
    let mut line = Vec::new();
    let mut sample = Vec::new();
    while sample.len() < SAMPLE_BYTES
        && input.by_ref().take(SAMPLE_BYTES as u64).read_until(b'\n', &mut line)? > 0
    {
        if !line.is_ascii() {
            sample.append(&mut line);
        }
        line.clear();
    }
    // UTF-8 with a stray byte must not be taken for a legacy encoding such as Windows-1252, which
    // would garble the rest.
    let valid_characters: usize = sample
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    let invalid_sequences =
        sample.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    if valid_characters >= invalid_sequences {
        return Ok(UTF_8);
    }
    // The detector needs non-ASCII letters within words. Lone signs such as £ and ° tell it
    // nothing.
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    if !sample.windows(2).any(|pair| !pair.is_ascii() && is_letter(pair[0]) && is_letter(pair[1])) {
        return Ok(WINDOWS_1252);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let is_whole_file = false;
    detector.feed(&sample, is_whole_file);
    Ok(detector.guess(None, Utf8Detection::Deny))
}

/// Returns the number of the first line that is not valid in this encoding, if there is one.
fn find_undecodable_line(path: &Path, encoding: &'static Encoding) -> io::Result<Option<usize>> {
    let mut input = BufReader::with_capacity(BUFFER_BYTES, File::open(path)?);
    let mut output = vec![0; BUFFER_BYTES];
    let mut decoder = encoding.new_decoder();
    let mut line = 1;
    loop {
        let bytes = input.fill_buf()?;
        let is_last = bytes.is_empty();
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(bytes, &mut output, is_last);
        input.consume(read);
        line += output[..written].iter().filter(|byte| **byte == b'\n').count();
        match result {
            DecoderResult::Malformed(..) => return Ok(Some(line)),
            DecoderResult::InputEmpty if is_last => return Ok(None),
            _ => {}
        }
    }
}
