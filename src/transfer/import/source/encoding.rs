//! Finds a text file's encoding, and makes sure that no byte is lost in decoding it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::common::Message;
use crate::transfer::TransferError;

const CHUNK: usize = 64 << 10;
/// How much text that is not ASCII a guess is made from.
const SAMPLE: usize = 1 << 20;

pub fn decoded(path: &Path, encoding: &'static Encoding) -> io::Result<impl BufRead + use<>> {
    let mut builder = DecodeReaderBytesBuilder::new();
    let reader = builder.encoding(Some(encoding)).strip_bom(true).build(File::open(path)?);
    Ok(BufReader::with_capacity(CHUNK, reader))
}

pub fn detect(path: &Path, name: Option<&str>) -> Result<&'static Encoding, TransferError> {
    let mut start = Vec::new();
    File::open(path)?.take(1024).read_to_end(&mut start)?;
    let named = name.map(|name| {
        Encoding::for_label_no_replacement(name.as_bytes())
            .ok_or(Message::new("import-no-encoding").with("name", name))
    });
    let stated =
        Encoding::for_bom(&start).map(|(own, _)| own).or(named.transpose()?).or(utf_16(&start));
    let mut encoding = stated.unwrap_or(UTF_8);
    let mut fault = first_fault(path, encoding)?;
    if stated.is_none() && fault.is_some() {
        encoding = guess(path)?;
        fault = first_fault(path, encoding)?;
    }
    fault.map_or(Ok(encoding), |line| {
        let message = Message::new("import-bad-bytes").with("encoding", encoding.name());
        Err(message.with("line", line.to_string()).into())
    })
}

/// With no mark, UTF-16 shows by the zero in each ASCII letter.
fn utf_16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first| start.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(first, _)| zeros(*first) * 4 > start.len())
        .map(|(_, own)| own)
}

fn guess(path: &Path) -> io::Result<&'static Encoding> {
    let (mut input, mut line, mut sample) =
        (BufReader::new(File::open(path)?), Vec::new(), Vec::new());
    while sample.len() < SAMPLE
        && input.by_ref().take(SAMPLE as u64).read_until(b'\n', &mut line)? > 0
    {
        if !line.is_ascii() {
            sample.append(&mut line);
        }
        line.clear();
    }
    // UTF-8 with a stray byte must not be taken for a code page, which would garble the rest.
    let sound: usize = sample
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    if sound >= sample.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
        return Ok(UTF_8);
    }
    // Signs such as £ and ° stand in no word, and tell the detector nothing.
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    if !sample.windows(2).any(|pair| !pair.is_ascii() && is_letter(pair[0]) && is_letter(pair[1])) {
        return Ok(WINDOWS_1252);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    Ok(detector.guess(None, Utf8Detection::Deny))
}

/// The number of the first line that does not decode.
fn first_fault(path: &Path, encoding: &'static Encoding) -> io::Result<Option<usize>> {
    let (mut input, mut output) =
        (BufReader::with_capacity(CHUNK, File::open(path)?), vec![0; CHUNK]);
    let (mut decoder, mut line) = (encoding.new_decoder(), 1);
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
