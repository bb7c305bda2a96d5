//! Pairs of variables that the user expects to be edges, or knows to be edges or not.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::{Result, ensure};

/// This is what is known of one pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Standing {
    /// It is expected, and in the class with this number. The pairs that the same lists have make one class, whose
    /// probability of an edge is learned.
    Expected(usize),
    /// It always has a link.
    Present,
    /// It has no link, and no factor joins its variables.
    Absent,
}

/// Two variables' positions are a pair, in either order.
type Pair = (usize, usize);

/// These are the pairs of which something is known. The default has none, and a copy costs nothing.
///
/// ```
/// use pfgraph_model::{KnownPairs, Settings, Standing};
///
/// let pathway = vec![(0, 1), (1, 2), (2, 3)];
/// let mut settings = Settings::default();
/// settings.known = KnownPairs::new(&[pathway], &[], &[(0, 3)])?;
/// assert_eq!(settings.known.standing(2, 1), Some(Standing::Expected(0)));
/// # Ok::<(), pfgraph_model::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct KnownPairs {
    /// Each pair is here from both of its ends, in order.
    entries: Arc<[(Pair, Standing)]>,
    class_sizes: Arc<[usize]>,
}

impl KnownPairs {
    /// Takes any number of lists of `expected` pairs, and the pairs that are known to be `present` and `absent`. A pair may be
    /// repeated, and to be present or absent overrides being expected.
    ///
    /// # Errors
    /// It fails if a pair is both present and absent, or has the same variable twice.
    pub fn new(expected: &[Vec<Pair>], present: &[Pair], absent: &[Pair]) -> Result<Self> {
        let ordered = |&(i, k): &Pair| (i.max(k), i.min(k));
        let mut standings =
            BTreeMap::from_iter(present.iter().map(|pair| (ordered(pair), Standing::Present)));
        for pair in absent {
            let earlier = standings.insert(ordered(pair), Standing::Absent);
            ensure!(
                earlier != Some(Standing::Present),
                Settings,
                "the pair {pair:?} is both present and absent"
            );
        }
        let mut lists_of: BTreeMap<Pair, Vec<usize>> = BTreeMap::new();
        for (list, pairs) in expected.iter().enumerate() {
            for pair in pairs.iter().map(ordered).filter(|pair| !standings.contains_key(pair)) {
                let lists = lists_of.entry(pair).or_default();
                lists.extend((lists.last() != Some(&list)).then_some(list));
            }
        }
        let mut classes = BTreeMap::new();
        for (pair, lists) in lists_of {
            let next = classes.len();
            standings.insert(pair, Standing::Expected(*classes.entry(lists).or_insert(next)));
        }
        Self::of_standings(standings.into_iter().collect())
    }

    /// Takes each pair once, with its larger variable first.
    fn of_standings(entries: Vec<(Pair, Standing)>) -> Result<Self> {
        let mut class_sizes = Vec::new();
        for &((i, k), standing) in &entries {
            ensure!(i > k, Settings, "the pair {:?} is not of two different variables", (i, k));
            if let Standing::Expected(class) = standing {
                ensure!(
                    class <= class_sizes.len(),
                    Stored,
                    "the classes of the known pairs are out of order"
                );
                class_sizes.resize(class_sizes.len().max(class + 1), 0);
                class_sizes[class] += 1;
            }
        }
        Ok(Self::of_checked(entries, class_sizes.into()))
    }

    fn of_checked(mut entries: Vec<(Pair, Standing)>, class_sizes: Arc<[usize]>) -> Self {
        let mirrored = Vec::from_iter(entries.iter().map(|&((i, k), standing)| ((k, i), standing)));
        entries.extend(mirrored);
        entries.sort_by_key(|entry| entry.0);
        Self { entries: entries.into(), class_sizes }
    }

    /// Adds absent pairs of which nothing was known, each with its larger variable first.
    pub(crate) fn with_absent(&self, pairs: impl Iterator<Item = Pair>) -> Self {
        let absent = pairs.map(|pair| (pair, Standing::Absent));
        Self::of_checked(self.pairs().chain(absent).collect(), self.class_sizes.clone())
    }

    /// Takes out the absent pairs that pass a `test`.
    pub(crate) fn without_absent(&self, test: impl Fn(Pair) -> bool) -> Self {
        let others = self.pairs().filter(|&(pair, standing)| standing != Standing::Absent || !test(pair));
        Self::of_checked(others.collect(), self.class_sizes.clone())
    }

