//! The many ways to type one character, and one name.

/// Without the variants that keyboards and typesetting bring in: odd spaces, dashes, full-width and raised digits.
pub fn plain(text: &str) -> String {
    let plain = text.chars().filter_map(|character| match character {
        '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{AD}' | '\u{1A}' => None,
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(character) - 0xFEE0),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        '\u{2019}' => Some('\''),
        '³' => Some('3'),
        _ if character.is_whitespace() => Some(' '),
        _ => Some(character),
    });
    plain.collect::<String>().trim().to_owned()
}

/// The words of a name, in lower case.
pub fn words(name: &str) -> Vec<String> {
    let words = name.split(|character: char| !character.is_alphanumeric() && character != '%');
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// What is left of a name without its case, spacing and punctuation.
pub fn squashed(name: &str) -> String {
    words(name).concat()
}

/// The number that `text` spells, if it is one to `most` digits and nothing else.
pub fn digits(text: &str, most: usize) -> Option<i32> {
    text.parse().ok().filter(|_| text.len() <= most && text.bytes().all(|byte| byte.is_ascii_digit()))
}

/// As `words`, and a capital after a small letter starts a word too: "deliveryStart".
pub fn camel_words(name: &str) -> Vec<String> {
    let (mut spaced, mut follows_small) = (String::new(), false);
    for character in name.chars() {
        if follows_small && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(character);
        follows_small = character.is_lowercase();
    }
    words(&spaced)
}

/// `list` has spaces between its words.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Whether any word of a name is in a list that has spaces between its words.
pub fn has_word(name: &str, list: &str) -> bool {
    camel_words(name).iter().any(|word| is_among(word, list))
}
