//! Claims, set beside the variables of a table.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use pfgraph_model::KnownPairs;
use pfgraph_text::{Message, listed_up_to, quoted};
use serde::{Deserialize, Serialize};

use super::{Claim, Status};
use crate::{Error, Result};

/// A warning names so many of the variables that there are not.
const MOST_NAMED: usize = 5;

/// These claims do not contradict each other.
pub(crate) struct Claims {
    /// A message calls them this.
    name: String,
    claims: Vec<Claim>,
    /// If their ends are places and not names, they are among so many variables.
    numbered: Option<usize>,
}

/// These are the claims that are about a table's variables, as a record has them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct KnownLists(pub Vec<KnownList>);

/// These are the pairs of one status, and of one source if they are expected. Each is here once.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct KnownList {
    pub status: Status,
    pub source: String,
    /// These are the positions of each pair's variables.
    from: Vec<usize>,
    to: Vec<usize>,
}

/// Makes the error for the list that a message calls by this `name`.
pub(super) fn unusable(name: &str, cause: String) -> Error {
    Error::Table { name: name.into(), cause: pfgraph_data::Error::Content(cause) }
}

impl Claims {
    /// Refuses a pair that is both present and absent. A variable with itself, as on a matrix's diagonal, is no pair.
    pub(super) fn new(name: String, mut claims: Vec<Claim>, numbered: Option<usize>) -> Result<Self> {
        claims.retain(|claim| claim.from != claim.to);
        let mut certain = HashMap::new();
        for Claim { from, to, status, .. } in claims.iter().filter(|claim| claim.status != Status::Expected) {
            if certain.insert((from.min(to), from.max(to)), status).is_some_and(|earlier| earlier != status) {
                let cause =
                    format!("the pair {} and {} is both present and absent", quoted(from), quoted(to));
                return Err(unusable(&name, cause));
            }
        }
        Ok(Self { name, claims, numbered })
    }

    /// Gives each variable's position, by what a claim would call it.
    fn positions(&self, names: &[String]) -> Result<HashMap<String, usize>> {
        let Some(count) = self.numbered else { return Ok(names.iter().cloned().zip(0..).collect()) };
        // The columns of a plain matrix keep their numbers in their names, though some are set aside.
        let column = |name: &String| name.strip_prefix('V')?.parse::<usize>().ok()?.checked_sub(1);
        let places = match names.iter().map(column).collect::<Option<Vec<_>>>() {
            _ if count == names.len() => (0..count).collect(),
            Some(columns) if columns.iter().all(|&column| column < count) => columns,
            _ => {
                let sizes =
                    format!("it is of {count} variables without names, and the fit has {}", names.len());
                return Err(unusable(&self.name, format!("{sizes}; give it their names")));
            }
        };
        Ok(places.iter().map(usize::to_string).zip(0..).collect())
    }

    /// Gives those that are about these variables, and a warning of the others if there are any.
    pub fn among(&self, names: &[String]) -> Result<(KnownLists, Option<Message>)> {
        let positions = self.positions(names)?;
        let mut lists: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        let mut unknown = BTreeSet::new();
        let mut lost = 0;
        for Claim { from, to, status, source } in &self.claims {
            let (Some(&one), Some(&other)) = (positions.get(from), positions.get(to)) else {
                unknown.extend([from, to].into_iter().filter(|name| !positions.contains_key(*name)));
                lost += 1;
                continue;
            };
            let source = if *status == Status::Expected { source.as_str() } else { "" };
            lists.entry((*status, source)).or_default().insert((one.min(other), one.max(other)));
        }
        let list = |((status, source), pairs): ((Status, &str), BTreeSet<_>)| {
            let (from, to) = pairs.into_iter().unzip();
            KnownList { status, source: source.into(), from, to }
        };
        let lists = KnownLists(lists.into_iter().map(list).collect());
        let warning = self.warning(&unknown, lost, lists.is_empty());
        Ok((lists, warning))
    }

    fn warning(&self, unknown: &BTreeSet<&String>, lost: usize, is_all: bool) -> Option<Message> {
        let name = &self.name;
        let ending =
            if is_all { " No pair is left, so the fit is as it would be without the list." } else { "" };
        let cause = match unknown.len() {
            0 if !is_all => return None,
            0 => format!(
                "There is no pair of two variables in {name}, so the fit is as it would be without it."
            ),
            count => format!(
                "In {name}, {count} {} no variable of the fit: {}. That leaves out {lost} of its {} pairs.{ending}",
                if count == 1 { "name is" } else { "names are" },
                listed_up_to(MOST_NAMED, unknown),
                self.claims.len()
            ),
        };
        let message = Message::new("unknown-names", cause);
        let advice = "Check their spelling, and whether those columns were left out or set aside.";
        Some(if unknown.is_empty() { message } else { message.advise(advice, []) })
    }
}

impl KnownList {
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.from.iter().copied().zip(self.to.iter().copied())
    }
}

impl KnownLists {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn with(&self, status: Status) -> impl Iterator<Item = &KnownList> {
        self.0.iter().filter(move |list| list.status == status)
    }

    /// Gives them as the sampler takes them.
    pub fn pairs(&self) -> Result<KnownPairs> {
        let expected = Vec::from_iter(self.with(Status::Expected).map(|list| list.pairs().collect()));
        let [present, absent] = [Status::Present, Status::Absent]
            .map(|status| Vec::from_iter(self.with(status).flat_map(KnownList::pairs)));
        Ok(KnownPairs::new(&expected, &present, &absent)?)
    }

    /// Gives them by the variables' names again. It is `None` if a position has no name.
    pub fn named(&self, names: &[String]) -> Option<Vec<Claim>> {
        let pairs = self.0.iter().flat_map(|list| list.pairs().map(move |pair| (list, pair)));
        let claim = |(list, (from, to)): (&KnownList, (usize, usize))| {
            Some(Claim::new(names.get(from)?, names.get(to)?, list.status).according_to(&list.source))
        };
        pairs.map(claim).collect()
    }

    /// Gives words that tell these lists from others, unless there are none.
    pub fn fingerprint(&self) -> Option<String> {
        let pairs: usize = self.0.iter().map(|list| list.from.len()).sum();
        let checksum = crc32fast::hash(&postcard::to_stdvec(self).ok()?);
        (pairs > 0).then(|| format!("{pairs} pairs with the checksum {checksum:08x}"))
    }
}
