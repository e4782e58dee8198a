//! Values that people write by one of two conventions, such as a decimal point or a decimal comma.

/// A kind of value that people write by one of two conventions.
pub trait Notation {
    type Convention: Copy + PartialEq + 'static;
    const CONVENTIONS: [Self::Convention; 2];
    /// What a cell is, and the flags that choose the conventions.
    const WORDS: (&str, [&str; 2]);

    /// Whether the convention can matter for `cell`.
    fn depends(cell: &[u8]) -> bool;

    /// Appends the key of `cell`, unless it is not written by this `convention`.
    fn encode(
        &mut self,
        cell: &[u8],
        convention: Self::Convention,
        key: &mut Vec<u8>,
    ) -> Option<()>;

    /// Checks that the cell that was encoded last can be compared with the earlier ones.
    fn check(&mut self) -> Result<(), &'static str>;
}

pub struct Reader<N: Notation> {
    pub notation: N,
    /// It is `None` until a flag or a cell has shown it.
    pub convention: Option<N::Convention>,
}

impl<N: Notation> Reader<N> {
    /// Takes the convention from a cell that can be read by only one. It returns whether two give different values.
    pub fn learn(&mut self, cell: &[u8]) -> bool {
        if self.convention.is_some() || !N::depends(cell) {
            return false;
        }
        let keys = N::CONVENTIONS.map(|convention| {
            let mut key = Vec::new();
            self.notation.encode(cell, convention, &mut key).map(|()| key)
        });
        match keys {
            [Some(_), None] => self.convention = Some(N::CONVENTIONS[0]),
            [None, Some(_)] => self.convention = Some(N::CONVENTIONS[1]),
            [a, b] => return a != b,
        }
        false
    }

    #[inline]
    pub fn encode(&mut self, cell: &[u8], key: &mut Vec<u8>) -> Result<(), String> {
        let (what, flags) = N::WORDS;
        if self.learn(cell) {
            return Err(format!("can be read in two ways; give {} or {}", flags[0], flags[1]));
        }
        let chosen = usize::from(self.convention == Some(N::CONVENTIONS[1]));
        match self.notation.encode(cell, N::CONVENTIONS[chosen], key) {
            Some(()) => Ok(self.notation.check()?),
            None if self.notation.encode(cell, N::CONVENTIONS[1 - chosen], key).is_some() => {
                Err(format!(
                    "needs {}, but the column is read as with {}",
                    flags[1 - chosen],
                    flags[chosen]
                ))
            }
            None => Err(format!("is not {what}")),
        }
    }
}
