//! Unpacks gzip files: any number of members, and the zeros with which tapes and archives pad them.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

/// The content of each member in turn. flate2's own reader takes padding for a damaged member.
pub(super) struct Members<R> {
    /// `None` after the last.
    current: Option<GzDecoder<BufReader<R>>>,
}

impl<R: Read> Members<R> {
    pub(super) fn new(packed: R) -> Self {
        Self { current: Some(GzDecoder::new(BufReader::with_capacity(1 << 16, packed))) }
    }
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.current =
                self.current.take().filter(|_| has_more).map(|done| GzDecoder::new(done.into_inner()));
        }
        Ok(0)
    }
}

/// Whether anything follows the zeros.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffered = input.fill_buf()?;
        let zeros = buffered.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!buffered.is_empty());
        }
        input.consume(zeros);
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use crate::source::Source;

    fn packed(text: &str) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    }

    fn unpacked(parts: &[&[u8]]) -> Option<String> {
        Source::decode("file".to_owned(), parts.concat()).ok().map(|source| source.text().to_owned())
    }

    #[test]
    fn padding_is_passed_over_but_damage_is_not() {
        let [first, second] = ["ab", "cd"].map(packed);
        for padding in [0, 1, 512, 100_000].map(|length| vec![0; length]) {
            assert_eq!(unpacked(&[&first, &padding]).unwrap(), "ab");
            assert_eq!(unpacked(&[&first, &padding, &second, &padding]).unwrap(), "abcd");
            assert_eq!(unpacked(&[&first, &padding, b"something else"]), None);
            assert_eq!(unpacked(&[&first, &second[..second.len() - 6], &padding]), None);
        }
    }
}
