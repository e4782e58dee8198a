//! The letters that say how a key is compared, as in `-k2nr`.

/// A set of them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Letters(u16);

const ALL: &[u8] = b"bdfghiMnRrV";

/// At most one of these groups may be given.
const RIVALS: [&[u8]; 5] = [b"n", b"g", b"h", b"M", b"RVdi"];

fn bit(letter: u8) -> Option<u16> {
    ALL.iter().position(|&known| known == letter).map(|at| 1 << at)
}

impl Letters {
    pub fn of(letters: impl IntoIterator<Item = u8>) -> Result<Self, String> {
        let add = |Self(bits), letter: u8| match bit(letter) {
            Some(bit) => Ok(Self(bits | bit)),
            None => Err(format!(
                "`{}` is not one of the letters {}",
                letter.escape_ascii(),
                ALL.escape_ascii()
            )),
        };
        letters.into_iter().try_fold(Self(0), add)
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, letter: u8) -> bool {
        bit(letter).is_some_and(|bit| self.0 & bit != 0)
    }

    /// Whether they change more than the direction.
    pub fn make_a_key(self) -> bool {
        ALL.iter().any(|&letter| letter != b'r' && self.has(letter))
    }

    pub fn check(self) -> Result<(), String> {
        let mut given =
            RIVALS.iter().filter_map(|group| group.iter().find(|&&letter| self.has(letter)));
        match (given.next(), given.next()) {
            (Some(a), Some(b)) => Err(format!(
                "-{} and -{} contradict each other",
                a.escape_ascii(),
                b.escape_ascii()
            )),
            _ => Ok(()),
        }
    }
}
