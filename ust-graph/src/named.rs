/// An option whose values have names. The program, Python and `Display` all take them from here.
pub trait Named: Copy + PartialEq + 'static {
    /// What the option is called.
    const OPTION: &'static str;

    /// Each value under its name, and then any other names that it answers to.
    const NAMES: &'static [(&'static str, Self)];

    /// Its first name.
    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, value)| *value == self).map_or("", |(name, _)| name)
    }

    /// The value of that name.
    ///
    /// # Errors
    /// A sentence that lists the names.
    fn named(text: &str) -> Result<Self, String> {
        let found = Self::NAMES.iter().find(|(name, _)| *name == text);
        found.map(|&(_, value)| value).ok_or_else(|| {
            let names = Vec::from_iter(Self::NAMES.iter().map(|(name, _)| name));
            format!("{} is {text:?}; expected one of {names:?}", Self::OPTION)
        })
    }
}