    /// Says whether nothing is known of any pair.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Gives what is known of a pair, if anything is.
    pub fn standing(&self, one: usize, other: usize) -> Option<Standing> {
        Some(self.entries[self.entries.binary_search_by_key(&(one, other), |entry| entry.0).ok()?].1)
    }

    /// Gives each pair once with its larger variable first, in the order of their [positions](crate::Symmetric::position).
    pub fn pairs(&self) -> impl Iterator<Item = (Pair, Standing)> + Clone {
        self.entries.iter().copied().filter(|&((i, k), _)| k < i)
    }

    /// Gives the same for the pairs that have one standing.
    pub fn pairs_with(&self, standing: Standing) -> impl Iterator<Item = Pair> + Clone {
        self.pairs().filter(move |entry| entry.1 == standing).map(|entry| entry.0)
    }

    /// Gives the number of expected pairs in each class.
    pub fn class_sizes(&self) -> &[usize] {
        &self.class_sizes
    }

    /// Gives the number of pairs.
    pub(crate) fn count(&self) -> usize {
        self.entries.len() / 2
    }

    /// Gives the other variable and the standing of each pair that a variable is in.
    pub(crate) fn of(&self, variable: usize) -> impl Iterator<Item = (usize, Standing)> {
        let first = self.entries.partition_point(|entry| entry.0.0 < variable);
        let own = self.entries[first..].iter().take_while(move |entry| entry.0.0 == variable);
        own.map(|&((_, other), standing)| (other, standing))
    }

    /// Gives the mean number of expected pairs that the variable at one end of such a pair is in. It is 0 if there are none.
    pub(crate) fn crowding(&self) -> f64 {
        let is_expected = |entry: &&(Pair, Standing)| matches!(entry.1, Standing::Expected(_));
        let degrees =
            self.entries.chunk_by(|a, b| a.0.0 == b.0.0).map(|own| own.iter().filter(is_expected).count());
        let squares: usize = degrees.map(|degree| degree * degree).sum();
        squares as f64 / (2 * self.class_sizes.iter().sum::<usize>()).max(1) as f64
    }

    /// Gives each variable that is known to have no edge to this one.
    pub(crate) fn absent_from(&self, variable: usize) -> impl Iterator<Item = usize> {
        self.of(variable).filter(|entry| entry.1 == Standing::Absent).map(|entry| entry.0)
    }

    /// Refuses pairs that are not among so many variables.
    pub(crate) fn check_width(&self, variables: usize) -> Result<()> {
        match self.entries.last() {
            Some(&((variable, _), _)) if variable >= variables => {
                Err(crate::Error::NoSuchVariable { variable, variables })
            }
            _ => Ok(()),
        }
    }
}

impl Serialize for KnownPairs {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Vec::from_iter(self.pairs()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for KnownPairs {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::of_standings(Vec::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

#[test]
fn pairs_that_the_same_lists_have_make_a_class_and_knowledge_overrides_expectation() {
    let lists = [vec![(0, 1), (1, 0), (2, 1), (3, 4), (5, 0)], vec![(1, 2), (4, 5), (2, 5)]];
    let known = KnownPairs::new(&lists, &[(4, 3)], &[(2, 5)]).unwrap();
    let classes = [(0, 1), (0, 5), (1, 2), (4, 5)].map(|(i, k)| known.standing(i, k));
    assert_eq!(classes, [0, 0, 1, 2].map(|class| Some(Standing::Expected(class))));
    assert_eq!(known.class_sizes(), [2, 1, 1]);
    assert_eq!((known.standing(3, 4), known.standing(0, 2)), (Some(Standing::Present), None));
    assert_eq!(known.crowding(), 14.0 / 8.0);
    assert_eq!(Vec::from_iter(known.absent_from(5)), [2]);
    assert_eq!(postcard::from_bytes(&postcard::to_stdvec(&known).unwrap()), Ok(known.clone()));
    assert!(known.check_width(6).is_ok() && known.check_width(5).is_err());
    assert!(KnownPairs::new(&[], &[(0, 1)], &[(1, 0)]).is_err());
    assert!(KnownPairs::new(&[vec![(2, 2)]], &[], &[]).is_err());
}
