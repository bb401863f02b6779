//! Which words belong to a bus, and what their labels mean.

/// The type of a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Mil1553,
    Arinc429,
}

/// One half of a dual-redundant bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    A,
    B,
}

/// What a content label says of a word's 16 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Overflow,
    Fill,
    /// User word 1, 2 or 3.
    User(u8),
    ResponseTime,
    HighTime,
    LowTime,
    MicrosecondTime,
    Command(Side),
    Status(Side),
    Data(Side),
    /// Takes the place of a MIL-STD-1553 word that was not valid.
    Error(Side),
    /// Half a word of the ARINC 429 channel with this number in its group.
    HighSyllable(u8),
    LowSyllable(u8),
    /// Stands beside an ARINC 429 word that was not valid.
    Arinc429Error,
}

/// One MIL-STD-1553 bus or ARINC 429 channel of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bus {
    pub kind: Kind,
    /// The ID of the bus or of the ARINC 429 group, as it stands in a word.
    pub id: u8,
    /// ARINC 429: 0 to 3 within the group.
    pub channel: u8,
    /// Whether the first bit of each word makes its parity odd.
    pub has_parity: bool,
    /// The meaning of each content label.
    pub labels: [Label; 16],
}

impl Bus {
    pub const fn mil1553(id: u8) -> Self {
        use Label::{Command, Data, Error, Status};
        use Side::{A, B};
        let traffic =
            [Error(B), Data(B), Status(B), Command(B), Error(A), Data(A), Status(A), Command(A)];
        let labels = labels(Label::ResponseTime, traffic);
        Self { kind: Kind::Mil1553, id, channel: 0, has_parity: false, labels }
    }

    pub const fn arinc429(group: u8, channel: u8) -> Self {
        use Label::{HighSyllable as High, LowSyllable as Low};
        let traffic = [Low(0), High(0), Low(1), High(1), Low(2), High(2), Low(3), High(3)];
        let labels = labels(Label::Arinc429Error, traffic);
        Self { kind: Kind::Arinc429, id: group, channel, has_parity: false, labels }
    }

    pub const fn with_parity(self) -> Self {
        Self { has_parity: true, ..self }
    }

    /// Makes label `0100` user word 3, which leaves the bus without response times.
    pub const fn with_third_user_word(mut self) -> Self {
        self.labels[0b0100] = Label::User(3);
        self
    }

    /// Exchanges the labels of each ARINC 429 channel's high and low syllables.
    pub const fn with_syllables_swapped(self) -> Self {
        let [a, b, c, d, e, f, g, h, l0, h0, l1, h1, l2, h2, l3, h3] = self.labels;
        Self { labels: [a, b, c, d, e, f, g, h, h0, l0, h1, l1, h2, l2, h3, l3], ..self }
    }

    pub fn is_mil1553(&self) -> bool {
        self.kind == Kind::Mil1553
    }

    pub fn has_third_user_word(&self) -> bool {
        self.labels.contains(&Label::User(3))
    }

    pub fn has_syllables_swapped(&self) -> bool {
        self.labels.last() == Some(&Label::LowSyllable(3))
    }

    /// The label of `word`, if it has this bus's ID.
    pub(super) fn label_of(&self, word: u32) -> Option<Label> {
        let id = word >> 20 & if self.has_parity { 0x7 } else { 0xF };
        self.labels.get((word >> 16 & 0xF) as usize).copied().filter(|_| id == self.id.into())
    }

    pub(super) fn fails_parity(&self, word: u32) -> bool {
        self.has_parity && (word & 0xFF_FFFF).count_ones().is_multiple_of(2)
    }
}

/// The two kinds of bus differ only in label `0100` and in those from `1000` on.
const fn labels(at_0100: Label, [a, b, c, d, e, f, g, h]: [Label; 8]) -> [Label; 16] {
    use Label::{Fill, HighTime, LowTime, MicrosecondTime as Micro, Overflow, User};
    [Overflow, Fill, User(1), User(2), at_0100, Micro, LowTime, HighTime, a, b, c, d, e, f, g, h]
}
