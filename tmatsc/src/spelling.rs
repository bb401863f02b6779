//! Ways of writing names and numbers that several stages must agree on.

/// Names are equal if this form of them is.
pub fn fold(name: &str) -> String {
    name.trim().to_uppercase()
}

/// What follows `0x` or `0X`.
pub fn after_hex_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}
