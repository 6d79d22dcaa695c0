//! CSV and its kin, in any encoding and with any of the usual separators.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use super::{Budget, Cell, Grid, Row};
use crate::case::{SizeLimits, decode_unicode};
use crate::tables::flaw::Flaw;

/// The comma is last, so that a single column of decimal commas stays whole.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// The header is within this much of the top.
const SAMPLE_BYTES: usize = 1 << 17;
const SAMPLE_ROWS: usize = 560;
/// A line's empty fields take room too, while it is read.
const EMPTY_FIELDS_TO_A_CELL: usize = 4;

/// A header has too few letters for the detector to be sure, so its guess competes with these.
const CODE_PAGES: [&Encoding; 10] = [
    encoding_rs::WINDOWS_1252,
    encoding_rs::WINDOWS_1250,
    encoding_rs::WINDOWS_1251,
    encoding_rs::WINDOWS_1253,
    encoding_rs::WINDOWS_1254,
    encoding_rs::WINDOWS_1257,
    encoding_rs::MACINTOSH,
    encoding_rs::SHIFT_JIS,
    encoding_rs::GBK,
    encoding_rs::EUC_KR,
];

pub fn read<Fit: Ord>(bytes: &[u8], size: &SizeLimits, fit: impl Fn(&Grid) -> Fit) -> Result<Grid, Flaw> {
    let best_separator = |text: &str| {
        let sample = with_plain_line_ends(&text[..text.floor_char_boundary(SAMPLE_BYTES)]);
        let fit_of = |separator| {
            let mut grid = Grid::default();
            // The rows above a flaw still show the separator, and the whole reading reports it.
            drop(split(&sample, separator, SAMPLE_ROWS, size, &mut grid.rows));
            fit(&grid)
        };
        first_best(SEPARATORS.map(|separator| (fit_of(separator), separator)))
    };
    let text = decode_unicode(bytes).unwrap_or_else(|| {
        let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
        let fit_of = |page: &'static Encoding| {
            let text = page.decode(sample).0;
            // Where the headers read alike, a note's unit may tell.
            ((best_separator(&text).0, text.contains("m³/")), page)
        };
        let likeliest = first_best([fit_of(detected_code_page(sample)), first_best(CODE_PAGES.map(fit_of))]).1;
        likeliest.decode(bytes).0
    });
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Flaw::of_file("the file is neither text nor an .xlsx workbook."));
    }
    let text = with_plain_line_ends(text.trim_end_matches('\0'));
    let (separator, mut rows) = (best_separator(&text).1, Vec::new());
    Budget::new(size).take_cells(text.matches(char::from(separator)).count() / EMPTY_FIELDS_TO_A_CELL)?;
    split(&text, separator, usize::MAX, size, &mut rows)?;
    Ok(Grid { rows, has_decimal_points: separator == b',', ..Grid::default() })
}

fn detected_code_page(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

fn first_best<Fit: Ord, T, const N: usize>(candidates: [(Fit, T); N]) -> (Fit, T) {
    let best = candidates.into_iter().reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.expect("there are candidates")
}

fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

fn split(text: &str, separator: u8, most_rows: usize, size: &SizeLimits, rows: &mut Vec<Row>) -> Result<(), Flaw> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut budget) = (csv::StringRecord::new(), Budget::new(size));
    while rows.len() < most_rows {
        // The reader skips empty lines only after it has noted its position.
        let (start, line) = (reader.position().byte() as usize, reader.position().line() as usize);
        let empty_lines = text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
        let number = line + empty_lines;
        if !reader.read_record(&mut record).map_err(|error| Flaw::at(number, format!("{error}.")))? {
            break;
        }
        let cells: Vec<_> =
            record.iter().enumerate().filter_map(|(column, field)| Some((column, Cell::of_text(field)?))).collect();
        cells.iter().try_for_each(|(_, cell)| budget.take(cell))?;
        // An open quote swallows the rows below it, up to the end of the file.
        let span = &text[start..reader.position().byte() as usize];
        if span.trim().contains('\n') && span.matches('"').count() % 2 == 1 {
            return Err(Flaw::at(number, "a quotation mark is opened here and never closed."));
        }
        if !cells.is_empty() {
            rows.push(Row { number, cells, width: Some(record.len()) });
        }
    }
    Ok(())
}
