//! The names of rows and columns, by which each is known again in the next program.

/// Memory grows with the largest of each number, so keep them dense.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Key {
    pub name: usize,
    /// One of several with the same name and slot.
    pub part: usize,
    pub slot: Slot,
}

/// Whose a row or a column is, and when.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slot {
    pub owner: usize,
    /// None for what belongs to the end of the horizon, wherever that is.
    pub step: Option<usize>,
}

impl Slot {
    pub fn of(owner: usize, step: usize) -> Self {
        Self { owner, step: Some(step) }
    }

    /// Of what has no owner but the system as a whole.
    pub fn shared(step: usize) -> Self {
        Self::of(0, step)
    }

    pub fn at_the_end(owner: usize) -> Self {
        Self { owner, step: None }
    }

    fn place(self) -> usize {
        self.step.map_or(0, |step| step + 1)
    }
}

impl Key {
    /// The same in another step.
    pub fn in_step(self, step: usize) -> Self {
        Self { slot: Slot::of(self.slot.owner, step), ..self }
    }
}

/// By name, part, owner and step.
#[derive(Clone, Debug, PartialEq)]
pub struct ByKey<T>(Vec<Vec<Vec<Series<T>>>>);

type Series<T> = Vec<Option<T>>;

impl<T> Default for ByKey<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> ByKey<T> {
    pub fn get(&self, key: Key) -> Option<T> {
        *self.0.get(key.name)?.get(key.part)?.get(key.slot.owner)?.get(key.slot.place())?
    }

    /// Whether it has never held anything.
    pub fn is_unused(&self) -> bool {
        self.0.is_empty()
    }

    pub fn replace(&mut self, entries: impl Iterator<Item = (Key, T)>) {
        self.0.iter_mut().flatten().flatten().for_each(Vec::clear);
        entries.for_each(|(key, entry)| self.insert(key, entry));
    }

    pub fn insert(&mut self, key: Key, entry: T) {
        let series = grown_to(grown_to(grown_to(&mut self.0, key.name), key.part), key.slot.owner);
        *grown_to(series, key.slot.place()) = Some(entry);
    }
}

fn grown_to<T: Default>(list: &mut Vec<T>, place: usize) -> &mut T {
    if list.len() <= place {
        list.resize_with(place + 1, T::default);
    }
    &mut list[place]
}

impl<T: Copy> FromIterator<(Key, T)> for ByKey<T> {
    fn from_iter<I: IntoIterator<Item = (Key, T)>>(entries: I) -> Self {
        let mut all = Self::default();
        all.replace(entries.into_iter());
        all
    }
}
