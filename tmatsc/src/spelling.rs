//! Ways of writing names and numbers that several stages must agree on.

/// Names are equal if this form of them is.
pub fn fold(name: &str) -> String {
    name.trim().to_uppercase()
}
